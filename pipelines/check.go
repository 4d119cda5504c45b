package pipelines

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tailrace/tailrace/internal/lake"
	"github.com/tailrace/tailrace/reports"
)

// The outcomes of a check.
const (
	CheckPassed = "passed"
	CheckFailed = "failed"
	// CheckAccepted is a failure that Options.Accept lets through.
	CheckAccepted = "accepted"
	// CheckSkipped is a comparison with the latest run that had nothing to compare with.
	CheckSkipped = "skipped"
)

// finding is one thing that a check found.
type finding struct {
	outcome string
	value   float64
	message string
}

func found(passed bool, value float64, format string, args ...any) finding {
	f := finding{CheckFailed, value, fmt.Sprintf(format, args...)}
	if passed {
		f.outcome = CheckPassed
	}
	return f
}

func failing(value float64, format string, args ...any) finding {
	return found(false, value, format, args...)
}

func uncompared(reason string) finding {
	return finding{CheckSkipped, math.NaN(), "not compared with the latest run: " + reason}
}

// baselineTable returns the path of a table in the latest run. Without one, the finding says why.
func (r *run) baselineTable(name string) (string, finding) {
	if !r.opts.AsOf.IsZero() {
		return "", uncompared("this is a backfill")
	}
	if r.baseline == nil {
		latest, err := r.store.Run(lake.Latest)
		if errors.Is(err, lake.ErrNoRun) {
			return "", uncompared("there is none yet")
		}
		if err != nil {
			return "", failing(math.NaN(), "cannot compare with the latest run: %v", err)
		}
		r.baseline = latest
	}
	path, err := r.baseline.TablePath(name)
	if err != nil {
		return "", uncompared("it has no table " + name)
	}
	return path, finding{}
}

func (r *run) findings(ctx context.Context, c *publishCheck) ([]finding, error) {
	switch c.Type {
	case "rows", "parameter", "metric":
		return r.checkFigures(c), nil
	case "schema":
		return []finding{r.checkSchema(c)}, nil
	default:
		f, err := r.checkCells(ctx, c)
		return []finding{f}, err
	}
}

// runChecks runs every check on the finished stages and records the outcomes. An error blocks publishing.
func (r *run) runChecks(ctx context.Context, manifest *lake.Manifest, outcome *Outcome) error {
	var blocking []error
	for _, c := range r.checks {
		name := c.entry.name
		findings, err := r.findings(ctx, c)
		if err != nil {
			return fmt.Errorf("check %s: %w", name, err)
		}
		var failures []string
		for _, f := range findings {
			if f.outcome == CheckFailed && slices.Contains(r.opts.Accept, name) {
				f.outcome = CheckAccepted
			}
			row := reports.Check{
				Check: name, Stage: c.target.name, Severity: cmp.Or(c.Severity, "error"),
				Outcome: f.outcome, Value: reports.Number(f.value), Message: r.redact(f.message),
			}
			outcome.Checks = append(outcome.Checks, row)
			manifest.Checks = append(manifest.Checks, lake.Check{Name: name, Stage: row.Stage, Severity: row.Severity, Outcome: row.Outcome, Message: row.Message})
			if f.outcome == CheckFailed {
				failures = append(failures, row.Message)
			}
		}
		switch {
		case len(failures) == 0:
		case c.Severity == "warn":
			manifest.Run.Warnings++
		default:
			blocking = append(blocking, fmt.Errorf("check %s failed on %s: %s; correct the input or checks.%s, or if this is right, publish with: tailrace run --accept %s",
				name, c.target.name, reports.Printable(failures[0]), name, name))
		}
	}
	return errors.Join(blocking...)
}
