package ingest

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/tailrace/tailrace/internal/table"
)

var today = time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)

type detection struct {
	source Source
	text   string
	// want is the rendered table, or part of the error. said is part of a note or warning.
	want, said string
}

func requireDetections(t *testing.T, cases []detection) {
	t.Helper()
	for _, c := range cases {
		for _, chunk := range []int{0, 1} {
			got, report, err := load(t.TempDir(), c.source, Options{Jobs: 2, Now: today, chunkBytes: chunk}, strings.Split(c.text, "\f")...)
			switch said := fmt.Sprint(report.Notes, report.Warnings); {
			case err != nil && !strings.Contains(err.Error(), c.want):
				t.Errorf("%.80q: got %v, want %s", c.text, err, c.want)
			case err == nil && (render(got) != c.want || !strings.Contains(said, c.said)):
				t.Errorf("%.80q:\ngot  %s %s\nwant %s %s", c.text, render(got), said, c.want, c.said)
			case err == nil && report.Read != report.Kept+report.Filtered+report.Rejected:
				t.Errorf("%.80q: the rows do not add up: %+v", c.text, report)
			}
		}
	}
}

func declare(kind table.Type, suffixes ...Suffix) Source {
	return Source{Columns: []Column{{Name: "a", Type: kind, Suffixes: suffixes}}}
}

func TestNumbers(t *testing.T) {
	requireDetections(t, []detection{
		{Source{}, "a;b\n1.234,50;x\n7;y\n", "a:number=1234.5|7 b:text=x|y", ""},
		{Source{}, "a;b\n1.234;0,5\n", "a:integer=1234 b:number=0.5", ""},
		{declare(table.Number), "a;b\n1.234;0,5\n", "a:number=1234", ""},
		{Source{}, "a,b\n\"5,000\",1.234\n", "a:integer=5000 b:number=1.234", ""},
		{Source{}, "a,b\n\"5,000\",\"0,5\"\n", "a:number=5 b:number=0.5", ""},
		{Source{}, "a;b\n1,234;x\n", `a.csv:2: column "a": "1,234" may have a decimal mark or a thousands separator, and no other cell settles it; set decimal`, ""},
		{Source{}, "a;b\n1.5;x\n1.234,50;y\n", `a.csv:3: column "a": "1.234,50" has a decimal comma, but line 2 has a decimal point; set decimal`, ""},
		{Source{}, "a;b\n1,5;x\n\fa,b\n1.234,y\n", "a:number=1.5|1.234 b:text=x|y", ""},
		{Source{}, "loss\n1,5\n2,5\n", "loss:number=1.5|2.5", ""},
		{Source{}, "a|b\n$1,234.50|x\n($7)|x\n-$3|x\n9.5-|x\n−1|x\n1'000.5|x\n12,34,567|x\n", "a:number=1234.5|-7|-3|-9.5|-1|1000.5|1234567 b:text=x|x|x|x|x|x|x", ""},
		{Source{}, "a;b\n1\u00a0234,5 €;x\n3 kr;y\n", "a:number=1234.5|3 b:text=x|y", "is not in €"},
		{Source{}, "a\n0.07%\n12 %\n", "a:number=0.0007|0.12", ""},
		{Source{}, "a\n5%\n0.5\n", "a:number=0.05|0.5", "no percent sign"},
		{Source{}, "a|b\n1,23,4|x\n12 34|y\n", "a:text=1,23,4|12 34 b:text=x|y", ""},
		{Source{}, "a\n1\n-\n", "a:integer=1|∅", "not as 0"},
		{Source{Missing: []string{"-999"}}, "a\n-999.00\n-9990\n", "a:integer=∅|-9990", ""},
		{declare(table.Number, Suffix{"K", 1e3}, Suffix{"M", 1e6}), "a\n.03K\n1.1k\n2.5M\n0\n", "a:number=30|1100|2500000|0", ""},
		{declare(table.Number), "a\n1\n2.5M\n", `a.csv:3: column "a": "2.5M" is not a number`, ""},
		{Source{}, "a;b\n" + strings.Repeat("1;x\n", 3000) + "2,5;y\n", "a:number=" + strings.Repeat("1|", 3000) + "2.5 b:text=" + strings.Repeat("x|", 3000) + "y", ""},
	})
}

func TestDates(t *testing.T) {
	requireDetections(t, []detection{
		{Source{}, "a\n03/09/2020\n14/09/2020\n", "a:date=2020-09-03|2020-09-14", ""},
		{Source{}, "a\n3/9/2020\n9/14/2020 1:05 PM\n", "a:timestamp=2020-03-09T00:00:00Z|2020-09-14T13:05:00Z", ""},
		{Source{}, "a,b\n03.09.2020,31.12.2020\n", "a:date=2020-09-03 b:date=2020-12-31", ""},
		{Source{}, "a\n03/09/2020\n", "set date_order", ""},
		{Source{Notation: Notation{DateOrder: "mdy"}}, "a\n03/09/2020\n", "a:date=2020-03-09", ""},
		{Source{}, "a\n14/09/2020\n09/14/2020\n", "has the month first, but line 2 has the day first", ""},
		{Source{}, "a\n01/01/2020\n", "a:date=2020-01-01", ""},
		{Source{}, "a\n15-FEB-27 23:57:00\n1-Mar-28\n", "a:timestamp=2027-02-15T23:57:00Z|1928-03-01T00:00:00Z", "from 1928 to 2027"},
		{Source{}, "a;b\nJan 31, 2024;x\nMon, 2nd Sept 2024;x\n31JAN2024;x\nMay 2024;x\n2024/1/5;x\n2024-03;x\n", "a:date=2024-01-31|2024-09-02|2024-01-31|2024-05-01|2024-01-05|2024-03-01 b:text=x|x|x|x|x|x", ""},
		{Source{}, "Begin Date,Month,Policy No\n19800410,192607,20200101\n", "begin_date:date=1980-04-10 month:date=1926-07-01 policy_no:integer=20200101", "is read as a date"},
		{Source{}, "a,b\n2010-11,1.2.10\n", "a:text=2010-11 b:text=1.2.10", ""},
		{declare(table.Timestamp), "a\n20200131T143005\n20200131143005\n", "a:timestamp=2020-01-31T14:30:05Z|2020-01-31T14:30:05Z", ""},
		{declare(table.Date), "a\n43861\n", `"43861" is not a date`, ""},
	})
}

func TestWhatLiesAroundTheTable(t *testing.T) {
	const rows, plain = "y,n,loss\n2001,fire,10.5\n2002,hail,20\n", "y:integer=2001|2002 n:text=fire|hail loss:number=10.5|20"
	requireDetections(t, []detection{
		{Source{}, "sep=;\ny;n;loss\n2001;fire;10.5\n2002;hail;20\n", plain, ""},
		{Source{}, "Report:,Claims,\nExported,2024-01-31,\n,,\n" + rows, plain, "line 4"},
		{Source{}, "Report,Claims\nExported,2024-01-31\n\ny,loss\n2001,1\n", "y:integer=2001 loss:integer=1", "line 4"},
		{Source{}, "y,n,loss\n2001,fire,10.5,\n2002,hail,20,\n", plain, ""},
		{Source{}, "y,n,loss,\n2001,fire,10.5\n2002,hail,20\n", plain, ""},
		{Source{}, ",n,loss\n,a,10\n,b,25\n,c,35\n", "n:text=a|b|c loss:integer=10|25|35", ""},
		{Source{}, "n,a,b\nfire,1,2\nGreat Plains hail and wind storm outbreak,,\n", "n:text=fire|Great Plains hail and wind storm outbreak a:integer=1|∅ b:integer=2|∅", ""},
		{Source{}, "n,a,b\nfire,tbc,\nhail,1,2\n", "n:text=fire|hail a:text=tbc|1 b:integer=∅|2", `"tbc" is not a number`},
		{Source{}, "n,2019,2020\nfire,1,2\n", "n:text=fire x2019:integer=1 x2020:integer=2", ""},
		{Source{}, rows + "2 rows exported\n", plain, "skipped the footer"},
		{Source{}, rows + "\nCopyright 2021 A, B\n", plain, "a.csv:5: skipped the footer"},
		{Source{}, rows + "Source: NOAA,,\n\"x\" means none\n", "a.csv:5: text follows a closing quote", ""},
		{Source{Footer: new(2)}, rows + "Source: NOAA,,\n\"x\" means none\n", plain, "a.csv:4: skipped the footer"},
		{Source{}, rows + "Source: NOAA,,\n", plain, "skipped the footer"},
		{Source{}, rows + "2003,wi", "a.csv:4: the row that starts with \"2003\" has 2 cells", ""},
		{Source{}, "n,loss\nfire,1\nState Farm Mutual", "a.csv:3: the row", ""},
		{Source{}, "n,loss\nfire,1\nhail,\n", "n:text=fire|hail loss:integer=1|∅", ""},
		{Source{}, "y,n,loss\n2001,fire,10.5\n# checked\n\n2002,hail,20\n", plain, "a.csv:3: skipped 1 comments"},
		{Source{}, "y,n,loss\n2001,fire,10.5\ny,n,loss\n2002,hail,20\n", plain, "repeats of the header"},
		{Source{}, rows + "\nAnnual\ny,n,loss\n1,x,tbc\n", plain, "a.csv:5: skipped another table"},
		{Source{}, rows + "\na,b\n1,2\n3,4\n5,6\n7,8\n9,10\n", plain, "skipped another table"},
		{Source{Table: 2}, rows + "\nAnnual\na,b\n1,2\n\na,b\n3,4\n", "a:integer=1 b:integer=2", ""},
		{Source{Table: 2}, rows, "holds 1 tables, not 2", ""},
		{Source{}, "y,n,loss\nyear,name,EUR\n2001,fire,10.5\n", "skip: 1", ""},
		{Source{}, "y,n,loss\n,,EUR\n2001,fire,10.5\n", "skip: 1", ""},
		{Source{Skip: new(1)}, "y,n,loss\nyear,name,EUR\n2001,fire,10.5\n2002,hail,20\n", plain, ""},
	})
}

func TestTotals(t *testing.T) {
	const rows, plain = "n,loss\nfire,10.5\nhail,20\n", "n:text=fire|hail loss:number=10.5|20"
	requireDetections(t, []detection{
		{Source{}, rows + "Total,30.5\n\nSource: x\n", plain, "a.csv:4: skipped a row of totals"},
		{Source{}, rows + ",30.5\n", plain, "skipped a row of totals"},
		{Source{}, "n,loss\nTotal,30.5\nfire,10.5\nhail,20\n", plain, "a.csv:2"},
		{Source{}, "y;loss\n2001;1.000,5\n2002;2\nSumme;1.002,5\n", "y:integer=2001|2002 loss:number=1000.5|2", "totals"},
		{Source{}, "n,loss\na,1\nb,2\nSubtotal,3\nc,4\nd,5\nSubtotal,9\nGrand total,12\n", "n:text=a|b|c|d loss:integer=1|2|4|5", "3 rows of totals"},
		{Source{}, rows + "Total,7\n", "n:text=fire|hail|Total loss:number=10.5|20|7", "does not sum"},
		{Source{}, "n,loss\na,1\nb,2\nc,3\n", "n:text=a|b|c loss:integer=1|2|3", ""},
		{Source{Totals: "keep"}, rows + "Total,30.5\n", "n:text=fire|hail|Total loss:number=10.5|20|30.5", ""},
		{Source{Totals: "last"}, rows + "Total,7\n", plain, "totals"},
	})
}

func TestRejects(t *testing.T) {
	const text = "a,b\n1,x\ntbc,y\n3\n4,z\n"
	limited := func(limit RejectLimit) Source {
		s := declare(table.Integer)
		s.MaxRejects, s.Where = limit, "a > 1"
		return s
	}
	requireDetections(t, []detection{
		{limited(RejectLimit{}), text, `a.csv:3: column "a": "tbc" is not an integer`, ""},
		{limited(RejectLimit{Count: 1}), text, "than max_rejects: 1 allows", ""},
		{limited(RejectLimit{Count: 2}), text, "a:integer=4", "2 of 4 rows went to the table rejects"},
		{limited(RejectLimit{Percent: 49}), text, "2 of 4 rows do not parse", ""},
		{limited(RejectLimit{Percent: 50}), text, "a:integer=4", ""},
	})
}

// A cell that the first pass counts as a number or a date must convert in the second.
func FuzzCell(f *testing.F) {
	for _, seed := range []string{"(€1.234,50)", "12 %", "1e-3", "2.5M", "15-FEB-21 1:57 PM", "03/09/20", "20200131T1430", "1 000", "12.", "kr. 5-"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		s := anyStyle
		found, _ := s.traitsOf([]byte(cell))
		if found&provesComma.bit() != 0 {
			s.mark = comma
		}
		for order, proof := range orderQuestion.proofs {
			if found&proof.bit() != 0 {
				s.order = dateOrder(order)
			}
		}
		if x, ok := s.number([]byte(cell)); found&isNumber.bit() != 0 && !ok || math.IsNaN(x) {
			t.Errorf("%q is counted as a number, and reads as %v, %v", cell, x, ok)
		}
		if _, ok := s.moment([]byte(cell)); found&isMoment.bit() != 0 && !ok {
			t.Errorf("%q is counted as a date, and does not read as one", cell)
		}
	})
}

// Whatever a file holds, the outcome does not depend on where its chunks end, and no row is lost.
func FuzzFile(f *testing.F) {
	for _, seed := range []string{"a,b\n1,2\n\nT\na,b\n3,4\n", "sep=;\r\n\"a\";b\r1,5;\"x\"\"\n\"\rTotal;1,5", "# c\n,x\n192607, 1.5\n\nNote: \"x\" y\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		dir, source := t.TempDir(), Source{MaxRejects: RejectLimit{Percent: 100}}
		whole, report, err := load(dir, source, Options{Now: today}, text)
		cut, _, cutErr := load(dir, source, Options{Now: today, Jobs: 2, chunkBytes: 3}, text)
		if (err == nil) != (cutErr == nil) || err == nil && (render(whole) != render(cut) || report.Read != int64(whole.Len())+report.Rejected) {
			t.Errorf("the chunks matter: %v, %v, %+v", err, cutErr, report)
		}
	})
}
