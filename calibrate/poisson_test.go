package calibrate

import (
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestPoissonAgreesWithGonum(t *testing.T) {
	c := Counts{Events: []float64{3, 0, 7, 4, 1}, Exposures: []float64{1, 1, 2, 1, 0.25}}
	f, err := Poisson(c)
	agreesWith(t, profiled(t, f, err), func(p []float64) (sum float64) {
		for i, k := range c.Events {
			sum += distuv.Poisson{Lambda: p[0] * c.Exposures[i]}.LogProb(k)
		}
		return sum
	})
	f, err = Poisson(Counts{Events: c.Events})
	mean, variance := stat.MeanVariance(c.Events, nil)
	near(t, "dispersion", profiled(t, f, err).Statistics[0].Value, variance/mean, 1e-14)
}

func TestPoissonWithoutEventsHasAnInterval(t *testing.T) {
	f, err := Poisson(Counts{Events: make([]float64, 10)})
	near(t, "upper", profiled(t, f, err).Estimates[0].Upper, halfChiSquare/10, 1e-14)
}
