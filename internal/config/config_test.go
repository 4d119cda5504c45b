package config

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

type cover struct {
	Name  string    `yaml:",key"`
	Type  string    `yaml:"type,required,kind" enum:"layer share"`
	Limit *float64  `yaml:"limit" of:"layer"`
	Share float64   `yaml:"share,required" of:"share"`
	Rates []float64 `yaml:"rates"`
}

type book struct {
	Years  int     `yaml:"years"`
	Covers []cover `yaml:"covers"`
}

func decodeBook(source string) (book, []Problem) {
	var b book
	root, problems := Parse([]byte(source))
	if len(problems) > 0 {
		return b, problems
	}
	return b, Decode(root, "", &b, nil).Problems
}

func TestDecodeResolvesMergesAndKeepsOrder(t *testing.T) {
	got, problems := decodeBook("\ufeffyears: 1e6\r\ncovers:\r\n  z: &z {type: layer, limit: 1_000, rates: 1}\r\n  a: {<<: *z, limit: null, rates: []}\r\n")
	want := book{1e6, []cover{{"z", "layer", new(1000.0), 0, []float64{1}}, {"a", "layer", nil, 0, []float64{}}}}
	if len(problems) > 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, problems)
	}
}

func TestDecodeRefusals(t *testing.T) {
	bomb := "a0: &a0 [1,1,1,1,1,1,1,1,1,1]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [%s1]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	for source, want := range map[string]string{
		"years: 1.5":                             "1 years 1.5 is not a whole number",
		"years: 1,000":                           `"1,000" is not a number`,
		"years: .nan":                            "is not a number",
		"years: 1\nyears: 2":                     "remove or rename one",
		"years: 1\n---\nyears: 2":                "a second YAML document",
		"covers:\n  a: {type: layer, share: 1}":  `2 covers.a layer takes no key "share"`,
		"covers:\n  a:\n    type: share":         `2 covers.a needs the key "share"`,
		"covers:\n  a: {type: layr}":             `did you mean "layer"?`,
		"covers: [1]":                            "expected a map of names, found a list",
		"years: *none":                           "no anchor &none",
		"years: " + strings.Repeat("[", 100_000): "brackets are open",
		bomb:                                     "aliases written out",
	} {
		if _, problems := decodeBook(source); !strings.Contains(fmt.Sprint(problems), want) {
			t.Errorf("%.40q: got %v, want %q", source, problems, want)
		}
	}
}

func TestExpandKeepsTheEnvironmentPrivate(t *testing.T) {
	root, _ := Parse([]byte("url: ${base}/x $${plain}\nloop: ${a}"))
	x := Expander{
		Vars:      map[string]*Node{"base": Text("h/${env.KEY}", 1), "a": Text("${a}", 1)},
		LookupEnv: func(string) (string, bool) { return "secret", true },
	}
	url := x.Expand(root, "").Get("url")
	if url.Text != "h/secret/x ${plain}" || string(url.PublicJSON()) != `"h/${env.KEY}/x ${plain}"` {
		t.Errorf("got %+v", url)
	}
	if len(x.Problems) != 1 || !strings.Contains(x.Problems[0].Message, "defined by itself") {
		t.Errorf("got %v", x.Problems)
	}
}

func TestWithLeavesTheOriginalAlone(t *testing.T) {
	root, _ := Parse([]byte("a: {b: [1, 2]}"))
	changed, err := root.With("a.b.1", Text("9", 0))
	if err != nil || string(changed.JSON()) != `{"a":{"b":["1","9"]}}` || string(root.JSON()) != `{"a":{"b":["1","2"]}}` {
		t.Errorf("got %s and %s, %v", changed.JSON(), root.JSON(), err)
	}
	if _, err := root.With("a.b.2", Text("9", 0)); err == nil {
		t.Error("a position past the end was taken")
	}
}

func FuzzDecode(f *testing.F) {
	f.Add("years: 10\ncovers:\n  z: &z {type: layer, limit: 1}\n  a: {<<: *z}\n")
	f.Add("? [a]\n: !!str |\n  x\n&a : *a")
	f.Fuzz(func(t *testing.T, source string) {
		_, problems := decodeBook(source)
		for _, p := range problems {
			if p.Message == "" {
				t.Errorf("a problem without a message: %+v", p)
			}
		}
	})
}
