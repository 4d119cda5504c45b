package ingest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/tailrace/tailrace/internal/suggest"
)

const fileNamePosition = -1

// label returns a column as messages name it.
func (l layout) label(position int) string {
	switch {
	case position == fileNamePosition:
		return fromFile
	case l.header[position] == "":
		return "column_" + strconv.Itoa(position+1)
	}
	return l.header[position]
}

// snakeCase splits at punctuation and at the humps of CamelCase, but not between letters and digits.
// An x before a leading digit keeps the name usable in expressions.
func snakeCase(header string) string {
	runes := []rune(header)
	var out []rune
	gap := false
	for i, r := range runes {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			gap = true
			continue
		}
		if i > 0 && unicode.IsUpper(r) {
			startsWord := i+1 < len(runes) && unicode.IsLower(runes[i+1])
			gap = gap || unicode.IsLower(runes[i-1]) || startsWord
		}
		switch {
		case len(out) == 0 && unicode.IsDigit(r):
			out = append(out, 'x')
		case len(out) > 0 && gap:
			out = append(out, '_')
		}
		out, gap = append(out, unicode.ToLower(r)), false
	}
	return string(out)
}

// loose drops case, spacing and punctuation.
func loose(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

// names returns distinct snake_case names: column_3 for an empty third header, and paid_2 for the
// second "Paid".
func (l layout) names() []string {
	names := make([]string, len(l.header))
	taken := make(map[string]bool)
	for i, header := range l.header {
		if names[i] = snakeCase(header); names[i] == "" {
			names[i] = "column_" + strconv.Itoa(i+1)
		}
		taken[names[i]] = true
	}
	last := make(map[string]int)
	for i, base := range names {
		for last[base]++; last[base] > 1; last[base]++ {
			if names[i] = base + "_" + strconv.Itoa(last[base]); !taken[names[i]] {
				break
			}
		}
		taken[names[i]] = true
	}
	return names
}

// matching returns the positions of the headers that equal from but for case, spacing and punctuation.
func (l layout) matching(from string) (positions []int) {
	key := loose(from)
	for i, header := range l.header {
		if loose(header) == key && (key != "" || header == from) {
			positions = append(positions, i)
		}
	}
	return positions
}

// bind finds the listed columns in the file.
func (p *part) bind(columns []Column) error {
	for _, c := range columns {
		position, err := p.find(c)
		if err != nil {
			return fmt.Errorf("%s:%d: columns.%s: %w", p.Name, p.headerLine, c.Name, err)
		}
		p.positions = append(p.positions, position)
	}
	return nil
}

func (p *part) find(c Column) (int, error) {
	from := c.From
	if from == "" {
		from = c.Name
	}
	if from == fromFile {
		return fileNamePosition, nil
	}
	if n, err := strconv.Atoi(from); err == nil && n >= 1 && n <= len(p.header) {
		if other := slices.Index(p.header, from); other >= 0 && other != n-1 {
			names := p.names()
			return 0, fmt.Errorf("%s is both a position and a header; write from: %s for the position or from: %s for the header", from, names[n-1], names[other])
		}
		return n - 1, nil
	}
	matches := p.matching(from)
	if len(matches) > 1 {
		exact := slices.DeleteFunc(slices.Clone(matches), func(i int) bool { return p.header[i] != from })
		if len(exact) != 1 {
			return 0, fmt.Errorf("%q matches the headers of columns %d and %d; set from to one of these positions", from, matches[0]+1, matches[1]+1)
		}
		matches = exact
	}
	if len(matches) == 1 {
		return matches[0], nil
	}
	if i := slices.Index(p.names(), from); i >= 0 {
		return i, nil
	}
	labels := make([]string, len(p.header))
	for i := range labels {
		labels[i] = p.label(i)
	}
	return 0, fmt.Errorf("no header %q among the file's %d; %s", from, len(labels), suggest.Hint(from, labels))
}

// bindLike finds the columns of the source's first file in this one, which must have no others.
func (p *part) bindLike(first *part) error {
	const fix = "list the columns that all files share under columns, or narrow the path"
	same := slices.Equal(p.header, first.header)
	for i, header := range first.header {
		if same {
			p.positions = append(p.positions, i)
			continue
		}
		matches := p.matching(header)
		switch {
		case len(matches) == 0:
			return fmt.Errorf("%s:%d: no column %q, which %s has; %s", p.Name, p.headerLine, first.label(i), first.Name, fix)
		case len(matches) > 1 || slices.Contains(p.positions, matches[0]):
			return fmt.Errorf("%s:%d: the headers differ from those of %s, and several read like %q; %s", p.Name, p.headerLine, first.Name, header, fix)
		}
		p.positions = append(p.positions, matches[0])
	}
	if len(p.header) > len(first.header) {
		for i := range p.header {
			if !slices.Contains(p.positions, i) {
				return fmt.Errorf("%s:%d: column %q is not in %s; %s", p.Name, p.headerLine, p.label(i), first.Name, fix)
			}
		}
	}
	return nil
}
