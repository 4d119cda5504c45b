package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/reports"
)

// sourceEntry is a source given on the command line.
type sourceEntry struct {
	name   string
	source ingest.Source
	// written is the entry as a project file would hold it, with ${env.NAME} unexpanded.
	written *config.Node
}

func newSourceEntry(path string, sets []string) (*sourceEntry, error) {
	e := &sourceEntry{name: sourceName(path), written: &config.Node{Kind: config.Map, Entries: []config.Entry{{Key: "path", Value: config.Text(literal(path), 0)}}}}
	for _, set := range sets {
		key, text, ok := strings.Cut(set, "=")
		if !ok {
			return nil, fmt.Errorf("--set %s has no value; write it like sheet=2024", set)
		}
		value, err := parseValue(text)
		if err == nil {
			e.written, err = e.written.With(key, value)
		}
		if err != nil {
			return nil, fmt.Errorf("--set %s: %w", key, err)
		}
	}
	expander := config.Expander{LookupEnv: os.LookupEnv}
	decoded := config.Decode(expander.Expand(e.written, ""), "", &e.source, nil)
	var errs []error
	for _, p := range append(expander.Problems, decoded.Problems...) {
		errs = append(errs, fmt.Errorf("%s: %s", strings.TrimSpace("--set "+p.Path), p.Message))
	}
	if errs != nil {
		return nil, errors.Join(errs...)
	}
	return e, e.source.Validate()
}

// parseValue takes text as it is unless it is a list, a map or quoted, since a bare comma or pipe is not YAML.
func parseValue(text string) (*config.Node, error) {
	if len(text) < 2 || !strings.ContainsAny(text[:1], `[{"'`) {
		return config.Text(text, 0), nil
	}
	root, problems := config.Parse([]byte("value: " + text))
	if len(problems) > 0 {
		return nil, errors.New(problems[0].Message)
	}
	return root.Entries[0].Value, nil
}

var (
	notInName = regexp.MustCompile(`[^a-z0-9]+`)
	plainWord = regexp.MustCompile(`^([A-Za-z_][A-Za-z0-9_./-]*|[1-9][0-9]{0,8})$`)
)

// sourceName makes a stage's name from a file's.
func sourceName(path string) string {
	const longest = 40
	stem, _, _ := strings.Cut(filepath.Base(ingest.PublicName(path)), ".")
	name := notInName.ReplaceAllString(strings.ToLower(stem), "_")
	name = strings.Trim(name[:min(len(name), longest)], "_")
	reserved := append(reports.TableNames(), "ingest", "transform", "calibrate", "simulate")
	if name == "" || name[0] <= '9' || slices.Contains(reserved, name) {
		return strings.TrimSuffix("source_"+name, "_")
	}
	return name
}

// yaml returns the entry to paste. Columns that were given stay as they were given.
func (e *sourceEntry) yaml(columns []ingest.Column) string {
	var out strings.Builder
	fmt.Fprintf(&out, "sources:\n  %s:\n", yamlText(e.name))
	for _, entry := range e.written.Entries {
		fmt.Fprintf(&out, "    %s: %s\n", yamlText(entry.Key), yamlFlow(entry.Value))
	}
	if e.written.Get("columns") != nil {
		return out.String()
	}
	out.WriteString("    columns:\n")
	for _, c := range columns {
		if c.From == "" || c.From == c.Name {
			fmt.Fprintf(&out, "      %s: %s\n", yamlText(c.Name), c.Type)
		} else {
			fmt.Fprintf(&out, "      %s: {from: %s, type: %s}\n", yamlText(c.Name), yamlText(literal(c.From)), c.Type)
		}
	}
	return out.String()
}

// literal keeps a project file from reading ${…} in text as a var.
func literal(text string) string { return varLike.ReplaceAllString(text, "$$$0") }

var varLike = regexp.MustCompile(`\$\{[^{}]*\}`)

// yamlText quotes all but plain words. Every escape that Go writes for valid text is one of YAML's too.
func yamlText(text string) string {
	if plainWord.MatchString(text) && !slices.Contains([]string{"null", "true", "false"}, strings.ToLower(text)) {
		return text
	}
	return strconv.Quote(text)
}

func yamlFlow(n *config.Node) string {
	var parts []string
	switch n.Kind {
	case config.List:
		for _, item := range n.Items {
			parts = append(parts, yamlFlow(item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case config.Map:
		for _, e := range n.Entries {
			parts = append(parts, yamlText(e.Key)+": "+yamlFlow(e.Value))
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case config.Null:
		return "null"
	default:
		return yamlText(n.Text)
	}
}
