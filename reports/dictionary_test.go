package reports

import (
	"flag"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
)

var updateDictionary = flag.Bool("update", false, "rewrite the dictionary in docs/tables.md")

func TestDictionaryIsUpToDate(t *testing.T) {
	const path, marker = "../docs/tables.md", "<!-- The rest is generated: go test ./reports -run Dictionary -update -->\n"
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	prose, got, found := strings.Cut(string(page), marker)
	if !found {
		t.Fatalf("%s lacks the line %s", path, marker)
	}
	var want strings.Builder
	want.WriteString("\nEach result table starts with `run_id`, the run's id as text.\n")
	describe := func(name, doc string, row reflect.Type) {
		fmt.Fprintf(&want, "\n### %s\n\n%s\n\n| Column | Type | Meaning |\n| --- | --- | --- |\n", name, doc)
		for f := range row.Fields() {
			if f.Tag.Get("doc") == "" || doc == "" {
				t.Errorf("%s or its column %s has no doc tag", name, tagName(f))
			}
			fmt.Fprintf(&want, "| `%s` | %s | %s |\n", tagName(f), columnType(f), strings.ReplaceAll(f.Tag.Get("doc"), "|", `\|`))
		}
	}
	for f := range reflect.TypeFor[Rows]().Fields() {
		describe(tagName(f), f.Tag.Get("doc"), f.Type.Elem())
	}
	describe("NAME_years", "The years of the simulation NAME, under `keep_years: true`. It has no `run_id`.", reflect.TypeFor[YearLoss]())
	if *updateDictionary {
		if err := os.WriteFile(path, []byte(prose+marker+want.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if got != want.String() {
		t.Errorf("%s is out of date; run: go test ./reports -run Dictionary -update", path)
	}
}
