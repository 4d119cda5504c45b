package lake

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"
)

const manifestFile = "manifest.json"

// Status is how a run ended.
type Status string

// The statuses of a run.
const (
	Published Status = "published"
	Failed    Status = "failed"
	// Unfinished is a run that is still going, or that was killed.
	Unfinished Status = "unfinished"
)

// Manifest records all that went into a run and came out of it.
type Manifest struct {
	FormatVersion int     `json:"format_version"`
	Run           Summary `json:"run"`
	// Project is the project file with its vars resolved, and without the environment's values.
	Project json.RawMessage `json:"project"`
	Stages  []Stage         `json:"stages"`
	Outputs []File          `json:"outputs"`
	Checks  []Check         `json:"checks,omitempty"`
}

// Summary is the head of a manifest.
type Summary struct {
	ID             string    `json:"run_id"`
	Status         Status    `json:"status"`
	Error          string    `json:"error,omitempty"`
	StartedAt      time.Time `json:"started_at"`
	Seconds        float64   `json:"seconds"`
	ProgramVersion string    `json:"program_version"`
	Platform       string    `json:"platform"`
	Seed           int64     `json:"seed"`
	// Previous is the run that this one replaced as the latest, if any.
	Previous string `json:"previous_run_id,omitempty"`
	// AsOf is the date of a backfill; empty for an ordinary run.
	AsOf     string `json:"as_of,omitempty"`
	Ran      int    `json:"ran"`
	Cached   int    `json:"cached"`
	Warnings int    `json:"warnings"`
}

// Stage records one stage of a run.
type Stage struct {
	Name string `json:"name"`
	Kind string `json:"kind"`
	// Key names the stage's cache entry. It is the hash of Name and Recipe.
	Key    string `json:"key"`
	Recipe Recipe `json:"recipe"`
	// Output is the hash of what later stages read.
	Output string `json:"output"`
	// Rows counts the rows that a source read, before any filter.
	RowsRead int64 `json:"rows_read,omitempty"`
}

// Check records one finding of a check: passed, failed, accepted or skipped.
type Check struct {
	Name     string `json:"check"`
	Stage    string `json:"stage"`
	Severity string `json:"severity"`
	Outcome  string `json:"outcome"`
	Message  string `json:"message"`
}

// Recipe is everything that can change a stage's output.
type Recipe struct {
	// Settings is the hash of the stage's part of the project file.
	Settings string `json:"settings"`
	// Inputs are a source's files, or the outputs of the stages before this one.
	Inputs []File `json:"inputs"`
	Seed   *int64 `json:"seed,omitempty"`
	// Year is the current year, which decides the century of a source's two-digit years.
	Year  int    `json:"year,omitempty"`
	AsOf  string `json:"as_of,omitempty"`
	Build string `json:"build"`
}

func (m *Manifest) encode() ([]byte, error) {
	m.FormatVersion = FormatVersion
	text, err := json.MarshalIndent(m, "", " ")
	return append(text, '\n'), err
}

// readSummary reads only the head of a manifest, since a large project's runs to megabytes.
func readSummary(path string) (s Summary, err error) {
	f, err := os.Open(path)
	if err != nil {
		return s, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	decoder := json.NewDecoder(f)
	for {
		token, err := decoder.Token()
		if err != nil {
			return s, damagedManifest(path, err)
		}
		if token == "run" {
			if err := decoder.Decode(&s); err != nil {
				return s, damagedManifest(path, err)
			}
			return s, nil
		}
	}
}

func damagedManifest(path string, cause error) error {
	return fmt.Errorf("%s is damaged (%w); restore it from a backup, or remove that run", path, cause)
}
