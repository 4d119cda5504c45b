// Package build identifies the running executable. It knows nothing else of the program.
package build

import (
	"crypto/rand"
	"debug/elf"
	"os"
	"sync"

	"github.com/tailrace/tailrace/internal/lake"
)

// ID returns a hash that changes with any change to the executable's code.
func ID() string { return id() }

var id = sync.OnceValue(func() string {
	// This link names the running code even after an upgrade has replaced the file.
	path := "/proc/self/exe"
	if note := goBuildID(path); len(note) > 32 {
		return lake.Hash(note)
	}
	if _, err := os.Stat(path); err != nil {
		path, _ = os.Executable()
	}
	if sum, err := lake.HashFile(path); err == nil {
		return sum
	}
	return rand.Text() // an unknown build must match no cached result
})

// goBuildID returns the linker's own hash of the executable, which saves reading all of it.
func goBuildID(path string) []byte {
	executable, err := elf.Open(path)
	if err != nil {
		return nil
	}
	defer executable.Close() //nolint:errcheck // only read
	section := executable.Section(".note.go.buildid")
	if section == nil {
		return nil
	}
	note, _ := section.Data()
	return note
}
