package treaty

import (
	"math"
	"strings"
	"testing"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-9) {
		t.Errorf("%s: got %g, want %g", what, got, want)
	}
}

func TestLayerWithAggregateTerms(t *testing.T) {
	terms := Treaty{Type: ExcessOfLoss, Share: new(0.5), Retention: Amount{Value: 10}, Limit: &Amount{Value: 20}, AggregateDeductible: 5, Reinstatements: []float64{1, 0.5}}.Terms(0, 0)
	near(t, "claim", terms.Claim.At(25), 7.5)
	near(t, "year", terms.Year.At(0.5*35), 0.5*30)
	near(t, "year's cover", terms.Year.At(1e9), 0.5*60)
	near(t, "reinstatements", terms.Reinstatement.At(0.5*30), 1+0.5*10/20)
	near(t, "the last limit is not reinstated", terms.Reinstatement.At(0.5*60), 1.5)
}

func TestIndexClause(t *testing.T) {
	clause := IndexClause{Inflation: 0.1, Payments: []float64{0, 0.5, 0.5}}
	near(t, "full", clause.factor(), 1/(0.5/1.1+0.5/1.21))
	clause.Franchise = 0.15
	near(t, "franchise", clause.factor(), 1/(0.5+0.5/1.21))
	clause.Franchise, clause.Margin = 0, 0.1
	near(t, "severe inflation", clause.factor(), 1/(0.5+0.5/1.1))
}

func TestProportionalTerms(t *testing.T) {
	surplus := Treaty{Type: Surplus, Retention: Amount{Value: 10_000}}
	for sumInsured, want := range map[float64]float64{5_000: 0, 20_000: 0.5, 40_000: 0.75} { // Ekheden (2008), section 1.2.4
		near(t, "cession", surplus.Cession(sumInsured), want)
	}
	quota := Treaty{
		Type: QuotaShare, Share: new(0.5), LossCorridor: &LossCorridor{From: 0.7, To: 0.8}, ProfitShare: &ProfitShare{Share: 0.5, Margin: 0.1},
		Commission: Commission{LossRatios: []float64{0.5, 0.7}, Rates: []float64{0.3, 0.25, 0.2}},
	}
	near(t, "corridor", quota.Terms(200, 100).Year.At(90), 80)
	near(t, "edge and profit", quota.CommissionOn(100, 50), 30+0.5*10)
	near(t, "last step", quota.CommissionOn(100, 90), 20)
	near(t, "linear scale", Commission{LossRatios: []float64{0.5, 0.7}, Rates: []float64{0.3, 0.2}, Linear: true}.at(0.55), 0.275)
}

func TestValidateNamesTheKey(t *testing.T) {
	for want, terms := range map[string]Treaty{
		"share: a quota share needs":    {Type: QuotaShare},
		"reinstatements: an unlimited":  {Type: ExcessOfLoss, Reinstatements: []float64{}},
		"commission.rates: 1 loss_rati": {Type: Surplus, Commission: Commission{LossRatios: []float64{1}, Rates: []float64{0.1}}},
		"index_clause.payments: must":   {Type: ExcessOfLoss, IndexClause: &IndexClause{Payments: []float64{0.5}}},
	} {
		if err := terms.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
