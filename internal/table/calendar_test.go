package table

import (
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestMakeDateAgreesWithTime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		year, month, day := rapid.IntRange(-MaxYear, MaxYear).Draw(t, "year"), rapid.IntRange(1, 12).Draw(t, "month"), rapid.IntRange(1, 32).Draw(t, "day")
		want := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
		got, ok := MakeDate(int64(year), int64(month), int64(day))
		if ok != (want.Day() == day) || ok && got != DayOf(want.UnixMicro()) {
			t.Fatalf("got %d, %v for %v", got, ok, want)
		}
	})
}

func TestParseISO(t *testing.T) {
	for text, want := range map[string]string{
		"2000-02-29":                   "2000-02-29T00:00:00Z",
		"1839-03-17 01:02":             "1839-03-17T01:02:00Z",
		"2020-01-01T00:30:00.25+01:00": "2019-12-31T23:30:00.25Z",
		"2020-01-01 23:00:00 -0230":    "2020-01-02T01:30:00Z",
		"1900-02-29":                   "", "2020-13-01": "", "20x0-01-01": "", "2020-01-01 24:00": "", "2020-01-01 10:00 CET": "", "2020-01-01T": "",
	} {
		got := ""
		if m, ok := ParseISO([]byte(text)); ok {
			got = time.UnixMicro(m.Micros).UTC().Format(time.RFC3339Nano)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
