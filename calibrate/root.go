package calibrate

import "math"

// root returns a zero of f between a and b, where f takes the values fa and fb of opposite signs,
// to within tolerance. It returns NaN if f does. The method is false position with the damping of
// Anderson and Björck, which keeps the bracket and converges superlinearly.
func root(f func(float64) float64, a, b, fa, fb, tolerance float64) float64 {
	const falsePositions, bisections = 30, 100
	for i := range falsePositions + bisections {
		if fb == 0 || math.Abs(b-a) <= tolerance {
			return b
		}
		x := b - fb*(b-a)/(fb-fa)
		if math.Abs(x-b) < tolerance/2 {
			// Stepping just past the zero closes the bracket from the far side.
			x = b + math.Copysign(tolerance/2, a-b)
		}
		if inside := (x-a)*(x-b) < 0; !inside || i >= falsePositions {
			x = (a + b) / 2
		}
		fx := f(x)
		switch {
		case math.IsNaN(fx):
			return fx
		case (fx > 0) != (fb > 0):
			a, fa = b, fb
		case fx/fb < 1:
			fa *= 1 - fx/fb
		default:
			fa /= 2
		}
		b, fb = x, fx
	}
	return b
}
