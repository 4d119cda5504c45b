package aggregate

import (
	"math"

	"github.com/tailrace/tailrace/distributions"
	"github.com/tailrace/tailrace/simulate"
)

const (
	// negligible bounds the probability below a frame's floor.
	negligible = 1e-15
	// crowd is the number of claims a year from which on their rounding adds up to a visible variance.
	crowd = 30
)

// frame is what decides a year's lattices.
type frame struct {
	// floor is a total that S all but never falls below, and least is the narrowest window above it.
	floor, least float64
	// typical is the size of an ordinary year above the floor.
	typical float64
	// reach is a total past which nothing adds to the first three moments; +Inf for a power tail.
	reach float64
	// Every step is unit times a power of two, so that fine lattices hold the claims' atoms.
	unit float64
	// atomic says that claims have atoms above 0, and discrete that all are multiples of unit.
	atomic, discrete bool
}

func (y *Year) survey() frame {
	f := frame{reach: math.Inf(1)}
	median := y.largestQuantile(y.some / 2)
	mean, _ := y.capped(median)
	// A sum of claims capped anywhere lies below S, and its lower tail is lighter than a normal one.
	for limit, i := median, 0; i < 40 && y.claims > crowd; limit, i = limit/2, i+1 {
		m, variance := y.capped(limit)
		if spread := 8.5 * math.Sqrt(variance); m-spread > f.floor {
			f.floor, f.least = m-spread, 1.5*spread
		}
	}
	f.typical = max(median+mean-f.floor, f.least)
	largest, mixing := 0.0, 1.0
	for _, p := range y.parts {
		mixing = max(mixing, p.Count.MixingSD)
		largest = max(largest, p.Claim.InverseSurvival(1e-40))
		if p.Claim.TailIndex() < 8 {
			largest = math.Inf(1)
		}
	}
	f.reach = y.cumulants[0] + 60*mixing*math.Sqrt(y.cumulants[1]) + 16*largest
	f.unit, f.atomic, f.discrete = y.commonUnit(median)
	return f
}

// capped returns the mean of S with each claim capped, and a variance that takes binomial counts as Poisson.
func (y *Year) capped(limit float64) (mean, variance float64) {
	for _, p := range y.parts {
		m := p.Count.Mean * p.Claim.LimitedMoment(1, limit)
		mean += m
		variance += p.Count.Mean*p.Claim.LimitedMoment(2, limit) + max(p.Count.Contagion(), 0)*m*m
	}
	return mean, variance
}

// commonUnit returns the greatest common divisor of the atoms, or the most frequent atom where they
// have none of a useful size, or the fallback where there is no atom.
func (y *Year) commonUnit(fallback float64) (unit float64, atomic, discrete bool) {
	var commonest, frequency, smallest float64
	for _, p := range y.parts {
		for _, a := range p.atoms {
			if a.value <= 0 {
				continue
			}
			if rate := p.Count.Mean * a.probability; rate > frequency {
				commonest, frequency = a.value, rate
			}
			if smallest == 0 || a.value < smallest {
				smallest = a.value
			}
			unit = divisor(a.value, unit)
		}
	}
	if frequency == 0 {
		return fallback, false, false
	}
	unit = commonest / math.Round(commonest/unit)
	discrete = true
	for _, p := range y.parts {
		discrete = discrete && p.offLattice(unit) == 0
	}
	if !(unit > 1e-5*smallest) || !discrete && unit < commonest/256 {
		return commonest, true, false
	}
	return unit, true, discrete
}

// divisor is Euclid's algorithm, up to rounding.
func divisor(a, b float64) float64 {
	size := max(a, b)
	for b > 1e-10*size {
		a, b = b, math.Abs(math.Remainder(a, b))
	}
	return size / math.Round(size/a)
}

// node returns the lattice point nearest to x, and whether x lies on it.
func node(x, step float64) (float64, bool) {
	k := math.Round(x / step)
	return k, math.Abs(x/step-k) <= 1e-11*k
}

// offLattice returns the probability that a claim is no multiple of the step.
func (p part) offLattice(step float64) float64 {
	return p.beside(func(x float64) bool { _, on := node(x, step); return on })
}

// beside returns the probability of a claim above 0 that is not one of the chosen atoms.
func (p part) beside(chosen func(float64) bool) float64 {
	rest := p.Claim.Survival(0)
	for _, a := range p.atoms {
		if a.value > 0 && chosen(a.value) {
			rest -= a.probability
		}
	}
	if rest < 1e-12*p.Claim.Survival(0) {
		return 0
	}
	return rest
}

// window returns the width of the narrowest lattice that holds x with a few points to spare.
func (f frame) window(x float64) float64 {
	width := max(1.02*(x-f.floor), f.least)
	if f.discrete {
		width = max(width+4*f.unit, 16*f.unit)
	}
	return f.unit * math.Exp2(math.Ceil(math.Log2(width/f.unit)))
}

// grid is a lattice's step and number of points.
type grid struct {
	step   float64
	points int
}

// grid halves the step with each level, except that discrete claims get their own exact lattice if it fits.
func (y *Year) grid(width float64, level int) grid {
	f, points := y.frame(), 256.0
	widest, exactUpTo := 1024.0, float64(1<<19)
	if y.method == simulate.Panjer {
		widest, exactUpTo = 512, 1<<15
	}
	units := width / f.unit
	switch {
	case f.discrete && units <= exactUpTo:
		return grid{f.unit, int(units)}
	case y.claims > crowd:
		points = widest
	case f.atomic:
		points = min(max(points, 2*units), widest)
	}
	n := int(points) << level
	return grid{width / float64(n), n}
}

// tolerance is the relative error at which refinement stops.
const tolerance = 1e-5

// reading is a figure from one lattice, with the errors that comparing lattices may not show: noise,
// which a finer step does not lower, and that of interpolation, which varies with the place in a step.
type reading struct{ value, noise, interpolation float64 }

// refine halves the step until a figure settles, relative to its distance from origin. The error falls
// with the step or its square, so the last change bounds it; the change before guards against a chance agreement.
func (y *Year) refine(origin float64, read func(level int) reading) simulate.Estimate {
	finest := 8
	if y.method == simulate.Panjer {
		finest = 5
	}
	coarse, middle := read(0), read(1)
	for level := 2; ; level++ {
		fine := read(level)
		if !finite(coarse.value + middle.value + fine.value) {
			return y.absent()
		}
		change := max(math.Abs(fine.value-middle.value), math.Abs(middle.value-coarse.value)/4) + fine.interpolation
		if level == finest || change <= max(tolerance*math.Abs(fine.value-origin), fine.noise/4) {
			return simulate.Estimate{Value: fine.value, Error: change + fine.noise, Method: y.method}
		}
		coarse, middle = middle, fine
	}
}

type atom struct{ value, probability float64 }

// atomsOf weighs each atom by the drop in the survival function across it. Atoms that differ only by rounding are one.
func atomsOf(claim distributions.Severity) []atom {
	const margin = 1e-13
	var atoms []atom
	covered := 0.0
	for _, x := range distributions.Atoms(claim) {
		if x > covered {
			from := max(x*(1-margin), covered)
			covered = x * (1 + margin)
			atoms = append(atoms, atom{x, claim.Survival(from) - claim.Survival(covered)})
		}
	}
	return atoms
}
