package ingest

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/table"
)

// join is the inner join of two tables, in the order of the first. A null key matches nothing.
type join struct {
	Op         string   `yaml:"op" doc:"The transform: join."`
	Table      string   `yaml:"table,required" doc:"The table whose rows and columns come first."`
	With       string   `yaml:"with,required" doc:"The table to match with it."`
	By         []string `yaml:"by,required" doc:"The columns that must be equal in both tables."`
	Refinement `yaml:",inline"`
}

func (j *join) Inputs() []Input {
	return []Input{{Key: "table", Table: j.Table}, {Key: "with", Table: j.With}}
}

func (j *join) Validate() error {
	return errors.Join(required("table", j.Table, "the first table"), required("with", j.With, "the second table"),
		required("by", strings.Join(j.By, ""), "the columns to match"), distinct("by", j.By), j.validate(j.By))
}

func (j *join) Apply(name string, inputs []*table.Table) (*table.Table, error) {
	left, right := inputs[0], inputs[1]
	leftKeys, leftErr := findKeys(left, j.By)
	rightKeys, rightErr := findKeys(right, j.By)
	if err := errors.Join(j.Validate(), leftErr, rightErr); err != nil {
		return nil, err
	}
	added := &table.Table{Columns: slices.DeleteFunc(slices.Clone(right.Columns), func(c *table.Column) bool { return slices.Contains(j.By, c.Name) })}
	if err := errors.Join(j.checkKeys(leftKeys, rightKeys), j.checkNames(left, added)); err != nil {
		return nil, err
	}
	groups, index := rightKeys.groups(right.Len())
	matched := make([]bool, len(groups))
	var leftRows, rightRows []int
	var key []byte
	for row := range left.Len() {
		key = leftKeys.appendKey(key[:0], row)
		g, ok := index[string(key)]
		if !ok || slices.ContainsFunc(leftKeys, func(c *table.Column) bool { return !c.Valid[row] }) {
			continue
		}
		if matched[g] && len(groups[g]) > 1 {
			return nil, fmt.Errorf("tables %s and %s both have several rows with %s, so the join would count them many times over; add a column to by, or remove the repeats",
				j.Table, j.With, leftKeys.describe(row))
		}
		matched[g] = true
		for _, partner := range groups[g] {
			leftRows, rightRows = append(leftRows, row), append(rightRows, partner)
		}
	}
	out := left.Take(leftRows)
	out.Name, out.Columns = name, append(out.Columns, added.Take(rightRows).Columns...)
	return j.finish(out)
}

func (j *join) checkKeys(left, right keyColumns) error {
	var errs []error
	for i, a := range left {
		switch b := right[i]; {
		case a.Type == b.Type, a.Type.Numeric() && b.Type.Numeric():
		case a.OddCell != "":
			errs = append(errs, blame("by", a.WrongType("type "+string(b.Type))))
		case b.OddCell != "":
			errs = append(errs, blame("by", b.WrongType("type "+string(a.Type))))
		default:
			errs = append(errs, blame("by", fmt.Errorf("column %q is of type %s in %s but %s in %s; declare the same type in both", a.Name, a.Type, j.Table, b.Type, j.With)))
		}
	}
	return errors.Join(errs...)
}

func (j *join) checkNames(left, added *table.Table) error {
	names := left.Names()
	var clashes []string
	for _, c := range added.Columns {
		if slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, c.Name) }) {
			clashes = append(clashes, c.Name)
		}
	}
	if clashes == nil {
		return nil
	}
	return blame("with", fmt.Errorf("tables %s and %s both have %s; list it under by, or rename it in one of them with columns or as", j.Table, j.With, strings.Join(clashes, ", ")))
}
