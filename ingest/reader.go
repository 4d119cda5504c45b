package ingest

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/tailrace/tailrace/ingest/internal/container"
	"github.com/tailrace/tailrace/internal/table"
)

// Options says how to read a source.
type Options struct {
	// Jobs is the number of chunks parsed at once. It does not change the result.
	Jobs int
	// Now is the date of the run, which decides the century of two-digit years. It defaults to the present.
	Now time.Time
	// Progress, if set, receives the bytes done and due over both passes, on the caller's goroutine.
	Progress func(done, total int64)

	// chunkBytes lets tests put a chunk's end at any record.
	chunkBytes int
}

// Report accounts for the rows of a source: Read = Kept + Filtered + Rejected.
type Report struct {
	Read, Kept, Filtered, Rejected int64
	Files                          []FileRows
	// Notes say what was skipped or decided; Warnings say what deserves a look.
	Notes, Warnings []string
}

// FileRows is the number of rows read from one file.
type FileRows struct {
	Name string
	Rows int64
}

func (r *Report) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

func (r *Report) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// Reader is a source whose layout and types are settled.
type Reader struct {
	name     string
	source   Source
	files    []File
	lastYear int64
	scanner  scanner
	// A source has surveys, one for each file of text, or is parquet.
	surveys []*survey
	parquet *parquetSource
	// fields are the columns taken from the files, before derive.
	fields  []table.Field
	refiner *refiner
	opened  Report
	// done counts the bytes of the files that a pass has finished.
	done int64
}

// Open settles the layout of each file and the type of each column, which takes a pass over the
// files. The table is called name in errors.
func (s Source) Open(ctx context.Context, name string, files []File, opts Options) (*Reader, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("no file matches %s", PublicName(s.Path))
	}
	r := s.newReader(name, files, opts)
	var stored []File
	for _, f := range files {
		p, err := s.openPart(ctx, f)
		if err != nil {
			return nil, err
		}
		r.opened.Notes, r.opened.Warnings = append(r.opened.Notes, p.stored.Notes...), append(r.opened.Warnings, p.stored.Warnings...)
		if p.stored.Format == container.Parquet {
			stored = append(stored, f)
		} else if err := r.surveyFile(ctx, p); err != nil {
			return nil, err
		}
		r.done += f.Size
	}
	var err error
	switch len(stored) {
	case 0:
		r.nameFields()
		err = r.settleColumns(ctx)
	case len(files):
		if r.parquet, err = s.openParquet(files); err == nil {
			r.fields = r.parquet.fields()
		}
	default:
		err = fmt.Errorf("%s is Parquet and %s is not; give each kind a source of its own", stored[0].Name, r.surveys[0].Name)
	}
	if err != nil {
		return nil, err
	}
	if r.refiner, err = s.refinement().compile(name, r.fields); err != nil {
		return nil, err
	}
	return r, nil
}

func (s Source) newReader(name string, files []File, opts Options) *Reader {
	if opts.Now.IsZero() {
		opts.Now = time.Now()
	}
	r := &Reader{name: name, source: s, files: files, lastYear: int64(opts.Now.Year()) + 1}
	var total, shown int64
	for _, f := range files {
		total += 2 * f.Size
	}
	r.scanner = scanner{jobs: max(opts.Jobs, 1), chunkBytes: chunkBytes, progress: func(stored int64) {
		if shown = min(max(shown, r.done+stored), total); opts.Progress != nil { // a repeated pass does not set it back
			opts.Progress(shown, total)
		}
	}}
	if opts.chunkBytes > 0 {
		r.scanner.chunkBytes = opts.chunkBytes
	}
	return r
}

func (r *Reader) nameFields() {
	for _, c := range r.source.Columns {
		if c.Type == "" && c.From == fromFile {
			c.Type = table.Text
		} else if c.Type == "" && c.Suffixes != nil {
			c.Type = table.Number
		}
		r.fields = append(r.fields, table.Field{Name: c.Name, Type: c.Type})
	}
	if len(r.source.Columns) == 0 {
		for _, column := range r.surveys[0].names() {
			r.fields = append(r.fields, table.Field{Name: column})
		}
	}
}

// Fields returns the table's columns, derived ones included.
func (r *Reader) Fields() []table.Field { return slices.Clone(r.refiner.fields) }

// Detection is something that was settled about a source's first file, under the key that can set it.
type Detection struct{ Key, Value string }

// Detected says how the first file is stored, laid out and written.
func (r *Reader) Detected() []Detection {
	if r.parquet != nil {
		return []Detection{{"format", "parquet"}}
	}
	s := r.surveys[0]
	separator, header := string(s.separator), strconv.Itoa(s.headerLine)
	if s.separator == '\t' {
		separator = "tab"
	}
	if s.headerless {
		header = "0"
	}
	if s.stored.Format == container.Workbook {
		separator = ""
	}
	found := []Detection{
		{"format", string(s.stored.Format)}, {"compression", s.stored.Compression}, {"member", s.stored.Member},
		{"sheet", s.stored.Sheet}, {"encoding", s.stored.Encoding}, {"separator", separator}, {"header", header},
	}
	for i, f := range r.fields {
		if s.positions[i] == fileNamePosition {
			continue
		}
		var d Detection
		switch e := s.columns[s.positions[i]]; {
		case f.Type.Numeric() && (e.has(eitherMark) || markQuestion.proven(e) >= 0):
			d = Detection{"decimal", string(s.styles[i].mark.char())}
		case f.Type.Temporal() && (e.has(eitherOrder) || orderQuestion.proven(e) >= 0):
			d = Detection{"date_order", dateOrderNames[s.styles[i].order]}
		}
		if !slices.Contains(found, d) {
			found = append(found, d)
		}
	}
	return slices.DeleteFunc(found, func(d Detection) bool { return d.Value == "" })
}

// Columns returns the settings that pin each column to its header and type.
func (r *Reader) Columns() []Column {
	columns := slices.Clone(r.source.Columns)
	for i, f := range r.fields {
		if i == len(columns) {
			columns = append(columns, Column{Name: f.Name})
			if r.parquet == nil {
				s := r.surveys[0]
				// A header that is empty or a number is found by its snake_case name, and a repeated one by its position.
				if header := s.header[s.positions[i]]; loose(header) != "" && len(s.matching(header)) > 1 {
					columns[i].From = strconv.Itoa(s.positions[i] + 1)
				} else if loose(header) != "" && !isValue(header) {
					columns[i].From = header
				}
			}
		}
		if columns[i].Type = f.Type; columns[i].From == "" {
			columns[i].From = f.Name
		}
	}
	return columns
}
