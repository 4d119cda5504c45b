package main

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
)

func saveFile(t *testing.T, name, content string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestInspectsEntryReadsTheSameRows(t *testing.T) {
	t.Chdir(t.TempDir())
	const name = "2020 #1: ${x}.csv"
	saveFile(t, name, "id;2019;Paid: a, b;\"say \"\"${x}\"\"\";null;;id\n007;1;1,5;x;2020-01-31;4;5\n008;2;2,25;y;2020-02-01;6;7\n")
	var found struct {
		Entry     string          `json:"entry"`
		FirstRows json.RawMessage `json:"first_rows"`
	}
	if err := json.Unmarshal([]byte(tailrace(t, "inspect", name, "--json", "--set", "decimal=,")), &found); err != nil {
		t.Fatal(err)
	}
	saveFile(t, "tailrace.yaml", found.Entry)
	tailrace(t, "run")
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), "") }
	got := squeeze(tailrace(t, "show", "source_2020_1_x", "--json"))
	if got != squeeze(string(found.FirstRows)) || !strings.Contains(got, `"id":"007","x2019":1,"paid_a_b":1.5`) {
		t.Errorf("the entry\n%s\nreads %s, but inspect showed %s", found.Entry, got, found.FirstRows)
	}
}

func TestQuotedTextReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.OneOf(rapid.String(), rapid.StringOf(rapid.RuneFrom([]rune(`${}a1 :#"\-`)))).Draw(t, "text")
		root, problems := config.Parse([]byte("a: {b: " + yamlText(literal(text)) + "}"))
		if len(problems) > 0 {
			t.Fatal(problems)
		}
		if got := new(config.Expander).Expand(root, "").Get("a").Get("b"); got == nil || got.Text != text {
			t.Fatalf("got %v", got)
		}
	})
}

func TestURLSourceWithRejects(t *testing.T) {
	const bad = 5000 // more than one batch
	content := "id,loss\n" + strings.Repeat("1,2\n2,3\n3,tbc\n", bad)
	var revalidated atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Key") != "hunter2" {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		if r.Header.Get("If-None-Match") != "" {
			revalidated.Add(1)
		}
		w.Header().Set("ETag", `"1"`)
		http.ServeContent(w, r, "a.csv", time.Time{}, strings.NewReader(content))
	}))
	defer server.Close()
	t.Chdir(t.TempDir())
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	t.Setenv("KEY", "hunter2")
	t.Setenv("FEED", server.URL+"/hunter3/a.csv?key=hunter4")
	saveFile(t, "tailrace.yaml", `sources: {a: {path: "${env.FEED}", headers: {X-Key: "${env.KEY}"}, columns: {loss: number}, max_rejects: "50%"}}`)
	tailrace(t, "validate")
	tailrace(t, "inspect", server.URL, "--set", "headers.X-Key=${env.KEY}")
	if left, err := os.ReadDir(scratch); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
	tailrace(t, "run")
	tailrace(t, "run")
	if stages := tailrace(t, "show", "stages", "--format", "csv"); !strings.Contains(stages, "cached") || revalidated.Load() != 1 {
		t.Errorf("%d conditional requests, and %s", revalidated.Load(), stages)
	}
	text, err := os.ReadFile(filepath.Join("lake", "latest", "manifest.json"))
	var manifest lake.Manifest
	if err != nil || json.Unmarshal(text, &manifest) != nil || strings.Contains(string(text), "hunter") || manifest.Stages[0].Recipe.Inputs[0].Rows != 3*bad {
		t.Fatalf("manifest: %v, %s", err, text)
	}
	rejects := tailrace(t, "show", "rejects", "--format", "csv")
	last := fmt.Sprintf("\n%s,a,${env.FEED},%d,loss,tbc,", manifest.Run.ID, 3*bad+1)
	if strings.Count(rejects, "\n") != bad+1 || !strings.Contains(rejects, last) || strings.Contains(rejects, "hunter") {
		t.Errorf("rejects end with %s", rejects[max(len(rejects)-200, 0):])
	}
}
