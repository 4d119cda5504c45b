package aggregate

import (
	"math"
	"sync"

	"github.com/tailrace/tailrace/simulate"
)

// lattice is the law of S on the points (first + k)·step. Nothing is assumed of what lies above them.
// A nil lattice is a failed one, and reads NaN.
type lattice struct {
	grid
	first int
	// above[k] is the probability of a total above point k.
	above []float64
	// atoms returns, for each point, the probability that every claim is an atom on the lattice and
	// that their total is no higher.
	atoms func() []float64
	// exact says that no claim was rounded. loose is the probability of the totals that are atoms of S
	// but were rounded.
	exact bool
	loose float64
	// noise bounds the rounding and wrap-around in each probability.
	noise float64
}

func (y *Year) lattice(width float64, level int) *lattice {
	if err := y.ctx.Err(); err != nil {
		y.fail("%w", err)
		return nil
	}
	g := y.grid(width, level)
	if !finite(width) || !(g.step > 0) || !(y.frame().floor/g.step < 1e12) {
		y.fail("method: no lattice holds the year's loss; set a limit, or use monte_carlo")
		return nil
	}
	y.mutex.Lock()
	build, known := y.lattices[g]
	if !known {
		build = sync.OnceValue(func() *lattice { return y.build(g) })
		y.lattices[g] = build
	}
	y.mutex.Unlock()
	return build()
}

func (y *Year) build(g grid) *lattice {
	f := y.frame()
	l := &lattice{grid: g, first: int(f.floor/g.step) &^ 1, exact: f.discrete && g.step == f.unit}
	sum := func(round func(part, grid) []float64) []float64 {
		if y.method == simulate.Panjer {
			return y.recurse(g, l.first, round)
		}
		return y.transform(g, l.first, round)
	}
	switch {
	case l.exact:
		l.above = sum(part.atomsOnly)
	case y.claims > crowd:
		l.above = sum(part.keepVariance)
	default:
		l.above = sum(part.keepMean)
	}
	l.noise = 1e-13
	if y.method == simulate.FFT {
		l.noise = 1e-11*math.Abs(l.above[0]) + math.Exp(-tilt)*math.Abs(l.above[g.points-1])
	}
	l.noise *= 1 + 10*float64(l.first)/float64(g.points)
	aligned := 1 - y.anyClaim(func(p part) float64 { return p.offLattice(g.step) })
	l.loose = max(1-y.anyClaim(func(p part) float64 { return p.beside(func(float64) bool { return true }) })-aligned, 0)
	l.atoms = sync.OnceValue(func() []float64 {
		below := make([]float64, g.points)
		if f.atomic && aligned-(1-y.some) > negligible {
			for k, above := range sum(part.atomsOnly) {
				below[k] = 1 - above
			}
			return below
		}
		for k := range below {
			below[k] = 1 - y.some
		}
		return below
	})
	return l
}

// keepMean rounds a claim to its two neighbours so that its mean stays, and returns the probability
// above each point: the mean of the survival function over the next step. Larger claims move to the
// point past the end, which changes no probability on the lattice.
func (p part) keepMean(g grid) []float64 {
	above, previous := make([]float64, 0, g.points+1), 0.0
	for k := range g.points {
		x := float64(k+1) * g.step
		mean := p.Claim.LimitedMoment(1, x)
		above = append(above, (mean-previous)/g.step)
		if mean == previous && p.Claim.Survival(x) == 0 {
			break
		}
		previous = mean
	}
	return above
}

// keepVariance also takes back the variance that rounding adds, by matching two moments on each of
// the first quarter of the steps (Gerber 1982). That range is the same at every level, so what
// rounding adds past it falls with the square of the step.
func (p part) keepVariance(g grid) []float64 {
	above := append(p.keepMean(g), 0)
	previous, carried := 0.0, 0.0
	for k := range min(len(above)-1, g.points/4) {
		square := p.Claim.LimitedMoment(2, float64(k+1)*g.step) / g.step / g.step
		added := float64(2*k+1)*(above[k]+carried) - (square - previous)
		above[k] += added / 2
		above[k+1] -= added / 2
		previous, carried = square, added/2
	}
	return above
}

// atomsOnly keeps the atoms that lie on the lattice, and moves every other claim past its end.
func (p part) atomsOnly(g grid) []float64 {
	above, beyond := make([]float64, g.points), p.offLattice(g.step)
	for _, a := range p.atoms {
		if k, on := node(a.value, g.step); on && k > 0 {
			above[int(min(k, float64(g.points)))-1] += a.probability
		}
	}
	for k := g.points - 1; k >= 0; k-- {
		beyond += above[k]
		above[k] = beyond
	}
	for len(above) > 1 && above[len(above)-1] == 0 {
		above = above[:len(above)-1]
	}
	return above
}

func (l *lattice) point(k int) float64 { return float64(l.first+k) * l.step }

// density returns the probability in step k that is not in atoms. above[k] is the mean of the survival
// function over that step. Steps are paired, as the density may jump at the even points that hold atoms.
func (l *lattice) density(k int) float64 {
	if l.exact {
		return 0
	}
	k &^= 1
	atoms := l.atoms()
	return l.above[k] - l.above[k+1] - (atoms[k+1] - atoms[k])
}

// bend bounds the error of taking the density as flat around step k. It looks to the smoother side,
// as the other may hold a jump.
func (l *lattice) bend(k int) float64 {
	change := math.Inf(1)
	for _, side := range []int{k - 2, k + 2} {
		if side >= 0 && side < l.points {
			change = min(change, math.Abs(l.density(side)-l.density(k)))
		}
	}
	return change / 4
}

// survival returns P(S > x), or P(S ≥ x).
func (l *lattice) survival(x float64, inclusive bool) reading {
	if l == nil {
		return reading{value: math.NaN()}
	}
	at := x / l.step
	cell := math.Floor(at)
	if k, on := node(x, l.step); on {
		if at, cell = k, k; inclusive {
			cell--
		}
	}
	k := max(int(cell)-l.first, 0)
	nearby := math.Abs(l.above[max(k-2, 0)] - l.above[min(k+2, l.points-1)])
	return reading{l.above[k] + (0.5-(at-cell))*l.density(k), 2*l.noise + min(l.loose, nearby), l.bend(k)}
}

// quantile returns the smallest x with P(S > x) ≤ tail, or +Inf if that lies past the lattice.
func (l *lattice) quantile(tail float64) reading {
	if l == nil {
		return reading{value: math.NaN()}
	}
	for k, above := range l.above {
		density := max(l.density(k), 0)
		if above-density/2 > tail+l.noise {
			continue
		}
		r := reading{value: l.point(k)}
		if excess := above + density/2 - tail; excess > 0 && density > 0 {
			r.value += l.step * min(excess/density, 1)
			r.noise = l.step * min((2*l.noise+l.loose)/density, 2)
			r.interpolation = l.step * min(l.bend(k)/density, 1)
		} else if l.loose > l.noise {
			r.noise = 2 * l.step
		}
		return r
	}
	return reading{value: math.Inf(1)}
}

// rise returns E[f(min(max(S, from), to))] − f(from).
func (l *lattice) rise(f func(float64) float64, from, to float64) reading {
	if l == nil {
		return reading{value: math.NaN()}
	}
	var r reading
	previous := f(from)
	for k := max(int(from/l.step)-l.first, 0); k < l.points && l.point(k) < to; k++ {
		next := f(min(l.point(k+1), to))
		r.value += l.above[k] * (next - previous)
		r.noise += l.noise * math.Abs(next-previous)
		previous = next
	}
	return r
}
