package law

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate/internal/check"
)

// Severity names the law of a claim.
type Severity struct {
	Model     string   `yaml:"model,required,kind" enum:"constant exponential gpd discrete_gpd pareto lomax gamma weibull lognormal discrete empirical mbbefd spliced" doc:"The law."`
	Value     float64  `yaml:"value,required" of:"constant" doc:"The size of every claim."`
	Threshold float64  `yaml:"threshold" of:"gpd discrete_gpd pareto" doc:"The smallest claim."`
	Scale     float64  `yaml:"scale,required" of:"gpd discrete_gpd lomax gamma weibull" doc:"The scale."`
	Shape     float64  `yaml:"shape,required" of:"gpd discrete_gpd pareto lomax gamma weibull" doc:"The shape."`
	Mean      float64  `yaml:"mean" of:"exponential lognormal" doc:"The mean claim, before any cap."`
	Cap       *float64 `yaml:"cap" of:"exponential" doc:"The amount to which larger claims are cut."`

	Mu    *float64 `yaml:"mu" of:"lognormal" doc:"The mean of the claim's logarithm."`
	Sigma float64  `yaml:"sigma" of:"lognormal" doc:"The standard deviation of the claim's logarithm."`
	CV    float64  `yaml:"cv" of:"lognormal" doc:"The standard deviation over the mean."`
	SD    float64  `yaml:"sd" of:"lognormal" doc:"The standard deviation."`

	Values        []float64 `yaml:"values,required,column" of:"discrete empirical" doc:"The sizes that a claim can have."`
	Probabilities []float64 `yaml:"probabilities,required,column" of:"discrete" doc:"The probability of each value."`

	Curve   `yaml:",inline" of:"mbbefd"`
	Maximum float64 `yaml:"maximum,required" of:"mbbefd" doc:"The size of a total loss."`

	Body            *Severity `yaml:"body,required" of:"spliced" doc:"The law of the claims up to the tail's threshold."`
	Tail            *Severity `yaml:"tail,required" of:"spliced" doc:"The gpd or pareto law of the claims above its threshold."`
	TailProbability float64   `yaml:"tail_probability,required" of:"spliced" doc:"The share of claims above the tail's threshold."`
}

// Validate checks the settings.
func (s Severity) Validate() error {
	var faults check.List
	switch s.Model {
	case "constant":
		within(&faults, "value", s.Value, 0, maxAmount)
	case "exponential":
		size(&faults, "mean", s.Mean)
		faults.Positive("cap", s.Cap)
	case "gpd", "discrete_gpd":
		if s.Model == "gpd" {
			within(&faults, "threshold", s.Threshold, 0, maxAmount)
		} else {
			whole(&faults, "threshold", s.Threshold)
		}
		size(&faults, "scale", s.Scale)
		within(&faults, "shape", s.Shape, -100, 100)
	case "pareto":
		size(&faults, "threshold", s.Threshold)
		faults.AtLeast("shape", s.Shape, 0.01)
	case "lomax":
		size(&faults, "scale", s.Scale)
		faults.AtLeast("shape", s.Shape, 0.01)
	case "gamma":
		size(&faults, "scale", s.Scale)
		within(&faults, "shape", s.Shape, 1e-9, 1e6)
	case "weibull":
		size(&faults, "scale", s.Scale)
		within(&faults, "shape", s.Shape, 0.04, 1e4)
	case "lognormal":
		s.checkLognormal(&faults)
	case "discrete", "empirical":
		s.checkValues(&faults)
	case "mbbefd":
		s.check(&faults)
		size(&faults, "maximum", s.Maximum)
	case "spliced":
		s.checkSplice(&faults)
	default:
		faults.OneOf("model", s.Model, "constant", "exponential", "gpd", "discrete_gpd", "pareto", "lomax",
			"gamma", "weibull", "lognormal", "discrete", "empirical", "mbbefd", "spliced")
	}
	return faults.Err()
}

func (s Severity) checkLognormal(faults *check.List) {
	byLogs := s.Mu != nil && s.Mean == 0 && s.CV == 0 && s.SD == 0
	byMoments := s.Mu == nil && s.Sigma == 0 && (s.CV == 0) != (s.SD == 0)
	switch {
	case byLogs:
		if within(faults, "sigma", s.Sigma, 1e-9, 20) && faults.Finite("mu", *s.Mu) {
			faults.That(*s.Mu > -170 && *s.Mu+2*s.Sigma*s.Sigma < 170, "mu", "%g with sigma %g is out of range; they are the mean and standard deviation of the logarithm, so give mean and sd for those of the claim", *s.Mu, s.Sigma)
		}
	case !byMoments:
		faults.That(false, "model", "a lognormal takes mu and sigma, or mean and a positive cv, or mean and a positive sd")
	case !size(faults, "mean", s.Mean):
	case s.CV != 0:
		within(faults, "cv", s.CV, 1e-9, 1e9)
	default:
		within(faults, "sd", s.SD, 1e-9*s.Mean, 1e9*s.Mean)
	}
}

func (s Severity) checkValues(faults *check.List) {
	if !faults.That(len(s.Values) > 0, "values", "needs at least one value") {
		return
	}
	amounts(faults, "values", s.Values, len(s.Values))
	if s.Model == "discrete" && amounts(faults, "probabilities", s.Probabilities, len(s.Values)) {
		sum := floats.Sum(s.Probabilities)
		faults.That(math.Abs(sum-1) <= 1e-6, "probabilities", "must add up to 1, not %.9g", sum)
	}
}

func (s Severity) checkSplice(faults *check.List) {
	faults.Level("tail_probability", s.TailProbability)
	if !faults.That(s.Body != nil, "body", "is needed") || !faults.That(s.Tail != nil, "tail", "is needed") ||
		!faults.That(s.Tail.Model == "gpd" || s.Tail.Model == "pareto", "tail", "must be a gpd or a pareto, not a %s", s.Tail.Model) {
		return
	}
	body, tail := s.Body.Validate(), s.Tail.Validate()
	faults.Under("body", body)
	faults.Under("tail", tail)
	if body == nil && tail == nil {
		faults.That(s.Body.Law().Survival(s.Tail.Threshold) < 1-1e-9, "body", "has no claims up to the tail's threshold of %g; raise the threshold", s.Tail.Threshold)
	}
}

// Law builds the law from valid settings.
func (s Severity) Law() distributions.Severity {
	switch s.Model {
	case "constant":
		return distributions.Constant{Value: s.Value}
	case "exponential":
		if s.Cap != nil {
			return distributions.Paid(s.gpd(), distributions.Layer(0, *s.Cap))
		}
		return s.gpd()
	case "discrete_gpd":
		return distributions.DiscreteGPD(s.gpd()).Severity()
	case "gamma":
		return distributions.Gamma{Shape: s.Shape, Scale: s.Scale}
	case "weibull":
		return distributions.Weibull{Shape: s.Shape, Scale: s.Scale}
	case "lognormal":
		return s.lognormal()
	case "discrete":
		return distributions.NewDiscrete(s.Values, s.Probabilities)
	case "empirical":
		return distributions.NewDiscrete(s.Values, nil)
	case "mbbefd":
		return s.scaledTo(s.Maximum)
	case "spliced":
		return distributions.Splice(s.Body.Law(), s.Tail.gpd(), s.TailProbability)
	default:
		return s.gpd()
	}
}

// gpd writes the laws of the generalised Pareto family in its parameters.
func (s Severity) gpd() distributions.GPD {
	switch s.Model {
	case "exponential":
		return distributions.GPD{Scale: s.Mean}
	case "pareto":
		return distributions.GPD{Threshold: s.Threshold, Scale: s.Threshold / s.Shape, Shape: 1 / s.Shape}
	case "lomax":
		return distributions.GPD{Scale: s.Scale / s.Shape, Shape: 1 / s.Shape}
	default:
		return distributions.GPD{Threshold: s.Threshold, Scale: s.Scale, Shape: s.Shape}
	}
}

func (s Severity) lognormal() distributions.Lognormal {
	if s.Mu != nil {
		return distributions.Lognormal{Mu: *s.Mu, Sigma: s.Sigma}
	}
	cv := max(s.CV, s.SD/s.Mean)
	variance := math.Log1p(cv * cv)
	return distributions.Lognormal{Mu: math.Log(s.Mean) - variance/2, Sigma: math.Sqrt(variance)}
}
