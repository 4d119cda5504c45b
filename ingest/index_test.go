package ingest

import "testing"

func TestIndex(t *testing.T) {
	const (
		cpi    = "d,v\n2020-03-01,200\n2020-01-01,50\n2020-02-01,100\n2020-02-15,\n"
		losses = "d,x\n2020-01-31,1\n2020-02-01,3\n2020-02-20,5\n2021-01-01,7\n,\n2019-01-01,\n"
	)
	to := func(day, as string) *indexation {
		return &indexation{Table: "t", Date: "d", Value: "x", Index: indexSeries{Table: "cpi", Date: "d", Value: "v"}, To: day, As: as}
	}
	march := to("2020-03-01", "")
	expectTransform(t, march, "d:date=2020-01-31|2020-02-01|2020-02-20|2021-01-01|2019-01-01 x:number=4|6|10|7|∅", losses, cpi)
	expectTransform(t, to("2020-02-29", "y"), "d:date=2020-03-01 x:integer=3 y:number=1.5", "d,x\n2020-03-01,3\n", cpi)
	expectTransform(t, march, `starts on 2020-01-01; use a longer index, or drop such rows from it with where: d >= "2020-01-01"`, losses+"2019-12-31,1\n", cpi)
	expectTransform(t, march, "an amount but no date", losses+",1\n", cpi)
	expectTransform(t, march, "two index values on the day of 2020-01-01", losses, cpi+"2020-01-01,51\n")
	expectTransform(t, march, "a price level is positive", losses, cpi+"2020-04-01,0\n")
	expectTransform(t, to("2019-12-31", ""), "no index value on or before 2019-12-31", losses, cpi)
	expectTransform(t, to("2020", ""), `to: "2020" is not a date`, losses, cpi)
	expectTransform(t, to("2020-03-01", "d"), `as: there is already a column "d"`, losses, cpi)
}
