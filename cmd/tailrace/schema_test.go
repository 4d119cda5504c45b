package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/require"

	"github.com/tailrace/tailrace/examples"
)

// schemaCheck returns a function that judges a project file by the printed schema.
func schemaCheck(t *testing.T) func(text []byte) error {
	t.Helper()
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(tailrace(t, "schema")))
	require.NoError(t, err)
	compiler := jsonschema.NewCompiler()
	require.NoError(t, compiler.AddResource(schemaFile, document))
	schema, err := compiler.Compile(schemaFile)
	require.NoError(t, err)
	return func(text []byte) error {
		var project any
		require.NoError(t, yaml.UnmarshalWithOptions(text, &project, yaml.AllowDuplicateMapKey()))
		return schema.Validate(project)
	}
}

func TestInitWritesValidProjects(t *testing.T) {
	check := schemaCheck(t)
	for _, name := range append(examples.Names(), "") {
		dir := t.TempDir()
		args := []string{"init", dir}
		if name != "" {
			args = append(args, "--example", name)
		}
		tailrace(t, args...)
		file := filepath.Join(dir, "tailrace.yaml")
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		require.True(t, bytes.HasPrefix(text, []byte("# yaml-language-server: $schema="+schemaFile+"\n")))
		require.FileExists(t, filepath.Join(dir, schemaFile))
		require.NoError(t, check(text), name)
		args = []string{"validate", "--config", file}
		if bytes.Contains(text, []byte("${data}")) { // its files are not part of it
			args = append(args, "--no-data", "--var", "data=.")
		}
		require.Contains(t, tailrace(t, args...), "is valid")
	}
}

func TestSchemaRefusesTypos(t *testing.T) {
	const project = `
seed: 1_000
vars: {n: 3}
schedule: "@daily"
sources:
  a: {path: a.csv, columns: {loss: number, day: {from: Day, type: date}}}
transforms:
  b: {op: join, table: a, with: a, by: day}
fits:
  size: {model: gpd, table: a, value: loss, threshold: 3}
  best: {model: [gamma, lomax], table: a, value: loss}
simulations:
  book:
    model: portfolio
    lines:
      x: {frequency: {model: poisson, rate: "${n}"}, severity: {fit: size, shape: 0.5}}
      y: {frequency: {model: poisson, rate: {fit: size, parameter: scale}}, severity: {model: empirical, table: a, values: loss}}
    treaties:
      q: {type: quota_share, lines: [x], share: 0.5, commission: 0.2}
    sweep: {inflation: [0, 0.1]}
    uncertainty: 100
checks:
  whole: {type: rows, table: a, min: 1, severity: warn}
`
	check := schemaCheck(t)
	require.NoError(t, check([]byte(project)))
	for _, typo := range [][2]string{
		{"seed:", "sed:"}, {"1_000", "1.5"}, {"path:", "pth:"}, {"from:", "form:"},
		{"op: join", "op: jion"}, {"with:", "price:"}, {"gpd", "gdp"}, {"threshold", "treshold"}, {"lomax", "gpd"},
		{"portfolio", "portfolo"}, {"treaties", "treatys"}, {`"${n}"`, "many"}, {`rate: "`, `shape: "`},
		{"shape:", "shap:"}, {", parameter: scale", ""}, {"table: a, values", "values"}, {"quota_share", "quota"},
		{"commission: 0.2", "reinstatements: [1]"}, {"[0, 0.1]", "0.1"}, {"uncertainty: 100", "uncertainty: {draw: 100}"},
		{"min: 1", "column: loss"}, {"warn", "warning"}, {"rows, table: a,", "rows,"},
	} {
		require.Contains(t, project, typo[0])
		require.Error(t, check([]byte(strings.Replace(project, typo[0], typo[1], 1))), "%q", typo)
	}
}
