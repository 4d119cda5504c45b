package fits

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tailrace/tailrace/internal/table"
)

// claims has 200 losses above 10 and 40 below it in each of the zones 10 and 9, spread evenly over
// 1 July of 2001 to 2004. Zone 9 also has a null loss, and one more row has no zone.
func claims() *table.Table {
	t := table.New("claims", []table.Field{
		{Name: "zone", Type: table.Integer}, {Name: "day", Type: table.Date},
		{Name: "loss", Type: table.Number}, {Name: "copies", Type: table.Integer},
		{Name: "note", Type: table.Text, OddCell: `claims.csv:2: column "note": "tbc" is not a number`},
	})
	add := func(zone int64, year int, loss float64) {
		if zone == 0 {
			t.Columns[0].AppendNull()
		} else {
			t.Columns[0].AppendInt(zone)
		}
		t.Columns[1].AppendTime(time.Date(year, time.July, 1, 0, 0, 0, 0, time.UTC))
		t.Columns[2].AppendFloat(loss)
		t.Columns[3].AppendInt(2)
		t.Columns[4].AppendText([]byte("tbc"))
	}
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 240 {
		for _, zone := range []int64{10, 9} {
			loss := 10.0
			if i >= 40 {
				loss *= math.Exp(r.ExpFloat64() / 2)
			}
			add(zone, 2001+i%4, loss)
		}
	}
	add(9, 2001, math.NaN())
	add(0, 2001, 50)
	return t
}

func sizes() *gpd {
	return &gpd{Tail: Tail{Selection: Selection{From: "claims", By: []string{"zone"}, Weight: "copies"}, Value: "loss", Threshold: Threshold{Number: 10}}}
}

func rates(spans ...YearSpan) *poisson {
	return &poisson{Counting{Other: "sizes", Date: "day", Years: spans}}
}

func mustRun(t *testing.T, spec Spec, in Input) *Result {
	t.Helper()
	result, err := Run(t.Context(), "test", spec, in)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func encoded(t *testing.T, r *Result) string {
	t.Helper()
	text, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got %v, want %q", err, part)
		}
	}
}

func TestGroupsAreSortedCountedAndIndependentOfJobs(t *testing.T) {
	r := mustRun(t, sizes(), Input{Table: claims(), Jobs: 1})
	if r.Summary != "2 groups" || r.Groups[0].Name != "9" || r.Groups[1].Name != "10" {
		t.Fatalf("got %+v", r)
	}
	var counts []float64
	for _, d := range r.Rows.Diagnostics {
		if d.Statistic == "n" || d.Statistic == "rows_left_out" {
			counts = append(counts, float64(d.Value))
		}
	}
	if want := []float64{400, 1, 400, 0, 1}; !slices.Equal(counts, want) {
		t.Errorf("n and rows_left_out = %v, want %v", counts, want)
	}
	if encoded(t, r) != encoded(t, mustRun(t, sizes(), Input{Table: claims(), Jobs: 4})) {
		t.Error("the number of jobs changes the result")
	}
}

func TestOfCountsTheRowsThatTheOtherFitUsed(t *testing.T) {
	filtered := rates(YearSpan{2001, 2004})
	filtered.Where = "year_of(day) != 2002"
	for _, c := range []struct {
		name     string
		spec     *poisson
		asOf     time.Time
		want     float64
		warnings int
	}{
		{"every year", rates(YearSpan{2001, 2004}), time.Time{}, 100, 0},
		{"unlisted years are ignored", rates(YearSpan{2001, 2001}, YearSpan{2003, 2004}, YearSpan{2004, 2004}), time.Time{}, 100, 0},
		{"an empty year counts", rates(YearSpan{2000, 2004}), time.Time{}, 80, 2},
		{"where narrows the rows", filtered, time.Time{}, 75, 0},
		{"as of the events' day", rates(YearSpan{2001, 2010}), time.Date(2004, time.July, 1, 0, 0, 0, 0, time.UTC), 400 / 3.5, 0},
		{"as of the day before", rates(YearSpan{2001, 2010}), time.Date(2003, time.June, 30, 0, 0, 0, 0, time.UTC), 200 / (2 + 181.0/365), 2},
	} {
		r := mustRun(t, c.spec, Input{Table: claims(), Of: sizes(), AsOf: c.asOf})
		if len(r.Groups) != 2 || len(r.Warnings) != c.warnings {
			t.Fatalf("%s: got %+v with warnings %q", c.name, r.Groups, r.Warnings)
		}
		for _, g := range r.Groups {
			if got := float64(g.Law.Values[0].Number); math.Abs(got-c.want) > 1e-12 {
				t.Errorf("%s: rate %v, want %v", c.name, got, c.want)
			}
		}
	}
}

func TestBinomialLimitSurvivesJSON(t *testing.T) {
	litters := table.New("litters", []table.Field{{Name: "y", Type: table.Integer}, {Name: "k", Type: table.Integer}})
	for range 5 {
		litters.Columns[0].AppendInt(5)
		litters.Columns[1].AppendInt(20)
	}
	r := mustRun(t, &betaBinomial{Successes: "y", Trials: "k"}, Input{Table: litters})
	if law := r.Groups[0].Law; law.Model != "binomial" || len(law.Values) != 1 || r.Summary != "mean 0.25 ± 0.0433, binomial limit" {
		t.Errorf("got %+v, %q", law, r.Summary)
	}
	var back Result
	if err := json.Unmarshal([]byte(encoded(t, r)), &back); err != nil || encoded(t, &back) != encoded(t, r) {
		t.Errorf("got %+v, %v", back, err)
	}
}

func TestCheckReportsEveryKey(t *testing.T) {
	empty := table.New("claims", claims().Fields())
	if err := Check(rates(YearSpan{2001, 2004}), Input{Table: empty, Of: sizes()}); err != nil {
		t.Error(err)
	}
	err := Check(&gpd{Tail: Tail{Selection: Selection{Where: "lose > 1", By: []string{"zon"}, Weight: "note"}, Value: "los"}}, Input{Table: empty})
	wantError(t, err, "where: ", `by: no column "zon"`, "weight: ", `value: no column "los" in table claims; did you mean "loss"?`)
	if !errors.Is(err, table.ErrOddCell) {
		t.Error("the odd cell's error is not wrapped")
	}
	wantError(t, Check(rates(), Input{Table: empty, Of: rates()}), "of: fit sizes itself counts")
}

func TestValidate(t *testing.T) {
	both := rates()
	both.Selection = sizes().Selection
	wantError(t, both.Validate(), "table: ", "by: ", "weight: ", "years: ")
	wantError(t, (&discreteGPD{Tail: Tail{Threshold: Threshold{Number: 3.5}}}).Validate(), "table: missing", "threshold: 3.5")
	wantError(t, (&betaBinomial{Concentration: "log_trial"}).Validate(), `did you mean "log_trials"?`)
	var span YearSpan
	wantError(t, span.UnmarshalText([]byte("1983-91")), "ends before it starts")
	wantError(t, span.UnmarshalText([]byte("1983..1991")), "not a year")
}

func TestRunSaysWhyItFails(t *testing.T) {
	high, none := sizes(), sizes()
	high.Threshold.Number, none.Where = 1e6, "loss < 0"
	for want, spec := range map[string]Spec{
		"group 9: no loss exceeds the threshold 1000000; lower it": high,
		"(2 of 2 groups fail)":                     high,
		"where keeps no row":                       none,
		"no row's day falls in the observed years": rates(YearSpan{1901, 1904}),
	} {
		_, err := Run(t.Context(), "test", spec, Input{Table: claims(), Of: sizes()})
		wantError(t, err, want)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, "test", sizes(), Input{Table: claims()}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestEveryModelHasAPlaceholderForEachParameter(t *testing.T) {
	for _, model := range Models() {
		spec, _ := New([]string{model})
		law, isLaw := spec.Law()
		for _, name := range spec.Parameters() {
			if isLaw && !slices.ContainsFunc(law.Values, func(v Value) bool { return v.Name == name }) {
				t.Errorf("%s: no placeholder for %s", model, name)
			}
		}
	}
}
