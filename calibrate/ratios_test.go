package calibrate

import (
	"strings"
	"testing"
)

func TestRatios(t *testing.T) {
	s := Sample{Values: []float64{0.7, 0.8, 0.9}}
	f, err := ExpenseRatio(s)
	near(t, "sd", profiled(t, f, err).Estimates[1].Value, 0.1, 1e-14)
	f, err = LossRatio(s)
	near(t, "mixing_sd", profiled(t, f, err).Estimates[1].Value, 0.125, 1e-14)
	for want, values := range map[string][]float64{"all equal": {0.1, 0.1, 0.1}, "negative": {0.1, -0.1, 0.2}, "needs 3": {0.1, 0.2}} {
		if _, err := LossRatio(Sample{Values: values}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
