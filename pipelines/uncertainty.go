package pipelines

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/reports"
	"github.com/tailrace/tailrace/simulate"
)

const (
	// fewestDraws puts one draw in each 2.5% tail.
	fewestDraws = 40
	mostDraws   = 100_000
	// mostDrawnFigures bounds draws × metrics: 512 MB.
	mostDrawnFigures = 64 << 20
)

// uncertainty asks for intervals from repricing under draws of the fits.
type uncertainty struct {
	Draws int          `yaml:"draws,required,scalar" doc:"The number of joint draws of the fits' parameters."`
	Years *config.Node `yaml:"years" doc:"The number of simulated years in each draw; by default the scenario's own."`
}

func declareUncertainty(s *stage) (*uncertainty, []config.Problem) {
	node := s.node.Get("uncertainty")
	if node == nil {
		return nil, nil
	}
	u := &uncertainty{}
	if problems := config.Decode(node, config.Join(s.path, "uncertainty"), u, nil).Problems; len(problems) > 0 {
		return nil, problems
	}
	if u.Draws < fewestDraws || u.Draws > mostDraws {
		return nil, []config.Problem{s.problem("uncertainty.draws", "must be from %d to %d, not %d", fewestDraws, mostDraws, u.Draws)}
	}
	return u, nil
}

// repriced returns the scenarios as each draw runs them.
func (u *uncertainty) repriced(scenarios []scenario) []scenario {
	if u.Years == nil {
		return scenarios
	}
	scenarios = slices.Clone(scenarios)
	for i, sc := range scenarios {
		scenarios[i].settings = sc.settings.Without("years")
		scenarios[i].settings.Entries = append(scenarios[i].settings.Entries, config.Entry{Key: "years", Line: u.Years.Line, Value: u.Years})
	}
	return scenarios
}

// drawSeed selects the parameters of one draw.
func drawSeed(opts simulate.Options, draw int) uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %q draw %d", opts.Seed, opts.Name, draw))
	return binary.LittleEndian.Uint64(sum[:])
}

// figure identifies a metric of one scenario.
type figure struct {
	Scenario int
	Subject  simulate.Subject
	Metric   string
	Level    float64
}

// repricing holds the figures of every draw.
type repricing struct {
	figures []figure
	// values has a row for each metric and a column for each draw. A figure that does not exist is
	// +Inf, and one that could not be computed NaN.
	values [][]float64
	// failures holds the reason of each draw that could not be computed.
	failures []error
}

// reprice evaluates every draw. The rows are in the order of the metrics of results.
func (t *simulationTask) reprice(ctx context.Context, executor Executor, results []simulate.Result, from *fitted, opts simulate.Options) (*repricing, error) {
	draws, scenarios := t.uncertainty.Draws, t.uncertainty.repriced(t.scenarios)
	var figures []figure
	for i, result := range results {
		for _, m := range result.Metrics {
			figures = append(figures, figure{i, m.Subject, m.Metric, m.Level})
		}
	}
	count := len(figures)
	if count*draws > mostDrawnFigures {
		return nil, fmt.Errorf("uncertainty.draws: %d draws of %d figures need more than 512 MB; ask for at most %d, or fewer scenarios", draws, count, mostDrawnFigures/count)
	}
	p := &repricing{figures: figures, values: make([][]float64, count), failures: make([]error, draws)}
	for row := range p.values {
		p.values[row] = slices.Repeat([]float64{math.NaN()}, draws)
	}
	left, err := t.spreadDraws(ctx, executor, p, from, opts)
	if err != nil {
		return nil, err
	}
	var done atomic.Int64
	done.Store(int64(draws - len(left)))
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(opts.Jobs)
	for _, draw := range left {
		if running.Err() != nil {
			break
		}
		group.Go(func() (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("internal error in draw %d: %v; please report it with the stage's settings", draw+1, cause)
				}
			}()
			var drawn []simulate.Result
			drawn, p.failures[draw] = t.evaluate(running, scenarios, from.drawn(drawSeed(opts, draw)), simulate.Options{Seed: opts.Seed, Name: opts.Name, Jobs: 1})
			p.record(draw, pick(figures, drawn))
			opts.Progress(done.Add(1), int64(draws))
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if !slices.Contains(p.failures, nil) {
		return nil, p.failures[0]
	}
	return p, nil
}

// interval returns the k-th smallest and k-th largest value, k = ⌊0.025(n + 1)⌋, between which a
// further draw falls with a probability of at least 95%. A NaN is unknown, so it counts against both ends.
func interval(values []float64) (lower, upper float64) {
	sorted := slices.Sorted(slices.Values(values)) // NaN first
	k, unknown := (len(values)+1)/40, 0
	for unknown < len(sorted) && math.IsNaN(sorted[unknown]) {
		unknown++
	}
	if unknown >= k {
		return math.Inf(-1), math.Inf(1)
	}
	return sorted[k-1], sorted[len(sorted)-k+unknown]
}

// bound fills the metrics' intervals, and returns warnings about those that it cannot fill.
func (p *repricing) bound(metrics []reports.Metric) []string {
	var open, warnings []string
	for row := range metrics {
		m := &metrics[row]
		lower, upper := interval(p.values[row])
		m.Lower, m.Upper = reports.Number(lower), reports.Number(upper)
		if m.Upper.IsNull() && (!m.Value.IsNull() || !m.Lower.IsNull()) {
			lacking := len(slices.DeleteFunc(slices.Clone(p.values[row]), func(x float64) bool { return !reports.Number(x).IsNull() }))
			open = append(open, fmt.Sprintf("%s %s %s (%s, %d draws)", m.Subject, m.Basis, m.Label(), m.Scenario, lacking))
		}
	}
	if failed := slices.DeleteFunc(slices.Clone(p.failures), func(err error) bool { return err == nil }); len(failed) > 0 {
		reason := failed[0].Error()
		if problems, ok := errors.AsType[locatedError](failed[0]); ok && len(problems) > 0 {
			reason = problems[0].Path + ": " + problems[0].Message // a cached warning would outlive its line
		}
		warnings = append(warnings, fmt.Sprintf("uncertainty: %d of %d draws could not be priced, and count as beyond both ends of every interval; the first: %s",
			len(failed), len(p.failures), reason))
	}
	if len(open) > 0 {
		warnings = append(warnings, fmt.Sprintf("uncertainty: upper is null where a figure has no finite value in 2.5%% or more of the %d draws: %s", len(p.failures), someOf(open)))
	}
	return warnings
}
