// Package examples holds the example projects, one folder each. It knows nothing of the program.
package examples

import (
	"embed"
	"io/fs"
)

//go:embed */tailrace.yaml
var files embed.FS

// Projects returns the examples, as one folder for each project.
func Projects() fs.FS { return files }
