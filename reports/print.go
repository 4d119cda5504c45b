package reports

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/internal/table"
)

// Printer is a sink that prints a table. Close finishes the output.
type Printer interface {
	table.Sink
	Close() error
}

// Formats lists what NewPrinter takes.
func Formats() []string { return []string{"table", "csv", "json"} }

// NewPrinter returns a printer for one of the Formats, or false.
func NewPrinter(w io.Writer, format string) (Printer, bool) {
	switch format {
	case "table":
		return &gridPrinter{w: w}, true
	case "csv":
		buffer := bufio.NewWriter(w)
		return &csvPrinter{csv.NewWriter(buffer), buffer}, true
	case "json":
		return &jsonPrinter{w: bufio.NewWriter(w)}, true
	default:
		return nil, false
	}
}

// Print prints a whole table.
func Print(p Printer, t *table.Table) error {
	if err := p.Begin(t.Fields()); err != nil {
		return err
	}
	if err := p.Write(t); err != nil {
		return err
	}
	return p.Close()
}

// gridRows is the most rows of the format meant for people.
const gridRows = 2000

type gridPrinter struct {
	w io.Writer
	grid
	omitted int64
}

func (p *gridPrinter) Begin(fields []table.Field) error {
	var header []string
	for _, f := range fields {
		header, p.rightAligned = append(header, f.Name), append(p.rightAligned, f.Type.Numeric())
	}
	p.rows = [][]string{header}
	return nil
}

func (p *gridPrinter) Write(batch *table.Table) error {
	shown := min(batch.Len(), gridRows+1-len(p.rows))
	p.omitted += int64(batch.Len() - shown)
	for row := range shown {
		cells := make([]string, len(batch.Columns))
		for i, c := range batch.Columns {
			cells[i] = c.Format(row)
			if c.Type == table.Number && len(cells[i]) > 12 {
				cells[i] = shorten(c.Floats[row])
			}
		}
		p.rows = append(p.rows, cells)
	}
	return nil
}

func shorten(x float64) string {
	if size := math.Abs(x); size >= 1e5 && size < 1e15 {
		return strconv.FormatFloat(x, 'f', 2, 64)
	}
	return strconv.FormatFloat(x, 'g', 7, 64)
}

func (p *gridPrinter) Close() error {
	var text strings.Builder
	p.render(&text)
	if p.omitted > 0 {
		fmt.Fprintf(&text, "… and %s; --format csv prints them all\n", Count(p.omitted, "more row"))
	}
	_, err := io.WriteString(p.w, text.String())
	return err
}

type csvPrinter struct {
	w *csv.Writer
	// buffer is the one that w writes to.
	buffer *bufio.Writer
}

func (p *csvPrinter) Begin(fields []table.Field) error {
	header := make([]string, len(fields))
	for i, f := range fields {
		header[i] = inert(f.Name)
	}
	return p.w.Write(header)
}

func (p *csvPrinter) Write(batch *table.Table) error {
	cells := make([]string, len(batch.Columns))
	for row := range batch.Len() {
		for i, c := range batch.Columns {
			if cells[i] = c.Format(row); c.Type == table.Text {
				cells[i] = inert(cells[i])
			}
		}
		if len(cells) == 1 && cells[0] == "" { // readers skip an empty line, and the row would be lost
			if _, err := p.buffer.WriteString(`""`); err != nil {
				return err
			}
		}
		if err := p.w.Write(cells); err != nil {
			return err
		}
	}
	return nil
}

func (p *csvPrinter) Close() error {
	p.w.Flush()
	return p.w.Error()
}

// inert puts an apostrophe before text that a spreadsheet would run as a formula.
func inert(text string) string {
	trimmed := strings.TrimLeft(text, " \t\r\n")
	if len(trimmed) < 2 || !strings.ContainsAny(trimmed[:1], "=+-@") {
		return text
	}
	if _, err := strconv.ParseFloat(trimmed, 64); err == nil {
		return text
	}
	return "'" + text
}

// jsonPrinter writes an array with one object to a line.
type jsonPrinter struct {
	w         *bufio.Writer
	keys      [][]byte
	separator string
}

func (p *jsonPrinter) Begin(fields []table.Field) error {
	for _, f := range fields {
		key, err := json.Marshal(f.Name)
		if err != nil {
			return err
		}
		p.keys = append(p.keys, append(key, ':'))
	}
	return p.w.WriteByte('[')
}

func (p *jsonPrinter) Write(batch *table.Table) error {
	for row := range batch.Len() {
		line := append(p.w.AvailableBuffer(), p.separator+"\n{"...)
		for i, c := range batch.Columns {
			cell := []byte(c.Format(row))
			if !c.Valid[row] {
				cell = []byte("null")
			} else if c.Type == table.Text || c.Type.Temporal() {
				var err error
				if cell, err = json.Marshal(string(cell)); err != nil {
					return err
				}
			}
			line = append(append(append(line, p.keys[i]...), cell...), ',')
		}
		line[len(line)-1], p.separator = '}', ","
		if _, err := p.w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

func (p *jsonPrinter) Close() error {
	if _, err := p.w.WriteString("\n]\n"); err != nil {
		return err
	}
	return p.w.Flush()
}
