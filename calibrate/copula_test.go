package calibrate

import (
	"cmp"
	"math"
	"strings"
	"testing"
)

func TestKendallAgreesWithAllPairsOfRepeatedRows(t *testing.T) {
	for seed := range uint64(30) {
		r := stream(seed)
		var weighted, repeated Pairs
		for range 40 {
			x, w := float64(r.IntN(2+int(seed))), r.IntN(3)
			y := x + float64(r.IntN(9))
			weighted = Pairs{append(weighted.X, x), append(weighted.Y, y), append(weighted.Weights, float64(w))}
			for range w {
				repeated.X, repeated.Y = append(repeated.X, x), append(repeated.Y, y)
			}
		}
		var net, xs, ys int
		for i := range repeated.X {
			for j := range i {
				dx, dy := cmp.Compare(repeated.X[i], repeated.X[j]), cmp.Compare(repeated.Y[i], repeated.Y[j])
				net, xs, ys = net+dx*dy, xs+dx*dx, ys+dy*dy
			}
		}
		f, err := Copula(weighted, Elliptical)
		near(t, "tau", profiled(t, f, err).Derived[0].Value, float64(net)/math.Sqrt(float64(xs*ys)), 1e-14)
		g, err := Copula(repeated, Elliptical)
		near(t, "error", f.Estimates[0].StdError, profiled(t, g, err).Estimates[0].StdError, 1e-14)
	}
}

func TestCopulaFamilies(t *testing.T) {
	// Two of the ten pairs are discordant, so tau is 0.6.
	x := []float64{1, 2, 3, 4, 5}
	for family, want := range map[CopulaFamily]float64{Elliptical: (1 + math.Sqrt(5)) / 4, Gumbel: 2.5, Clayton: 3} {
		f, err := Copula(Pairs{X: x, Y: []float64{2, 1, 3, 5, 4}}, family)
		near(t, family.Parameter(), profiled(t, f, err).Estimates[0].Value, want, 1e-14)
	}
	for want, y := range map[string][]float64{"all equal": {1, 1, 1, 1, 1}, "exactly the same": x, "only positive": {4, 5, 3, 1, 2}} {
		if _, err := Copula(Pairs{X: x, Y: y}, Gumbel); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
