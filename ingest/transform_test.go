package ingest

import (
	"errors"
	"strings"
	"testing"

	"github.com/tailrace/tailrace/internal/table"
)

func TestTransforms(t *testing.T) {
	const (
		// 2020-01-05 is a Sunday, and nothing is priced in the week of 2020-01-13.
		prices = "s,d,p\nA,2020-01-06,50\nA,2020-01-03,1\nA,2020-01-05,100\nB,1969-12-28,4\nA,2020-01-10,150\nA,2020-01-11,\nA,2020-01-20,75\nB,1969-12-29,5\n"
		left   = "k,a\n1,x\n2,y\n,z\n1,w\n"
	)
	over := func(period string) *returns {
		return &returns{Table: "t", Date: "d", Price: "p", Period: period, By: []string{"s"}}
	}
	byK := &join{Table: "l", With: "r", By: []string{"k"}}
	for _, c := range []struct {
		transform Transform
		texts     []string
		// want is the table, or part of the error.
		want    string
		setting bool
	}{
		{over("week"), []string{prices}, "s:text=A|A|B d:date=2020-01-06|2020-01-20|1969-12-29 return:number=0.5|∅|0.25", false},
		{over("day"), []string{prices}, "s:text=A|A|A|A|B d:date=2020-01-05|2020-01-06|2020-01-10|2020-01-20|1969-12-29 return:number=99|-0.5|2|∅|0.25", false},
		{over("month"), []string{"s,d,p\nA,2020-01-31,2\nA,2020-02-03,9\nA,2020-02-29,3\nA,2020-04-01,3\n"}, "s:text=A|A d:date=2020-02-01|2020-04-01 return:number=0.5|∅", false},
		{over("week"), []string{prices + "B,1969-12-29,5\n"}, `two prices at s "B" and d "1969-12-29"`, false},
		{over("week"), []string{prices + "B,1970-01-01,0\n"}, "needs positive prices", false},
		{over("week"), []string{prices + "B,,1\n"}, "no date in row 9", false},
		{over("weak"), []string{prices}, `period: no period "weak"; did you mean "week"?`, true},
		{over("week"), []string{"s,d,q\nA,2020-01-31,2\n"}, `price: no column "p"`, true},
		{byK, []string{left, "b,k\nu,1.0\nv,\nt,3.5\n"}, "k:integer=1|1 a:text=x|w b:text=u|u", false},
		{byK, []string{left, "k,b\n2,u\n2,v\n"}, "k:integer=2|2 a:text=y|y b:text=u|v", false},
		{byK, []string{left, "k,b\n1,u\n1,v\n"}, `both have several rows with k "1"`, false},
		{byK, []string{left, "k,a\n1,u\n"}, "with: tables l and r both have a;", true},
		{byK, []string{left, "k,b\nx,u\n"}, `by: column "k" is of type integer in l but text in r`, true},
		{&join{Table: "l", With: "r", By: []string{"k"}, Refinement: Refinement{Derive: []Derived{{"c", "k * b"}}, Where: "c > 5"}},
			[]string{left, "k,b\n1,5\n2,4\n"}, "k:integer=2 a:text=y b:integer=4 c:integer=8", false},
	} {
		var inputs, schemas []*table.Table
		for _, text := range c.texts {
			in, _, err := load(t.TempDir(), Source{}, Options{}, text)
			if err != nil {
				t.Fatal(err)
			}
			inputs, schemas = append(inputs, in), append(schemas, in.Take(nil))
		}
		got, err := c.transform.Apply("out", inputs)
		empty, emptyErr := c.transform.Apply("out", schemas)
		var setting *SettingError
		switch {
		case errors.As(emptyErr, &setting) != c.setting:
			t.Errorf("%s: with no rows, got %v", c.want, emptyErr)
		case err != nil && !strings.Contains(err.Error(), c.want):
			t.Errorf("got %v, want %s", err, c.want)
		case err == nil && (render(got) != c.want || got.Name != "out" || render(empty) != render(got.Take(nil))):
			t.Errorf("got  %s\nwant %s", render(got), c.want)
		}
	}
}
