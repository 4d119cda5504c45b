package fits

import (
	"errors"
	"fmt"
	"math"

	"github.com/tailrace/tailrace/calibrate"
	"github.com/tailrace/tailrace/reports"
)

type discreteGPD struct {
	Selection `yaml:",inline"`
	Value     string  `yaml:"value,required" doc:"The column of whole numbers, such as deaths."`
	Threshold float64 `yaml:"threshold,required" doc:"The smallest value that is fitted, a whole number."`
}

func (d *discreteGPD) Validate() error {
	var err error
	if d.Threshold != math.Floor(d.Threshold) || math.IsInf(d.Threshold, 0) {
		err = fmt.Errorf("threshold: %v is not a whole number; give the smallest value to fit, or use the model gpd", d.Threshold)
	}
	return errors.Join(d.Selection.Validate(), err)
}

func (d *discreteGPD) Parameters() []string { return []string{"scale", "shape"} }

func (d *discreteGPD) Law() (Law, bool) {
	return d.law(&calibrate.Fit{Estimates: tailPlaceholder}), true
}

func (d *discreteGPD) law(fit *calibrate.Fit) Law {
	return lawOf("discrete_gpd", fit.Estimates, Value{"threshold", reports.Number(d.Threshold)})
}

func (d *discreteGPD) bind(b *binder, _ Input) estimator {
	value := b.number("value", d.Value)
	return estimator{
		uses: func(row int) bool { return value.Float(row) >= d.Threshold },
		fit: func(rows []int, weights []float64) (*calibrate.Fit, error) {
			return calibrate.DiscreteGPD(calibrate.Sample{Values: gather(value, rows), Weights: weights}, d.Threshold)
		},
	}
}
