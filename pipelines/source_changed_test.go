package pipelines

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSourceThatChangesWhileReadIsNotPublished(t *testing.T) {
	dir, rows := t.TempDir(), "x\n"+strings.Repeat("1\n", 1000)
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Error(err)
		}
	}
	write("a.csv", rows)
	write("tailrace.yaml", "limits: {retries: 0}\nsources: {a: {path: a.csv}}")
	p, err := Load(Settings{Config: filepath.Join(dir, "tailrace.yaml")})
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := p.Run(t.Context(), Options{OnProgress: func(string, int64, int64) { write("a.csv", rows+"2\n") }})
	if !errors.Is(err, errChanged) || outcome.Published {
		t.Fatalf("got %v", err)
	}
	if outcome, err = p.Run(t.Context(), Options{}); err != nil || outcome.Count(Ran) != 1 {
		t.Fatalf("the next run: %v", err)
	}
}
