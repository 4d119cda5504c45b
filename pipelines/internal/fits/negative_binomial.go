package fits

import "github.com/tailrace/tailrace/calibrate"

type negativeBinomial struct {
	Counting `yaml:",inline"`
}

func (m *negativeBinomial) Parameters() []string { return []string{"mean", "mixing_sd"} }

func (m *negativeBinomial) Law() (Law, bool) {
	return Law{"negative_binomial", []Value{{"mean", 1}, {"mixing_sd", 0.1}}}, true
}

func (m *negativeBinomial) law(fit *calibrate.Fit) Law {
	return lawOf("negative_binomial", fit.Estimates)
}

func (m *negativeBinomial) bind(b *binder, in Input) estimator {
	return m.bindCounts(b, in.AsOf, calibrate.NegativeBinomial)
}
