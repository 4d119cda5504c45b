package lifecat

import (
	"math"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

const (
	// swedishShare is the share of Swedish accidents with at least 4 deaths that reach 20.
	swedishShare = 0.032
	normal975    = 1.959963984540054
	// mostDeaths keeps neighbouring tolls apart as floats.
	mostDeaths = 1e10
)

// Deaths is the law of a death toll X: P(X ≥ x) = (1 + Shape·(x − Threshold)/Scale)^(−1/Shape).
type Deaths struct {
	Model     string    `yaml:"model,required,kind" enum:"discrete_gpd" doc:"The law."`
	Threshold float64   `yaml:"threshold,required" doc:"The smallest toll that counts as a catastrophe."`
	Scale     float64   `yaml:"scale,required" doc:"The scale."`
	Shape     float64   `yaml:"shape,required" doc:"The shape."`
	LowerTo   *Lowering `yaml:"lower_to" doc:"A lower threshold, to which this law and the frequency move together."`
}

// Lowering moves printed estimates to a lower threshold (Ekheden 2008, section 5.5).
type Lowering struct {
	Threshold   float64  `yaml:"threshold,required,scalar" doc:"The lower threshold."`
	Share       *float64 `yaml:"share" doc:"The share of its events that reach the stated threshold, such as 0.032, which then sets the scale."`
	ScaleError  *float64 `yaml:"scale_error" doc:"The standard error of the stated scale, for the interval of the moved one."`
	ShapeError  *float64 `yaml:"shape_error" doc:"The standard error of the stated shape."`
	Correlation *float64 `yaml:"correlation" doc:"The correlation of the two estimates; by default the large-sample −1/√(2(1 + shape))."`
}

func (d Deaths) validate() error {
	var faults check.List
	whole := func(key string, x float64) {
		faults.That(x >= 1 && x <= mostDeaths && x == math.Floor(x), key, "must be a whole number from 1 to %.0f, not %g", mostDeaths, x)
	}
	whole("threshold", d.Threshold)
	if faults.Above("scale", d.Scale, 0) {
		faults.That(d.Scale <= mostDeaths, "scale", "must be at most %.0f, not %g", mostDeaths, d.Scale)
	}
	faults.That(math.Abs(d.Shape) <= 100, "shape", "must be from -100 to 100, not %g", d.Shape)
	l := d.LowerTo
	if l == nil {
		return faults.Err()
	}
	whole("lower_to.threshold", l.Threshold)
	faults.That(l.Threshold < d.Threshold, "lower_to", "%g is not below the threshold %g; lower it or remove it", l.Threshold, d.Threshold)
	faults.Level("lower_to.share", check.Or(l.Share, swedishShare))
	faults.Positive("lower_to.scale_error", l.ScaleError)
	faults.Positive("lower_to.shape_error", l.ShapeError)
	faults.That((l.ScaleError == nil) == (l.ShapeError == nil) && (l.Correlation == nil || l.ScaleError != nil), "lower_to", "an interval needs both scale_error and shape_error")
	faults.That(l.ScaleError == nil || math.Abs(d.correlation()) <= 1, "lower_to.correlation", "state one from -1 to 1")
	if faults.Err() != nil {
		return faults.Err()
	}
	toll, share := d.law()
	if faults.That(toll.Scale > 0, "lower_to", "the scale at the threshold %g would be %.3g, so the law does not exist there; move less far, or write lower_to: {threshold: %g, share: %g}, which gives the scale %.3g",
		l.Threshold, toll.Scale, l.Threshold, swedishShare, d.scaleFor(swedishShare)) {
		faults.That(share > 1e-12, "lower_to", "hardly any event at the threshold %g would reach %g, so the rate there has no bound; move less far", l.Threshold, d.Threshold)
	}
	return faults.Err()
}

func (d Deaths) gap() float64 { return d.Threshold - d.LowerTo.Threshold }

func (d Deaths) movedScale() float64 { return d.Scale - d.Shape*d.gap() }

func (d Deaths) correlation() float64 {
	return check.Or(d.LowerTo.Correlation, -1/math.Sqrt(2*(1+d.Shape)))
}

// scaleFor returns the scale at the lower threshold at which a share of the events reach the stated one.
func (d Deaths) scaleFor(share float64) float64 {
	return d.gap() / distributions.GPD{Scale: 1, Shape: d.Shape}.InverseSurvival(share)
}

// law returns the law whose floor is the toll, and the share of its events that reach d.Threshold.
func (d Deaths) law() (toll distributions.GPD, share float64) {
	l := d.LowerTo
	if l == nil {
		return distributions.GPD{Threshold: d.Threshold, Scale: d.Scale, Shape: d.Shape}, 1
	}
	toll = distributions.GPD{Threshold: l.Threshold, Scale: d.movedScale(), Shape: d.Shape}
	if l.Share != nil {
		toll.Scale = d.scaleFor(*l.Share)
	}
	return toll, toll.Survival(d.Threshold)
}

// describeMove records a region's move, with the delta method's 95% interval.
func (r Region) describeMove(result *simulate.Result) {
	d, l := r.Deaths, r.Deaths.LowerTo
	if l == nil {
		return
	}
	add := func(metric string, value float64) {
		result.Add(simulate.Subject{Name: r.Name, Basis: simulate.Gross}, metric, simulate.Exact(value))
	}
	toll, share := d.law()
	add("moved_scale", d.movedScale())
	if l.ScaleError != nil {
		a, b := *l.ScaleError, *l.ShapeError*d.gap()
		half := normal975 * math.Sqrt(max(a*a+b*b-2*d.correlation()*a*b, 0))
		add("moved_scale_lower", d.movedScale()-half)
		add("moved_scale_upper", d.movedScale()+half)
		if l.Share == nil && half >= toll.Scale {
			result.Warnings = append(result.Warnings, r.Name+": the interval of the moved scale includes 0, so the estimates say little about the law and the rate at the lower threshold")
		}
	}
	if l.Share != nil {
		add("adjusted_scale", toll.Scale)
	}
	add("moved_share", share)
	add("moved_rate", r.Frequency.Law().Mean/share)
}
