package portfolio

import (
	"math"
	"slices"

	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/treaty"
)

// subject is a loss to report on, with what is known of it before anything is computed.
type subject struct {
	simulate.Subject
	form *form
	// holds says how much the loss has of each line.
	holds []holding
	// occurs is false where the loss has no largest claim to speak of.
	occurs bool
	// sampled is set where the figures come from simulated years.
	sampled bool
}

// holding is a loss's part in one line.
type holding struct {
	// tail is its share of the line's very largest claims, which decides what moments it has.
	tail float64
	// control is the multiple of the line's gross claims that steadies its sample mean. The net loss
	// takes what the treaties leave of it, so that sampled means add up to the exact gross mean.
	control float64
}

func (b *book) newSubject(name string, basis simulate.Basis, f *form) *subject {
	s := &subject{Subject: simulate.Subject{Name: name, Basis: basis}, form: f, holds: make([]holding, len(b.lines)), occurs: true}
	b.subjects = append(b.subjects, s)
	return s
}

// deriveSubjects follows each line through the programme.
func (b *book) deriveSubjects() {
	kept, held := make([]*form, len(b.lines)), make([]holding, len(b.lines))
	for i, l := range b.lines {
		kept[i], held[i] = b.grossForm(i), holding{1, 1}
		b.newSubject(l.Name, simulate.Gross, kept[i]).holds[i] = held[i]
	}
	copy(b.newSubject(simulate.Total, simulate.Gross, sumOf(kept...)).holds, held)
	var cededForms []*form
	for level := range levels(b.covers) {
		seen := slices.Clone(held)
		for _, c := range level {
			c.ceded = b.newSubject(c.Name, simulate.Ceded, b.cededForm(c, kept))
			c.ceded.occurs = c.Type != treaty.StopLoss && c.AggregateDeductible == 0 && c.LossCorridor == nil
			cededForms = append(cededForms, c.ceded.form)
			for _, i := range c.lines {
				share, h := c.Claim.Slope(math.Inf(1))*c.Year.Slope(math.Inf(1)), &c.ceded.holds[i]
				if h.tail = share * seen[i].tail; b.lines[i].heavy() || c.Type == treaty.QuotaShare {
					h.control = share * seen[i].control
				}
				if c.Triggers != nil { // the largest claims fall on either side, as the triggers have it
					h.control = 0
					continue
				}
				held[i] = holding{held[i].tail - h.tail, held[i].control - h.control}
			}
		}
		kept = b.keptForms(level, kept)
	}
	if len(b.covers) > 0 {
		ceded := b.newSubject(simulate.Total, simulate.Ceded, sumOf(cededForms...))
		ceded.occurs = false
		for _, c := range b.covers {
			for i, h := range c.ceded.holds {
				ceded.holds[i] = holding{ceded.holds[i].tail + h.tail, ceded.holds[i].control + h.control}
			}
		}
	}
	for i, l := range b.lines {
		b.newSubject(l.Name, simulate.Net, kept[i].within(i)).holds[i] = held[i]
	}
	copy(b.newSubject(simulate.Total, simulate.Net, sumOf(kept...)).holds, held)
}

// negligible is a share that only rounding has left.
const negligible = 1e-9

func (b *book) tailIndex(s *subject) float64 {
	index := math.Inf(1)
	for i, h := range s.holds {
		if h.tail > negligible {
			index = min(index, b.lines[i].tailIndex)
		}
	}
	return index
}

// chooseMethods marks the subjects that are sampled. Scenarios that name no method are compared with
// each other, so a subject that one of them must sample is sampled in all.
func chooseMethods(books []*book) {
	sampled := map[simulate.Subject]bool{}
	for _, b := range books {
		for _, s := range b.subjects {
			s.sampled = b.Method.Samples() || s.form == nil || b.joint(s.form.lines()) || b.Method == "" && (b.Dependence != nil || b.expensesVary())
			sampled[s.Subject] = sampled[s.Subject] || s.sampled && b.Method == ""
		}
	}
	for _, b := range books {
		for _, s := range b.subjects {
			s.sampled = s.sampled || b.Method == "" && sampled[s.Subject]
		}
	}
}

// samples reports whether any figure of the book needs simulated years.
func (b *book) samples() bool {
	return len(b.lines) > 1 || b.expensesVary() || slices.ContainsFunc(b.subjects, func(s *subject) bool { return s.sampled }) ||
		slices.ContainsFunc(b.covers, func(c *cover) bool {
			return c.CommissionVaries() || c.ProRata == "time" || c.Premium.Principle == "cost_of_capital" && !b.exactRelief()
		})
}
