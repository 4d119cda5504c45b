package portfolio

import (
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/aggregate"
	"github.com/tailrace/tailrace/simulate/risk"
)

// form writes a year's loss as pays(Σ claims[line][source](x)), which a lattice can compute.
// A nil form stands for a loss that cannot be written so.
type form struct {
	// claims is nil for each line that takes no part.
	claims [][]distributions.Payoff
	pays   distributions.Payoff
}

func (b *book) grossForm(i int) *form {
	if b.lines[i].perEvent != nil {
		return nil
	}
	f := &form{claims: make([][]distributions.Payoff, len(b.lines)), pays: distributions.Share(1)}
	f.claims[i] = slices.Repeat([]distributions.Payoff{distributions.Share(1)}, len(b.lines[i].sources))
	return f
}

func (f *form) linear() bool { return f != nil && linear(f.pays) }

func (f *form) lines() (lines []int) {
	for i, claims := range f.claims {
		if claims != nil {
			lines = append(lines, i)
		}
	}
	return lines
}

// within returns the form if no other lines take part in it, and otherwise nil.
func (f *form) within(lines ...int) *form {
	if f == nil || slices.ContainsFunc(f.lines(), func(i int) bool { return !slices.Contains(lines, i) }) {
		return nil
	}
	return f
}

// mapped returns a linear form with each claim's payment changed, or nil if one of them can fall.
func (f *form) mapped(change func(line, source int, p distributions.Payoff) distributions.Payoff) *form {
	out := &form{claims: make([][]distributions.Payoff, len(f.claims)), pays: distributions.Share(1)}
	for i, claims := range f.claims {
		for j, p := range claims {
			if out.claims[i] = append(out.claims[i], change(i, j, p.Times(f.pays.Slope(0)))); !out.claims[i][j].Rising() {
				return nil
			}
		}
	}
	return out
}

func unchanged(_, _ int, p distributions.Payoff) distributions.Payoff { return p }

// sumOf adds forms. One that several lines share counts once.
func sumOf(forms ...*form) *form {
	var distinct []*form
	for _, f := range forms {
		if !slices.Contains(distinct, f) {
			distinct = append(distinct, f)
		}
	}
	if len(distinct) == 1 {
		return distinct[0]
	}
	if slices.ContainsFunc(distinct, func(f *form) bool { return !f.linear() }) {
		return nil
	}
	sum := distinct[0].mapped(unchanged)
	for _, f := range distinct[1:] {
		for i, claims := range f.mapped(unchanged).claims {
			if sum.claims[i] == nil {
				sum.claims[i] = claims
				continue
			}
			for j, p := range claims {
				sum.claims[i][j] = sum.claims[i][j].Plus(1, p)
			}
		}
	}
	return sum
}

// seenBy returns the sum of what a cover's lines have left.
func seenBy(c *cover, kept []*form) *form {
	var forms []*form
	for _, i := range c.lines {
		forms = append(forms, kept[i])
	}
	return sumOf(forms...).within(c.lines...)
}

func (b *book) cededForm(c *cover, kept []*form) *form {
	seen := seenBy(c, kept)
	switch {
	case c.Triggers != nil:
		return nil
	case seen.linear():
		ceded := seen.mapped(func(i, j int, p distributions.Payoff) distributions.Payoff {
			return c.claimPayoff(b.lines[i].sources[j]).Of(p)
		})
		if ceded != nil {
			ceded.pays = c.Year
		}
		return ceded
	case seen != nil && c.onSums():
		return &form{seen.claims, c.onYear().Of(seen.pays)}
	default:
		return nil
	}
}

// keptForms returns what each line has left after one level of covers. Lines under a joint stop loss share a form.
func (b *book) keptForms(level []*cover, kept []*form) []*form {
	next := slices.Clone(kept)
	for i := range b.lines {
		covers := slices.DeleteFunc(slices.Clone(level), func(c *cover) bool { return !slices.Contains(c.lines, i) })
		all := func(holds func(*cover) bool) bool {
			return !slices.ContainsFunc(covers, func(c *cover) bool { return !holds(c) })
		}
		switch {
		case len(covers) == 0:
		case kept[i].within(i).linear() && all(func(c *cover) bool { return linear(c.Year) && c.Triggers == nil }):
			next[i] = kept[i].mapped(func(_, j int, seen distributions.Payoff) distributions.Payoff {
				left := seen
				for _, c := range covers {
					left = left.Plus(-c.Year.Slope(0), c.claimPayoff(b.lines[i].sources[j]).Of(seen))
				}
				return left
			})
		default:
			next[i] = pooled(covers[0], level, kept)
			if first := covers[0].lines[0]; first < i && next[i] != nil {
				next[i] = next[first]
			}
		}
	}
	// A shared form that only some of its lines have moved on from describes none of them.
	for i, f := range next {
		if f != nil && slices.ContainsFunc(f.lines(), func(other int) bool { return next[other] != f }) {
			next[i] = nil
		}
	}
	return next
}

// pooled returns what a cover's lines have left together, if every cover on them works on their joint sum.
func pooled(first *cover, level []*cover, kept []*form) *form {
	seen := seenBy(first, kept)
	if seen == nil {
		return nil
	}
	left := seen.pays
	for _, c := range level {
		if !c.shares(first) {
			continue
		}
		if !c.onSums() || c.Triggers != nil || !slices.Equal(c.lines, first.lines) {
			return nil
		}
		left = left.Plus(-1, c.onYear().Of(seen.pays))
	}
	if !left.Rising() {
		return nil
	}
	return &form{seen.claims, left}
}

// compounds returns the parts of the form's sum, and a key that is the same for equal sums.
func (b *book) compounds(f *form) (parts []aggregate.Compound, key string) {
	for i, claims := range f.claims {
		for j, p := range claims {
			s := b.lines[i].sources[j]
			parts = append(parts, aggregate.Compound{Count: s.count, Claim: paid(s.claim, p)})
		}
		if claims != nil {
			key += fmt.Sprint(b.lines[i].key, claims)
		}
	}
	return parts, key
}

// closedMoments returns the moments of a linear form.
func (b *book) closedMoments(f *form) risk.Moments {
	var mean, variance, third float64
	parts, _ := b.compounds(f.mapped(unchanged))
	for _, p := range parts {
		k1, k2, k3 := p.Count.Cumulants(distributions.Moment(p.Claim, 1), distributions.Moment(p.Claim, 2), distributions.Moment(p.Claim, 3))
		mean, variance, third = mean+k1, variance+k2, third+k3
	}
	return risk.FromCumulants(mean, variance, third)
}
