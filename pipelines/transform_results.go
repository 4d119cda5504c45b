package pipelines

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/internal/table"
	"github.com/tailrace/tailrace/pipelines/internal/fits"
)

// resultOp is a transform that reads what a fit or a simulation found.
type resultOp interface {
	validator
	connect(p *Project, s *stage) []config.Problem
	// build returns the table, or with planning set its columns alone; nil while they are unknown.
	build(r *run, name string, planning bool) (*table.Table, error)
}

type resultTask struct{ resultOp }

func (t resultTask) check(r *run, s *step) error {
	result, err := t.build(r, s.name, true)
	if result != nil && err == nil {
		s.fields = result.Fields()
	}
	return err
}

func (t resultTask) execute(_ context.Context, r *run, s *step, draft *lake.Draft) (*output, error) {
	result, err := t.build(r, s.name, false)
	if err != nil {
		return nil, err
	}
	return storeTable(r, s, draft, result, nil)
}

// inputTable returns an input's rows, or with planning set its emptyTable.
func (r *run) inputTable(input *stage, planning bool) (*table.Table, error) {
	if planning {
		return r.emptyTable(input), nil
	}
	return r.readTable(input)
}

// needFit makes the named fit an input. Its task is nil if the fit is itself at fault.
func needFit(p *Project, s *stage, name string) (*stage, *fitTask, []config.Problem) {
	fit, err := p.need(s, name, Calibrate)
	if err != nil {
		return nil, nil, []config.Problem{s.problem("fit", "%v", err)}
	}
	if t, ok := fit.task.(*fitTask); ok && t.sound {
		return fit, t, nil
	}
	return nil, nil, []config.Problem{s.problem("fit", "needs the fit %s; correct that first", name)}
}

// listed returns the names under a key that holds one or a list.
func (s *stage) listed(key string) []string {
	node := s.node.Get(key)
	if node == nil {
		return nil
	}
	if node.Kind == config.Scalar {
		return []string{node.Text}
	}
	var names []string
	for _, item := range node.Items {
		names = append(names, item.Text)
	}
	return names
}

// lawValue returns a group's parameter as a simulation would get it, or NaN.
func lawValue(g fits.Group, name string) float64 {
	if i := slices.IndexFunc(g.Law.Values, func(v fits.Value) bool { return v.Name == name }); i >= 0 {
		return float64(g.Law.Values[i].Number)
	}
	return math.NaN()
}

// addNumbers appends an empty column of numbers, whose name is the fault of key if it is taken.
func addNumbers(t *table.Table, key, name string) (*table.Column, error) {
	if slices.ContainsFunc(t.Names(), func(other string) bool { return strings.EqualFold(name, other) }) {
		return nil, &ingest.SettingError{Key: key, Err: fmt.Errorf("the result would have two columns %q; rename one", name)}
	}
	c := &table.Column{Field: table.Field{Name: name, Type: table.Number}}
	t.Columns = append(slices.Clip(t.Columns), c)
	return c, nil
}

type metricsOp struct {
	Op                string `yaml:"op" doc:"The transform: metrics."`
	Simulation        string `yaml:"simulation,required" doc:"The simulation whose metrics become the rows."`
	ingest.Refinement `yaml:",inline"`
	from              *stage
}

func (m *metricsOp) Validate() error { return m.Check(nil) }

func (m *metricsOp) connect(p *Project, s *stage) []config.Problem {
	var err error
	if m.from, err = p.need(s, m.Simulation, Simulate); err != nil {
		return []config.Problem{s.problem("simulation", "%v", err)}
	}
	return nil
}

func (m *metricsOp) build(r *run, name string, planning bool) (*table.Table, error) {
	out := table.New(name, []table.Field{
		{Name: "scenario", Type: table.Text}, {Name: "subject", Type: table.Text}, {Name: "basis", Type: table.Text}, {Name: "metric", Type: table.Text},
		{Name: "level", Type: table.Number}, {Name: "value", Type: table.Number}, {Name: "error", Type: table.Number},
	})
	if planning {
		return m.Refine(out)
	}
	for _, row := range r.steps[m.from].output.Rows.Metrics {
		texts := []string{row.Scenario, row.Subject, row.Basis, row.Metric}
		for i, text := range texts {
			out.Columns[i].AppendText([]byte(text))
		}
		for i, v := range []float64{float64(row.Level), float64(row.Value), float64(row.Error)} {
			out.Columns[len(texts)+i].AppendFloat(v)
		}
	}
	return m.Refine(out)
}

type parametersOp struct {
	Op                string `yaml:"op" doc:"The transform: parameters."`
	Fit               string `yaml:"fit,required" doc:"The fit whose groups become the rows."`
	ingest.Refinement `yaml:",inline"`
	// rows is the fit's table, which gives the by columns their types.
	fit, rows *stage
	by, names []string
}

func (m *parametersOp) Validate() error { return m.Check(nil) }

func (m *parametersOp) connect(p *Project, s *stage) []config.Problem {
	fit, t, problems := needFit(p, s, m.Fit)
	if problems != nil {
		return problems
	}
	if t.spec.Of() != "" || len(fit.listed("model")) > 1 {
		return []config.Problem{s.problem("fit", "%s has of or several models; name a fit of one model to its own table", m.Fit)}
	}
	m.fit, m.by, m.names = fit, fit.listed("by"), t.spec.Parameters()
	m.rows, _ = p.need(s, t.spec.Table(), Ingest) // the fit reports a wrong table
	return nil
}

func (m *parametersOp) build(r *run, name string, planning bool) (*table.Table, error) {
	in, err := r.inputTable(m.rows, planning)
	if in == nil || err != nil {
		return nil, err
	}
	keys := &table.Table{}
	for _, by := range m.by {
		if in.Index(by) < 0 {
			return nil, nil // the fit reports it
		}
		keys.Columns = append(keys.Columns, in.Columns[in.Index(by)])
	}
	var groups []fits.Group
	if !planning {
		groups = r.steps[m.fit].output.Fit.Groups
	}
	rows, err := groupRows(keys, groups)
	if err != nil {
		return nil, err
	}
	out := keys.Take(rows)
	out.Name = name
	for _, parameter := range m.names {
		c, err := addNumbers(out, "fit", parameter)
		if err != nil {
			return nil, err
		}
		for _, g := range groups {
			c.AppendFloat(lawValue(g, parameter))
		}
	}
	return m.Refine(out)
}

// groupRows returns a row of keys for each group, whose name is the keys joined with /.
func groupRows(keys *table.Table, groups []fits.Group) ([]int, error) {
	if len(keys.Columns) == 0 {
		return nil, nil
	}
	index, parts := map[string]int{}, make([]string, len(keys.Columns))
	for row := range keys.Len() {
		for i, c := range keys.Columns {
			parts[i] = c.Format(row)
		}
		if !slices.ContainsFunc(keys.Columns, func(c *table.Column) bool { return !c.Valid[row] }) {
			index[strings.Join(parts, "/")] = row
		}
	}
	rows := make([]int, len(groups))
	for i, g := range groups {
		row, ok := index[g.Name]
		if !ok {
			return nil, fmt.Errorf("the group %q is in no row of the fit's table; derive a text column to group by", g.Name)
		}
		rows[i] = row
	}
	return rows, nil
}

type predictOp struct {
	Op                string `yaml:"op" doc:"The transform: predict."`
	Fit               string `yaml:"fit,required" doc:"The fixed_effects fit whose coefficients apply."`
	Table             string `yaml:"table,required" doc:"The table that holds the fit's regressors."`
	As                string `yaml:"as,required" doc:"The name of the new column."`
	WithoutEffects    bool   `yaml:"without_effects" doc:"Confirms, for a fit with effects, that the prediction is the regressors' part alone."`
	ingest.Refinement `yaml:",inline"`
	fit, rows         *stage
}

func (m *predictOp) Validate() error {
	if !validName.MatchString(m.As) {
		return errors.New("as: " + nameRule)
	}
	return m.Check([]string{m.As})
}

func (m *predictOp) connect(p *Project, s *stage) (problems []config.Problem) {
	m.fit, _, problems = needFit(p, s, m.Fit)
	switch {
	case problems != nil:
	case !slices.Equal(m.fit.listed("model"), []string{"fixed_effects"}) || len(m.fit.listed("by")) > 0:
		problems = append(problems, s.problem("fit", "needs a fixed_effects fit without by; for %s, join its parameters and derive the prediction", m.Fit))
	case len(m.fit.listed("effects")) > 0 && !m.WithoutEffects:
		problems = append(problems, s.problem("fit", "the effects of %s are absorbed, so only the regressors' part can be predicted; set without_effects: true", m.Fit))
	}
	var err error
	if m.rows, err = p.need(s, m.Table, Ingest); err != nil {
		problems = append(problems, s.problem("table", "%v", err))
	}
	return problems
}

func (m *predictOp) build(r *run, name string, planning bool) (*table.Table, error) {
	in, err := r.inputTable(m.rows, planning)
	if in == nil || err != nil {
		return nil, err
	}
	sums := make([]float64, in.Len())
	for _, regressor := range m.fit.listed("regressors") {
		c, err := in.NumericColumn(regressor)
		if err != nil {
			return nil, &ingest.SettingError{Key: "table", Err: err}
		}
		for row := range sums {
			sums[row] += m.coefficient(r, regressor) * c.Float(row)
		}
	}
	out := &table.Table{Name: name, Columns: in.Columns}
	predicted, err := addNumbers(out, "as", m.As)
	if err != nil {
		return nil, err
	}
	hasIntercept := len(m.fit.listed("effects")) == 0
	for _, sum := range sums {
		if hasIntercept {
			sum += m.coefficient(r, "intercept")
		}
		predicted.AppendFloat(sum)
	}
	return m.Refine(out)
}

func (m *predictOp) coefficient(r *run, name string) float64 {
	return lawValue(r.steps[m.fit].output.Fit.Groups[0], name)
}
