package pipelines

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/expression"
	"github.com/tailrace/tailrace/internal/suggest"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/pipelines/internal/fits"
)

// standIns resolves a simulation's references before the fits have run, and records them as its inputs.
type standIns struct {
	project *Project
	stage   *stage
	// run, once there is one, knows the tables' columns.
	run *run
}

func (*standIns) Final() bool { return false }

func (s *standIns) spec(fit, group string) (fits.Spec, error) {
	input, err := s.project.need(s.stage, fit, Calibrate)
	if err != nil {
		return nil, err
	}
	t, ok := input.task.(*fitTask)
	if !ok || !t.sound {
		return nil, fmt.Errorf("needs the fit %s; correct that first", fit)
	}
	grouped := input.node.Get("by") != nil || t.of != nil && t.of.node.Get("by") != nil
	if grouped && group == "" {
		return nil, fmt.Errorf("the fit %s has groups; name one with the key group", fit)
	}
	if !grouped && group != "" {
		return nil, fmt.Errorf("the fit %s has no groups; remove the key group, or give the fit a by", fit)
	}
	return t.spec, nil
}

func (s *standIns) Law(fit, group string) (*config.Node, error) {
	spec, err := s.spec(fit, group)
	if err != nil {
		return nil, err
	}
	law, ok := spec.Law()
	if !ok {
		return nil, fmt.Errorf("the fit %s is no law; take one of its figures, as in {fit: %s, parameter: %s}", fit, fit, spec.Parameters()[0])
	}
	return lawNode(law), nil
}

func (s *standIns) Parameter(fit, group, parameter string) (float64, error) {
	spec, err := s.spec(fit, group)
	if err == nil && !slices.Contains(spec.Parameters(), parameter) {
		err = fmt.Errorf("the fit %s has no parameter %q; %s", fit, parameter, suggest.Hint(parameter, spec.Parameters()))
	}
	return 0.5, err // inside nearly every domain
}

func (s *standIns) Rows(name, where string) (*table.Table, error) {
	input, err := s.project.need(s.stage, name, Ingest)
	if err != nil {
		return nil, err
	}
	if s.run == nil || s.run.emptyTable(input) == nil {
		return nil, nil
	}
	return filter(s.run.emptyTable(input), where)
}

func filter(t *table.Table, where string) (*table.Table, error) {
	if where == "" {
		return t, nil
	}
	rows, err := expression.Filter(where, t)
	if err != nil {
		return nil, fmt.Errorf("where: %w", err)
	}
	return t.Take(rows), nil
}

func lawNode(law fits.Law) *config.Node {
	node := &config.Node{Kind: config.Map, Entries: []config.Entry{{Key: "model", Value: config.Text(law.Model, 0)}}}
	for _, v := range law.Values {
		node.Entries = append(node.Entries, config.Entry{Key: v.Name, Value: config.Text(strconv.FormatFloat(float64(v.Number), 'g', -1, 64), 0)})
	}
	return node
}

// fitted resolves a simulation's references from the outputs of its inputs.
type fitted struct {
	run    *run
	tables map[string]func() (*table.Table, error)
}

func newFitted(r *run, s *stage) *fitted {
	f := &fitted{run: r, tables: map[string]func() (*table.Table, error){}}
	for _, input := range s.inputs {
		f.tables[input.name] = sync.OnceValues(func() (*table.Table, error) { return r.readTable(input, s) })
	}
	return f
}

func (*fitted) Final() bool { return true }

func (f *fitted) law(fit, group string) (fits.Law, error) {
	var names []string
	for _, g := range f.run.steps[f.run.stage(fit)].output.Fit.Groups {
		if g.Name == group {
			return g.Law, nil
		}
		names = append(names, g.Name)
	}
	return fits.Law{}, fmt.Errorf("the fit %s has no group %q; %s", fit, group, suggest.Hint(group, names))
}

func (f *fitted) Law(fit, group string) (*config.Node, error) {
	law, err := f.law(fit, group)
	return lawNode(law), err
}

func (f *fitted) Parameter(fit, group, parameter string) (float64, error) {
	law, err := f.law(fit, group)
	if err != nil {
		return 0, err
	}
	for _, v := range law.Values {
		if v.Name == parameter && !v.Number.IsNull() {
			return float64(v.Number), nil
		}
	}
	return 0, fmt.Errorf("the fit %s has no finite %s; give the number itself", fit, parameter)
}

func (f *fitted) Rows(name, where string) (*table.Table, error) {
	rows, err := f.tables[name]()
	if err == nil {
		rows, err = filter(rows, where)
	}
	if err == nil && rows.Len() == 0 {
		err = errors.New("no row of table " + name + " is left; check the table and where")
	}
	return rows, err
}
