package fits

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/internal/suggest"
)

type betaBinomial struct {
	Selection     `yaml:",inline"`
	Successes     string `yaml:"successes,required" doc:"The column that counts each row's successes."`
	Trials        string `yaml:"trials,required" doc:"The column that counts each row's trials."`
	Concentration string `yaml:"concentration" doc:"constant (the default), or log_trials for a concentration of theta times the logarithm of the trials."`
}

func (m *betaBinomial) Validate() error {
	var err error
	if forms := []string{"constant", "log_trials"}; m.Concentration != "" && !slices.Contains(forms, m.Concentration) {
		err = fmt.Errorf("concentration: unknown form %q; %s", m.Concentration, suggest.Hint(m.Concentration, forms))
	}
	return errors.Join(m.Selection.Validate(), err)
}

func (m *betaBinomial) form() calibrate.Concentration {
	if m.Concentration == "log_trials" {
		return calibrate.LogTrials
	}
	return calibrate.Constant
}

func (m *betaBinomial) Parameters() []string { return []string{"mean", m.form().Parameter()} }

func (m *betaBinomial) Law() (Law, bool) {
	return Law{"beta_binomial", []Value{{"mean", 0.5}, {m.form().Parameter(), 1}}}, true
}

func (m *betaBinomial) law(fit *calibrate.Fit) Law {
	if fit.Limit != "" {
		return lawOf(fit.Limit, fit.Estimates[:1])
	}
	return lawOf("beta_binomial", fit.Estimates)
}

func (m *betaBinomial) bind(b *binder, _ Input) estimator {
	successes, trials := b.number("successes", m.Successes), b.number("trials", m.Trials)
	return estimator{fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
		return calibrate.BetaBinomial(calibrate.Trials{Successes: gather(successes, rows), Trials: gather(trials, rows), Weights: weights}, m.form())
	}}
}
