package table

// MaxYear bounds the years of dates on both sides of zero.
const MaxYear = 9999

// MakeDate returns a day of the proleptic Gregorian calendar in days since 1970,
// and false if there is no such day.
func MakeDate(year, month, day int64) (int64, bool) {
	if year < -MaxYear || year > MaxYear || month < 1 || month > 12 || day < 1 {
		return 0, false
	}
	length := [...]int64{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[month-1]
	if month == 2 && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		length++
	}
	if day > length {
		return 0, false
	}
	// Years start in March, so that the leap day comes last, and are shifted by whole 400-year
	// cycles of 146,097 days, so that the divisions round down.
	const cycles, daysTo1970 = 26, 719_468
	year += 400 * cycles
	if month -= 3; month < 0 {
		year, month = year-1, month+12
	}
	return 365*year + year/4 - year/100 + year/400 + (153*month+2)/5 + day - 1 - 146_097*cycles - daysTo1970, true
}

// Moment is a date or timestamp as it was written.
type Moment struct {
	// Day is the written calendar day, in days since 1970, whatever the time zone.
	Day int64
	// Micros is the instant in microseconds since 1970. A time without a zone is in UTC.
	Micros int64
	// HasTime reports whether a time of day was written.
	HasTime bool
}

// ParseISO reads 2020-01-31, optionally followed by a space or T and a time as At reads it.
func ParseISO(s []byte) (Moment, bool) {
	if len(s) < 10 || s[4] != '-' || s[7] != '-' {
		return Moment{}, false
	}
	century, year := twoDigits(s), twoDigits(s[2:])
	day, ok := MakeDate(100*century+year, twoDigits(s[5:]), twoDigits(s[8:]))
	switch {
	case !ok || century < 0 || year < 0:
		return Moment{}, false
	case len(s) == 10:
		return Moment{Day: day, Micros: day * MicrosPerDay}, true
	case s[10] == 'T' || s[10] == ' ':
		return At(day, s[11:])
	}
	return Moment{}, false
}

// At returns the moment on day at a time written hh:mm, hh:mm:ss or hh:mm:ss.fff, optionally
// followed by Z, UTC, ±hh, ±hhmm or ±hh:mm. Digits below a microsecond are dropped.
func At(day int64, s []byte) (Moment, bool) {
	if len(s) < 5 || s[2] != ':' {
		return Moment{}, false
	}
	hour, minute, second, fraction := twoDigits(s), twoDigits(s[3:]), int64(0), int64(0)
	if s = s[5:]; len(s) >= 3 && s[0] == ':' {
		second, s = twoDigits(s[1:]), s[3:]
		if len(s) > 1 && s[0] == '.' && s[1]-'0' <= 9 {
			s = s[1:]
			for unit := int64(100_000); len(s) > 0 && s[0]-'0' <= 9; unit, s = unit/10, s[1:] {
				fraction += unit * int64(s[0]-'0')
			}
		}
	}
	offset, ok := zoneMinutes(s)
	if !ok || hour < 0 || hour > 23 || minute < 0 || minute > 59 || second < 0 || second > 59 {
		return Moment{}, false
	}
	seconds := (60*hour+minute-offset)*60 + second
	return Moment{Day: day, Micros: day*MicrosPerDay + seconds*1_000_000 + fraction, HasTime: true}, true
}

func zoneMinutes(s []byte) (int64, bool) {
	if len(s) > 1 && s[0] == ' ' {
		s = s[1:]
	}
	if len(s) == 0 || string(s) == "Z" || string(s) == "UTC" {
		return 0, true
	}
	var minutes int64
	switch {
	case len(s) == 5, len(s) == 6 && s[3] == ':':
		minutes = twoDigits(s[len(s)-2:])
	case len(s) != 3:
		return 0, false
	}
	hours := twoDigits(s[1:])
	ok := hours >= 0 && hours <= 14 && minutes >= 0 && minutes <= 59
	if s[0] == '-' {
		return -60*hours - minutes, ok
	}
	return 60*hours + minutes, ok && s[0] == '+'
}

// twoDigits returns the value of the first two bytes, or -1 unless both are digits.
func twoDigits(s []byte) int64 {
	tens, ones := s[0]-'0', s[1]-'0'
	if tens > 9 || ones > 9 {
		return -1
	}
	return int64(10*tens + ones)
}
