package calibrate

import (
	"errors"
	"fmt"
	"math"
)

// ErrNoLaw marks a threshold at which a generalised Pareto law would have a scale of 0 or less.
var ErrNoLaw = errors.New("the law does not exist at that threshold")

// SwedishShare is the share of Swedish accidents with at least 4 deaths that reach 20 (Ekheden, 2008).
const SwedishShare = 0.032

// Move carries a generalised Pareto law, discrete or not, from the threshold From down to the
// threshold To (Ekheden, 2008, section 5.5). The shape stays.
type Move struct {
	From, To float64
	// Share, unless 0, states P(X ≥ From | X ≥ To), and the scale at To is the one that gives it.
	Share float64
}

// Apply returns the scale at To, σ − ξ(From − To), and the share P(X ≥ From | X ≥ To), from the scale
// and shape at From. Their standard errors and intervals come from the 2×2 covariance by the delta
// method, and are NaN if it is nil. A scale of 0 or less is returned beside [ErrNoLaw].
func (m Move) Apply(scale, shape float64, covariance [][]float64) (movedScale, share Estimate, err error) {
	gap := m.From - m.To
	switch {
	case !(gap >= 0) || !finite(gap) || gap == 0 && m.Share != 0:
		err = fmt.Errorf("%s is not below the threshold %s; a law moves only to a lower one", plain(m.To), plain(m.From))
	case !(m.Share >= 0 && m.Share < 1):
		err = fmt.Errorf("the share %v is not between 0 and 1", m.Share)
	case !(scale > 0) || !finite(scale+shape):
		err = fmt.Errorf("the scale %v and shape %v are not those of a law", scale, shape)
	case covariance != nil && (len(covariance) != 2 || len(covariance[0]) != 2 || len(covariance[1]) != 2):
		err = errors.New("the covariance of scale and shape must be 2 by 2")
	}
	if err != nil {
		return movedScale, share, err
	}
	spread := func(byScale, byShape float64) float64 {
		if covariance == nil {
			return math.NaN()
		}
		return math.Sqrt(byScale*byScale*covariance[0][0] + 2*byScale*byShape*covariance[0][1] + byShape*byShape*covariance[1][1])
	}
	if m.Share != 0 {
		sigma, slope := scaleForShare(gap, shape, m.Share)
		return logNormalEstimate("moved_scale", sigma, spread(0, slope)), logNormalEstimate("moved_share", m.Share, 0), nil
	}
	sigma, stdError := scale-shape*gap, spread(1, -gap)
	movedScale = Estimate{Name: "moved_scale", Value: sigma, StdError: stdError, Lower: sigma - normal975*stdError, Upper: sigma + normal975*stdError, Domain: Positive}
	if sigma <= 0 {
		alternative, _ := scaleForShare(gap, shape, SwedishShare)
		interval := ""
		if finite(stdError) {
			interval = fmt.Sprintf(" (95%% interval %s to %s)", roughly(movedScale.Lower), roughly(movedScale.Upper))
		}
		return movedScale, share, refusal{ErrNoLaw, fmt.Sprintf("the scale at the threshold %s would be %s%s, so the law does not exist there; move less far, or state the share of events that reach %s: Ekheden's share of %v gives the scale %s",
			plain(m.To), roughly(sigma), interval, plain(m.From), SwedishShare, roughly(alternative))}
	}
	// ln share = ln(1 − ξv)/ξ = −v·L(−ξv), with v = gap/σ.
	v := gap / scale
	ratio, slope := logRatio(-shape * v)
	share = logNormalEstimate("moved_share", math.Exp(-v*ratio), spread(v/sigma, v*v*slope))
	share.Upper, share.Domain = min(share.Upper, 1), Probability
	if !finite(1 / share.Value) {
		return movedScale, share, refusal{ErrNoLaw, fmt.Sprintf("no event at the threshold %s would reach %s, so the rate there is infinite; move less far", plain(m.To), plain(m.From))}
	}
	return movedScale, share, nil
}

// scaleForShare returns σ = ξ·gap/(share^(−ξ) − 1), and the derivative of ln σ by ξ.
func scaleForShare(gap, shape, share float64) (scale, slope float64) {
	h := -math.Log(share)
	t := shape * h
	if math.Abs(t) < 1e-6 {
		return gap / h * (1 - t/2 + t*t/12), -h * (0.5 + t/12)
	}
	return gap * shape / math.Expm1(t), h * (1/t + 1/math.Expm1(-t))
}

// MoveRate returns the rate at the lower threshold, rate/share. The number of events and their sizes
// are independent, so the squared relative errors add. The interval is symmetric in the logarithm.
func MoveRate(rate, share Estimate) Estimate {
	return logNormalEstimate("moved_"+rate.Name, rate.Value/share.Value, math.Hypot(rate.StdError/rate.Value, share.StdError/share.Value))
}

// logNormalEstimate returns a positive estimate whose logarithm has the standard error spread.
func logNormalEstimate(name string, value, spread float64) Estimate {
	factor := math.Exp(normal975 * spread)
	return Estimate{Name: name, Value: value, StdError: value * spread, Lower: value / factor, Upper: value * factor, Domain: Positive}
}
