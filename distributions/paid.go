package distributions

import (
	"math"
	"sort"
)

// Paid returns the law of pays(X) for a rising payoff. Claims that pay nothing stay in it, as an atom at 0.
func Paid(base Severity, pays Payoff) Severity {
	if math.IsInf(pays.Beyond(0), 1) {
		return Constant{}
	}
	switch b := base.(type) {
	case Constant:
		return Constant{pays.At(b.Value)}
	case *Discrete:
		values := make([]float64, len(b.values))
		for i, x := range b.values {
			values[i] = pays.At(x)
		}
		return NewDiscrete(values, b.masses)
	case *paid:
		return Paid(b.base, pays.Of(b.pays))
	}
	return &paid{base, pays, Atoms(base)}
}

type paid struct {
	base Severity
	pays Payoff
	// jumps are the atoms of base.
	jumps []float64
}

func (p *paid) Survival(y float64) float64 {
	if y < 0 {
		return 1
	}
	x := p.pays.Beyond(y)
	if math.IsInf(x, 1) {
		return 0
	}
	// Rounding in the inverse must not carry x across an atom.
	i := sort.Search(len(p.jumps), func(i int) bool { return p.pays.At(p.jumps[i]) > y })
	if i > 0 {
		x = max(x, p.jumps[i-1])
	}
	if i < len(p.jumps) {
		x = min(x, math.Nextafter(p.jumps[i], 0))
	}
	return p.base.Survival(x)
}

func (p *paid) InverseSurvival(q float64) float64 { return p.pays.At(p.base.InverseSurvival(q)) }

func (p *paid) TailIndex() float64 {
	if p.pays.Slope(math.Inf(1)) == 0 {
		return math.Inf(1)
	}
	return p.base.TailIndex()
}

// end returns the loss at which a piece of the payoff ends.
func (p *paid) end(piece int) float64 {
	if piece+1 < len(p.pays) {
		return p.pays[piece+1].From
	}
	return math.Inf(1)
}

func (p *paid) LimitedMoment(order int, limit float64) float64 { return p.layerMoment(order, 0, limit) }

// layerMoment stacks the layers of the base that the rising pieces pay between from and to.
func (p *paid) layerMoment(order int, from, to float64) float64 {
	sum := 0.0
	for i, piece := range p.pays {
		if piece.Slope == 0 || piece.Value >= to {
			continue
		}
		bottom := piece.From + max(from-piece.Value, 0)/piece.Slope
		top := min(piece.From+(to-piece.Value)/piece.Slope, p.end(i))
		sum += stacked(order, max(piece.Value-from, 0), func(j int) float64 {
			return power(piece.Slope, j) * layerMoment(p.base, j, bottom, top)
		})
	}
	return sum
}

func (p *paid) atoms() []float64 {
	var at []float64
	for _, x := range p.jumps {
		at = append(at, p.pays.At(x))
	}
	for i, piece := range p.pays {
		if piece.Slope == 0 && p.base.Survival(piece.From) > p.base.Survival(p.end(i)) {
			at = append(at, piece.Value)
		}
	}
	return at
}
