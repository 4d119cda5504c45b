package config

import (
	"reflect"
	"slices"
	"strings"
	"sync"
)

// field is one key of a settings struct, as its tags describe it.
//
//	yaml:"key,option,…"  the key, and any of:
//	    required  the key must be present
//	    inline    the fields of this struct count as the outer one's
//	    key       takes the entry's name, when a slice of the struct is written as a map
//	    scalar    takes the value, when a single value stands for the whole struct
//	    list      takes the value, when a list stands for the whole struct
//	    kind      its value decides which other keys apply
//	    column    names a column when the map has a table key; otherwise a list
//	enum:"a b"           the values that it may take
//	of:"a b"             the kinds that it applies to
//	doc:"…"              what it means
type field struct {
	key     string
	index   []int
	options []string
	enum    []string
	of      []string
}

func (f field) has(option string) bool { return slices.Contains(f.options, option) }

func (f field) appliesTo(kind string) bool { return len(f.of) == 0 || slices.Contains(f.of, kind) }

type fields []field

func (fs fields) with(option string) (field, bool) {
	i := slices.IndexFunc(fs, func(f field) bool { return f.has(option) })
	if i < 0 {
		return field{}, false
	}
	return fs[i], true
}

var fieldCache sync.Map

func fieldsOf(t reflect.Type) fields {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.(fields) //nolint:errcheck // only fields are stored
	}
	var all fields
	for i := range t.NumField() {
		declared := t.Field(i)
		tag, tagged := declared.Tag.Lookup("yaml")
		if !tagged || tag == "-" {
			continue
		}
		parts := strings.Split(tag, ",")
		f := field{
			key: parts[0], options: parts[1:], index: []int{i},
			enum: strings.Fields(declared.Tag.Get("enum")), of: strings.Fields(declared.Tag.Get("of")),
		}
		if !f.has("inline") {
			all = append(all, f)
			continue
		}
		for _, inner := range fieldsOf(declared.Type) {
			inner.index = append([]int{i}, inner.index...)
			if len(inner.of) == 0 {
				inner.of = f.of
			}
			all = append(all, inner)
		}
	}
	fieldCache.Store(t, all)
	return all
}
