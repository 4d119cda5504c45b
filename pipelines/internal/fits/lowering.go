package fits

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/reports"
)

// Lowering is the settings of Ekheden's move to a lower threshold.
type Lowering struct {
	Threshold float64  `yaml:"threshold,required,scalar" doc:"The lower threshold."`
	Share     *float64 `yaml:"share" doc:"The share of its events that reach the fitted threshold, such as 0.032, which then sets the scale."`
}

// Move is a size fit's move, with what a count of its rows needs to follow it.
type Move struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
	// Share is the part of the moved law's events that reach From. Stated says that it was given.
	Share      float64        `json:"share"`
	ShareError reports.Number `json:"share_error"`
	Stated     bool           `json:"stated,omitempty"`
}

func (l *Lowering) check(from Threshold) error {
	if l == nil {
		return nil
	}
	var errs []error
	if from.fixed() && l.Threshold >= from.Number {
		errs = append(errs, fmt.Errorf("lower_to: %v is not below the threshold %v; lower it or remove it", l.Threshold, from.Number))
	}
	if l.Share != nil && !(*l.Share > 0 && *l.Share < 1) {
		errs = append(errs, fmt.Errorf("lower_to.share: %v is not between 0 and 1; write 0.032 for 3.2%%", *l.Share))
	}
	return errors.Join(errs...)
}

// apply makes the moved scale and the share the fit's derived figures.
func (l *Lowering) apply(fit *calibrate.Fit) error {
	move := calibrate.Move{From: fit.Threshold, To: l.Threshold}
	if l.Share != nil {
		move.Share = *l.Share
	}
	scale, share, err := move.Apply(fit.Estimates[0].Value, fit.Estimates[1].Value, fit.Covariance)
	if errors.Is(err, calibrate.ErrNoLaw) {
		return fmt.Errorf("%w (write lower_to: {threshold: %v, share: %v})", err, l.Threshold, calibrate.SwedishShare)
	} else if err != nil {
		return err
	}
	if scale.Lower <= 0 {
		fit.Warnings = append(fit.Warnings, fmt.Sprintf("the interval of the moved scale, %s to %s, includes 0, so the data say little about the law and the rate at %v", brief(scale.Lower), brief(scale.Upper), l.Threshold))
	}
	fit.Derived = []calibrate.Estimate{scale, share}
	fit.Statistics = append(fit.Statistics, calibrate.Statistic{Name: "moved_threshold", Value: l.Threshold})
	return nil
}

// moveOf returns the move that a fit of spec has made, or nil.
func moveOf(spec Spec, fit *calibrate.Fit) *Move {
	t, ok := spec.(tailSpec)
	if !ok {
		return nil
	}
	_, _, lower := t.tail()
	if lower == nil {
		return nil
	}
	share := fit.Derived[1]
	return &Move{From: fit.Threshold, To: lower.Threshold, Share: share.Value, ShareError: number(share.StdError), Stated: lower.Share != nil}
}

// follow adds the moved rate to a count's fit, whose first estimate is its mean.
func (m *Move) follow(fit *calibrate.Fit) {
	fit.Derived = append(fit.Derived, calibrate.MoveRate(fit.Estimates[0], calibrate.Estimate{Value: m.Share, StdError: float64(m.ShareError)}))
}

// thickened returns the law of a count at the lower threshold. Thinning changes only the mean.
func (m *Move) thickened(law Law) Law {
	law.Values = slices.Clone(law.Values)
	for i, v := range law.Values {
		if v.Name == "rate" || v.Name == "mean" {
			law.Values[i].Number /= reports.Number(m.Share)
		}
	}
	return law
}
