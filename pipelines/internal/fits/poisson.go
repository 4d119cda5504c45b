package fits

import "github.com/tailrace/tailrace/calibrate"

type poisson struct {
	Counting `yaml:",inline"`
}

func (p *poisson) Parameters() []string { return []string{"rate"} }

func (p *poisson) Law() (Law, bool) { return Law{"poisson", []Value{{"rate", 1}}}, true }

func (p *poisson) law(fit *calibrate.Fit) Law { return lawOf("poisson", fit.Estimates) }

func (p *poisson) bind(b *binder, in Input) estimator {
	return p.bindCounts(b, in.AsOf, calibrate.Poisson)
}
