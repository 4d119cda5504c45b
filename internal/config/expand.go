package config

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/suggest"
)

var varReference = regexp.MustCompile(`\$?\$\{([^{}]*)\}`)

// Expander replaces ${name} by a var and ${env.NAME} by the environment. $${ stands for a plain ${.
type Expander struct {
	Vars      map[string]*Node
	LookupEnv func(string) (string, bool)
	// Environment lists the values that were taken from the environment.
	Environment []Secret
	Problems    []Problem
	open        []string
}

// Secret is a value from the environment, and the reference that stands for it in public.
type Secret struct{ Value, Reference string }

// Expand returns the tree at path with its references replaced. A scalar that is exactly one
// reference takes the var's whole value, which may be a list or a map.
func (x *Expander) Expand(n *Node, path string) *Node {
	out := *n
	out.Items, out.Entries = slices.Clone(n.Items), slices.Clone(n.Entries)
	for i, item := range out.Items {
		out.Items[i] = x.Expand(item, path)
	}
	for i, e := range out.Entries {
		out.Entries[i].Value = x.Expand(e.Value, Join(path, e.Key))
	}
	var text, public strings.Builder
	done := 0
	for _, at := range varReference.FindAllStringSubmatchIndex(n.Text, -1) {
		value := Text(n.Text[at[0]+1:at[1]], n.Line)
		if n.Text[at[0]+1] != '$' {
			value = x.lookup(n.Text[at[2]:at[3]], n.Line, path)
		}
		if value.Kind != Scalar {
			if at[0] == 0 && at[1] == len(n.Text) {
				return value
			}
			x.refuse(n.Line, path, "%s is not a single value, so it cannot stand inside text", n.Text[at[0]:at[1]])
		}
		if text.Len() > MaxBytes {
			x.refuse(n.Line, path, "the value grows past %d MB; use fewer vars in it", MaxBytes>>20)
			return n
		}
		text.WriteString(n.Text[done:at[0]] + value.Text)
		if value.Public == "" {
			public.WriteString(n.Text[done:at[0]] + value.Text)
		} else {
			public.WriteString(n.Text[done:at[0]] + value.Public)
		}
		done = at[1]
	}
	out.Text = text.String() + n.Text[done:]
	if text.String() != public.String() {
		out.Public = public.String() + n.Text[done:]
	}
	return &out
}

func (x *Expander) lookup(name string, line int, path string) *Node {
	if variable, ok := strings.CutPrefix(name, "env."); ok {
		value, set := x.LookupEnv(variable)
		if !set {
			return x.refuse(line, path, "the environment variable %s is not set; export it before the run", variable)
		}
		secret := Secret{Value: value, Reference: "${" + name + "}"}
		x.Environment = append(x.Environment, secret)
		return &Node{Kind: Scalar, Line: line, Text: value, Public: secret.Reference}
	}
	value, ok := x.Vars[name]
	switch {
	case !ok:
		return x.refuse(line, path, "no var %q under vars; %s", name, suggest.Hint(name, slices.Sorted(maps.Keys(x.Vars))))
	case value.Kind == Null:
		return x.refuse(line, path, "the var %q has no value; pass --var %s=VALUE", name, name)
	case slices.Contains(x.open, name):
		return x.refuse(line, path, "the var %q is defined by itself (%s); give one of them a plain value", name, strings.Join(x.open, " → "))
	case len(x.open) >= maxVarDepth:
		return x.refuse(line, path, "vars are nested more than %d deep; write some of them out", maxVarDepth)
	}
	x.open = append(x.open, name)
	defer func() { x.open = x.open[:len(x.open)-1] }()
	return x.Expand(value, path)
}

// maxVarDepth keeps vars that each use several others from growing exponentially.
const maxVarDepth = 5

func (x *Expander) refuse(line int, path, format string, args ...any) *Node {
	x.Problems = append(x.Problems, Problem{Line: line, Path: path, Message: fmt.Sprintf(format, args...)})
	return Text("", line)
}
