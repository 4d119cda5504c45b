package fits

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/table"
)

// rowGroup is the rows that share their by values.
type rowGroup struct {
	name string
	// first is a row that holds those values.
	first int
	rows  []int
	// leftOut counts the rows with a null in a needed column.
	leftOut int
}

// groups returns the groups in the order of their by values, and the number of rows that have a
// null among those and so belong to none. Without by there is always one group.
func (p *plan) groups() (groups []*rowGroup, ungrouped int, err error) {
	if p.parent != nil {
		return p.inheritedGroups()
	}
	named := map[string]*rowGroup{}
	var g *rowGroup
	if len(p.by) == 0 {
		g = &rowGroup{}
		groups = append(groups, g)
	}
	for _, row := range p.rows {
		if slices.ContainsFunc(p.by, func(c *table.Column) bool { return !c.Valid[row] }) {
			ungrouped++
			continue
		}
		if g == nil || p.compare(g.first, row) != 0 {
			name := p.groupName(row)
			if g = named[name]; g == nil {
				g = &rowGroup{name: name, first: row}
				named[name], groups = g, append(groups, g)
			} else if p.compare(g.first, row) != 0 {
				return nil, 0, fmt.Errorf("two groups are both named %q, because their by values contain a slash; derive columns without one", name)
			}
		}
		p.add(g, row)
	}
	slices.SortFunc(groups, func(a, b *rowGroup) int { return p.compare(a.first, b.first) })
	return groups, ungrouped, nil
}

// inheritedGroups returns the other fit's groups, with the rows that it used and where keeps.
func (p *plan) inheritedGroups() ([]*rowGroup, int, error) {
	if err := p.counted.ready(); err != nil {
		return nil, 0, err
	}
	groups, _, err := p.parent.groups()
	for _, g := range groups {
		rows := g.rows
		g.rows, g.leftOut = nil, 0
		for _, row := range rows {
			if _, kept := slices.BinarySearch(p.rows, row); kept && p.counted.uses(g.name, row) && (p.parent.uses == nil || p.parent.uses(row)) {
				p.add(g, row)
			}
		}
	}
	return groups, 0, err
}

func (p *plan) add(g *rowGroup, row int) {
	if p.complete(row) {
		g.rows = append(g.rows, row)
	} else {
		g.leftOut++
	}
}

func (p *plan) groupName(row int) string {
	parts := make([]string, len(p.by))
	for i, c := range p.by {
		if parts[i] = c.Format(row); c.Type == table.Number && c.Floats[row] == 0 {
			parts[i] = "0" // −0 belongs with 0.
		}
	}
	return strings.Join(parts, "/")
}

// compare orders two rows by their by values, each in the order of its type.
func (p *plan) compare(a, b int) int {
	for _, c := range p.by {
		var order int
		switch c.Type {
		case table.Text:
			order = bytes.Compare(c.Text(a), c.Text(b))
		case table.Number:
			order = cmp.Compare(c.Floats[a], c.Floats[b])
		default:
			order = cmp.Compare(c.Ints[a], c.Ints[b])
		}
		if order != 0 {
			return order
		}
	}
	return 0
}
