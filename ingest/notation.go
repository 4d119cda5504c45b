package ingest

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tailrace/tailrace/ingest/internal/container"
)

// question is something that a cell may leave open and other cells may settle.
type question struct {
	// proofs holds the trait that proves each answer, and phrases how to say it.
	proofs  []trait
	phrases []string
	open    trait
	// witness reports whether another column may speak on it.
	witness func(*evidence) bool
	doubt   string
	fix     string
}

var (
	markQuestion = question{
		[]trait{provesPoint, provesComma}, []string{"has a decimal point", "has a decimal comma"}, eitherMark, (*evidence).numeric,
		"may have a decimal mark or a thousands separator", `set decimal: "," or "."`,
	}
	orderQuestion = question{
		[]trait{provesDayFirst, provesMonthFirst, provesYearFirst}, []string{"has the day first", "has the month first", "has the year first"}, eitherOrder, (*evidence).temporal,
		"may have the day or the month first", "set date_order: dmy or mdy",
	}
)

const (
	unproven   = -1
	contradict = -2
)

// proven returns the one answer that the columns prove, or unproven, or contradict.
func (q question) proven(columns ...*evidence) int {
	answer := unproven
	for _, e := range columns {
		for i, proof := range q.proofs {
			if e.has(proof) && answer != unproven && answer != i {
				return contradict
			} else if e.has(proof) {
				answer = i
			}
		}
	}
	return answer
}

func (q question) contradiction(e *evidence) error {
	var found []int
	for i, proof := range q.proofs {
		if e.has(proof) {
			found = append(found, i)
		}
	}
	slices.SortFunc(found, func(a, b int) int { return cmp.Compare(e.first[q.proofs[a]].line, e.first[q.proofs[b]].line) })
	return fmt.Errorf("%s %s, but line %d %s; %s", e.first[q.proofs[found[1]]], q.phrases[found[1]], e.first[q.proofs[found[0]]].line, q.phrases[found[0]], q.fix)
}

// answer settles a question for one column of one file. It asks the column, then the file's other
// columns, then the fallback if there is one, and last the same column in the source's other files.
func (r *Reader) answer(ctx context.Context, q question, s *survey, column, fallback int) (int, error) {
	own := s.columns[s.positions[column]]
	switch answer := q.proven(own); {
	case answer == contradict:
		return 0, q.contradiction(own)
	case answer != unproven || !own.has(q.open):
		return max(answer, 0), nil
	}
	if slices.Contains(s.columns, nil) {
		if err := r.observe(ctx, s, true, nil); err != nil {
			return 0, err
		}
	}
	answer := q.proven(slices.DeleteFunc(slices.Clone(s.columns), func(e *evidence) bool { return !q.witness(e) })...)
	if answer < 0 {
		answer = fallback
	}
	if answer == unproven {
		var siblings []*evidence
		for _, other := range r.surveys {
			if other.separator == s.separator {
				siblings = append(siblings, other.columns[other.positions[column]])
			}
		}
		if answer = q.proven(siblings...); answer >= 0 {
			r.opened.notef("%s %s, as in the source's other files", own.first[q.open], q.phrases[answer])
		}
	}
	if answer < 0 {
		return 0, fmt.Errorf("%s %s, and no other cell settles it; %s", own.first[q.open], q.doubt, q.fix)
	}
	return answer, nil
}

// settleStyle decides how one column of one file writes its numbers or dates.
func (r *Reader) settleStyle(ctx context.Context, s *survey, column int) error {
	style, kind := &s.styles[column], r.fields[column].Type
	if kind.Numeric() && !style.markDeclared {
		fallback := unproven
		if s.separator == ',' || s.stored.Format == container.Workbook {
			fallback = int(point)
		}
		answer, err := r.answer(ctx, markQuestion, s, column, fallback)
		style.mark = decimalMark(answer)
		return err
	}
	if kind.Temporal() && !style.orderDeclared {
		answer, err := r.answer(ctx, orderQuestion, s, column, unproven)
		style.order = dateOrder(answer)
		return err
	}
	return nil
}

// declaredStyle returns what the project file says of the column at a position.
func (r *Reader) declaredStyle(p *part, position int) style {
	var c Column
	if i := slices.Index(p.positions, position); i >= 0 && len(r.source.Columns) > 0 {
		c = r.source.Columns[i]
	}
	return r.styleOf(c)
}

func (r *Reader) styleOf(c Column) style {
	mark, order := cmp.Or(c.Decimal, r.source.Decimal), cmp.Or(c.DateOrder, r.source.DateOrder)
	s := style{markDeclared: mark != "", orderDeclared: order != "", suffixes: c.Suffixes, missing: r.source.Missing, lastYear: r.lastYear}
	if mark == "," {
		s.mark = comma
	}
	s.order = dateOrder(max(slices.Index(dateOrderNames[:], order), 0))
	return s
}
