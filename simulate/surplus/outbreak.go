package surplus

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// The ways to apply an outbreak.
const atEnd, during, scaled = "end", "during", "scaled"

// Outbreak is the six-state chain of the paper's equation 5. It runs in periods Start+1 to End.
type Outbreak struct {
	Start     *int    `yaml:"start" doc:"The last period before the outbreak, or 0."`
	End       *int    `yaml:"end" doc:"The last period of the outbreak."`
	Timing    *Timing `yaml:"timing" doc:"A random start and end, in place of start and end."`
	Apply     string  `yaml:"apply" enum:"end during scaled" doc:"How lost customers reach capital, end by default."`
	Spread    Rate    `yaml:"spread,required" doc:"The probability that a healthy person falls sick in a period."`
	Worsening Rate    `yaml:"worsening,required" doc:"The probability that early sickness reaches the late stage."`
	Fatality  Rate    `yaml:"fatality,required" doc:"The probability of death in the late stage."`
	Lapse     Rate    `yaml:"lapse,required" doc:"The probability that a healthy customer leaves in a period."`
	Uptake    Rate    `yaml:"uptake,required" doc:"The probability that a healthy non-customer buys cover in a period."`
	ClaimDrop float64 `yaml:"claim_drop" doc:"The share by which claims are smaller during the outbreak."`
}

// Timing is the joint law of an outbreak's start and end, one pair to a row.
type Timing struct {
	Start       []float64 `yaml:"start,required,column" doc:"The last period before the outbreak."`
	End         []float64 `yaml:"end,required,column" doc:"The last period of the outbreak."`
	Probability []float64 `yaml:"probability,required,column" doc:"The probability of each pair."`
}

// Rate is a transition probability, written as a number or as a list.
type Rate struct {
	Value    float64   `yaml:"value,scalar" doc:"The probability in every period."`
	ByPeriod []float64 `yaml:"by_period,list,column" doc:"The probability in each period of the outbreak, from its first."`
}

func (r Rate) at(i int) float64 {
	if r.ByPeriod != nil {
		return r.ByPeriod[i]
	}
	return r.Value
}

// span is one possible outbreak.
type span struct {
	start, end  int
	probability float64
}

// timings lists the possible outbreaks. Without any, it holds one of no length.
func (c Config) timings() []span {
	o := c.Outbreak
	if o == nil {
		return []span{{probability: 1}}
	}
	if o.Timing == nil {
		return []span{{*o.Start, *o.End, 1}}
	}
	spans, sum := make([]span, len(o.Timing.Start)), floats.Sum(o.Timing.Probability)
	for i := range spans {
		spans[i] = span{int(o.Timing.Start[i]), int(o.Timing.End[i]), o.Timing.Probability[i] / sum}
	}
	return spans
}

// longest checks the timing, and returns the most periods that the outbreak can last.
func (o *Outbreak) longest(l *check.List) (periods int) {
	pair := func(prefix, row string, start, end float64) {
		within := func(key string, x float64) bool {
			return l.That(x >= 0 && x <= maxPeriods && x == math.Floor(x), prefix+key, "%smust be a whole number from 0 to %d, not %g", row, maxPeriods, x)
		}
		if within("start", start) && within("end", end) &&
			l.That(end >= start, prefix+"end", "%sthe outbreak ends (%g) before it starts (%g)", row, end, start) {
			periods = max(periods, int(end-start))
		}
	}
	t := o.Timing
	if t == nil {
		if l.That(o.Start != nil, "start", "is required, unless timing is given") && l.That(o.End != nil, "end", "is required, unless timing is given") {
			pair("", "", float64(*o.Start), float64(*o.End))
		}
		return periods
	}
	l.That(o.Start == nil && o.End == nil, "timing", "replaces start and end; give one or the other")
	if l.That(len(t.Start) == len(t.End) && len(t.End) == len(t.Probability), "timing", "start, end and probability must be equally long") {
		for i, p := range t.Probability {
			row := fmt.Sprintf("row %d: ", i+1)
			pair("timing.", row, t.Start[i], t.End[i])
			l.That(p >= 0 && p <= 1, "timing.probability", "%smust be from 0 to 1, not %g", row, p)
		}
		sum := floats.Sum(t.Probability)
		l.That(math.Abs(sum-1) <= 1e-9, "timing.probability", "must sum to 1, not %.10g", sum)
	}
	return periods
}

func (o *Outbreak) validate() error {
	var l check.List
	n := o.longest(&l)
	timed := l.Err() == nil
	if o.Apply != "" {
		l.OneOf("apply", o.Apply, atEnd, during, scaled)
	}
	l.That(o.ClaimDrop >= 0 && o.ClaimDrop < 1, "claim_drop", "must be a share from 0 to below 1, not %g", o.ClaimDrop)
	rate := func(key string, r Rate) {
		l.Share(key, r.Value)
		if r.ByPeriod != nil {
			l.That(r.Value == 0, key, "give value or by_period, not both")
			l.That(!timed || len(r.ByPeriod) == n, key, "lists %d rates, but the outbreak lasts up to %d periods; give one for each", len(r.ByPeriod), n)
		}
		for i, p := range r.ByPeriod {
			l.That(p >= 0 && p <= 1, key, "rate %d must be from 0 to 1, not %g", i+1, p)
		}
	}
	rate("spread", o.Spread)
	rate("worsening", o.Worsening)
	rate("fatality", o.Fatality)
	rate("lapse", o.Lapse)
	rate("uptake", o.Uptake)
	for i := 0; i < n && l.Err() == nil; i++ {
		row := func(key, state string, r Rate) {
			sum := o.Spread.at(i) + r.at(i)
			l.That(snap(sum) <= 1, key, "spread + %s is %.10g in the outbreak's period %d, so the transition row of a %s cannot sum to 1; lower one of them", key, sum, i+1, state)
		}
		row("lapse", "healthy customer", o.Lapse)
		row("uptake", "healthy non-customer", o.Uptake)
	}
	return l.Err()
}

// lostShare returns the probability that a healthy customer is no customer after n periods.
func (o *Outbreak) lostShare(n int) float64 {
	var dead, late, sickOther, other, sick float64
	healthy := 1.0
	for i := range n {
		alpha, beta, gamma, delta, eta := o.Fatality.at(i), o.Spread.at(i), o.Uptake.at(i), o.Worsening.at(i), o.Lapse.at(i)
		dead, late, sickOther, other, sick, healthy = dead+alpha*late,
			delta*(sickOther+sick),
			beta*other,
			(1-alpha)*late+(1-delta)*sickOther+(1-beta-gamma)*other+eta*healthy,
			beta*healthy,
			gamma*other+(1-delta)*sick+(1-beta-eta)*healthy
	}
	return min(1, max(0, dead+late+sickOther+other))
}
