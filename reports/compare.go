package reports

import (
	"cmp"
	"math"
)

// The kinds of Change.
const (
	InputChange     = "input"
	SettingChange   = "setting"
	ParameterChange = "parameter"
	MetricChange    = "metric"
	// Attribution is one part of a metric's move.
	Attribution = "attribution"
)

// A move is real beyond noiseMultiple errors, which a normal one passes by chance once in 370, and
// beyond the relative rounding of a closed form.
const noiseMultiple, rounding = 3, 1e-12

// NewChange returns a change that has no figures yet. Its verdict follows from where the item exists.
func NewChange(kind, stage, item string, was, is bool) Change {
	c := Change{Kind: kind, Stage: stage, Item: item, Level: Null(), Before: Null(), After: Null(), Move: Null(), Noise: Null(), Verdict: "changed"}
	if !was {
		c.Verdict = "added"
	} else if !is {
		c.Verdict = "removed"
	}
	return c
}

// Between returns the change with its figures set.
func (c Change) Between(before, after Number) Change {
	c.Before, c.After, c.Move = before, after, after-before
	return c
}

// MetricKey identifies a metric across runs.
type MetricKey struct{ simulation, scenario, subject, basis, label string }

// Key identifies the metric across runs.
func (m Metric) Key() MetricKey {
	return MetricKey{m.Simulation, m.Scenario, m.Subject, m.Basis, m.Label()}
}

// Key identifies the metric that moved.
func (c Change) Key() MetricKey { return MetricKey{c.Stage, c.Scenario, c.Subject, c.Basis, c.Item} }

// pairUp visits the rows of two runs by key, with nil for a row that one of them lacks.
func pairUp[Row any, Key comparable](before, after []Row, key func(Row) Key, visit func(was, is *Row)) {
	unpaired := make(map[Key]*Row, len(before))
	for i, row := range before {
		unpaired[key(row)] = &before[i]
	}
	for i, row := range after {
		visit(unpaired[key(row)], &after[i])
		delete(unpaired, key(row))
	}
	for i, row := range before {
		if unpaired[key(row)] != nil {
			visit(&before[i], nil)
		}
	}
}

func (c Change) moved() bool {
	return c.Verdict != "changed" || c.Before != c.After && (!c.Before.IsNull() || !c.After.IsNull())
}

// Compare returns the parameters and metrics that differ between two runs.
func Compare(before, after *Rows) []Change {
	var changes []Change
	name := func(p Parameter) [3]string { return [3]string{p.Fit, p.Group, p.Parameter} }
	pairUp(before.Parameters, after.Parameters, name, func(was, is *Parameter) {
		p, none := cmp.Or(is, was), &Parameter{Estimate: Null()}
		c := NewChange(ParameterChange, p.Fit, p.Parameter, was != nil, is != nil).Between(cmp.Or(was, none).Estimate, cmp.Or(is, none).Estimate)
		if c.Subject = p.Group; c.moved() {
			changes = append(changes, c)
		}
	})
	pairUp(before.Metrics, after.Metrics, Metric.Key, func(was, is *Metric) {
		m, none := cmp.Or(is, was), &Metric{Value: Null()}
		c := NewChange(MetricChange, m.Simulation, m.Label(), was != nil, is != nil).Between(cmp.Or(was, none).Value, cmp.Or(is, none).Value)
		if !c.moved() {
			return
		}
		c.Scenario, c.Subject, c.Basis, c.Metric, c.Level = m.Scenario, m.Subject, m.Basis, m.Metric, m.Level
		if !c.Move.IsNull() {
			c.Noise = Number(math.Hypot(float64(was.Error), float64(is.Error)))
			c.Verdict = c.judge()
		}
		changes = append(changes, c)
	})
	return changes
}

func (c Change) judge() string {
	switch {
	case c.Noise.IsNull():
		return "unknown"
	case math.Abs(float64(c.Move)) > noiseMultiple*float64(c.Noise)+rounding*math.Abs(float64(c.Before)):
		return "real"
	default:
		return "noise"
	}
}
