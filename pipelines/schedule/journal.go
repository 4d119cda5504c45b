package schedule

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/tailrace/tailrace/internal/lake"
)

const mostMarks = 64

// journal is what outlives the daemon.
type journal struct {
	Settings
	// Marks are the slots that ran, and the moments at which a schedule began, oldest first. With
	// the last alone, a clock that was once a year ahead would silence the schedule for a year.
	Marks []time.Time `json:"marks"`
}

func readJournal(path string) (journal, error) {
	var j journal
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return j, nil
	}
	if err == nil {
		err = json.Unmarshal(text, &j)
	}
	return j, err
}

func (j *journal) write(path string) error {
	text, err := json.Marshal(j)
	if err != nil {
		return err
	}
	return lake.WriteAtomically(path, append(text, '\n'))
}

// since returns the last mark that is not in the future.
func (j *journal) since(now time.Time) (time.Time, bool) {
	for _, mark := range slices.Backward(j.Marks) {
		if !mark.After(now) {
			return mark, true
		}
	}
	return time.Time{}, false
}

func (j *journal) mark(t time.Time) {
	j.Marks = j.Marks[max(0, len(j.Marks)-mostMarks+1):]
	j.Marks = append(j.Marks, t.UTC())
	slices.SortFunc(j.Marks, time.Time.Compare)
}

// ran marks a slot, and forgets later marks, which only a wrong clock can have made.
func (j *journal) ran(slot time.Time) {
	j.Marks = slices.DeleteFunc(j.Marks, slot.Before)
	j.mark(slot)
}
