package fits

import (
	"errors"
	"math"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/reports"
)

type gpd struct {
	Selection `yaml:",inline"`
	Value     string  `yaml:"value,required" doc:"The column of losses."`
	Threshold float64 `yaml:"threshold,required" doc:"Only the values above this are fitted."`
}

// tailPlaceholder is a valid scale and shape.
var tailPlaceholder = []calibrate.Estimate{{Name: "scale", Value: 1}, {Name: "shape", Value: 0.1}}

func (g *gpd) Validate() error {
	var err error
	if math.IsNaN(g.Threshold) || math.IsInf(g.Threshold, 0) {
		err = errors.New("threshold: must be a finite number")
	}
	return errors.Join(g.Selection.Validate(), err)
}

func (g *gpd) Parameters() []string { return []string{"scale", "shape"} }

func (g *gpd) Law() (Law, bool) { return g.law(&calibrate.Fit{Estimates: tailPlaceholder}), true }

func (g *gpd) law(fit *calibrate.Fit) Law {
	return lawOf("gpd", fit.Estimates, Value{"threshold", reports.Number(g.Threshold)})
}

func (g *gpd) bind(b *binder, _ Input) estimator {
	value := b.number("value", g.Value)
	return estimator{
		uses: func(row int) bool { return value.Float(row) > g.Threshold },
		fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
			return calibrate.GPD(calibrate.Sample{Values: gather(value, rows), Weights: weights}, g.Threshold)
		},
	}
}
