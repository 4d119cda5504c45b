package lake

import (
	"errors"
	"os"
	"testing"

	"github.com/tailrace/tailrace/internal/table"
)

func TestDamagedEntryIsFoundAndReplaced(t *testing.T) {
	w, err := Lock(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	rows := everyType(1, 10, 0.1)
	for _, victim := range []string{TableFile("t"), entryFile} {
		draft, err := w.NewDraft()
		if err != nil {
			t.Fatal(err)
		}
		if _, err := draft.WriteTable("t", 1, func(s table.Sink) error { return errors.Join(s.Begin(rows.Fields()), s.Write(rows)) }); err != nil {
			t.Fatal(err)
		}
		if _, err := w.Cache("key", draft, []byte(`{"mean":12345}`)); err != nil {
			t.Fatal(err)
		}
		entry, err := w.Cached("key")
		if err != nil || string(entry.Result) != `{"mean":12345}` {
			t.Fatalf("got %+v, %v", entry, err)
		}
		content, err := os.ReadFile(entry.Path(victim))
		content[len(content)-5] ^= 1
		if err := errors.Join(err, os.Remove(entry.Path(victim)), os.WriteFile(entry.Path(victim), content, 0o600)); err != nil {
			t.Fatal(err)
		}
		if _, err := w.Cached("key"); !errors.Is(err, ErrDamaged) {
			t.Errorf("a flipped bit in %s gave %v", victim, err)
		}
	}
}
