package risk

import (
	"math"

	"github.com/tailrace/tailrace/simulate"
)

// Sum returns a + b. The errors add, which bounds the sum's error however the two are correlated.
func Sum(a, b simulate.Estimate) simulate.Estimate {
	return simulate.Estimate{Value: a.Value + b.Value, Error: a.Error + b.Error, Method: coarser(a, b)}
}

// Ratio returns a/b, with the same bound on its error. It does not exist where b is 0.
func Ratio(a, b simulate.Estimate) simulate.Estimate {
	if b.Value == 0 {
		return absent(coarser(a, b))
	}
	value := a.Value / b.Value
	return simulate.Estimate{Value: value, Error: (a.Error + math.Abs(value)*b.Error) / math.Abs(b.Value), Method: coarser(a, b)}
}

func coarser(a, b simulate.Estimate) simulate.Method {
	if a.Method == simulate.ClosedForm || b.Method == simulate.MonteCarlo {
		return b.Method
	}
	return a.Method
}

func absent(method simulate.Method) simulate.Estimate {
	return simulate.Estimate{Value: math.NaN(), Error: math.NaN(), Method: method}
}

// FromCumulants returns the closed-form moments of a loss with this mean, variance and third central moment.
func FromCumulants(mean, variance, third float64) Moments {
	sd := math.Sqrt(variance)
	return Moments{simulate.Exact(mean), simulate.Exact(sd), simulate.Exact(third / sd / variance)}
}

// Product returns a·b, with the same bound on its error.
func Product(a, b simulate.Estimate) simulate.Estimate {
	return simulate.Estimate{Value: a.Value * b.Value, Error: math.Abs(a.Value)*b.Error + math.Abs(b.Value)*a.Error, Method: coarser(a, b)}
}

// Frequency returns the share of the years that reach a loss. One that no year reaches may still
// happen, so the error is never below one year's share.
func Frequency(years []float64, loss float64) simulate.Estimate {
	reached := 0
	for _, x := range years {
		if x >= loss {
			reached++
		}
	}
	share := float64(reached) / float64(len(years))
	e := sampled(share, share*(1-share), len(years))
	e.Error = max(e.Error, 1/float64(len(years)))
	return e
}
