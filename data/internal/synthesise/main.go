// Synthesise writes the starter's seeded synthetic series into the folder that it is given.
package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"
)

func main() {
	r := rand.New(rand.NewPCG(2008, 18))
	write("synthetic-fires.csv", fires(r))
	write("synthetic-group-accidents.csv", groupAccidents(r))
	market := make([]float64, 260)
	for week := range market {
		market[week] = 0.0015 + 0.02*r.NormFloat64()
	}
	write("synthetic-market.csv", prices(r, market, 1, 0))
	write("prices/synthetic-life.csv", prices(r, market, 1.3, 0.02))
	write("prices/synthetic-property.csv", prices(r, market, 0.7, 0.015))
}

func write(name string, content []byte) {
	if err := os.WriteFile(filepath.Join(os.Args[1], name), content, 0o666); err != nil {
		log.Fatal(err)
	}
}

func fires(r *rand.Rand) []byte {
	out := []byte("# Synthetic: 40 fires a year, each 1 + GPD(scale 1.5, shape 0.4) million.\nDate,Loss\n")
	start := time.Date(2010, 1, 1, 0, 0, 0, 0, time.UTC)
	for days := r.ExpFloat64() * 365.25 / 40; start.AddDate(0, 0, int(days)).Year() < 2025; days += r.ExpFloat64() * 365.25 / 40 {
		out = fmt.Appendf(out, "%s,%.4f\n", start.AddDate(0, 0, int(days)).Format(time.DateOnly), 1+1.5*math.Expm1(0.4*r.ExpFloat64())/0.4)
	}
	return out
}

// groupAccidents draws the insured among the dead from Pólya's urn, which is the beta-binomial law.
func groupAccidents(r *rand.Rand) []byte {
	out := []byte("# Synthetic: the insured among the dead are beta-binomial with mean 0.1 and concentration 0.5.\nDeaths,Insured\n")
	for range 300 {
		deaths, insured := 4+int(4*r.ExpFloat64()), 0
		for victim := range deaths {
			if r.Float64()*(0.5+float64(victim)) < 0.05+float64(insured) {
				insured++
			}
		}
		out = fmt.Appendf(out, "%d,%d\n", deaths, insured)
	}
	return out
}

func prices(r *rand.Rand, market []float64, beta, noise float64) []byte {
	out := fmt.Appendf(nil, "# Synthetic: weekly returns with a beta of %g on the synthetic market.\nDate,Adj Close\n", beta)
	price, friday := 100.0, time.Date(2020, 1, 3, 0, 0, 0, 0, time.UTC)
	for week, move := range market {
		price *= 1 + beta*move + noise*r.NormFloat64()
		out = fmt.Appendf(out, "%s,%.2f\n", friday.AddDate(0, 0, 7*week).Format(time.DateOnly), price)
	}
	return out
}
