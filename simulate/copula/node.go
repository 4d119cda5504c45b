// Package copula joins the simulated years of several lines by rank, under a tree of copulas
// (Arbenz, Hummel and Mainik 2012). It only reorders years, so it changes no line's own law.
package copula

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/simulate/internal/check"
)

// The copulas.
const (
	Independent = "independent"
	Gaussian    = "gaussian"
	StudentT    = "student_t"
	Gumbel      = "gumbel"
	Clayton     = "clayton"
)

// fewestDegrees keeps the t copula's chi-squared variate from underflowing.
const fewestDegrees = 0.1

// Node is one line, or a copula that joins the sums of the nodes below it.
type Node struct {
	Line   string `yaml:",scalar" doc:"The name of a line."`
	Copula string `yaml:"copula,required,kind" enum:"independent gaussian student_t gumbel clayton" doc:"How the annual claims of the lines are joined."`
	Lines  []Node `yaml:"lines" doc:"What it joins: names of lines, or nested copulas, which each stand for the sum of their lines."`
	// Correlation with a single entry gives that number to every pair.
	Correlation      [][]float64 `yaml:"correlation,required" of:"gaussian student_t" doc:"The copula's correlation matrix in the order of lines, or one number for all pairs."`
	Theta            float64     `yaml:"theta,required" of:"gumbel clayton" doc:"The strength of the dependence, from 1 for gumbel and from 0 for clayton."`
	DegreesOfFreedom float64     `yaml:"degrees_of_freedom,required" of:"student_t" doc:"The fewer they are, the more often extreme years coincide."`
}

// Names returns the lines in the tree, in the order in which they are written.
func (n Node) Names() []string {
	if n.isLine() {
		return []string{n.Line}
	}
	var names []string
	for _, child := range n.Lines {
		names = append(names, child.Names()...)
	}
	return names
}

func (n Node) isLine() bool { return n.Copula == "" }

// Validate checks the tree against the names of the lines that exist.
func (n Node) Validate(lines []string) error {
	switch {
	case n.isLine():
		return fmt.Errorf("copula: is missing; write {copula: %s}, or a map like {copula: gumbel, theta: 1.5, lines: [a, b]}", Independent)
	case n.Copula == Independent && len(n.Lines) == 0:
		return nil
	}
	return n.validate(lines, map[string]bool{})
}

func (n Node) validate(lines []string, seen map[string]bool) error {
	var faults check.List
	faults.OneOf("copula", n.Copula, Independent, Gaussian, StudentT, Gumbel, Clayton)
	enough := faults.That(len(n.Lines) >= 2, "lines", "a copula joins at least 2 lines, not %d; choose from %s", len(n.Lines), strings.Join(lines, ", "))
	for i, child := range n.Lines {
		key := fmt.Sprint("lines.", i)
		if !child.isLine() {
			faults.Under(key, child.validate(lines, seen))
		} else if faults.That(slices.Contains(lines, child.Line), key, "there is no line %q; choose from %s", child.Line, strings.Join(lines, ", ")) {
			faults.That(!seen[child.Line], key, "the line %s is in the tree twice; name it once", child.Line)
			seen[child.Line] = true
		}
	}
	switch n.Copula {
	case Gumbel:
		faults.AtLeast("theta", n.Theta, 1)
	case Clayton:
		faults.AtLeast("theta", n.Theta, 0)
	case StudentT:
		faults.AtLeast("degrees_of_freedom", n.DegreesOfFreedom, fewestDegrees)
	}
	if enough && (n.Copula == Gaussian || n.Copula == StudentT) {
		_, err := squareRoot(n.Correlation, len(n.Lines))
		faults.Under("", err)
	}
	return faults.Err()
}
