package pipelines

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/tailrace/tailrace/internal/config"
)

// Retention says which runs gc keeps. A run goes only if neither rule keeps it.
type Retention struct {
	Keep      *RunCount `yaml:"keep" doc:"How many of the newest runs gc keeps."`
	OlderThan Age       `yaml:"older_than" doc:"The age, such as 90d, below which gc keeps every run."`
}

// RunCount is a number of runs.
type RunCount int

// UnmarshalText reads a whole number that is not negative.
func (c *RunCount) UnmarshalText(text []byte) error {
	n, err := strconv.Atoi(string(text))
	if err != nil || n < 0 {
		return fmt.Errorf("%q is not a number of runs; write one such as 30", text)
	}
	*c = RunCount(n)
	return nil
}

// Age is a positive length of time; zero stands for none given.
type Age time.Duration

// UnmarshalText reads hours, days or weeks. It takes no m, which could be minutes or months.
func (a *Age) UnmarshalText(text []byte) error {
	const day, longest = 24 * time.Hour, 100 * 366 * 24 * time.Hour
	for suffix, unit := range map[string]time.Duration{"s": time.Second, "h": time.Hour, "d": day, "w": 7 * day} {
		digits, ok := strings.CutSuffix(string(text), suffix)
		if n, err := strconv.ParseInt(digits, 10, 64); ok && err == nil && n > 0 && n <= int64(longest/unit) {
			*a = Age(time.Duration(n) * unit)
			return nil
		}
	}
	return fmt.Errorf("%q is not an age of up to 100 years; write one such as 36h, 90d or 8w", text)
}

// FindRetention returns a project's retention without checking its stages. A lake that is named
// without a project file has none.
func FindRetention(settings Settings) (retention Retention, err error) {
	if _, err := os.Stat(settings.Config); settings.Lake != "" && errors.Is(err, fs.ErrNotExist) {
		return retention, nil
	}
	written, expander, err := read(settings)
	if err != nil {
		return retention, err
	}
	if node := written.Get("retention"); node != nil {
		problems := config.Decode(expander.Expand(node, "retention"), "retention", &retention, nil).Problems
		if problems = append(problems, expander.Problems...); len(problems) > 0 {
			return retention, (&Project{file: settings.Config, secrets: expander.Environment}).fault(problems)
		}
	}
	return retention, nil
}
