package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// yearsProject has one simulation for each way in which years come about. KEEP stands for true or false.
const yearsProject = `simulations:
  exact:
    model: portfolio
    keep_years: KEEP
    years: 4000
    lines: &lines
      fire: {frequency: {model: poisson, rate: 4}, severity: {model: exponential, mean: 10}}
    treaties: &treaties
      layer: {type: excess_of_loss, lines: [fire], retention: 10, limit: 20}
  sampled:
    model: portfolio
    keep_years: KEEP
    years: 4000
    method: monte_carlo
    lines: *lines
    treaties: *treaties
    scenarios: {low: {treaties.layer.retention: 5}}
  life:
    model: life_cat_xl
    keep_years: KEEP
    years: 4000
    frequency: {model: poisson, rate: 4}
    deaths: {model: discrete_gpd, threshold: 4, scale: 1.37, shape: 0.3}
    insured: {model: beta_binomial, mean: 0.5, theta: 0.1}
    sums: {model: constant, value: 1}
    contract: {min_lives: 3, retention: 2, limit: 10}
    scenarios: {drawn: {method: monte_carlo}}
  lockdown:
    model: business_interruption
    keep_years: KEEP
    years: 4000
    lockdowns: {model: poisson, rate: 0.6}
    risks: 20
    claim_probability: 0.7
    severity: {model: lognormal, mean: 10, sd: 5}
    cat_xl: {retention: {rule: mean}}
`

// projectOf writes files, given as names and contents, and moves to their folder.
func projectOf(t *testing.T, files ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(file[0], []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func refused(t *testing.T, code int, message string, args ...string) {
	t.Helper()
	var output bytes.Buffer
	if got := execute(t.Context(), args, &output, &output); got != code || !strings.Contains(output.String(), message) {
		t.Errorf("%v exited %d, want %d and %q:\n%s", args, got, code, message, &output)
	}
}

func csvRecords(t *testing.T, path string) [][]string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records
}

func cellNumber(t *testing.T, cell string) float64 {
	t.Helper()
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestKeptYearsAgreeWithTheFiguresAndChangeNone(t *testing.T) {
	projectOf(t, "tailrace.yaml", strings.ReplaceAll(yearsProject, "KEEP", "true"), "plain.yaml", strings.ReplaceAll(yearsProject, "KEEP", "false"))
	tailrace(t, "run", "--config", "plain.yaml")
	tailrace(t, "export", "plain")
	refused(t, exitUsage, "exact_years", "show", "exact_years")
	tailrace(t, "run")
	tailrace(t, "run") // from the cache
	tailrace(t, "verify", "--replay")
	tailrace(t, "export", "kept")
	for _, name := range []string{"metrics.csv", "curves.csv", "series.csv"} {
		if !slices.EqualFunc(csvRecords(t, "plain/"+name), csvRecords(t, "kept/"+name), func(a, b []string) bool { return slices.Equal(a[1:], b[1:]) }) {
			t.Errorf("keeping years changes %s", name)
		}
	}
	losses := map[[4]string][]float64{}
	for _, name := range []string{"exact", "sampled", "life", "lockdown"} {
		for _, r := range csvRecords(t, "kept/"+name+"_years.csv")[1:] {
			key, loss := [4]string{name, r[0], r[2], r[3]}, cellNumber(t, r[4])
			if losses[key] = append(losses[key], loss); r[1] != strconv.Itoa(len(losses[key])) || r[5] != "" && cellNumber(t, r[5]) > loss+1e-9 {
				t.Fatalf("%s has the row %v", name, r)
			}
		}
	}
	moments := map[[5]string]string{}
	for _, m := range csvRecords(t, "kept/metrics.csv") {
		moments[[5]string(m[1:6])] = m[7]
	}
	for key, years := range losses {
		mean, sum := cellNumber(t, moments[[5]string(append(key[:], "mean"))]), 0.0
		for _, x := range years {
			sum += x
		}
		if sd := cellNumber(t, moments[[5]string(append(key[:], "sd"))]); len(years) != 4000 || math.Abs(sum/4000-mean) > 4*sd/math.Sqrt(4000) {
			t.Errorf("%v: %d years with the mean %v, want %v", key, len(years), sum/4000, mean)
		}
		if key[2] == "total" && key[3] == "net" {
			ceded := losses[[4]string{key[0], key[1], map[bool]string{true: "cat_xl", false: "total"}[key[0] == "lockdown"], "ceded"}]
			for year, gross := range losses[[4]string{key[0], key[1], "total", "gross"}] {
				if math.Abs(gross-ceded[year]-years[year]) > 1e-9*gross {
					t.Fatalf("%v: year %d does not add up", key, year+1)
				}
			}
		}
	}
	if want := 3*6 + 2 + 3; len(losses) != want {
		t.Errorf("%d subjects have years, want %d", len(losses), want)
	}
}

func TestKeepYearsRefusals(t *testing.T) {
	kept := strings.ReplaceAll(yearsProject, "KEEP", "true")
	projectOf(t, "clash.yaml", strings.Replace(kept, "  life:", "  Exact_Years:", 1),
		"model.yaml", "simulations: {s: {model: strickler, keep_years: true}}",
		"huge.yaml", "simulations: {s: {model: portfolio, keep_years: true, years: 900000000, lines: {a: {frequency: {model: poisson, rate: 1}, severity: {model: constant, value: 1}}}}}")
	refused(t, exitUsage, "has the name of simulations.Exact_Years", "validate", "--config", "clash.yaml")
	refused(t, exitUsage, "strickler has no year-loss table", "validate", "--config", "model.yaml")
	refused(t, exitFailed, "years", "run", "--config", "huge.yaml")
}

// Poisson(4) claims, exponential with mean 10: the year has mean 40 and variance 800, and the largest
// claim at the return period T is −10·ln(−ln(1 − 1/T)/4).
func TestORDTablesMatchClosedForms(t *testing.T) {
	exact, _, _ := strings.Cut(yearsProject, "  sampled:")
	projectOf(t, "tailrace.yaml", strings.ReplaceAll(exact, "KEEP", "false"))
	tailrace(t, "run")
	tailrace(t, "export", "ord", "--format", "ord")
	names, ept, alt := csvRecords(t, "ord/summary_info.csv"), csvRecords(t, "ord/ept.csv"), csvRecords(t, "ord/alt.csv")
	if got := fmt.Sprint(ept[0], alt[0], names[1][0], names[1][2:]); got != "[SummaryId EPCalc EPType ReturnPeriod Loss] [SummaryId SampleType MeanLoss SDLoss]1[exact base fire gross]" {
		t.Error(got)
	}
	if r := alt[1]; r[0] != "1" || r[1] != "2" || math.Abs(cellNumber(t, r[2])-40) > 1e-9 || math.Abs(cellNumber(t, r[3])-math.Sqrt(800)) > 1e-9 {
		t.Errorf("ALT starts with %v", r)
	}
	var byType []float64
	for _, r := range ept {
		if r[0] == "1" && r[1] == "2" && r[3] == "100" && r[2] == strconv.Itoa(len(byType)+1) {
			byType = append(byType, cellNumber(t, r[4]))
		}
	}
	if oep := -10 * math.Log(-math.Log(0.99)/4); len(byType) != 4 || !slices.IsSorted(byType) || math.Abs(byType[0]/oep-1) > 1e-3 {
		t.Errorf("EPTypes 1 to 4 are %v; want them to rise from %v", byType, oep)
	}
}

func TestWorkbookKeepsCellsAndFiles(t *testing.T) {
	long := strings.Repeat("é", 40)
	projectOf(t, "tailrace.yaml", "sources: {"+long+": {path: a.csv}, wordy: {path: b.csv}, many: {path: c.csv}}",
		"a.csv", "note,id,day,x\n=1+1,1234567890123456789,1850-01-02,0.6666666666666666\n007,5,2020-02-29,\n_x0041_ <b>,6,1900-03-01,1e-300\nlarge,7,,-1.2345678901234567e20\n",
		"b.csv", "note\n"+strings.Repeat("x", 32768)+"\n", "c.csv", "n\n"+strings.Repeat("1\n", 1<<20))
	tailrace(t, "run")
	refused(t, exitFailed, "many has 1048576 rows", "export", "new/a.xlsx")
	refused(t, exitFailed, "row 1 of note is longer", "export", "new/a.xlsx", "--table", "run,wordy")
	refused(t, exitFailed, "no exceedance curve", "export", "new", "--format", "ord")
	refused(t, exitUsage, "nothing", "export", "new", "--table", "nothing")
	refused(t, exitUsage, "does not name a folder", "export", "a.csv", "--force")
	for _, pattern := range []string{"new", ".export-*"} {
		if left, _ := filepath.Glob(pattern); left != nil {
			t.Errorf("a failed export left %v", left)
		}
	}
	tailrace(t, "export", "a.xlsx", "--table", "run")
	refused(t, exitFailed, "--force", "export", "a.xlsx", "--table", long)
	tailrace(t, "export", "a.xlsx", "--table", long, "--force")
	book, err := excelize.OpenFile("a.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	sheet := book.GetSheetName(0)
	rows, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	want := [][]string{{"note", "id", "day", "x"}, {"=1+1", "1234567890123456789", "1850-01-02", "0.666666666666667"}, {"007", "5", "43890"}}
	if err != nil || !slices.EqualFunc(rows[:3], want, slices.Equal) || rows[3][0] != "_x0041_ <b>" || rows[3][2] != "61" || cellNumber(t, rows[3][3]) != 1e-300 || cellNumber(t, rows[4][3]) != -1.23456789012346e20 {
		t.Errorf("the sheet %s holds %q (%v)", sheet, rows, err)
	}
	for _, cell := range []string{"A2", "A3", "B2"} {
		if kind, err := book.GetCellType(sheet, cell); err != nil || kind != excelize.CellTypeInlineString {
			t.Errorf("%s is not text: %v, %v", cell, kind, err)
		}
	}
}
