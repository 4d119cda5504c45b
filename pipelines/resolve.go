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

// fitted resolves a simulation's references from the outputs of its inputs. It is safe for concurrent use.
type fitted struct {
	fits map[string]fitInput
	rows func(name, where string) (*table.Table, error)
	// seed, if set, selects a draw of the fits' parameters in place of their estimates.
	seed *uint64
	// held collects the parameters asked for that are no estimates of their fit, which draws therefore leave fixed.
	held *sync.Map
}

// fitInput is a fit's result, and that of the fit whose rows it counts, if any.
type fitInput struct{ result, of *fits.Result }

func newFitted(r *run, s *stage) *fitted {
	f := &fitted{fits: map[string]fitInput{}, held: &sync.Map{}}
	tables := map[string]func() (*table.Table, error){}
	for _, input := range s.inputs {
		if input.kind.makesTable() {
			tables[input.name] = sync.OnceValues(func() (*table.Table, error) { return r.readTable(input, s) })
			continue
		}
		in := fitInput{result: r.steps[input].output.Fit}
		if of := input.countedFit(); of != nil {
			in.of = r.steps[of].output.Fit
		}
		f.fits[input.name] = in
	}
	var lock sync.Mutex
	filtered := map[[2]string]*table.Table{} // every scenario and draw asks again
	f.rows = func(name, where string) (*table.Table, error) {
		lock.Lock()
		defer lock.Unlock()
		key := [2]string{name, where}
		if rows := filtered[key]; rows != nil {
			return rows, nil
		}
		rows, err := tables[name]()
		if err != nil {
			return nil, err
		}
		filtered[key], err = filter(rows, where)
		return filtered[key], err
	}
	return f
}

// drawn returns the resolver of one joint draw of the fits.
func (f fitted) drawn(seed uint64) *fitted {
	f.seed = &seed
	return &f
}

func (*fitted) Final() bool { return true }

func (f *fitted) law(fit, group string) (fits.Law, error) {
	in := f.fits[fit]
	result := onlyGroup(in.result, group)
	if len(result.Groups) == 0 {
		var names []string
		for _, g := range in.result.Groups {
			names = append(names, g.Name)
		}
		return fits.Law{}, fmt.Errorf("the fit %s has no group %q; %s", fit, group, suggest.Hint(group, names))
	}
	if f.seed == nil {
		return result.Groups[0].Law, nil
	}
	// Each group has its own stream, so it draws the same whenever it is asked, and the others need not be drawn.
	var of *fits.Result
	var err error
	if result.Groups[0].Follows && in.of != nil {
		if of, err = onlyGroup(in.of, group).Draw(*f.seed, nil); err != nil {
			return fits.Law{}, err
		}
	}
	if result, err = result.Draw(*f.seed, of); err != nil {
		return fits.Law{}, err
	}
	return result.Groups[0].Law, nil
}

// heldWarnings names the parameters asked for so far that draws leave fixed.
func (f *fitted) heldWarnings() []string {
	var warnings []string
	for warning := range f.held.Range {
		warnings = append(warnings, fmt.Sprint(warning))
	}
	slices.Sort(warnings)
	return warnings
}

func onlyGroup(result *fits.Result, group string) *fits.Result {
	only := &fits.Result{Name: result.Name}
	if i := slices.IndexFunc(result.Groups, func(g fits.Group) bool { return g.Name == group }); i >= 0 {
		only.Groups = result.Groups[i : i+1]
	}
	return only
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
	estimates := onlyGroup(f.fits[fit].result, group).Groups[0].Estimates
	if !slices.ContainsFunc(estimates, func(e fits.Estimate) bool { return e.Name == parameter }) {
		f.held.Store(fmt.Sprintf("uncertainty: %s of the fit %s is not drawn, so the intervals leave its uncertainty out", parameter, fit), true)
	}
	for _, v := range law.Values {
		if v.Name == parameter && !v.Number.IsNull() {
			return float64(v.Number), nil
		}
	}
	return 0, fmt.Errorf("the fit %s has no finite %s; give the number itself", fit, parameter)
}

func (f *fitted) Rows(name, where string) (*table.Table, error) {
	rows, err := f.rows(name, where)
	if err == nil && rows.Len() == 0 {
		err = errors.New("no row of table " + name + " is left; check the table and where")
	}
	return rows, err
}
