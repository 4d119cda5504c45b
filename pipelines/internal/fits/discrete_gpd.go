package fits

import (
	"errors"
	"fmt"
	"math"

	"github.com/tailrace/tailrace/calibrate"
)

type discreteGPD struct {
	Tail    `yaml:",inline"`
	LowerTo *Lowering `yaml:"lower_to" doc:"A lower threshold to which the law, and the rate of a fit that counts its rows, are moved."`
}

func (d *discreteGPD) Validate() error {
	errs := []error{d.Tail.Validate(), d.LowerTo.check(d.Threshold)}
	if m := d.Threshold.Number; m != math.Floor(m) {
		errs = append(errs, fmt.Errorf("threshold: %v is not a whole number; give the smallest value to fit, or use the model gpd", m))
	}
	if l := d.LowerTo; l != nil && l.Threshold != math.Floor(l.Threshold) {
		errs = append(errs, fmt.Errorf("lower_to: %v is not a whole number; give the smallest value of the moved law", l.Threshold))
	}
	return errors.Join(errs...)
}

func (d *discreteGPD) Parameters() []string { return []string{"scale", "shape"} }

func (d *discreteGPD) Law() (Law, bool) { return d.placeholder("discrete_gpd", d.LowerTo), true }

func (d *discreteGPD) law(fit *calibrate.Fit) Law { return tailLaw("discrete_gpd", fit, d.LowerTo) }

func (d *discreteGPD) tail() (*Tail, calibrate.TailModel, *Lowering) {
	return &d.Tail, calibrate.DiscreteGPDTail, d.LowerTo
}

func (d *discreteGPD) bind(b *binder, _ Input) estimator { return bindTail(d, b) }
