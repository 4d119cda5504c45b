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

// Names returns the examples' names, in alphabetical order.
func Names() []string {
	folders, _ := files.ReadDir(".") // the root of embedded files always reads
	names := make([]string, len(folders))
	for i, folder := range folders {
		names[i] = folder.Name()
	}
	return names
}
