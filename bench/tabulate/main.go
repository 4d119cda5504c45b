// Tabulate turns the output of `go test -v -bench` into a Markdown table. It copies its input to
// standard error, and exits with 1 if a benchmark failed or none ran.
package main

import (
	"fmt"
	"io"
	"os"
)

func main() {
	if err := tabulate(io.TeeReader(os.Stdin, os.Stderr), os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "tabulate:", err)
		os.Exit(1)
	}
}
