// Package config reads YAML into a tree that remembers its lines, and fills typed settings from that
// tree. It knows no key of the project file.
package config

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Kind tells the shapes of a Node apart.
type Kind int

// The shapes of a Node.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

// Node is a YAML value with anchors and merges resolved. Nodes are shared, so never changed.
type Node struct {
	Kind Kind
	// Line is 0 for a value that came from the command line.
	Line    int
	Text    string
	Items   []*Node
	Entries []Entry
	// Public is Text with the environment's values left as ${env.NAME}; empty when there are none.
	Public string
}

// Entry is one key of a map.
type Entry struct {
	Key   string
	Line  int
	Value *Node
}

// Text returns a scalar.
func Text(text string, line int) *Node { return &Node{Kind: Scalar, Text: text, Line: line} }

// Get returns the value of a key, or nil if it is absent or null.
func (n *Node) Get(key string) *Node {
	if n == nil {
		return nil
	}
	for _, e := range n.Entries {
		if e.Key == key && e.Value.Kind != Null {
			return e.Value
		}
	}
	return nil
}

// Without returns a copy of a map that lacks the keys.
func (n *Node) Without(keys ...string) *Node {
	out := *n
	out.Entries = slices.DeleteFunc(slices.Clone(n.Entries), func(e Entry) bool { return slices.Contains(keys, e.Key) })
	return &out
}

// With returns a copy of the tree in which the dotted path holds value. Missing maps on the way
// are made, and a number in the path picks a list's item, counted from 0.
func (n *Node) With(path string, value *Node) (*Node, error) {
	key, rest, deeper := strings.Cut(path, ".")
	if key == "" {
		return nil, fmt.Errorf("the path has an empty part; write it like treaties.layer.limit")
	}
	replace := func(old *Node) (*Node, error) {
		if !deeper {
			return value, nil
		}
		return old.With(rest, value)
	}
	out := Node{Kind: Map, Line: value.Line}
	if n != nil && n.Kind != Null {
		out = *n
	}
	var err error
	switch out.Kind {
	case List:
		i, notNumber := strconv.Atoi(key)
		if notNumber != nil || i < 0 || i >= len(out.Items) {
			return nil, fmt.Errorf("%q is no position in a list of %d; positions start at 0", key, len(out.Items))
		}
		out.Items = slices.Clone(out.Items)
		out.Items[i], err = replace(out.Items[i])
	case Map:
		out.Entries = slices.Clone(out.Entries)
		i := slices.IndexFunc(out.Entries, func(e Entry) bool { return e.Key == key })
		if i < 0 {
			i, out.Entries = len(out.Entries), append(out.Entries, Entry{Key: key, Line: value.Line})
		}
		if !deeper {
			out.Entries[i].Line = value.Line
		}
		out.Entries[i].Value, err = replace(out.Entries[i].Value)
	default:
		return nil, fmt.Errorf("cannot set %q inside the single value %q; replace that value whole", key, out.Text)
	}
	return &out, err
}

// LineOf returns the line of the dotted path, or of as much of it as exists.
func (n *Node) LineOf(path string) int {
	line := n.Line
	for key := range strings.SplitSeq(path, ".") {
		if i := slices.IndexFunc(n.Entries, func(e Entry) bool { return e.Key == key }); i >= 0 {
			line, n = n.Entries[i].Line, n.Entries[i].Value
		} else if i, err := strconv.Atoi(key); err == nil && i >= 0 && i < len(n.Items) {
			line, n = n.Items[i].Line, n.Items[i]
		} else {
			break
		}
	}
	return line
}

// JSON returns the tree in order, with every scalar as a string, free of layout and comments.
func (n *Node) JSON() []byte { return n.appendJSON(nil, false) }

// PublicJSON is JSON without the environment's values.
func (n *Node) PublicJSON() []byte { return n.appendJSON(nil, true) }

func (n *Node) appendJSON(out []byte, public bool) []byte {
	switch n.Kind {
	case Scalar:
		if public && n.Public != "" {
			return appendString(out, n.Public)
		}
		return appendString(out, n.Text)
	case List:
		out = append(out, '[')
		for _, item := range n.Items {
			out = append(item.appendJSON(out, public), ',')
		}
		return append(bytes.TrimSuffix(out, []byte{','}), ']')
	case Map:
		out = append(out, '{')
		for _, e := range n.Entries {
			out = append(e.Value.appendJSON(append(appendString(out, e.Key), ':'), public), ',')
		}
		return append(bytes.TrimSuffix(out, []byte{','}), '}')
	default:
		return append(out, "null"...)
	}
}

func appendString(out []byte, text string) []byte {
	quoted, _ := json.Marshal(text) //nolint:errchkjson // a string always marshals
	return append(out, quoted...)
}

// Unplaced returns a copy of the tree that stands on no line of the file.
func (n *Node) Unplaced() *Node {
	out := &Node{Kind: n.Kind, Text: n.Text, Public: n.Public}
	for _, item := range n.Items {
		out.Items = append(out.Items, item.Unplaced())
	}
	for _, e := range n.Entries {
		out.Entries = append(out.Entries, Entry{Key: e.Key, Value: e.Value.Unplaced()})
	}
	return out
}
