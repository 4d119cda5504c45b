package expression

import (
	"fmt"

	"github.com/expr-lang/expr/ast"

	"github.com/tailrace/tailrace/internal/table"
)

// compiler turns a syntax tree into terms, and records the columns that they read.
type compiler struct {
	schema  *table.Table
	columns []string
}

func (c *compiler) compile(node ast.Node) (*term, error) {
	x, err := c.term(node)
	if err != nil {
		return nil, err
	}
	x.source = node.String()
	return x, nil
}

func (c *compiler) compileAll(nodes ...ast.Node) ([]*term, error) {
	terms := make([]*term, len(nodes))
	for i, node := range nodes {
		var err error
		if terms[i], err = c.compile(node); err != nil {
			return nil, err
		}
	}
	return terms, nil
}

func (c *compiler) term(node ast.Node) (*term, error) {
	switch n := node.(type) {
	case *ast.NilNode:
		return null(untyped), nil
	case *ast.IntegerNode:
		return constant(table.Integer, func(c *table.Column) { c.AppendInt(int64(n.Value)) }), nil
	case *ast.FloatNode:
		return constant(table.Number, func(c *table.Column) { c.AppendFloat(n.Value) }), nil
	case *ast.BoolNode:
		return constant(table.Boolean, func(c *table.Column) { c.AppendBool(n.Value) }), nil
	case *ast.StringNode:
		x := constant(table.Text, func(c *table.Column) { c.AppendText([]byte(n.Value)) })
		x.quoted = &n.Value
		return x, nil
	case *ast.IdentifierNode:
		return c.column(n.Value)
	case *ast.UnaryNode:
		return c.unary(n)
	case *ast.BinaryNode:
		return c.binary(n)
	case *ast.ConditionalNode:
		parts, err := c.compileAll(n.Cond, n.Exp1, n.Exp2)
		if err != nil {
			return nil, err
		}
		return choice(parts[0], parts[1], parts[2])
	case *ast.BuiltinNode:
		return c.call(n.Name, n.Arguments)
	case *ast.CallNode:
		if name, ok := n.Callee.(*ast.IdentifierNode); ok {
			return c.call(name.Value, n.Arguments)
		}
	}
	return nil, fmt.Errorf("%s is not supported; use columns, literals, operators and functions", node)
}

func (c *compiler) column(name string) (*term, error) {
	column, err := c.schema.Column(name)
	if err != nil {
		if name == "null" || name == "NULL" {
			return nil, fmt.Errorf("no column %q; a missing value is written nil", name)
		}
		return nil, err
	}
	c.columns = append(c.columns, name)
	position := c.schema.Index(name)
	return &term{Field: column.Field, eval: func(t *table.Table, _ []bool) (*table.Column, error) { return t.Columns[position], nil }}, nil
}

func (c *compiler) unary(n *ast.UnaryNode) (*term, error) {
	x, err := c.compile(n.Node)
	switch {
	case err != nil:
		return nil, err
	case n.Operator == "not" || n.Operator == "!":
		return negation(x)
	case !x.Type.Numeric():
		return nil, x.wrongType("a number")
	case n.Operator == "+":
		return x, nil
	}
	zero := constant(table.Integer, func(c *table.Column) { c.AppendInt(0) })
	zero.source = "0"
	return arithmetic("-", zero, x)
}

func (c *compiler) binary(n *ast.BinaryNode) (*term, error) {
	if n.Operator == "in" {
		list, ok := n.Right.(*ast.ArrayNode)
		if !ok || len(list.Nodes) == 0 {
			return nil, fmt.Errorf(`%s needs a list of values, such as in ["a", "b"]`, n)
		}
		terms, err := c.compileAll(append([]ast.Node{n.Left}, list.Nodes...)...)
		if err != nil {
			return nil, err
		}
		return membership(terms[0], terms[1:])
	}
	sides, err := c.compileAll(n.Left, n.Right)
	if err != nil {
		return nil, err
	}
	a, b := sides[0], sides[1]
	switch n.Operator {
	case "and", "&&":
		return connective(0, a, b)
	case "or", "||":
		return connective(1, a, b)
	case "==", "!=", "<", "<=", ">", ">=":
		return comparison(n.Operator, a, b)
	case "contains", "startsWith", "endsWith", "matches":
		return textTest(n.Operator, a, b)
	case "??":
		return coalesce(a, b)
	case "+", "-", "*", "/", "%", "**", "^":
		return arithmetic(n.Operator, a, b)
	}
	return nil, fmt.Errorf("the operator %s is not supported", n.Operator)
}
