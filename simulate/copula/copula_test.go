package copula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tailrace/tailrace/simulate"
)

var a, b, c = Node{Line: "a"}, Node{Line: "b"}, Node{Line: "c"}

// synthetic returns independent annual sums that are uniform, except that those below zeros are 0.
func synthetic(size int, zeros float64) map[string][]float64 {
	r, sums := rand.New(rand.NewPCG(1, 2)), map[string][]float64{}
	for _, name := range []string{"a", "b", "c"} {
		column := make([]float64, size)
		for i := range column {
			if u := r.Float64(); u >= zeros {
				column[i] = u
			}
		}
		sums[name] = column
	}
	return sums
}

// joined returns the sums by position, and checks that every year stands exactly once.
func joined(t *testing.T, n Node, sums map[string][]float64) map[string][]float64 {
	t.Helper()
	placed, err := n.Arrange(t.Context(), simulate.Options{Seed: 1}, func(line string) []float64 { return sums[line] })
	if err != nil {
		t.Fatal(err)
	}
	out := map[string][]float64{}
	for name, years := range placed {
		seen := make([]bool, len(sums[name]))
		for _, year := range years {
			seen[year], out[name] = true, append(out[name], sums[name][year])
		}
		if len(years) != len(seen) || slices.Contains(seen, false) {
			t.Fatalf("the years of %s are no permutation", name)
		}
	}
	return out
}

// wantShare allows four binomial standard errors.
func wantShare(t *testing.T, what string, size int, want float64, holds func(i int) bool) {
	t.Helper()
	got := 0.0
	for i := range size {
		if holds(i) {
			got++
		}
	}
	if n := float64(size); math.Abs(got-n*want) > 4*math.Sqrt(n*want*(1-want))+1 {
		t.Errorf("%s: share %g, want %g", what, got/n, want)
	}
}

// wantTau uses that two years are concordant with probability (1 + τ)/2.
func wantTau(t *testing.T, x, y []float64, tau float64) {
	t.Helper()
	wantShare(t, "concordant", len(x)/2, (1+tau)/2, func(i int) bool { return (x[2*i] < x[2*i+1]) == (y[2*i] < y[2*i+1]) })
}

func TestKendallsTau(t *testing.T) {
	sums := synthetic(100_000, 0)
	check := func(n Node, tau float64) {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			n.Lines = []Node{a, b}
			got := joined(t, n, sums)
			wantTau(t, got["a"], got["b"], tau)
			wantTau(t, got["a"], sums["c"], 0)
		})
	}
	check(Node{Copula: Independent}, 0)
	for _, theta := range []float64{1, 1 + 1e-12, 1.6, 50, 1e308} {
		check(Node{Copula: Gumbel, Theta: theta}, 1-1/theta)
	}
	for _, theta := range []float64{0, 1e-6, 0.5, 2, 500, 1e308} {
		check(Node{Copula: Clayton, Theta: theta}, theta/(theta+2))
	}
	for _, rho := range []float64{-1, -0.3, 0.5, 1} {
		check(Node{Copula: Gaussian, Correlation: [][]float64{{rho}}}, 2*math.Asin(rho)/math.Pi)
		check(Node{Copula: StudentT, Correlation: [][]float64{{rho}}, DegreesOfFreedom: fewestDegrees}, 2*math.Asin(rho)/math.Pi)
	}
}

func TestJointTails(t *testing.T) {
	const size, p, rho = 200_000, 0.01, 0.5
	// Given X = x, Y is ρx plus a scaled t variate with one more degree of freedom.
	student := func(nu float64) float64 {
		margin, given := distuv.StudentsT{Sigma: 1, Nu: nu}, distuv.StudentsT{Sigma: 1, Nu: nu + 1}
		return quad.Fixed(func(u float64) float64 {
			x := margin.Quantile(u)
			return given.CDF((margin.Quantile(p) - rho*x) / math.Sqrt((1-rho*rho)*(nu+x*x)/(nu+1)))
		}, 0, p, 50, nil, 0)
	}
	gumbel := func(u float64) float64 { return math.Pow(u, math.Sqrt2) }
	clayton := func(u float64) float64 { return 1 / math.Sqrt(2/(u*u)-1) }
	for _, test := range []struct {
		node         Node
		lower, upper float64
	}{
		{Node{Copula: Gumbel, Theta: 2}, gumbel(p), 2*p - 1 + gumbel(1-p)},
		{Node{Copula: Clayton, Theta: 2}, clayton(p), 2*p - 1 + clayton(1-p)},
		{Node{Copula: StudentT, Correlation: [][]float64{{rho}}, DegreesOfFreedom: 3}, student(3), student(3)},
		{Node{Copula: Gaussian, Correlation: [][]float64{{rho}}}, student(1e4), student(1e4)},
	} {
		test.node.Lines = []Node{a, b}
		got := joined(t, test.node, synthetic(size, 0))
		x, y := got["a"], got["b"]
		wantShare(t, test.node.Copula+" lower", size, test.lower, func(i int) bool { return max(x[i], y[i]) < p })
		wantShare(t, test.node.Copula+" upper", size, test.upper, func(i int) bool { return min(x[i], y[i]) > 1-p })
	}
}

func TestMatrixFollowsTheOrderOfLines(t *testing.T) {
	n := Node{Copula: Gaussian, Lines: []Node{c, a, b}, Correlation: [][]float64{{1, 0.5, -0.5}, {0.5, 1, 0}, {-0.5, 0, 1}}}
	got := joined(t, n, synthetic(50_000, 0))
	wantTau(t, got["c"], got["a"], 1.0/3)
	wantTau(t, got["c"], got["b"], -1.0/3)
	wantTau(t, got["a"], got["b"], 0)
}

func TestNestedNodeJoinsSums(t *testing.T) {
	for tau, inner := range map[float64]Node{0: {Copula: Independent}, 0.2: {Copula: Clayton, Theta: 0.5}} {
		inner.Lines = []Node{b, c}
		got := joined(t, Node{Copula: Gumbel, Theta: 4, Lines: []Node{a, inner}}, synthetic(100_000, 0))
		wantTau(t, got["b"], got["c"], tau)
		for i, x := range got["c"] {
			got["b"][i] += x
		}
		wantTau(t, got["a"], got["b"], 0.75)
	}
}

func TestTiesAddNoDependenceAndJobsChangeNothing(t *testing.T) {
	const size = 50_000
	n, sums := Node{Copula: Gumbel, Theta: 20, Lines: []Node{a, b}}, synthetic(size, 1)
	var placed [2]map[string][]int32
	for i := range placed {
		var err error
		if placed[i], err = n.Arrange(t.Context(), simulate.Options{Jobs: 1 + 4*i}, func(line string) []float64 { return sums[line] }); err != nil {
			t.Fatal(err)
		}
	}
	if !reflect.DeepEqual(placed[0], placed[1]) {
		t.Error("the arrangement depends on the number of jobs")
	}
	var x, y []float64
	for at := range size {
		x, y = append(x, float64(placed[0]["a"][at])), append(y, float64(placed[0]["b"][at]))
	}
	if rho := stat.Correlation(x, y, nil); math.Abs(rho) > 4/math.Sqrt(size) {
		t.Errorf("tied years have correlation %g", rho)
	}
}

func TestAscendingSorts(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for size := range 300 {
		values := make([]float64, size)
		for i := range values {
			values[i] = []float64{0, r.NormFloat64(), 1 + 1e-15*r.Float64(), math.Inf(r.IntN(2) - 1)}[r.IntN(1+size%4)]
		}
		var got []float64
		for _, at := range ascending(values, r) {
			got = append(got, values[at])
		}
		if slices.Sort(values); !slices.Equal(got, values) {
			t.Fatalf("got %v, want %v", got, values)
		}
	}
}

func TestRefusals(t *testing.T) {
	gaussian := func(rows ...[]float64) Node { return Node{Copula: Gaussian, Lines: []Node{a, b, c}, Correlation: rows} }
	for want, n := range map[string]Node{
		"copula: is missing":                  a,
		"lines: a copula joins at least 2":    {Copula: Clayton, Lines: []Node{a}},
		`lines.1: there is no line "d"`:       {Copula: Clayton, Lines: []Node{a, {Line: "d"}}},
		"lines.1.lines.0: the line a is in":   {Copula: Clayton, Lines: []Node{a, {Copula: Clayton, Lines: []Node{a, b}}}},
		"theta: must be at least 1":           {Copula: Gumbel, Theta: 0.5, Lines: []Node{a, b}},
		"degrees_of_freedom: must be":         {Copula: StudentT, Correlation: [][]float64{{0}}, Lines: []Node{a, b}},
		"correlation: is not positive semi":   gaussian([]float64{-0.6}),
		"correlation: must be from -1 to 1":   gaussian([]float64{math.NaN()}),
		"correlation: has 0 rows":             gaussian(),
		"correlation: row 2 has 0 entries":    gaussian([]float64{1, 0, 0}, nil, nil),
		"correlation: is not symmetric":       gaussian([]float64{1, 0.5, 0}, []float64{0, 1, 0}, []float64{0, 0, 1}),
		"correlation: the diagonal must be 1": gaussian([]float64{1, 0, 0}, []float64{0, 0.9, 0}, []float64{0, 0, 1}),
	} {
		if err := n.Validate([]string{"a", "b", "c"}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func BenchmarkArrange(bench *testing.B) {
	sums := synthetic(600_000, 0)
	for _, n := range []Node{
		{Copula: Gaussian, Lines: []Node{a, b, c}, Correlation: [][]float64{{0.5}}},
		{Copula: Gumbel, Theta: 1.6, Lines: []Node{a, {Copula: Gumbel, Theta: 1.2, Lines: []Node{b, c}}}},
	} {
		bench.Run(n.Copula, func(bench *testing.B) {
			for bench.Loop() {
				if _, err := n.Arrange(bench.Context(), simulate.Options{}, func(line string) []float64 { return sums[line] }); err != nil {
					bench.Fatal(err)
				}
			}
		})
	}
}
