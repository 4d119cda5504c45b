package distributions

import (
	"math"
	"slices"
)

// Payoff is a continuous, piecewise-linear function of a loss x ≥ 0 that is 0 at 0: what a layer, a
// share or any combination of them pays. The zero Payoff pays nothing.
type Payoff []Piece

// Piece is the part of a Payoff from From up to the next piece: Value + Slope·(x − From).
// The first piece starts at 0.
type Piece struct{ From, Value, Slope float64 }

// Share returns the payoff share·x.
func Share(share float64) Payoff { return Payoff{{Slope: share}} }

// Layer returns the payoff min((x − retention)⁺, limit). The limit may be infinite.
func Layer(retention, limit float64) Payoff {
	p := Payoff{{}, {From: retention, Slope: 1}, {From: retention + limit, Value: limit}}
	return p.tidy()
}

func (p Payoff) piece(x float64) Piece {
	for i := len(p) - 1; i > 0; i-- {
		if x >= p[i].From {
			return p[i]
		}
	}
	if len(p) == 0 {
		return Piece{}
	}
	return p[0]
}

// At returns what is paid on a loss, which may be infinite.
func (p Payoff) At(x float64) float64 {
	piece := p.piece(x)
	if piece.Slope == 0 {
		return piece.Value
	}
	return piece.Value + piece.Slope*(x-piece.From)
}

// Slope returns the slope just above x. At +Inf it is the share of the very largest losses that is paid.
func (p Payoff) Slope(x float64) float64 { return p.piece(x).Slope }

// Rising reports whether a larger loss never pays less.
func (p Payoff) Rising() bool {
	return !slices.ContainsFunc(p, func(piece Piece) bool { return piece.Slope < 0 })
}

// Beyond returns the least loss past which a rising payoff exceeds y, or +Inf if it never does.
func (p Payoff) Beyond(y float64) float64 {
	for i, piece := range p {
		if piece.Slope > 0 && (i == len(p)-1 || y < p[i+1].Value) {
			return piece.From + max(y-piece.Value, 0)/piece.Slope
		}
	}
	return math.Inf(1)
}

// Plus returns p + factor·q.
func (p Payoff) Plus(factor float64, q Payoff) Payoff {
	var sum Payoff
	for _, x := range knots(p, q) {
		sum = append(sum, Piece{x, p.At(x) + factor*q.At(x), p.Slope(x) + factor*q.Slope(x)})
	}
	return sum.tidy()
}

// Times returns factor·p.
func (p Payoff) Times(factor float64) Payoff { return Payoff{}.Plus(factor, p) }

// Of returns x ↦ p(inner(x)), for a rising inner payoff.
func (p Payoff) Of(inner Payoff) Payoff {
	var out Payoff
	for i, in := range inner {
		end := inner.At(math.Inf(1))
		if i+1 < len(inner) {
			end = inner[i+1].Value
		}
		out = append(out, Piece{in.From, p.At(in.Value), p.Slope(in.Value) * in.Slope})
		for _, piece := range p {
			if in.Slope > 0 && piece.From > in.Value && piece.From < end {
				out = append(out, Piece{in.From + (piece.From-in.Value)/in.Slope, piece.Value, piece.Slope * in.Slope})
			}
		}
	}
	return out.tidy()
}

func knots(p, q Payoff) []float64 {
	at := []float64{0}
	for _, piece := range slices.Concat(p, q) {
		at = append(at, piece.From)
	}
	slices.Sort(at)
	return slices.Compact(at)
}

// tidy drops the pieces that are empty or continue the one before, and the rounding in slopes such as 1 − 0.7 − 0.3.
func (p Payoff) tidy() Payoff {
	var out Payoff
	for i, piece := range p {
		if math.Abs(piece.Slope) < 1e-12 {
			piece.Slope = 0
		}
		empty := math.IsInf(piece.From, 1) || i+1 < len(p) && p[i+1].From <= piece.From
		if !empty && (len(out) == 0 || out[len(out)-1].Slope != piece.Slope) {
			out = append(out, piece)
		}
	}
	return out
}
