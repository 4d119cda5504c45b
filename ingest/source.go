// Package ingest turns files into typed tables, and tables into other tables.
// It knows no insurance model and nothing of the lake.
//
// A source is read twice, in bounded memory. [Source.Open] finds each file's layout and gathers
// evidence from every cell to decide the types; [Reader.Read] converts, derives and filters.
// Both passes cut the text into the same chunks of whole records, work on them in parallel and
// take the results in order, so nothing depends on the number of jobs.
package ingest

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/internal/suggest"
	"github.com/tailrace/tailrace/internal/table"
)

// fromFile is the Column.From that stands for the file's name.
const fromFile = "_file"

// Source describes one table held in one or more files.
type Source struct {
	Path       string `yaml:"path,required" doc:"A file, a glob or a URL; a relative path starts at the project file."`
	Download   `yaml:",inline"`
	Encoding   string `yaml:"encoding" doc:"The text's encoding; detected by default."`
	Sheet      string `yaml:"sheet" doc:"The sheet of a workbook; by default the first that shows anything."`
	Member     string `yaml:"member" doc:"The file to read from a zip archive that holds several."`
	Separator  string `yaml:"separator" doc:"The character between cells, or tab; detected by default."`
	Header     *int   `yaml:"header" doc:"The line that holds the header, from 1, or 0 if there is none; detected by default."`
	Skip       *int   `yaml:"skip" doc:"The number of lines below the header that are not data, such as units."`
	Table      int    `yaml:"table" doc:"Which of several stacked tables to read, from 1; by default the first."`
	Footer     *int   `yaml:"footer" doc:"The number of rows at the end of the file that are not data; detected by default."`
	Totals     string `yaml:"totals" enum:"detect keep last" doc:"Whether to detect rows of totals (the default), keep every row, or drop the last."`
	Notation   `yaml:",inline"`
	Missing    []string    `yaml:"missing" doc:"Further spellings of a missing value, such as -999."`
	MaxRejects RejectLimit `yaml:"max_rejects" doc:"How many rows may fail to parse and go to the rejects table: a count, or a percentage such as 1%."`
	Columns    []Column    `yaml:"columns" doc:"The columns to keep, by their new names; by default all, under snake_case names."`
	Derive     []Derived   `yaml:"derive" doc:"Columns to add, each computed by an expression."`
	Where      string      `yaml:"where" doc:"An expression that a row must satisfy to be kept."`
}

// Notation settles what the cells of a source or a column leave open.
type Notation struct {
	Decimal   string `yaml:"decimal" doc:"The decimal mark, a point or a comma; detected by default."`
	DateOrder string `yaml:"date_order" enum:"dmy mdy ymd" doc:"The order of day, month and year in dates such as 03/09/2020; detected by default."`
}

func (n Notation) validate(prefix string) error {
	var errs []error
	if n.Decimal != "" && n.Decimal != "." && n.Decimal != "," {
		errs = append(errs, fmt.Errorf(`%sdecimal: %q is no decimal mark; write "." or ","`, prefix, n.Decimal))
	}
	if n.DateOrder != "" && !slices.Contains(dateOrderNames[:], n.DateOrder) {
		errs = append(errs, fmt.Errorf("%sdate_order: %q is no order; write dmy, mdy or ymd", prefix, n.DateOrder))
	}
	return errors.Join(errs...)
}

// Column picks, names and types one column of a source.
type Column struct {
	Name     string     `yaml:",key"`
	From     string     `yaml:"from" doc:"A header, a position from 1, or _file for the file's name; by default the column's own name."`
	Type     table.Type `yaml:"type,scalar" doc:"One of text, integer, number, boolean, date and timestamp; inferred by default."`
	Notation `yaml:",inline"`
	Suffixes []Suffix `yaml:"suffixes" doc:"What each suffix multiplies a number by, such as K: 1000."`
}

// Suffix is a mark after a number that scales it, in any case.
type Suffix struct {
	Name   string  `yaml:",key"`
	Factor float64 `yaml:"factor,scalar" doc:"What the suffix multiplies by."`
}

// SettingError is an error that the project file must be changed to cure.
// Its text starts with the dotted key of the setting.
type SettingError struct {
	Key string
	Err error
}

func (e *SettingError) Error() string { return e.Key + ": " + e.Err.Error() }

// Unwrap returns the cause.
func (e *SettingError) Unwrap() error { return e.Err }

// blame attributes err, which may be nil, to a setting, unless a cell in a file is at fault.
func blame(key string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, table.ErrOddCell):
		return fmt.Errorf("%s: %w", key, err)
	}
	return &SettingError{Key: key, Err: err}
}

// Validate checks all that can be checked without the files.
func (s Source) Validate() error {
	var errs []error
	if strings.TrimSpace(s.Path) == "" {
		errs = append(errs, errors.New("path: name a file or a glob"))
	}
	if _, ok := s.separator(); !ok && s.Separator != "" {
		errs = append(errs, fmt.Errorf(`separator: %q cannot separate cells; use one character such as "," or ";", or tab`, s.Separator))
	}
	errs = append(errs, s.Notation.validate(""))
	if s.Skip != nil && *s.Skip < 0 {
		errs = append(errs, fmt.Errorf("skip: must be 0 or more, not %d", *s.Skip))
	}
	if s.Footer != nil && (*s.Footer < 0 || *s.Footer > maxFooterRows) {
		errs = append(errs, fmt.Errorf("footer: must be from 0 to %d, not %d", maxFooterRows, *s.Footer))
	}
	if s.Table < 0 || s.Table > 1 && (s.Header != nil || s.Footer != nil) {
		errs = append(errs, errors.New("table: count from 1, and leave header and footer to be detected"))
	}
	if s.Header != nil && *s.Header < 0 {
		errs = append(errs, fmt.Errorf("header: %d is not a line; count from 1, or write 0 for no header", *s.Header))
	}
	types := []string{string(table.Text), string(table.Integer), string(table.Number), string(table.Boolean), string(table.Date), string(table.Timestamp)}
	var names []string
	for _, c := range s.Columns {
		key := "columns." + c.Name
		errs = append(errs, blame(key, checkName(c.Name, names)))
		names = append(names, c.Name)
		errs = append(errs, c.validate(key+"."))
		for _, suffix := range c.Suffixes {
			if suffix.Name == "" || strings.ContainsAny(suffix.Name, "0123456789.,") || !(suffix.Factor > 0) || c.Type != "" && !c.Type.Numeric() {
				errs = append(errs, fmt.Errorf("%s.suffixes: give a numeric column letters with factors above 0, such as {K: 1000}", key))
			}
		}
		if c.Type != "" && !slices.Contains(types, string(c.Type)) {
			errs = append(errs, fmt.Errorf("%s.type: no type %q; %s", key, c.Type, suggest.Hint(string(c.Type), types)))
		}
		if position, err := strconv.Atoi(c.From); err == nil && position < 1 {
			errs = append(errs, fmt.Errorf("%s.from: positions count from 1, not %d", key, position))
		}
	}
	return errors.Join(append(errs, s.Download.validate(), s.refinement().validate(names))...)
}

func (s Source) refinement() Refinement { return Refinement{Derive: s.Derive, Where: s.Where} }

// separator returns the declared separator, if there is a usable one.
func (s Source) separator() (byte, bool) {
	if s.Separator == "tab" || s.Separator == `\t` {
		return '\t', true
	}
	if len(s.Separator) != 1 || !strings.ContainsAny(s.Separator, ",;\t|:~^!") {
		return 0, false
	}
	return s.Separator[0], true
}

var identifier = regexp.MustCompile(`^[\pL_][\pL\p{Nd}_]*$`)

// checkName checks a name for a new column. Names must differ in more than case, which SQL ignores.
func checkName(name string, taken []string) error {
	if !identifier.MatchString(name) {
		return fmt.Errorf("%q cannot name a column; use letters, digits and underscores, as in %s", name, snakeCase(name))
	}
	if slices.ContainsFunc(taken, func(t string) bool { return strings.EqualFold(t, name) }) {
		return fmt.Errorf("there is already a column %q; choose another name", name)
	}
	return nil
}
