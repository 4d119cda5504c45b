package expression

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tailrace/tailrace/internal/table"
)

// claims has two full rows and one of nulls.
func claims() *table.Table {
	t := table.New("claims", []table.Field{
		{Name: "count", Type: table.Integer}, {Name: "loss", Type: table.Number}, {Name: "line", Type: table.Text},
		{Name: "date", Type: table.Date}, {Name: "paid", Type: table.Text, OddCell: `a.csv:3: column "paid": "tbc" is not a number`},
	})
	for i := range 2 {
		t.Columns[0].AppendInt([]int64{0, 7}[i])
		t.Columns[1].AppendFloat([]float64{1.005, -2.5}[i])
		t.Columns[2].AppendText([]byte([]string{"fire", "Motor"}[i]))
		t.Columns[3].AppendInt([]int64{-1, 18292}[i])
		t.Columns[4].AppendText([]byte([]string{"12", "tbc"}[i]))
	}
	for _, c := range t.Columns {
		c.AppendNull()
	}
	return t
}

func evaluate(source string, t *table.Table) (string, error) {
	e, err := Compile(source, t)
	if err != nil {
		return "", err
	}
	c, err := e.Evaluate(t)
	if err != nil {
		return "", err
	}
	cells := make([]string, c.Len())
	for row := range cells {
		cells[row] = c.Format(row)
	}
	return string(c.Type) + ":" + strings.Join(cells, "|"), nil
}

func TestValues(t *testing.T) {
	for source, want := range map[string]string{
		`count * 2 - 1`:                       "integer:-1|13|",
		`count / 2`:                           "number:0|3.5|",
		`-count % 4`:                          "integer:0|-3|",
		`2 ** count`:                          "number:1|128|",
		`count ?? -1`:                         "integer:0|7|-1",
		`count > 0 ? 14 / count : nil`:        "number:|2|",
		`count != 0 && 14 / count == 2`:       "boolean:false|true|false",
		`loss >= 0`:                           "boolean:true|false|false",
		`not (loss >= 0)`:                     "boolean:false|true|false",
		`loss == nil || loss < 0`:             "boolean:false|true|true",
		`0 < count <= 7`:                      "boolean:false|true|false",
		`line != "fire"`:                      "boolean:false|true|false",
		`line in ["fire", "hail"]`:            "boolean:true|false|false",
		`line not in ["fire"]`:                "boolean:false|true|false",
		`lower(line) + "!"`:                   "text:fire!|motor!|",
		`line matches "^M" and len(line) > 4`: "boolean:false|true|false",
		`line endsWith "re" ? "a" : "b"`:      "text:a|b|b",
		`paid == "tbc"`:                       "boolean:false|true|false",
		`date >= "2020-01-31"`:                "boolean:false|true|false",
		`"2020-01-31 00:00:01" > date`:        "boolean:true|true|false",
		`year_of(date)*100 + month_of(date)`:  "integer:196912|202001|",
		`date + 1`:                            "date:1970-01-01|2020-02-01|",
		`date - "1970-01-01"`:                 "integer:-1|18292|",
		`make_date(2020, 2, 22 + count)`:      "date:2020-02-22|2020-02-29|",
		`min(count, 5, 6.5)`:                  "number:0|5|",
		`max(date, "2000-01-01")`:             "date:2000-01-01|2020-01-31|",
		`round(loss)`:                         "integer:1|-3|",
		`round(loss, 2)`:                      "number:1.01|-2.5|",
		`floor(loss) * ceil(abs(loss))`:       "integer:2|-9|",
		`sqrt(count + 9) + log(exp(0))`:       "number:3|4|",
		`9007199254740993 > 2.0 ** 53`:        "boolean:true|true|true",
	} {
		if got, err := evaluate(source, claims()); got != want {
			t.Errorf("%s: got %s, %v; want %s", source, got, err, want)
		}
		if _, err := evaluate(source, claims().Take(nil)); err != nil {
			t.Errorf("%s with no rows: %v", source, err)
		}
	}
}

func TestErrors(t *testing.T) {
	for source, want := range map[string]string{
		`los > 1`:                     `no column "los" in table claims; did you mean "loss"?`,
		`loss = 1`:                    "compare with ==",
		`date > 2020-01-31`:           "quote a date",
		`date > "2020-02-30"`:         "is not a date",
		`paid > 1`:                    `a.csv:3: column "paid": "tbc"`,
		`paid > "1"`:                  `a.csv:3: column "paid": "tbc"`,
		`paid + paid`:                 `a.csv:3: column "paid": "tbc"`,
		`year(date)`:                  `did you mean "year_of"`,
		`min(loss)`:                   "write min(a, b, ...)",
		`loss > nil`:                  "== nil",
		`nil`:                         "no type",
		`line.x`:                      "not supported",
		`log(loss)`:                   "row 2: log(loss) has no finite value when loss is -2.5",
		`1 / count`:                   "row 1: 1 / count has no finite value when count is 0",
		`make_date(2021, 2, 29)`:      "is not a date",
		`count + 9223372036854775807`: "row 2: count + 9223372036854775807 overflows",
		`floor(1e19)`:                 "overflows",
		`date + 99999999`:             "is not a date",
	} {
		if _, err := evaluate(source, claims()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

func TestFilter(t *testing.T) {
	for source, want := range map[string][]int{"": {0, 1, 2}, "count != nil": {0, 1}, "loss < 0": {1}} {
		if got, err := Filter(source, claims()); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", source, got, err)
		}
	}
	if _, err := Filter("loss", claims().Take(nil)); err == nil {
		t.Error("a number served as a condition")
	}
	if _, err := Filter("paid > 0", claims()); !errors.Is(err, table.ErrOddCell) {
		t.Errorf("got %v", err)
	}
}

func TestIntegerArithmeticIsExactOrRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := rapid.Int64().Draw(t, "a"), rapid.Int64().Draw(t, "b")
		in := table.New("t", []table.Field{{Name: "a", Type: table.Integer}, {Name: "b", Type: table.Integer}})
		in.Columns[0].AppendInt(a)
		in.Columns[1].AppendInt(b)
		x, y := big.NewInt(a), big.NewInt(b)
		for source, want := range map[string]*big.Int{"a + b": new(big.Int).Add(x, y), "a - b": new(big.Int).Sub(x, y), "a * b": new(big.Int).Mul(x, y)} {
			got, err := evaluate(source, in)
			if want.IsInt64() != (err == nil) || err == nil && got != "integer:"+want.String() {
				t.Fatalf("%s: got %s, %v; want %s", source, got, err, want)
			}
		}
	})
}
