package table

import (
	"math"
	"strconv"
	"time"
)

const (
	secondsPerDay = 24 * 60 * 60
	// MicrosPerDay converts the days of a date to the microseconds of a timestamp.
	MicrosPerDay = secondsPerDay * 1_000_000
)

// Column is a growable column of one type. Only the slices of its type are used, and a null
// keeps a zero in them.
type Column struct {
	Field
	// Valid is false for each null.
	Valid []bool
	// Ints holds integers, booleans as 0 and 1, dates as days since 1970, and timestamps as
	// microseconds since 1970 in UTC.
	Ints []int64
	// Floats holds numbers, which are always finite.
	Floats []float64
	// Text cell i is Bytes[Offsets[i]:Offsets[i+1]]. Offsets is empty until the first cell.
	Offsets []int64
	Bytes   []byte
}

// Len returns the number of cells.
func (c *Column) Len() int { return len(c.Valid) }

// Reset empties the column and keeps its memory.
func (c *Column) Reset() {
	c.Valid, c.Ints, c.Floats, c.Offsets, c.Bytes = c.Valid[:0], c.Ints[:0], c.Floats[:0], c.Offsets[:0], c.Bytes[:0]
}

// AppendInt appends to an integer, boolean, date or timestamp column.
func (c *Column) AppendInt(v int64) {
	c.Ints, c.Valid = append(c.Ints, v), append(c.Valid, true)
}

// AppendBool appends to a boolean column.
func (c *Column) AppendBool(v bool) {
	if v {
		c.AppendInt(1)
	} else {
		c.AppendInt(0)
	}
}

// AppendFloat appends to a number column. NaN and the infinities become null.
func (c *Column) AppendFloat(v float64) {
	finite := v-v == 0
	if !finite {
		v = 0
	}
	c.Floats, c.Valid = append(c.Floats, v), append(c.Valid, finite)
}

// AppendText appends a copy of v to a text column.
func (c *Column) AppendText(v []byte) {
	if len(c.Offsets) == 0 {
		c.Offsets = append(c.Offsets, 0)
	}
	c.Bytes = append(c.Bytes, v...)
	c.Offsets, c.Valid = append(c.Offsets, int64(len(c.Bytes))), append(c.Valid, true)
}

// AppendTime appends to a date or timestamp column. A date takes t's day in UTC.
func (c *Column) AppendTime(t time.Time) {
	if c.Type == Date {
		c.AppendInt(DayOf(t.UnixMicro()))
	} else {
		c.AppendInt(t.UnixMicro())
	}
}

// AppendNull appends a null.
func (c *Column) AppendNull() {
	switch c.Type {
	case Text:
		c.AppendText(nil)
	case Number:
		c.AppendFloat(0)
	default:
		c.AppendInt(0)
	}
	c.Valid[len(c.Valid)-1] = false
}

// AppendCell appends one cell of a column of the same type.
func (c *Column) AppendCell(from *Column, row int) {
	switch {
	case !from.Valid[row]:
		c.AppendNull()
	case c.Type == Text:
		c.AppendText(from.Text(row))
	case c.Type == Number:
		c.AppendFloat(from.Floats[row])
	default:
		c.AppendInt(from.Ints[row])
	}
}

// AppendRows appends the listed cells of a column of the same type.
func (c *Column) AppendRows(from *Column, rows []int) {
	for _, row := range rows {
		c.AppendCell(from, row)
	}
}

// AppendColumn appends every cell of a column of the same type.
func (c *Column) AppendColumn(from *Column) {
	if c.Type == Text {
		for row := range from.Valid {
			c.AppendCell(from, row)
		}
		return
	}
	c.Valid, c.Ints, c.Floats = append(c.Valid, from.Valid...), append(c.Ints, from.Ints...), append(c.Floats, from.Floats...)
}

// Float returns a cell of any column but text as a float, and NaN for a null.
func (c *Column) Float(row int) float64 {
	switch {
	case !c.Valid[row]:
		return math.NaN()
	case c.Type == Number:
		return c.Floats[row]
	default:
		return float64(c.Ints[row])
	}
}

// Text returns a cell of a text column. The bytes belong to the column.
func (c *Column) Text(row int) []byte { return c.Bytes[c.Offsets[row]:c.Offsets[row+1]] }

// Micros returns a cell of a date or timestamp column in microseconds since 1970.
func (c *Column) Micros(row int) int64 {
	if c.Type == Date {
		return c.Ints[row] * MicrosPerDay
	}
	return c.Ints[row]
}

// Time returns a cell of a date or timestamp column, in UTC.
func (c *Column) Time(row int) time.Time { return time.UnixMicro(c.Micros(row)).UTC() }

// Format returns a cell as text that loses nothing: full precision, ISO dates, and "" for a null.
func (c *Column) Format(row int) string {
	if !c.Valid[row] {
		return ""
	}
	switch c.Type {
	case Text:
		return string(c.Text(row))
	case Number:
		return FormatFloat(c.Floats[row])
	case Boolean:
		return strconv.FormatBool(c.Ints[row] != 0)
	case Date:
		return c.Time(row).Format(time.DateOnly)
	case Timestamp:
		return c.Time(row).Format(time.RFC3339Nano)
	default:
		return strconv.FormatInt(c.Ints[row], 10)
	}
}

// FormatFloat returns the shortest text that reads back as v, with an exponent only at extreme sizes.
func FormatFloat(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// DayOf returns the day since 1970 in which a timestamp falls, also before 1970.
func DayOf(micros int64) int64 {
	day := micros / MicrosPerDay
	if micros%MicrosPerDay < 0 {
		day--
	}
	return day
}
