package fits

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/calibrate"
)

// candidateName names a figure of one candidate in a list.
func candidateName(model, figure string) string { return model + "." + figure }

// chooseSeverity returns the fit with the lowest AIC, the first among equals, with the figures of
// every candidate added. A candidate without a maximum is a warning unless all are.
func chooseSeverity(models []string, losses calibrate.Losses) (*calibrate.Fit, error) {
	var best *calibrate.Fit
	var fitted []*calibrate.Fit
	var warnings, causes []string
	var failure error
	for _, model := range models {
		fit, err := fitSeverity(model, losses)
		switch {
		case errors.Is(err, calibrate.ErrNoMaximum):
			warnings = append(warnings, fmt.Sprintf("candidate %s is left out: %v", model, err))
			if failure == nil {
				failure = fmt.Errorf("%s: %w", model, err)
			} else if !strings.HasSuffix(failure.Error(), err.Error()) {
				causes = append(causes, fmt.Sprintf(". %s: %v", model, err))
			}
			continue
		case err != nil: // The data are at fault, whatever the law.
			return nil, err
		case best == nil || fit.AIC() < best.AIC():
			best = fit
		}
		fitted = append(fitted, fit)
	}
	if best == nil {
		return nil, fmt.Errorf("no candidate can be fitted. %w%s", failure, strings.Join(causes, ""))
	}
	var statistics []calibrate.Statistic
	for _, fit := range fitted {
		for _, e := range fit.Estimates {
			e.Name = candidateName(fit.Model, e.Name)
			best.Derived = append(best.Derived, e)
		}
		chosen := 0.0
		if fit == best {
			chosen = 1
		}
		for _, s := range slices.Concat([]calibrate.Statistic{
			{Name: "chosen", Value: chosen}, {Name: "log_likelihood", Value: fit.LogLikelihood},
			{Name: "aic", Value: fit.AIC()}, {Name: "bic", Value: fit.BIC()},
		}, fit.Statistics) {
			s.Name = candidateName(fit.Model, s.Name)
			statistics = append(statistics, s)
		}
		for _, warning := range fit.Warnings {
			warnings = append(warnings, "candidate "+fit.Model+": "+warning)
		}
	}
	best.Statistics, best.Warnings = append(best.Statistics, statistics...), warnings
	return best, nil
}
