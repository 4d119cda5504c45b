package years

import (
	"fmt"
	"math"
	"runtime/debug"
)

const (
	// defaultMemory is the most bytes that a simulation may keep, unless GOMEMLIMIT says otherwise.
	defaultMemory = 8 << 30
	// mostDraws is about a day's work for one core.
	mostDraws = 2e12
	// mostDrawsInYear bounds one block's time, and the claims that a year keeps.
	mostDrawsInYear = 1e7
)

// Afford refuses, before it starts, a simulation that keeps too many figures or draws too many claims.
func Afford(years, figuresPerYear int, drawsPerYear float64) error {
	limit := float64(defaultMemory)
	if set := debug.SetMemoryLimit(-1); set != math.MaxInt64 {
		limit = float64(set)
	}
	bytesPerYear := 8 * float64(figuresPerYear)
	if need := float64(years) * bytesPerYear; need > limit {
		return fmt.Errorf("years: %d years need %.1f GB, and the limit is %.1f GB; use at most %.0f years, or raise GOMEMLIMIT",
			years, need/(1<<30), limit/(1<<30), math.Floor(limit/bytesPerYear))
	}
	if drawsPerYear > mostDrawsInYear {
		return fmt.Errorf("a year needs %.3g claims drawn one by one, and the limit is %.3g; lower the frequency", drawsPerYear, mostDrawsInYear)
	}
	if draws := float64(years) * drawsPerYear; draws > mostDraws {
		return fmt.Errorf("years: %d years need %.3g claims drawn, and the limit is %.3g; use fewer years", years, draws, mostDraws)
	}
	return nil
}
