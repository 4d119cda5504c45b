// Package reports defines the result tables and renders tables for people. It computes no model figure.
package reports

import (
	"math"
	"strconv"
	"time"
)

// Number is a figure in a result table. NaN stands for null, and an infinity is stored as null too.
type Number float64

// Null returns the Number that stands for no value.
func Null() Number { return Number(math.NaN()) }

// IsNull reports whether the number is stored as null.
func (n Number) IsNull() bool { return math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) }

// MarshalJSON writes the number with full precision, or null.
func (n Number) MarshalJSON() ([]byte, error) {
	if n.IsNull() {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(n), 'g', -1, 64), nil
}

// UnmarshalJSON reads what MarshalJSON writes.
func (n *Number) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		*n = Null()
		return nil
	}
	v, err := strconv.ParseFloat(string(text), 64)
	*n = Number(v)
	return err
}

// Rows holds rows of the result tables: one stage's share, or a whole run's. Each field is a table
// under its JSON name, and each field of a row type is a column after run_id.
type Rows struct {
	Parameters  []Parameter  `json:"parameters,omitempty" doc:"Each fit's estimates."`
	Diagnostics []Diagnostic `json:"diagnostics,omitempty" doc:"How well each fit describes its data."`
	Metrics     []Metric     `json:"metrics,omitempty" doc:"Moments, quantiles, prices and capital."`
	Curves      []CurvePoint `json:"curves,omitempty" doc:"Exceedance curves."`
	Series      []Point      `json:"series,omitempty" doc:"Whatever else is plotted."`
	Run         []Run        `json:"run,omitempty" doc:"One row that describes the run."`
	Rejects     []Reject     `json:"rejects,omitempty" doc:"Rows of source files that were set aside."`
	Checks      []Check      `json:"checks,omitempty" doc:"The outcome of each check, and each stage's warnings."`
	Stages      []Stage      `json:"stages,omitempty" doc:"What ran, why and for how long."`
	Changes     []Change     `json:"changes,omitempty" doc:"What moved since the previous run."`
}

// Parameter is a row of parameters.
type Parameter struct {
	Fit       string `json:"fit" doc:"The fit's name."`
	Group     string `json:"group" doc:"The by values joined with /, or empty."`
	Parameter string `json:"parameter" doc:"The parameter's name."`
	Estimate  Number `json:"estimate" doc:"The estimate."`
	StdError  Number `json:"std_error" doc:"Its standard error; null where none is valid."`
	Lower     Number `json:"lower" doc:"Lower end of the 95% interval."`
	Upper     Number `json:"upper" doc:"Upper end of the 95% interval."`
}

// Diagnostic is a row of diagnostics.
type Diagnostic struct {
	Fit       string `json:"fit" doc:"The fit's name."`
	Group     string `json:"group" doc:"The by values joined with /, or empty."`
	Statistic string `json:"statistic" doc:"The statistic's name."`
	Value     Number `json:"value" doc:"Its value."`
}

// Metric is a row of metrics.
type Metric struct {
	Simulation string `json:"simulation" doc:"The simulation's name."`
	Scenario   string `json:"scenario" doc:"The scenario's name; base has no overrides."`
	Subject    string `json:"subject" doc:"A line, a treaty, a module or total."`
	Basis      string `json:"basis" doc:"gross, ceded or net."`
	Metric     string `json:"metric" doc:"The figure's name."`
	Level      Number `json:"level" doc:"The probability of a var or tvar; otherwise null."`
	Value      Number `json:"value" doc:"The figure; null for a moment that does not exist."`
	Error      Number `json:"error" doc:"Numerical error: a standard error for sampling, a discretisation estimate for a lattice, 0 for a closed form; null where none is valid."`
	Method     string `json:"method" doc:"How the figure was computed."`
	Lower      Number `json:"lower" doc:"Lower end of the 95% interval under parameter uncertainty."`
	Upper      Number `json:"upper" doc:"Upper end of that interval."`
}

// CurvePoint is a row of curves.
type CurvePoint struct {
	Simulation   string `json:"simulation" doc:"The simulation's name."`
	Scenario     string `json:"scenario" doc:"The scenario's name."`
	Subject      string `json:"subject" doc:"A line, a treaty or total."`
	Basis        string `json:"basis" doc:"gross, ceded or net."`
	Curve        string `json:"curve" doc:"aep (the year's sum), oep (its largest loss), aep_tvar or oep_tvar."`
	ReturnPeriod Number `json:"return_period" doc:"In years."`
	Loss         Number `json:"loss" doc:"The loss at that return period."`
}

// Point is a row of series.
type Point struct {
	Stage    string `json:"stage" doc:"The fit or simulation."`
	Scenario string `json:"scenario" doc:"The scenario of a simulation; empty for a fit."`
	Subject  string `json:"subject" doc:"The subject of a simulation, or the group of a fit."`
	Series   string `json:"series" doc:"The series' name."`
	X        Number `json:"x" doc:"The horizontal value."`
	Y        Number `json:"y" doc:"The vertical value."`
	Lower    Number `json:"lower" doc:"Lower end of a 95% band."`
	Upper    Number `json:"upper" doc:"Upper end of that band."`
}

// Run is the row of run.
type Run struct {
	StartedAt      time.Time `json:"started_at" doc:"When the run began, in UTC."`
	AsOf           time.Time `json:"as_of" type:"date" doc:"The date of a backfill; null for an ordinary run."`
	ProgramVersion string    `json:"program_version" doc:"The version of tailrace."`
	Seed           int64     `json:"seed" doc:"The project's seed."`
}

// Reject is a row of rejects.
type Reject struct {
	Source string `json:"source" doc:"The source's name."`
	File   string `json:"file" doc:"The file that holds the row."`
	Line   int64  `json:"line" doc:"The line on which the row starts."`
	Column string `json:"column" doc:"The column at fault; empty when it is the whole row."`
	Value  string `json:"value" doc:"The cell or row as written."`
	Reason string `json:"reason" doc:"Why it was set aside."`
}

// Check is a row of checks.
type Check struct {
	Check    string `json:"check" doc:"The check's name; warning for a stage's own warning."`
	Stage    string `json:"stage" doc:"The stage that it looks at."`
	Severity string `json:"severity" doc:"warn or error."`
	Outcome  string `json:"outcome" doc:"passed, failed, accepted or skipped."`
	Value    Number `json:"value" doc:"The figure that was checked."`
	Message  string `json:"message" doc:"What was found."`
}

// Stage is a row of stages.
type Stage struct {
	Stage        string    `json:"stage" doc:"The stage's name."`
	Kind         string    `json:"kind" doc:"ingest, transform, calibrate or simulate."`
	Inputs       string    `json:"inputs" doc:"The stages that it reads, joined with commas."`
	Status       string    `json:"status" doc:"ran, cached, or carried over from the run before."`
	Stale        bool      `json:"stale" doc:"Whether it was carried over out of date, or reads a stage that was."`
	Reason       string    `json:"reason" doc:"Why it ran."`
	Summary      string    `json:"summary" doc:"Its result in one line."`
	Seconds      Number    `json:"seconds" doc:"How long it took in this run."`
	Notes        string    `json:"notes" doc:"What it skipped or decided, one note to a line; kept when it is cached."`
	RowsRead     int64     `json:"rows_read" doc:"The rows that a source read; 0 for other kinds."`
	RowsKept     int64     `json:"rows_kept" doc:"The rows of a source's or a transform's table."`
	RowsRejected int64     `json:"rows_rejected" doc:"The rows of a source that went to rejects."`
	FirstDate    time.Time `json:"first_date" type:"date" doc:"A source's earliest date, by its dated_by or its first column of dates."`
	LastDate     time.Time `json:"last_date" type:"date" doc:"Its latest date."`
}

// Change is a row of changes.
type Change struct {
	PreviousRunID string `json:"previous_run_id" doc:"The run compared with."`
	Kind          string `json:"kind" doc:"input, setting, parameter, metric, or attribution for one part of a metric's move."`
	Stage         string `json:"stage" doc:"The stage that it belongs to; empty for the whole project."`
	Item          string `json:"item" doc:"The file, the setting's dotted key, the parameter, or the metric with its level."`
	Scenario      string `json:"scenario" doc:"The scenario of a metric."`
	Subject       string `json:"subject" doc:"The subject of a metric, or the group of a parameter."`
	Basis         string `json:"basis" doc:"The basis of a metric."`
	Metric        string `json:"metric" doc:"The name of a metric."`
	Level         Number `json:"level" doc:"The probability of a var or tvar; otherwise null."`
	Before        Number `json:"before" doc:"The figure, or an input's rows, in the previous run; for a part, before its step."`
	After         Number `json:"after" doc:"The same in this run; for a part, after its step."`
	BeforeText    string `json:"before_text" doc:"A setting's value or an input's hash in the previous run."`
	AfterText     string `json:"after_text" doc:"The same in this run."`
	Cause         string `json:"cause" doc:"What a part is due to: program, fit NAME, table NAME, setting KEY or seed; several are joined with +."`
	Step          int64  `json:"step" doc:"A part's place in the order, from 1; 0 in other rows."`
	Move          Number `json:"move" doc:"After less before."`
	Noise         Number `json:"noise" doc:"The numerical error of a metric's move: the root of the sum of both runs' squared errors."`
	Verdict       string `json:"verdict" doc:"added, removed or changed; for a metric with both values, real, noise, or unknown where an error is null."`
}
