//go:build linux

package bench

import (
	encoding "encoding/binary"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tailrace/tailrace/calibrate"
)

// BenchmarkGPD times estimates and standard errors on the same synthetic samples, and checks that they agree.
func BenchmarkGPD(b *testing.B) {
	scipy, evd := peer{"gpd_scipy.py", "import scipy"}, peer{"gpd_evd.R", "library(evd)"}
	for _, c := range []struct {
		name         string
		groups, size int
		peer         peer
	}{{"1000x200/scipy", 1000, 200, scipy}, {"1000x200/evd", 1000, 200, evd}, {"1x1000000/evd", 1, 1_000_000, evd}} {
		b.Run(c.name, func(b *testing.B) {
			r, values := rand.New(rand.NewPCG(1, 2)), make([]float64, c.groups*c.size)
			for i := range values {
				// evd marks a point outside the support by a cost of 10⁶, so the true cost must stay below that.
				values[i] = 0.5 * math.Expm1(0.4*r.ExpFloat64()) / 0.4
			}
			path := filepath.Join(b.TempDir(), "values")
			raw, err := encoding.Append(nil, encoding.NativeEndian, values)
			if err != nil || os.WriteFile(path, raw, 0o600) != nil {
				b.Fatal("cannot write the sample")
			}
			theirs := c.peer.run(b, path, strconv.Itoa(c.groups), strconv.Itoa(c.size))
			var seconds float64
			for b.Loop() {
				start, shapes := time.Now(), make([]calibrate.Estimate, c.groups)
				var fits errgroup.Group
				fits.SetLimit(runtime.GOMAXPROCS(0))
				for g := range shapes {
					fits.Go(func() error {
						fit, err := calibrate.GPD(calibrate.Sample{Values: values[g*c.size : (g+1)*c.size]}, 0)
						if err == nil {
							shapes[g] = fit.Estimates[1]
						}
						return err
					})
				}
				if err := fits.Wait(); err != nil {
					b.Fatal(err)
				}
				seconds += time.Since(start).Seconds()
				shape, stdError := 0.0, 0.0
				for _, e := range shapes {
					shape, stdError = shape+e.Value/float64(c.groups), stdError+e.StdError/float64(c.groups)
				}
				if math.Abs(shape-theirs[1]) > 1e-3 || math.Abs(stdError/theirs[2]-1) > 0.01 {
					b.Fatalf("shape %g ± %g, but the peer has %g ± %g", shape, stdError, theirs[1], theirs[2])
				}
			}
			b.ReportMetric(theirs[0], "peer-s")
			b.ReportMetric(theirs[0]*float64(b.N)/seconds, "times-faster")
		})
	}
}
