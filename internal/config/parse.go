package config

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	// MaxBytes is the size of the largest file that Parse takes.
	MaxBytes = 8 << 20
	// maxValues bounds the tree with its aliases written out, which can grow exponentially.
	maxValues = 2_000_000
	// maxBrackets bounds nesting, on which the parser's time grows quadratically.
	maxBrackets = 200
)

// Parse reads one YAML document, in UTF-8 or, after a byte-order mark, UTF-16.
func Parse(source []byte) (root *Node, problems []Problem) {
	fail := func(line int, message string) (*Node, []Problem) {
		return nil, []Problem{{Line: line, Message: message}}
	}
	if len(source) > MaxBytes {
		return fail(1, fmt.Sprintf("the file is larger than %d MB; split the project", MaxBytes>>20))
	}
	source, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), source)
	if err != nil {
		return fail(1, err.Error())
	}
	source = bytes.ReplaceAll(bytes.ReplaceAll(source, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	lines := strings.Split(string(source), "\n")
	depth := 0
	for i, line := range lines {
		if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
			return fail(i+1, "this line is not UTF-8 text; save the file as UTF-8")
		}
		if depth += strings.Count(line, "[") + strings.Count(line, "{") - strings.Count(line, "]") - strings.Count(line, "}"); depth > maxBrackets {
			return fail(i+1, fmt.Sprintf("more than %d brackets are open; close them", maxBrackets))
		}
	}
	defer func() {
		if recover() != nil { // the parser panics on some malformed documents
			root, problems = fail(1, "this is not valid YAML; check its brackets, quotes and indentation")
		}
	}()
	file, err := parser.ParseBytes(source, 0)
	if err != nil {
		return fail(explainSyntax(err, lines))
	}
	documents := slices.DeleteFunc(file.Docs, func(d *ast.DocumentNode) bool { return d.Body == nil || d.Body.Type() == ast.DirectiveType })
	if len(documents) == 0 {
		return &Node{Line: 1}, nil
	}
	if len(documents) > 1 {
		return fail(lineOf(documents[1].Body), "a second YAML document starts here; remove the --- line above")
	}
	c := converter{anchors: map[string]anchored{}}
	root = c.convert(documents[0].Body)
	if c.values > maxValues {
		return fail(1, fmt.Sprintf("with its aliases written out the file holds more than %d values; use fewer", maxValues))
	}
	return root, c.problems
}

func explainSyntax(err error, lines []string) (line int, message string) {
	line, message = 1, err.Error()
	if syntax, ok := errors.AsType[yaml.Error](err); ok && syntax.GetToken() != nil {
		line, message = syntax.GetToken().Position.Line, syntax.GetMessage()
	}
	fix := "check the indentation, quotes and brackets"
	switch {
	case strings.Contains(message, "already defined"):
		fix = "remove or rename one of the two"
	case line < 1 || line > len(lines):
	case strings.Contains(lines[line-1], "${"):
		fix = `inside { } or [ ], put a value with ${...} in quotes`
	case strings.Contains(lines[line-1], "\t"):
		fix = "indent with spaces, not tabs"
	}
	return line, fmt.Sprintf("not valid YAML: %s; %s", message, fix)
}

type anchored struct {
	node   *Node
	values int
}

type converter struct {
	anchors  map[string]anchored
	values   int
	problems []Problem
}

func lineOf(n ast.Node) int { return n.GetToken().Position.Line }

func (c *converter) refuse(n ast.Node, message string) *Node {
	c.problems = append(c.problems, Problem{Line: lineOf(n), Message: message})
	return &Node{Line: lineOf(n)}
}

func (c *converter) convert(from ast.Node) *Node {
	c.values++
	switch n := from.(type) {
	case *ast.NullNode:
		return &Node{Line: lineOf(n)}
	case *ast.StringNode:
		return Text(n.Value, lineOf(n))
	case *ast.LiteralNode:
		return Text(n.Value.Value, lineOf(n))
	case *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.InfinityNode, *ast.NanNode:
		return Text(n.GetToken().Value, lineOf(n))
	case *ast.AnchorNode:
		before := c.values
		value := c.convert(n.Value)
		c.anchors[n.Name.GetToken().Value] = anchored{value, c.values - before}
		return value
	case *ast.AliasNode:
		name := n.Value.GetToken().Value
		anchor, ok := c.anchors[name]
		if !ok {
			return c.refuse(n, fmt.Sprintf("no anchor &%s stands above; define it, or quote a value that starts with *", name))
		}
		c.values = min(c.values+anchor.values, 2*maxValues)
		return anchor.node
	case *ast.SequenceNode:
		list := &Node{Kind: List, Line: lineOf(n)}
		for _, item := range n.Values {
			list.Items = append(list.Items, c.convert(item))
		}
		return list
	case *ast.MappingNode:
		return c.mapping(lineOf(n), n.Values)
	case *ast.MappingValueNode:
		return c.mapping(lineOf(n), []*ast.MappingValueNode{n})
	default:
		return c.refuse(n, fmt.Sprintf("%q is YAML that project files do not use; put the value in quotes", n.GetToken().Value))
	}
}

// mapping resolves merges: a map's own keys win, then the earlier of the merged maps.
func (c *converter) mapping(line int, pairs []*ast.MappingValueNode) *Node {
	var merged, own []Entry
	for _, pair := range pairs {
		value := c.convert(pair.Value)
		if pair.Key.IsMergeKey() {
			for _, source := range append([]*Node{value}, value.Items...) {
				if source.Kind == Scalar {
					c.refuse(pair.Key, "<< merges maps only; point it at an anchored map")
				}
				merged = append(merged, source.Entries...)
			}
			continue
		}
		key := c.convert(pair.Key)
		if key.Kind != Scalar {
			c.refuse(pair.Key, "this key is not plain text; put it in quotes")
		}
		own = append(own, Entry{Key: key.Text, Line: lineOf(pair.Key), Value: value})
	}
	out, seen := &Node{Kind: Map, Line: line}, map[string]bool{}
	for _, e := range own {
		if seen[e.Key] {
			c.problems = append(c.problems, Problem{Line: e.Line, Message: fmt.Sprintf("the key %q stands twice; remove or rename one", e.Key)})
		}
		seen[e.Key] = true
	}
	for _, e := range merged {
		if !seen[e.Key] {
			seen[e.Key], out.Entries = true, append(out.Entries, e)
		}
	}
	out.Entries = append(out.Entries, own...)
	return out
}
