// Package suggest finds the name that a user most likely meant. It knows nothing of what the names stand for.
package suggest

import (
	"fmt"
	"strings"
)

// listed is the most names that a hint spells out.
const listed = 20

// Hint returns the tail of an "unknown name" message: `did you mean "loss"?` when one
// of valid is close to name, and otherwise the valid names.
func Hint(name string, valid []string) string {
	if len(valid) == 0 {
		return "there are none to choose from"
	}
	best, bestDistance := "", -1
	for _, candidate := range valid {
		d := distance([]rune(strings.ToLower(name)), []rune(strings.ToLower(candidate)))
		if bestDistance < 0 || d < bestDistance {
			best, bestDistance = candidate, d
		}
	}
	if bestDistance <= max(2, len(name)/3) && bestDistance < len(name) {
		return fmt.Sprintf("did you mean %q?", best)
	}
	if len(valid) > listed {
		return fmt.Sprintf("the nearest of %d is %q", len(valid), best)
	}
	return "choose from " + strings.Join(valid, ", ")
}

// distance counts the insertions, deletions, substitutions and swaps of neighbours that turn a into b.
func distance(a, b []rune) int {
	older, previous, current := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i := 1; i <= len(a); i++ {
		current[0] = i
		for j := 1; j <= len(b); j++ {
			substitution := previous[j-1]
			if a[i-1] != b[j-1] {
				substitution++
			}
			current[j] = min(previous[j]+1, current[j-1]+1, substitution)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				current[j] = min(current[j], older[j-2]+1)
			}
		}
		older, previous, current = previous, current, older
	}
	return previous[len(b)]
}
