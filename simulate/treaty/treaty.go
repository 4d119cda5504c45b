package treaty

import (
	"fmt"
	"math"

	"github.com/tailrace/tailrace/simulate/internal/check"
	"github.com/tailrace/tailrace/simulate/risk"
)

// The types of treaty.
const (
	QuotaShare   = "quota_share"
	Surplus      = "surplus"
	ExcessOfLoss = "excess_of_loss"
	StopLoss     = "stop_loss"
)

// Treaty is one reinsurance contract (Selva 2021, chapter 1).
type Treaty struct {
	Type            string   `yaml:"type,required,kind" enum:"quota_share surplus excess_of_loss stop_loss" doc:"The kind of treaty."`
	Lines           []string `yaml:"lines,required" doc:"The lines that it covers."`
	InuringPriority *int     `yaml:"inuring_priority" doc:"Treaties of equal priority see the same loss, and a later one what they left; 1 by default."`
	Share           *float64 `yaml:"share" doc:"The share that a quota share cedes, or the placed share of another treaty."`
	Retention       Amount   `yaml:"retention,required" of:"surplus excess_of_loss stop_loss" doc:"What the insurer keeps: of each sum insured, of each claim, or of the year's sum."`
	Limit           *Amount  `yaml:"limit" of:"surplus excess_of_loss stop_loss" doc:"The width of the cover above the retention; unlimited if absent."`

	Per                 string       `yaml:"per" enum:"risk event" of:"excess_of_loss" doc:"Whether the layer applies to each claim, the default, or to the sum of an event's claims."`
	AggregateDeductible float64      `yaml:"aggregate_deductible" of:"excess_of_loss" doc:"What the insurer keeps of the year's losses to the layer."`
	AggregateLimit      *float64     `yaml:"aggregate_limit" of:"excess_of_loss" doc:"The most that the layer pays in a year."`
	Reinstatements      []float64    `yaml:"reinstatements" of:"excess_of_loss" doc:"The price of each reinstatement as a share of the initial premium; [] is none, and absent is unlimited and free."`
	ProRata             string       `yaml:"pro_rata" enum:"amount time" of:"excess_of_loss" doc:"With time, a reinstatement is also charged in proportion to the rest of the year."`
	IndexClause         *IndexClause `yaml:"index_clause" of:"excess_of_loss" doc:"Raises the terms with an index until claims are paid."`
	Premium             risk.Premium `yaml:"premium" of:"excess_of_loss stop_loss" doc:"An amount or a principle; by default the pure premium."`

	Triggers []Trigger `yaml:"triggers" of:"stop_loss" doc:"Further conditions, all of which must hold in a year for the cover to pay."`

	Commission   Commission    `yaml:"commission" of:"quota_share surplus" doc:"A rate on the ceded premium, or a scale by loss ratio."`
	ProfitShare  *ProfitShare  `yaml:"profit_share" of:"quota_share surplus" doc:"The part of the reinsurer's profit that it pays back."`
	LossCorridor *LossCorridor `yaml:"loss_corridor" of:"quota_share surplus" doc:"A band of loss ratios whose losses the insurer takes back."`
}

// Amount is a sum of money, or a multiple of the covered lines' gross premium.
type Amount struct {
	Value     float64  `yaml:"amount,scalar" doc:"A sum of money."`
	LossRatio *float64 `yaml:"loss_ratio" doc:"A multiple of the covered lines' gross premium."`
}

func (a *Amount) of(premium float64) float64 {
	switch {
	case a == nil:
		return math.Inf(1)
	case a.LossRatio != nil:
		return *a.LossRatio * premium
	default:
		return a.Value
	}
}

func (a *Amount) relative() bool { return a != nil && a.LossRatio != nil }

// Priority returns the place in the inuring order.
func (t Treaty) Priority() int { return check.Or(t.InuringPriority, 1) }

// Proportional reports whether the treaty takes a share of the premium.
func (t Treaty) Proportional() bool { return t.Type == QuotaShare || t.Type == Surplus }

// NeedsPremium reports whether the terms depend on the covered lines' premium.
func (t Treaty) NeedsPremium() bool {
	return t.Retention.relative() || t.Limit.relative() || t.LossCorridor != nil || t.CommissionVaries() || t.Triggers != nil
}

// Validate checks the terms.
func (t Treaty) Validate() error {
	var faults check.List
	faults.OneOf("type", t.Type, QuotaShare, Surplus, ExcessOfLoss, StopLoss)
	faults.That(len(t.Lines) > 0, "lines", "name at least one line")
	faults.That(t.Share != nil || t.Type != QuotaShare, "share", "a quota share needs the share that it cedes, such as 0.25")
	faults.Share("share", check.Or(t.Share, 1))
	faults.AtLeast("retention", t.Retention.of(1), 0)
	if t.Limit != nil {
		faults.Above("limit", t.Limit.of(1), 0)
	}
	for _, a := range []*Amount{&t.Retention, t.Limit} {
		faults.That(!a.relative() || a.Value == 0, "retention", "give an amount or a loss_ratio, not both")
		faults.That(!a.relative() || t.Type == StopLoss, "retention", "only a stop loss takes a loss_ratio; give an amount")
	}
	faults.AtLeast("aggregate_deductible", t.AggregateDeductible, 0)
	faults.Positive("aggregate_limit", t.AggregateLimit)
	faults.That(t.Reinstatements == nil || t.Limit != nil, "reinstatements", "an unlimited layer has nothing to reinstate; set a limit")
	faults.That(t.ProRata != "time" || len(t.Reinstatements) > 0, "pro_rata", "needs reinstatements to charge for")
	for i, price := range t.Reinstatements {
		faults.AtLeast(fmt.Sprintf("reinstatements.%d", i), price, 0)
	}
	if t.IndexClause != nil {
		faults.Under("index_clause", t.IndexClause.validate())
	}
	faults.Under("premium", t.Premium.Validate(t.Limit != nil || t.AggregateLimit != nil))
	for i, trigger := range t.Triggers {
		faults.Under(fmt.Sprintf("triggers.%d", i), trigger.validate())
	}
	faults.Under("", t.validateProportional())
	return faults.Err()
}
