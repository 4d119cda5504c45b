package ingest

import (
	"errors"

	"github.com/tailrace/tailrace/internal/table"
)

// grouping summarises the rows of each key, in the order of first appearance. Null is a key like any other.
type grouping struct {
	Op         string   `yaml:"op" doc:"The transform: group."`
	Table      string   `yaml:"table,required" doc:"The table to summarise."`
	By         []string `yaml:"by" doc:"The columns whose values form the groups; by default the whole table is one."`
	aggregates `yaml:",inline"`
	Refinement `yaml:",inline"`
}

func (g *grouping) Inputs() []Input { return []Input{{Key: "table", Table: g.Table}} }

func (g *grouping) Validate() error {
	names, err := g.names(g.By)
	return errors.Join(required("table", g.Table, "the table to summarise"), err, g.validate(names))
}

func (g *grouping) Apply(name string, inputs []*table.Table) (*table.Table, error) {
	in := inputs[0]
	keys, keyErr := findKeys(in, g.By)
	summary, summaryErr := g.bind(in)
	if err := errors.Join(g.Validate(), keyErr, summaryErr); err != nil {
		return nil, err
	}
	groups, _ := keys.groups(in.Len())
	out, err := summary.summarise(name, keys, groups)
	if err != nil {
		return nil, err
	}
	return g.finish(out)
}
