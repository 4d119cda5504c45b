package pipelines

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/simulate"
)

// mostRepricings bounds the extra work on one simulation. The causes after that share the last step.
const mostRepricings = 20

func declareAttribute(s *stage) (bool, []config.Problem) {
	wanted := true
	if node := s.node.Get("attribute"); node != nil {
		problems := config.Decode(node, config.Join(s.path, "attribute"), &wanted, nil).Problems
		return wanted, problems
	}
	return wanted, nil
}

// bridge is a simulation's base scenario on its way from the previous run to this one.
type bridge struct {
	name, path string
	// settings holds the model's settings, and model names it.
	settings *config.Node
	model    string
	seed     int64
	fits     map[string]fitInput
	tables   map[string]func() (*table.Table, error)
	causes   []cause
}

// cause is one thing that changed, and the way to change it on the bridge.
type cause struct {
	name  string
	apply func()
}

// attributeMoves splits each move among its causes. Every part runs from the figure before its step
// to the figure after it, and the ends are the published figures, so the parts add up to the move.
func (r *run) attributeMoves(ctx context.Context, s *step, before *lake.Run, recorded *config.Node, moves []reports.Change) ([]reports.Change, error) {
	b, err := r.newBridge(s, before, recorded)
	if err != nil {
		return nil, err
	}
	parts := make([][]reports.Change, len(moves))
	waiting := make([][]string, len(moves)) // the causes applied since a metric last had a value
	for i, c := range b.causes {
		c.apply()
		last := i == len(b.causes)-1
		var values map[reports.MetricKey]reports.Number
		if !last && i < mostRepricings {
			if values = b.price(ctx, r.opts.Jobs); ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		for m, move := range moves {
			waiting[m] = append(waiting[m], c.name)
			value, ok := values[move.Key()]
			if last {
				value = move.After
			} else if !ok || value.IsNull() {
				continue
			}
			from := move.Before
			if n := len(parts[m]); n > 0 {
				from = parts[m][n-1].After
			}
			part := move.Between(from, value)
			part.Kind, part.Cause, part.Step = reports.Attribution, strings.Join(waiting[m], " + "), int64(len(parts[m])+1)
			part.Noise, part.Verdict = reports.Null(), ""
			parts[m], waiting[m] = append(parts[m], part), nil
		}
	}
	return slices.Concat(parts...), nil
}

// price returns the metrics as the bridge stands, or nil if it is no valid simulation.
func (b *bridge) price(ctx context.Context, jobs int) map[reports.MetricKey]reports.Number {
	m, ok := models[b.model]
	if !ok {
		return nil
	}
	from := &fitted{fits: b.fits, held: &sync.Map{}, rows: func(name, where string) (*table.Table, error) {
		rows, err := b.tables[name]()
		if err != nil {
			return nil, err
		}
		return filter(rows, where)
	}}
	results, err := m.run(ctx, []*config.Node{b.settings}, b.path, from, simulate.Options{Seed: b.seed, Name: b.name, Jobs: jobs})
	if err != nil {
		return nil
	}
	values := map[reports.MetricKey]reports.Number{}
	for _, metric := range resultRows(b.name, reports.BaseScenario, results[0]).Metrics {
		values[metric.Key()] = metric.Value
	}
	return values
}

// newBridge sets the simulation up as the previous run had it, with the causes in their order.
func (r *run) newBridge(s *step, before *lake.Run, recorded *config.Node) (*bridge, error) {
	was, node := r.previous[s.name], recorded.Get("simulations").Get(s.name)
	if node.Get("model") == nil || was.Recipe.Seed == nil {
		return nil, errors.New("the previous run does not record its settings")
	}
	node = withEnvironment(node, s.node)
	b := &bridge{
		name: s.name, path: s.path, settings: node.Without(simulationKeys...), model: node.Get("model").Text, seed: *was.Recipe.Seed,
		fits: map[string]fitInput{}, tables: map[string]func() (*table.Table, error){},
	}
	// The record misleads where the stage was carried over, or a value from the environment has changed.
	faithful := lake.Hash(node.Without("attribute").JSON()) == was.Recipe.Settings
	for _, input := range was.Recipe.Inputs {
		faithful = faithful && r.previous[input.Name].Output == input.SHA256
		if err := b.loadPrevious(r.store, before, r.previous[input.Name]); err != nil {
			return nil, err
		}
	}
	b.addInputs(r, s, was)
	b.addSettings(s.node)
	if b.seed != r.seed {
		b.causes = append(b.causes, cause{"seed", func() { b.seed = r.seed }})
	}
	// The remainder is what repricing the previous run leaves unexplained. The same build leaves nothing.
	remainder := "program"
	switch sameBuild := was.Recipe.Build == s.recipe.Build; {
	case !faithful:
		remainder = "program or unrecorded change"
	case sameBuild && len(b.causes) > 0:
		return b, nil
	case sameBuild && was.Recipe.Settings != s.recipe.Settings:
		remainder = "other scenarios"
	}
	b.causes = slices.Insert(b.causes, 0, cause{remainder, func() {}})
	return b, nil
}

func (b *bridge) loadPrevious(store *lake.Lake, before *lake.Run, input lake.Stage) error {
	if Kind(input.Kind).makesTable() {
		path, err := before.TablePath(input.Name)
		b.tables[input.Name] = sync.OnceValues(func() (*table.Table, error) { return lake.ReadTable(path, input.Name) })
		return err
	}
	var fit step
	entry, err := store.Cached(input.Key)
	if err != nil || entry == nil || fit.adopt(entry) != nil || fit.output.Fit == nil {
		return fmt.Errorf("the previous result of the fit %s is no longer in the cache", input.Name)
	}
	b.fits[input.Name] = fitInput{result: fit.output.Fit}
	return nil
}

// addInputs adds the changed fits, then the changed tables, each by name. An input that is new to
// the simulation is in place from the start, and counts with the setting that names it.
func (b *bridge) addInputs(r *run, s *step, was lake.Stage) {
	for _, input := range s.inputs {
		now := r.steps[input]
		_, known := b.fits[input.name]
		c := cause{"fit " + input.name, func() { b.fits[input.name] = fitInput{result: now.output.Fit} }}
		if input.kind.makesTable() {
			_, known = b.tables[input.name]
			c = cause{"table " + input.name, func() {
				b.tables[input.name] = sync.OnceValues(func() (*table.Table, error) { return r.readTable(input) })
			}}
		}
		same := func(f lake.File) bool { return f.Name == input.name && f.SHA256 == now.product().SHA256 }
		if !known {
			c.apply()
		} else if !slices.ContainsFunc(was.Recipe.Inputs, same) {
			b.causes = append(b.causes, c)
		}
	}
	slices.SortFunc(b.causes, func(x, y cause) int { return strings.Compare(x.name, y.name) })
}

func (b *bridge) addSettings(node *config.Node) {
	target, name := node.Without(simulationKeys...), node.Get("model").Text
	if name != b.model {
		b.causes = append(b.causes, cause{"setting model", func() { b.settings, b.model = target, name }})
		return
	}
	edited := b.settings
	for _, e := range editsBetween(b.settings, target) {
		edited = e.applyTo(edited)
		b.causes = append(b.causes, cause{"setting " + e.path(), func() { b.settings = e.applyTo(b.settings) }})
	}
	if !bytes.Equal(edited.JSON(), target.JSON()) {
		b.causes = append(b.causes, cause{"order of settings", func() { b.settings = target }})
	}
}
