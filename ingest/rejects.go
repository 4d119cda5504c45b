package ingest

import (
	"fmt"
	"strconv"
	"strings"
)

// Reject is a row that does not parse. Column is empty where the whole row is at fault.
type Reject struct {
	File                  string
	Line                  int
	Column, Value, Reason string
}

func (r Reject) describe() string {
	if r.Column == "" {
		return fmt.Sprintf("%s:%d: %s", r.File, r.Line, r.Reason)
	}
	return fmt.Sprintf("%s:%d: column %q: %s is %s", r.File, r.Line, r.Column, quote([]byte(r.Value)), r.Reason)
}

// RejectLimit is how many rows may be rejected: Count, or Percent of those read.
type RejectLimit struct {
	Count   int64
	Percent float64
}

// UnmarshalText reads a count such as 10, or a percentage such as 0.5%.
func (l *RejectLimit) UnmarshalText(text []byte) (err error) {
	if percent, ok := strings.CutSuffix(string(text), "%"); ok {
		l.Percent, err = strconv.ParseFloat(strings.TrimSpace(percent), 64)
	} else {
		l.Count, err = strconv.ParseInt(string(text), 10, 64)
	}
	if valid := l.Count >= 0 && l.Percent >= 0 && l.Percent <= 100; err != nil || !valid {
		return fmt.Errorf("%q is neither a count such as 10 nor a percentage such as 0.5%%", text)
	}
	return nil
}

// unknownRows stands for the number of rows until all are read, when no percentage can be judged.
const unknownRows = -1

func (l RejectLimit) check(first Reject, rejected, read int64) error {
	switch {
	case rejected <= l.Count, l.Percent > 0 && (read == unknownRows || 100*float64(rejected) <= l.Percent*float64(read)*(1+1e-12)):
		return nil
	case l.Percent > 0:
		return fmt.Errorf("%d of %d rows do not parse, more than max_rejects: %g%% allows; the first is %s", rejected, read, l.Percent, first.describe())
	case l.Count > 0:
		return fmt.Errorf("more rows do not parse than max_rejects: %d allows; the first is %s", l.Count, first.describe())
	case first.Column == "":
		return fmt.Errorf("%s, or set footer or max_rejects", first.describe())
	default:
		return fmt.Errorf("%s; correct the cell, list it under missing, declare another type, or set max_rejects", first.describe())
	}
}
