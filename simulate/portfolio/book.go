package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/internal/years"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// book is a valid Config, ready to compute.
type book struct {
	Config
	lines []*line
	// covers are in inuring order.
	covers   []*cover
	subjects []*subject
}

// cover is a treaty with its terms in money.
type cover struct {
	Treaty
	treaty.Terms
	key string
	// lines are positions in the book.
	lines []int
	// cededPremium is what a proportional treaty takes.
	cededPremium float64
	// annual is set if the treaty needs only the sum that its lines have left in each year.
	annual bool
	ceded  *subject
}

func (b *book) years() int { return check.Or(b.Years, years.Default) }

// claimPayoff returns what the cover pays on a claim of a source.
func (c *cover) claimPayoff(s source) distributions.Payoff {
	if c.Type == treaty.Surplus {
		return distributions.Share(c.Cession(s.sumInsured))
	}
	return c.Claim
}

// linear reports whether a payoff is a plain share.
func linear(p distributions.Payoff) bool { return len(p) <= 1 }

// onSums reports whether the cover treats every claim alike, in proportion to its size.
func (c *cover) onSums() bool { return c.Type == treaty.QuotaShare || c.Type == treaty.StopLoss }

// onYear returns what a cover that works on sums pays on the year's sum.
func (c *cover) onYear() distributions.Payoff { return c.Year.Of(c.Claim) }

// levels yields the covers of each inuring priority in turn.
func levels(covers []*cover) func(yield func([]*cover) bool) {
	return func(yield func([]*cover) bool) {
		for len(covers) > 0 {
			n := 1
			for n < len(covers) && covers[n].Priority() == covers[0].Priority() {
				n++
			}
			if !yield(covers[:n]) {
				return
			}
			covers = covers[n:]
		}
	}
}

// newBook builds a scenario. Lines come from built where an earlier scenario has made them.
func (c Config) newBook(built map[string]*line) (*book, error) {
	b := &book{Config: c}
	for _, settings := range c.Lines {
		key := c.lineKey(settings)
		if built[key] == nil {
			built[key] = c.newLine(settings)
		}
		l := *built[key]
		l.Line = settings
		b.lines = append(b.lines, &l)
	}
	for _, t := range c.Treaties {
		cv := &cover{Treaty: t}
		for i, l := range b.lines {
			if slices.Contains(t.Lines, l.Name) {
				cv.lines = append(cv.lines, i)
			}
		}
		b.covers = append(b.covers, cv)
	}
	slices.SortStableFunc(b.covers, func(x, y *cover) int { return cmp.Compare(x.Priority(), y.Priority()) })
	if err := b.settleTerms(); err != nil {
		return nil, err
	}
	b.markAnnual()
	for _, cv := range b.covers {
		if cv.Triggers != nil && !cv.annual {
			return nil, fmt.Errorf("treaties.%s.triggers: a treaty on single claims stands beside this one; give this one a later inuring_priority", cv.Name)
		}
	}
	b.deriveSubjects()
	return b, b.checkCessions()
}

// settleTerms passes the premium through the proportional treaties, and turns each treaty's terms into money.
func (b *book) settleTerms() error {
	left := make([][]float64, len(b.lines))
	for i, l := range b.lines {
		left[i] = l.premiums()
	}
	for level := range levels(b.covers) {
		seen := make([][]float64, len(left))
		for i := range left {
			seen[i] = slices.Clone(left[i])
		}
		for _, c := range level {
			gross := 0.0
			for _, i := range c.lines {
				gross += b.lines[i].premium()
				for j, s := range b.lines[i].sources {
					if share := c.Cession(s.sumInsured); c.Proportional() && share > 0 {
						c.cededPremium, left[i][j] = c.cededPremium+share*seen[i][j], left[i][j]-share*seen[i][j]
					}
				}
			}
			if c.NeedsPremium() && math.IsInf(gross, 1) {
				return fmt.Errorf("treaties.%s: its terms need a premium, but the expected claims are infinite; give the line a premium or a limit", c.Name)
			}
			c.Terms = c.Treaty.Terms(gross, c.cededPremium)
			c.key = fmt.Sprint(c.Type, c.Lines, c.Priority(), c.Per, c.ProRata, c.Terms, c.Cession(1), c.Retention.Value, fingerprint(c.Treaty.Limit), fingerprint(c.Triggers))
		}
	}
	return nil
}

func (c *cover) shares(other *cover) bool {
	return slices.ContainsFunc(c.lines, func(i int) bool { return slices.Contains(other.lines, i) })
}

// markAnnual finds the covers that no treaty on single claims stands beside or after.
func (b *book) markAnnual() {
	for _, c := range b.covers {
		c.annual = c.onSums()
	}
	for changed := true; changed; {
		changed = false
		for _, c := range b.covers {
			if c.annual && slices.ContainsFunc(b.covers, func(o *cover) bool { return !o.annual && o.Priority() >= c.Priority() && c.shares(o) }) {
				c.annual, changed = false, true
			}
		}
	}
}

func (b *book) subject(name string, basis simulate.Basis) *subject {
	for _, s := range b.subjects {
		if s.Name == name && s.Basis == basis {
			return s
		}
	}
	return nil
}
