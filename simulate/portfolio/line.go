package portfolio

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"math"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// line is a Line with its laws built.
type line struct {
	Line
	// key is the same for lines whose claims are the same.
	key     string
	sources []source
	// perEvent is nil where each claim is an event of its own.
	perEvent *distributions.Count
	// mean, variance and third are the cumulants of the year's gross claims.
	mean, variance, third float64
	tailIndex             float64
}

// source is an independent stream of claims: a whole line, or one band of its profile.
type source struct {
	count      distributions.Count
	claim      distributions.Severity
	sumInsured float64
	// premium is the band's, where a profile gives one.
	premium float64
}

// fingerprint names a thing by its settings, so that scenarios can share work on equal ones.
func fingerprint[T any](settings T) string {
	text, err := json.Marshal(settings)
	if err != nil { // an infinite bound
		text = fmt.Appendf(nil, "%#v", settings)
	}
	return fmt.Sprintf("%x", sha256.Sum256(text))[:32]
}

func (c Config) lineKey(l Line) string {
	l.Premium, l.Loading, l.Expenses, l.Segment = nil, 0, nil, ""
	return fingerprint(l) + fmt.Sprint(" ", c.Growth, " ", c.Inflation)
}

func (c Config) newLine(settings Line) *line {
	l := &line{Line: settings, key: c.lineKey(settings), tailIndex: math.Inf(1)}
	switch {
	case l.Profile != nil:
		for _, band := range l.Profile.Bands() {
			l.sources = append(l.sources, source{band.Count, band.Claim, band.SumInsured * (1 + c.Inflation), band.Premium * (1 + c.Growth) * (1 + c.Inflation)})
		}
	case l.Events != nil:
		count, claim := l.Events.Law()
		l.sources = []source{{count: count, claim: claim}}
	default:
		l.sources = []source{{count: l.Frequency.Law(), claim: l.Severity.Law()}}
	}
	if l.ClaimsPerEvent != nil {
		l.perEvent = new(l.ClaimsPerEvent.Law())
	}
	policy := distributions.Layer(l.Deductible, check.Or(l.Limit, math.Inf(1))).Of(distributions.Share(1 + c.Inflation))
	for i := range l.sources {
		s := &l.sources[i]
		s.count, s.claim = s.count.Thinned(1+c.Growth), paid(s.claim, policy)
		m1, m2, m3 := distributions.Moment(s.claim, 1), distributions.Moment(s.claim, 2), distributions.Moment(s.claim, 3)
		if l.perEvent != nil {
			k1, k2, k3 := l.perEvent.Cumulants(m1, m2, m3)
			m1, m2, m3 = k1, k2+k1*k1, k3+3*k1*k2+k1*k1*k1
		}
		k1, k2, k3 := s.count.Cumulants(m1, m2, m3)
		if l.mean, l.variance, l.third = l.mean+k1, l.variance+k2, l.third+k3; k1 > 0 {
			l.tailIndex = min(l.tailIndex, s.claim.TailIndex())
		}
	}
	return l
}

func paid(claim distributions.Severity, pays distributions.Payoff) distributions.Severity {
	if len(pays) == 1 && pays[0].Slope == 1 {
		return claim
	}
	return distributions.Paid(claim, pays)
}

// heavy reports whether the sample variance of the line's years has no variance of its own.
func (l *line) heavy() bool { return l.tailIndex <= 4 }

// premiums returns the gross premium of each source: B = P(1 + loading)/(1 − Σ expense rates), unless it is given.
func (l *line) premiums() []float64 {
	if l.Profile == nil {
		return []float64{check.Or(l.Premium, l.mean*(1+l.Loading)/(1-l.expenseRate()))}
	}
	premiums := make([]float64, len(l.sources))
	for i, s := range l.sources {
		premiums[i] = s.premium
	}
	return premiums
}

func (l *line) premium() (total float64) {
	for _, p := range l.premiums() {
		total += p
	}
	return total
}
