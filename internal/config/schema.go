package config

import (
	"encoding"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
)

// Schema is a JSON Schema of draft 7, the latest that editors widely read. The zero value allows anything.
type Schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Ref         string             `json:"$ref,omitempty"`
	Description string             `json:"description,omitempty"`
	Type        []string           `json:"type,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Pattern     string             `json:"pattern,omitempty"`
	Items       *Schema            `json:"items,omitempty"`
	Properties  map[string]*Schema `json:"properties,omitempty"`
	Others      *Schema            `json:"additionalProperties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	AnyOf       []*Schema          `json:"anyOf,omitempty"`
	AllOf       []*Schema          `json:"allOf,omitempty"`
	If          *Schema            `json:"if,omitempty"`
	Then        *Schema            `json:"then,omitempty"`
	Else        *Schema            `json:"else,omitempty"`
	Definitions map[string]*Schema `json:"definitions,omitempty"`
	// never allows nothing.
	never bool
}

// MarshalJSON writes a schema that allows nothing as false, which editors report as an unknown key.
func (s *Schema) MarshalJSON() ([]byte, error) {
	if s.never {
		return []byte("false"), nil
	}
	type plain Schema
	return json.Marshal((*plain)(s))
}

func typed(types ...string) *Schema { return &Schema{Type: types} }

func anyOf(choices ...*Schema) *Schema { return &Schema{AnyOf: choices} }

func defined(name string) *Schema { return &Schema{Ref: "#/definitions/" + name} }

// ListOf describes a list of items.
func ListOf(item *Schema) *Schema { return &Schema{Type: []string{"array"}, Items: item} }

// MapOf describes a map from any names to values.
func MapOf(value *Schema) *Schema { return &Schema{Type: []string{"object"}, Others: value} }

// Optional describes a value that takes one of the forms, or is a ${var} or null.
func Optional(doc string, forms ...*Schema) *Schema {
	return &Schema{Description: doc, AnyOf: append(slices.Clip(forms), defined("var"), typed("null"))}
}

// When applies then to a map whose key has such a value.
func When(key string, value, then *Schema) *Schema {
	return &Schema{If: &Schema{Required: []string{key}, Properties: map[string]*Schema{key: value}}, Then: then}
}

// Choice describes a map whose key names one of the kinds, and so decides its other keys.
func Choice(key, doc string, kinds map[string]*Schema) *Schema {
	names := slices.Sorted(maps.Keys(kinds))
	s := typed("object")
	s.Required = []string{key}
	s.Properties = map[string]*Schema{key: {Description: doc, AnyOf: []*Schema{{Enum: names}, defined("var")}}}
	for _, name := range names {
		s.AllOf = append(s.AllOf, When(key, &Schema{Enum: []string{name}}, kinds[name]))
	}
	return s
}

// Describer describes what Decode accepts. It knows keys and types, and nothing of a Validate method.
type Describer struct {
	definitions map[string]*Schema
	// references says whether values may refer to fits and tables.
	references bool
}

// NewDescriber returns a Describer of settings that refer to no fit or table.
func NewDescriber() Describer {
	// The decoder reads text, so a quoted number or 1_000 is a number too.
	digits := &Schema{Type: []string{"string"}, Pattern: decimal.String()}
	return Describer{definitions: map[string]*Schema{
		"var":     {Type: []string{"string"}, Pattern: `\$\{[^{}]+\}`},
		"number":  anyOf(typed("number"), digits),
		"integer": anyOf(typed("integer"), digits),
	}}
}

// WithReferences returns a Describer of settings that are decoded with a Resolver.
func (d Describer) WithReferences() Describer { return Describer{d.definitions, true} }

// Document returns root with its dialect and the definitions that it refers to.
func (d Describer) Document(root *Schema) *Schema {
	out := *root
	out.Dialect, out.Definitions = "http://json-schema.org/draft-07/schema#", d.definitions
	return &out
}

// Value describes a value of the type.
func (d Describer) Value(t reflect.Type) *Schema {
	single := typed("string", "number", "boolean")
	if t == reflect.TypeFor[*Node]() {
		return &Schema{}
	}
	if reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) {
		if t.Kind() == reflect.Struct && len(fieldsOf(t)) > 0 {
			return anyOf(single, d.definition(t))
		}
		return single
	}
	switch t.Kind() {
	case reflect.Pointer:
		return d.Value(t.Elem())
	case reflect.Struct:
		return d.definition(t)
	case reflect.Slice:
		item := d.Value(t.Elem())
		if t.Elem().Kind() == reflect.Struct {
			if _, named := fieldsOf(t.Elem()).with("key"); named {
				return MapOf(Optional("", item))
			}
		}
		return anyOf(ListOf(anyOf(item, defined("var"))), item)
	case reflect.String:
		return single
	case reflect.Bool:
		return typed("boolean")
	case reflect.Float64:
		if d.references {
			return anyOf(defined("number"), Describer{definitions: d.definitions}.definition(reflect.TypeFor[parameterReference]()))
		}
		return defined("number")
	default:
		return defined("integer")
	}
}

// definition describes a struct once, under its name, so that it may contain itself.
func (d Describer) definition(t reflect.Type) *Schema {
	if t.Name() == "" {
		return d.Struct(t, nil)
	}
	name := t.String()
	if d.references {
		name += ".with_references"
	}
	if d.definitions[name] == nil {
		d.definitions[name] = &Schema{}
		d.definitions[name] = d.Struct(t, nil)
	}
	return defined(name)
}

// Struct describes a struct with its shorthands. The extra keys add to its own, or replace them.
func (d Describer) Struct(t reflect.Type, extra map[string]*Schema) *Schema {
	all := fieldsOf(t)
	forms := []*Schema{d.kinds(t, extra)}
	for _, option := range []string{"scalar", "list"} {
		if f, ok := all.with(option); ok {
			forms = append(forms, d.field(t, f))
		}
	}
	if len(forms) == 1 {
		return forms[0]
	}
	return anyOf(forms...)
}

func (d Describer) kinds(t reflect.Type, extra map[string]*Schema) *Schema {
	all := fieldsOf(t)
	of := func(kind string) *Schema {
		return d.keys(t, slices.DeleteFunc(slices.Clone(all), func(f field) bool { return !f.appliesTo(kind) }), extra)
	}
	kind, ok := all.with("kind")
	if !ok {
		return of("")
	}
	kinds := map[string]*Schema{}
	for _, name := range kind.enum {
		kinds[name] = of(name)
	}
	s := Choice(kind.key, docOf(t, kind), kinds)
	if !kind.has("required") {
		s.Required = nil
		s.AllOf = append(s.AllOf, &Schema{If: &Schema{Required: []string{kind.key}}, Else: of("")})
	}
	if !d.references || kind.key != "model" {
		return s
	}
	// The fit supplies the model and its keys, any of which may be replaced.
	fitted := Describer{definitions: d.definitions}.Struct(reflect.TypeFor[fitReference](), d.object(t, all, extra).Properties)
	return anyOf(s, fitted)
}

// keys describes a map of the fields, whose lists may be the columns of a table.
func (d Describer) keys(t reflect.Type, applicable fields, extra map[string]*Schema) *Schema {
	written := d.object(t, applicable, extra)
	if _, tabular := applicable.with("column"); !tabular || !d.references {
		return written
	}
	columns := Describer{definitions: d.definitions}.Struct(reflect.TypeFor[tableReference](), written.Properties)
	columns.Required = append(columns.Required, written.Required...)
	for _, f := range applicable {
		if f.has("column") {
			columns.Properties[f.key] = &Schema{Description: docOf(t, f) + " Beside table, the name of a column.", Type: []string{"string", "null"}}
		}
	}
	return anyOf(written, columns)
}

func (d Describer) object(t reflect.Type, applicable fields, extra map[string]*Schema) *Schema {
	s := MapOf(&Schema{never: true})
	s.Properties = map[string]*Schema{}
	for _, f := range applicable {
		if f.key == "" {
			continue
		}
		value := Optional(docOf(t, f), d.field(t, f))
		if same := s.Properties[f.key]; same != nil { // two kinds give one key different types
			value.AnyOf = append(value.AnyOf, same)
		}
		s.Properties[f.key] = value
		if f.has("required") && !slices.Contains(s.Required, f.key) {
			s.Required = append(s.Required, f.key)
		}
	}
	maps.Copy(s.Properties, extra)
	return s
}

func (d Describer) field(t reflect.Type, f field) *Schema {
	declared := t.FieldByIndex(f.index).Type
	if len(f.enum) == 0 {
		return d.Value(declared)
	}
	one := &Schema{Enum: f.enum}
	if declared.Kind() == reflect.Slice {
		return anyOf(one, ListOf(anyOf(one, defined("var"))))
	}
	return one
}

func docOf(t reflect.Type, f field) string { return t.FieldByIndex(f.index).Tag.Get("doc") }
