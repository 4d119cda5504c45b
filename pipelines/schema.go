package pipelines

import (
	"reflect"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/pipelines/internal/fits"
	"github.com/tailrace/tailrace/pipelines/internal/markup"
)

// Schema returns the JSON Schema of a project file, made from the types that its settings fill.
func Schema() *config.Schema {
	d := config.NewDescriber()
	root := d.Struct(reflect.TypeFor[projectFile](), nil)
	root.Description = "A tailrace project."
	for key, entry := range map[string]*config.Schema{
		"vars":        {},
		"sources":     d.Value(reflect.TypeFor[sourceSettings]()),
		"transforms":  transformSchema(d),
		"fits":        fitSchema(d),
		"simulations": simulationSchema(d),
		"checks":      d.Value(reflect.TypeFor[checkSettings]()),
	} {
		root.Properties[key] = config.Optional(root.Properties[key].Description, config.MapOf(config.Optional("", entry)))
	}
	return d.Document(root)
}

func transformSchema(d config.Describer) *config.Schema {
	ops := map[string]*config.Schema{"markup": d.Value(reflect.TypeFor[markup.Transform]())}
	for _, op := range ingest.TransformOps() {
		settings, _ := ingest.NewTransform(op)
		ops[op] = d.Value(reflect.TypeOf(settings))
	}
	for op, create := range resultOps {
		ops[op] = d.Value(reflect.TypeOf(create()))
	}
	return config.Choice("op", "How the table is made.", ops)
}

func fitSchema(d config.Describer) *config.Schema {
	kinds := map[string]*config.Schema{}
	var candidates []string
	for _, name := range fits.Models() {
		spec, _ := fits.New([]string{name})
		kinds[name] = d.Value(reflect.TypeOf(spec))
		if _, listable := fits.New([]string{name, name}); listable {
			candidates = append(candidates, name)
		}
	}
	s := config.Choice("model", "The model to fit, or a list of severities to choose among.", kinds)
	list := config.ListOf(config.Optional("", &config.Schema{Enum: candidates}))
	s.Properties["model"].AnyOf = append(s.Properties["model"].AnyOf, list)
	s.AllOf = append(s.AllOf, config.When("model", list, kinds[candidates[0]]))
	return s
}

func simulationSchema(d config.Describer) *config.Schema {
	anything := &config.Schema{}
	scenarios := config.MapOf(config.Optional("Dotted paths with their values.", config.MapOf(anything)))
	terms := config.MapOf(config.Optional("", config.ListOf(anything), d.Value(reflect.TypeFor[span]())))
	optimise := d.Struct(reflect.TypeFor[search](), nil)
	optimise.Properties["terms"] = config.Optional(optimise.Properties["terms"].Description, terms)
	common := map[string]*config.Schema{
		"model":       anything,
		"scenarios":   config.Optional("Named overrides, priced beside the base; the maps of a list are combined.", scenarios, config.ListOf(config.Optional("", scenarios))),
		"sweep":       config.Optional("Dotted paths, each with a list of values to price.", config.MapOf(config.Optional("", config.ListOf(anything)))),
		"uncertainty": config.Optional("Asks for intervals from draws of the fits.", d.Value(reflect.TypeFor[uncertainty]())),
		"attribute":   config.Optional("Whether moves are split among their causes; true by default.", d.Value(reflect.TypeFor[bool]())),
		"optimise":    config.Optional("Searches for the terms with the best return on equity.", optimise),
		"keep_years":  config.Optional("Whether the year-loss table is kept in the lake; false by default.", d.Value(reflect.TypeFor[bool]())),
	}
	kinds := map[string]*config.Schema{}
	for name, m := range models {
		kinds[name] = m.describe(d, common)
	}
	return config.Choice("model", "What is simulated.", kinds)
}

func (runner[C]) describe(d config.Describer, common map[string]*config.Schema) *config.Schema {
	return d.WithReferences().Struct(reflect.TypeFor[C](), common)
}
