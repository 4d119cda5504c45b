package fits

import (
	"errors"
	"fmt"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/reports"
)

type pareto struct {
	Tail `yaml:",inline"`
}

func (p *pareto) Validate() error {
	var err error
	if p.Threshold.fixed() && p.Threshold.Number <= 0 {
		err = fmt.Errorf("threshold: %v is not positive, as a Pareto law needs; raise it or use the model gpd", p.Threshold.Number)
	}
	return errors.Join(p.Tail.Validate(), err)
}

func (p *pareto) Parameters() []string { return []string{"shape"} }

func (p *pareto) Law() (Law, bool) {
	threshold := 1.0
	if p.Threshold.Number > 0 {
		threshold = p.Threshold.Number
	}
	return Law{"pareto", []Value{{"threshold", reports.Number(threshold)}, {"shape", 10}}}, true
}

func (p *pareto) law(fit *calibrate.Fit) Law { return tailLaw("pareto", fit, nil) }

func (p *pareto) tail() (*Tail, calibrate.TailModel, *Lowering) {
	return &p.Tail, calibrate.ParetoTail, nil
}

func (p *pareto) bind(b *binder, _ Input) estimator { return bindTail(p, b) }
