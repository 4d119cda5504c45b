// Package data holds the starter project. It knows nothing of the program.
package data

import (
	"embed"
	"io/fs"
)

//go:generate go run ./internal/synthesise starter/data

//go:embed starter/tailrace.yaml starter/data
var files embed.FS

// Starter returns the starter's project file and data.
func Starter() fs.FS {
	starter, _ := fs.Sub(files, "starter") // fails only for an invalid name
	return starter
}
