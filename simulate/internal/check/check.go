// Package check collects the faults of a model's settings, each under its dotted key. It knows no model.
package check

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// List gathers faults. Its zero value is ready for use.
type List struct{ faults []error }

// Err returns the faults joined, or nil.
func (l *List) Err() error { return errors.Join(l.faults...) }

// That records a fault unless the condition holds, and returns the condition.
func (l *List) That(holds bool, key, format string, args ...any) bool {
	if !holds {
		l.faults = append(l.faults, fmt.Errorf("%s: %s", key, fmt.Sprintf(format, args...)))
	}
	return holds
}

// Under records the faults of the settings below key.
func (l *List) Under(key string, err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, part := range joined.Unwrap() {
			l.Under(key, part)
		}
	} else if err != nil && key == "" {
		l.faults = append(l.faults, err)
	} else if err != nil {
		l.faults = append(l.faults, fmt.Errorf("%s.%w", key, err))
	}
}

// Finite requires a number.
func (l *List) Finite(key string, x float64) bool {
	return l.That(!math.IsNaN(x) && !math.IsInf(x, 0), key, "must be a finite number, not %g", x)
}

// Above requires x > bound.
func (l *List) Above(key string, x, bound float64) bool {
	return l.Finite(key, x) && l.That(x > bound, key, "must be above %g, not %g", bound, x)
}

// AtLeast requires x ≥ bound.
func (l *List) AtLeast(key string, x, bound float64) bool {
	return l.Finite(key, x) && l.That(x >= bound, key, "must be at least %g, not %g", bound, x)
}

// Positive requires an optional x to be above 0.
func (l *List) Positive(key string, x *float64) bool { return x == nil || l.Above(key, *x, 0) }

// Share requires a probability or a share.
func (l *List) Share(key string, x float64) bool {
	return l.That(x >= 0 && x <= 1, key, "must be from 0 to 1, not %g; write 25%% as 0.25", x)
}

// Level requires a probability that is neither 0 nor 1.
func (l *List) Level(key string, x float64) bool {
	return l.That(x > 0 && x < 1, key, "must be between 0 and 1, not %g; write 99.5%% as 0.995", x)
}

// OneOf requires one of the valid names.
func (l *List) OneOf(key, name string, valid ...string) bool {
	return l.That(slices.Contains(valid, name), key, "%q is not known; choose from %s", name, strings.Join(valid, ", "))
}

// Each validates every scenario, and names the first that is at fault.
func Each[C interface{ Validate() error }](scenarios []C) error {
	for i, c := range scenarios {
		if err := c.Validate(); err != nil {
			return fmt.Errorf("scenario %d: %w", i, err)
		}
	}
	return nil
}

// Or returns an optional setting, or its default.
func Or[T any](setting *T, fallback T) T {
	if setting == nil {
		return fallback
	}
	return *setting
}
