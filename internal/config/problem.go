package config

import (
	"regexp"
	"strings"
)

// Problem is a fault at one place in a YAML file.
type Problem struct {
	Line int
	// Path is the dotted key, or empty for the file as a whole.
	Path    string
	Message string
}

// Join extends a dotted path.
func Join(path, key string) string {
	if path == "" || key == "" {
		return path + key
	}
	return path + "." + key
}

var keyPrefix = regexp.MustCompile(`^([\pL\pN_.-]+): `)

// Locate turns the error of a Validate method into problems. The error may be joined, and each
// part may start with a "dotted.key: " that is relative to node, which stands at path.
func Locate(node *Node, path string, err error) []Problem {
	var problems []Problem
	for _, part := range Split(err) {
		key, message := "", part.Error()
		if match := keyPrefix.FindStringSubmatch(message); match != nil {
			key, message = match[1], strings.TrimPrefix(message, match[0])
		}
		problems = append(problems, Problem{Line: node.LineOf(key), Path: Join(path, key), Message: message})
	}
	return problems
}

// Split returns the parts of a joined error, at any depth.
func Split(err error) []error {
	if err == nil {
		return nil
	}
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return []error{err}
	}
	var parts []error
	for _, part := range joined.Unwrap() {
		parts = append(parts, Split(part)...)
	}
	return parts
}
