package ingest

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/table"
)

// Transform computes a table from other tables.
type Transform interface {
	// Validate checks all that can be checked without the inputs.
	Validate() error
	// Inputs lists the tables that the transform reads.
	Inputs() []Input
	// Apply returns the table called name, given the inputs in the order of Inputs. On inputs with
	// no rows it returns the result's fields, or each *SettingError that it ever would.
	Apply(name string, inputs []*table.Table) (*table.Table, error)
}

// Input is a table that a transform reads, and the setting that names it.
type Input struct{ Key, Table string }

var transforms = map[string]func() Transform{
	"group":        func() Transform { return &grouping{} },
	"hours_clause": func() Transform { return &hoursClause{} },
	"index":        func() Transform { return &indexation{} },
	"join":         func() Transform { return &join{} },
	"returns":      func() Transform { return &returns{} },
}

// NewTransform returns a pointer to the empty settings of an op, and false if there is no such op.
func NewTransform(op string) (Transform, bool) {
	create, ok := transforms[op]
	if !ok {
		return nil, false
	}
	return create(), true
}

// TransformOps returns the ops in alphabetical order.
func TransformOps() []string { return slices.Sorted(maps.Keys(transforms)) }

func required(key, value, what string) error {
	if value == "" {
		return blame(key, errors.New("name "+what))
	}
	return nil
}

func distinct(key string, names []string) error {
	for i, name := range names {
		if slices.Contains(names[:i], name) {
			return blame(key, fmt.Errorf("%q is listed twice; remove one", name))
		}
	}
	return nil
}

// keyColumns are the columns by which rows are grouped or matched.
type keyColumns []*table.Column

func findKeys(t *table.Table, by []string) (keyColumns, error) {
	keys, errs := make(keyColumns, len(by)), make([]error, len(by))
	for i, name := range by {
		var err error
		keys[i], err = t.Column(name)
		errs[i] = blame("by", err)
	}
	return keys, errors.Join(errs...)
}

// appendKey appends bytes that are equal for two rows exactly if their keys are. 3.0 equals 3.
func (k keyColumns) appendKey(key []byte, row int) []byte {
	for _, c := range k {
		switch {
		case !c.Valid[row]:
			key = append(key, 'n')
		case c.Type == table.Text:
			key = append(binary.AppendUvarint(append(key, 't'), uint64(len(c.Text(row)))), c.Text(row)...)
		case c.Type != table.Number:
			key = binary.AppendVarint(append(key, 'i'), c.Ints[row])
		case c.Floats[row] == math.Trunc(c.Floats[row]) && math.Abs(c.Floats[row]) < 1<<63:
			key = binary.AppendVarint(append(key, 'i'), int64(c.Floats[row]))
		default:
			key = binary.AppendUvarint(append(key, 'f'), math.Float64bits(c.Floats[row]))
		}
	}
	return key
}

// groups returns the rows of each key in the order of first appearance, and each key's place in it.
func (k keyColumns) groups(rows int) (groups [][]int, index map[string]int) {
	index = make(map[string]int)
	var key []byte
	for row := range rows {
		key = k.appendKey(key[:0], row)
		g, ok := index[string(key)]
		if !ok {
			g, groups = len(groups), append(groups, nil)
			index[string(key)] = g
		}
		groups[g] = append(groups[g], row)
	}
	return groups, index
}

// describe quotes a row's key, as in `ticker "AIG" and date "2020-01-31"`.
func (k keyColumns) describe(row int) string {
	parts := make([]string, len(k))
	for i, c := range k {
		parts[i] = fmt.Sprintf("%s %q", c.Name, c.Format(row))
	}
	return strings.Join(parts, " and ")
}
