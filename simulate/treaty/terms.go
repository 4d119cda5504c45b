package treaty

import (
	"math"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Terms is what a treaty pays, for its placed share: Year(Σ Claim(x)) over the year's claims x.
type Terms struct {
	// Claim is nil for a surplus treaty, whose share depends on the risk.
	Claim, Year distributions.Payoff
	// Reinstatement turns the year's recoveries into reinstatement premiums, in initial premiums.
	Reinstatement distributions.Payoff
	// Layer is the whole cover of a treaty that is not proportional, after any index clause.
	Layer Layer
	// Limit is the amount that a rate on line refers to; 0 for a proportional treaty.
	Limit float64
}

// Cession returns the share of a risk that a proportional treaty takes.
func (t Treaty) Cession(sumInsured float64) float64 {
	share := check.Or(t.Share, 1)
	if t.Type == Surplus {
		return share * Layer{t.Retention.Value, t.Limit.of(0)}.Recovery(sumInsured) / sumInsured
	}
	return share
}

// Terms returns a valid treaty's payments, given its lines' gross premium and the part that it takes of it.
func (t Treaty) Terms(grossPremium, cededPremium float64) Terms {
	share, whole := check.Or(t.Share, 1), distributions.Share(1)
	if t.Proportional() {
		terms := Terms{Year: whole}
		if t.Type == QuotaShare {
			terms.Claim = distributions.Share(share)
		}
		if c := t.LossCorridor; c != nil {
			terms.Year = whole.Plus(-check.Or(c.Share, 1), distributions.Layer(c.From*cededPremium, (c.To-c.From)*cededPremium))
		}
		return terms
	}
	index := t.IndexClause.factor()
	retention, limit := index*t.Retention.of(grossPremium), index*t.Limit.of(grossPremium)
	layer := distributions.Layer(retention, limit).Times(share)
	if t.Type == StopLoss {
		return Terms{Layer: Layer{retention, limit}, Claim: whole, Year: layer, Limit: share * limit}
	}
	inYear := index * check.Or(t.AggregateLimit, math.Inf(1))
	if t.Reinstatements != nil {
		inYear = min(inYear, limit*float64(1+len(t.Reinstatements)))
	}
	if share == 0 {
		return Terms{Layer: Layer{retention, limit}, Claim: layer, Year: whole}
	}
	terms := Terms{Layer: Layer{retention, limit}, Claim: layer, Year: distributions.Layer(share*index*t.AggregateDeductible, share*inYear), Limit: share * min(limit, inYear)}
	for j, price := range t.Reinstatements {
		// The j-th reinstatement restores the j-th limit used, as far as the year's cover still reaches.
		if restored := min(limit, inYear-float64(j+1)*limit); restored > 0 && price > 0 {
			terms.Reinstatement = terms.Reinstatement.Plus(price/(share*limit), distributions.Layer(share*float64(j)*limit, share*restored))
		}
	}
	return terms
}
