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
	Path      string    `yaml:"path,required" doc:"A file or a glob, relative to the project file."`
	Separator string    `yaml:"separator" doc:"The character between cells, or tab; detected by default."`
	Header    *int      `yaml:"header" doc:"The line that holds the header, from 1, or 0 if there is none; detected by default."`
	Decimal   string    `yaml:"decimal" doc:"The decimal mark, a point; needed only where 1.234 could also mean 1234."`
	Missing   []string  `yaml:"missing" doc:"Further spellings of a missing value, such as -999."`
	Columns   []Column  `yaml:"columns" doc:"The columns to keep, by their new names; by default all, under snake_case names."`
	Derive    []Derived `yaml:"derive" doc:"Columns to add, each computed by an expression."`
	Where     string    `yaml:"where" doc:"An expression that a row must satisfy to be kept."`
}

// Column picks, names and types one column of a source.
type Column struct {
	Name string     `yaml:",key"`
	From string     `yaml:"from" doc:"A header, a position from 1, or _file for the file's name; by default the column's own name."`
	Type table.Type `yaml:"type,scalar" doc:"One of text, integer, number, boolean, date and timestamp; inferred by default."`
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
	if s.Decimal != "" && s.Decimal != "." {
		errs = append(errs, fmt.Errorf(`decimal: only "." is read, not %q; save the file with decimal points`, s.Decimal))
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
		if c.Type != "" && !slices.Contains(types, string(c.Type)) {
			errs = append(errs, fmt.Errorf("%s.type: no type %q; %s", key, c.Type, suggest.Hint(string(c.Type), types)))
		}
		if position, err := strconv.Atoi(c.From); err == nil && position < 1 {
			errs = append(errs, fmt.Errorf("%s.from: positions count from 1, not %d", key, position))
		}
	}
	return errors.Join(append(errs, s.refinement().validate(names))...)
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
