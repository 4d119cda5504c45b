package solvency

import (
	"fmt"
	"slices"
	"strings"
)

// parameters are the regulation's figures for one segment.
type parameters struct {
	name                 string
	premiumSD, reserveSD float64 // Annex II
	excessOfLoss         float64 // the non-proportional factor of Article 117
	longTail             bool    // full credibility takes 15 years, not 10
	regional             bool    // geographic diversification counts
	alpha, beta          float64 // the MCR's shares of provisions and of written premium, Annex XIX
	quarters             []int   // correlations with the segments up to this one, Annex IV
}

// standard follows Delegated Regulation 2015/35 as Regulation 2019/981 amended it.
var standard = [...]parameters{
	{"motor_liability", 0.10, 0.09, 0.8, true, true, 0.085, 0.094, []int{4}},
	{"other_motor", 0.08, 0.08, 1, false, true, 0.075, 0.075, []int{2, 4}},
	{"marine", 0.15, 0.11, 1, false, true, 0.103, 0.14, []int{2, 1, 4}},
	{"fire", 0.08, 0.10, 0.8, false, true, 0.094, 0.075, []int{1, 1, 1, 4}},
	{"general_liability", 0.14, 0.11, 0.8, true, true, 0.103, 0.131, []int{2, 1, 1, 1, 4}},
	{"credit", 0.19, 0.172, 1, true, false, 0.16, 0.177, []int{1, 1, 1, 1, 2, 4}},
	{"legal_expenses", 0.083, 0.055, 1, false, true, 0.052, 0.078, []int{2, 2, 1, 1, 2, 2, 4}},
	{"assistance", 0.064, 0.22, 1, false, true, 0.203, 0.06, []int{1, 2, 2, 2, 1, 1, 1, 4}},
	{"miscellaneous", 0.13, 0.20, 1, false, true, 0.186, 0.122, []int{2, 2, 2, 2, 2, 2, 2, 2, 4}},
	{"np_casualty", 0.17, 0.20, 1, false, false, 0.186, 0.159, []int{1, 1, 1, 1, 2, 2, 2, 1, 1, 4}},
	{"np_marine", 0.17, 0.20, 1, false, false, 0.186, 0.159, []int{1, 1, 2, 2, 1, 1, 1, 1, 2, 1, 4}},
	{"np_property", 0.17, 0.20, 1, false, false, 0.186, 0.159, []int{1, 1, 1, 2, 1, 1, 1, 2, 1, 1, 1, 4}},
}

// position returns a segment's place in standard, or −1.
func position(name string) int {
	return slices.IndexFunc(standard[:], func(p parameters) bool { return p.name == name })
}

// ValidateSegment reports whether name is one of the twelve segments. Its message starts with no key.
func ValidateSegment(name string) error {
	if position(name) >= 0 {
		return nil
	}
	names := make([]string, len(standard))
	for i, p := range standard {
		names[i] = p.name
	}
	return fmt.Errorf("%q is not a segment; choose one of %s", name, strings.Join(names, ", "))
}
