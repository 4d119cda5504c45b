package fits

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/calibrate"
)

// counted is the fit that of names, as the fit that counts its rows sees it.
type counted struct {
	name string
	// groups holds the groups that it fitted. It is nil before the fit has run.
	groups map[string]*Group
	// The rest is set if it fits a tail.
	settings *Tail
	model    calibrate.TailModel
	moves    bool
	value    func(row int) float64
	sample   func(rows []int, weights []float64) calibrate.TailSample
}

func newCounted(name string, in Input) *counted {
	c := &counted{name: name, groups: in.OfResult.byName()}
	if t, ok := in.Of.(tailSpec); ok {
		var lower *Lowering
		c.settings, c.model, lower = t.tail()
		value, sample := c.settings.bindSample(&binder{table: in.Table})
		c.moves, c.value, c.sample = lower != nil, value.Float, sample
	}
	return c
}

// ready refuses to count without a result on which the count depends.
func (c *counted) ready() error {
	if c.groups == nil && c.settings != nil && (c.moves || !c.settings.Threshold.fixed()) {
		return errors.New("fit " + c.name + " has no result yet; run it first")
	}
	return nil
}

// threshold returns the threshold at which a group's tail was fitted.
func (c *counted) threshold(group string) float64 {
	if g := c.groups[group]; g != nil {
		return g.Threshold
	}
	return c.settings.Threshold.Number
}

// uses reports whether a row lies in its group's tail, if the fit has one.
func (c *counted) uses(group string, row int) bool {
	return c.settings == nil || c.model.Includes(c.value(row), c.threshold(group))
}

// skipped returns an error for a group that the fit skipped.
func (c *counted) skipped(group string) error {
	if c != nil && c.groups != nil && c.groups[group] == nil {
		return tooSmall("fit " + c.name + " skipped it")
	}
	return nil
}

// move returns the group's move to a lower threshold, or nil.
func (c *counted) move(group string) *Move {
	if c == nil || c.groups[group] == nil {
		return nil
	}
	return c.groups[group].Move
}

// annotate adds to a count's fit what follows from the fit of the sizes.
func (c *counted) annotate(g *rowGroup, fit *calibrate.Fit) {
	if c == nil || c.settings == nil {
		return
	}
	if m := c.move(g.name); m != nil {
		m.follow(fit)
	}
	if u := c.threshold(g.name); c.settings.TruncatedBelow != "" && slices.ContainsFunc(c.sample(g.rows, nil).TruncatedBelow, func(t float64) bool { return t > u }) {
		fit.Warnings = append(fit.Warnings, fmt.Sprintf("some rows of fit %s are truncated above its threshold %v, so the count misses events that its law describes and is too low; raise the threshold to the highest truncation point", c.name, u))
	}
}
