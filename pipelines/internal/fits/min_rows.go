package fits

import (
	"errors"
	"fmt"

	"github.com/tailrace/tailrace/calibrate"
)

// tooSmall is the reason for which a group is skipped.
type tooSmall string

func (t tooSmall) Error() string { return string(t) }

// checkSize compares the weight of those of n rows that are used with min_rows.
func (s *Selection) checkSize(n int, weights []float64, used func(i int) bool) error {
	if s.MinRows == 0 {
		return nil
	}
	size := 0.0
	for i := range n {
		switch {
		case !used(i):
		case weights == nil:
			size++
		default:
			size += weights[i]
		}
	}
	if size < float64(s.MinRows) {
		return tooSmall(fmt.Sprintf("it has %v of the %d rows that min_rows asks for", size, s.MinRows))
	}
	return nil
}

// skips reports whether a group's error skips the group, and does not fail the fit.
func (s *Selection) skips(err error) bool {
	var small tooSmall
	return errors.As(err, &small) || s.MinRows > 0 && errors.Is(err, calibrate.ErrTooFew)
}

func (s *Selection) checkMinRows() error {
	if s.MinRows < 0 {
		return fmt.Errorf("min_rows: %d is negative; give the fewest rows that a group needs", s.MinRows)
	}
	return nil
}
