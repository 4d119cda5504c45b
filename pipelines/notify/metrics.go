package notify

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/internal/lake"
)

const lastSuccess = "tailrace_last_success_timestamp_seconds"

var (
	lastSuccessLine = regexp.MustCompile(`(?m)^` + lastSuccess + `\{.*\} (\d+)$`)
	labelEscapes    = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
)

// writeMetrics replaces the file. After a failure, the time of the last success comes from the old one.
func writeMetrics(path string, e Event) error {
	old, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if len(old) > 0 && !strings.HasPrefix(string(old), "# HELP tailrace_") {
		return fmt.Errorf("%s holds something else, and is left as it is", path)
	}
	finished := strconv.FormatInt(e.FinishedAt.Unix(), 10)
	succeeded, published := "0", "0"
	if e.Published {
		succeeded, published = finished, "1"
	} else if match := lastSuccessLine.FindSubmatch(old); match != nil {
		succeeded = string(match[1])
	}
	var text []byte
	gauge := func(name, help, value string) {
		text = fmt.Appendf(text, "# HELP %[1]s %[2]s\n# TYPE %[1]s gauge\n%[1]s{project=\"%[3]s\"} %[4]s\n", name, help, labelEscapes.Replace(e.Project), value)
	}
	gauge(lastSuccess, "When a run last published; 0 if none has.", succeeded)
	gauge("tailrace_last_run_timestamp_seconds", "When the last run ended.", finished)
	gauge("tailrace_last_run_success", "Whether the last run published.", published)
	gauge("tailrace_last_run_duration_seconds", "How long the last run took.", strconv.FormatFloat(e.Seconds, 'f', 3, 64))
	gauge("tailrace_last_run_warnings", "The warnings of the last run.", strconv.Itoa(len(e.Warnings)))
	return lake.WriteAtomically(path, text)
}
