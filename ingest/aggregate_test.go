package ingest

import (
	"errors"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailrace/tailrace/internal/table"
)

// expectTransform applies a transform to CSV texts. want is the table or part of the error, and a
// SettingError must show on empty inputs too.
func expectTransform(t *testing.T, transform Transform, want string, texts ...string) {
	t.Helper()
	var inputs, schemas []*table.Table
	for _, text := range texts {
		in, _, err := load(t.TempDir(), Source{}, Options{}, text)
		if err != nil {
			t.Fatal(err)
		}
		inputs, schemas = append(inputs, in), append(schemas, in.Take(nil))
	}
	got, err := transform.Apply("out", inputs)
	empty, emptyErr := transform.Apply("out", schemas)
	switch {
	case errors.As(err, new(*SettingError)) != errors.As(emptyErr, new(*SettingError)):
		t.Errorf("%s: got %v, but with no rows %v", want, err, emptyErr)
	case err != nil && !strings.Contains(err.Error(), want):
		t.Errorf("got %v, want %s", err, want)
	case err == nil && (render(got) != want || got.Name != "out" || render(empty) != render(got.Take(nil))):
		t.Errorf("got  %s\nwant %s", render(got), want)
	}
}

func TestGroup(t *testing.T) {
	const rows = "k,a,b,d,w\n2,1,1,2020-01-02,x\n,5,5,,y\n2,2,,2020-01-01,z\n1,,,,y\n2,,4,,a\n"
	by := func(a aggregates) *grouping { return &grouping{Table: "t", By: []string{"k"}, aggregates: a} }
	sum := by(aggregates{Sum: []string{"a"}})
	expectTransform(t, by(aggregates{Sum: []string{"a"}, Mean: []string{"b"}, Min: []string{"d"}, Max: []string{"w"}}),
		"k:integer=2|∅|1 a:integer=3|5|∅ b:number=2.5|5|∅ d:date=2020-01-01|∅|∅ w:text=z|y|y count:integer=3|1|1", rows)
	expectTransform(t, &grouping{Table: "t", Refinement: Refinement{Derive: []Derived{{"twice", "2 * count"}}, Where: "twice > 1"}}, "count:integer=5 twice:integer=10", rows)
	expectTransform(t, sum, "k:integer=1 a:number=1.5 count:integer=3", "k,a\n1,1e17\n1,1.5\n1,-1e17\n")
	expectTransform(t, sum, `the sum of a overflows for k "1"`, "k,a\n1,1e308\n1,1e308\n")
	expectTransform(t, by(aggregates{Sum: []string{"a"}, Max: []string{"a"}}), `max: the result already has a column "a"`, rows)
	expectTransform(t, by(aggregates{Sum: []string{"w"}}), `sum: column "w" is of type text`, rows)
	expectTransform(t, by(aggregates{Max: []string{"a"}}), `"tbc"`, "k,a\n1,9\n1,10\n1,tbc\n")
}

func TestExactSumMatchesBigIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, want := &table.Column{}, new(big.Int)
		var rows []int
		for i, v := range rapid.SliceOf(rapid.OneOf(rapid.Int64(), rapid.SampledFrom([]int64{math.MinInt64, math.MaxInt64}))).Draw(t, "values") {
			c.AppendInt(v)
			want.Add(want, big.NewInt(v))
			rows = append(rows, i)
		}
		if got, fits := exactSum(c, rows); fits != want.IsInt64() || fits && got != want.Int64() {
			t.Fatalf("got %d, %t; want %s", got, fits, want)
		}
	})
}

func TestHoursClause(t *testing.T) {
	clause := &hoursClause{Table: "t", Date: "d", Hours: 72, By: []string{"p"}, aggregates: aggregates{Sum: []string{"x"}}}
	expectTransform(t, clause, "p:text=wind|wind|hail d:date=2020-01-01|2020-01-04|2020-01-02 x:integer=6|17|8 count:integer=2|2|1",
		"p,d,x\nwind,2020-01-04,1\nwind,2020-01-01,2\nwind,2020-01-03,4\nhail,2020-01-02,8\nwind,2020-01-06,16\n")
	expectTransform(t, clause, "no date in row 2", "p,d,x\nwind,2020-01-04,1\nwind,,2\n")
	expectTransform(t, &hoursClause{Table: "t", Date: "d"}, "hours: 0 is out of range", "d,x\n2020-01-04,1\n")
}

// The reference walks a clock hour by hour, where the transform sorts.
func TestHoursClauseMatchesAClock(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hours := rapid.Int64Range(1, 30).Draw(t, "hours")
		in := table.New("t", []table.Field{{Name: "d", Type: table.Timestamp}})
		losses := map[int64]int64{}
		for _, hour := range rapid.SliceOf(rapid.Int64Range(-60, 60)).Draw(t, "times") {
			in.Columns[0].AppendInt(hour * microsPerHour)
			losses[hour]++
		}
		var starts, counts []int64
		for hour, left := int64(-60), int64(0); hour <= 60; hour, left = hour+1, left-1 {
			if losses[hour] > 0 && left <= 0 {
				starts, counts, left = append(starts, hour*microsPerHour), append(counts, 0), hours
			}
			if left > 0 {
				counts[len(counts)-1] += losses[hour]
			}
		}
		got, err := (&hoursClause{Table: "t", Date: "d", Hours: float64(hours)}).Apply("out", []*table.Table{in})
		if err != nil || !slices.Equal(got.Columns[0].Ints, starts) || !slices.Equal(got.Columns[1].Ints, counts) {
			t.Fatalf("got %v, %v; want %v and %v", got, err, starts, counts)
		}
	})
}
