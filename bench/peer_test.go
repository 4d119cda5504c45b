//go:build linux

package bench

import (
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// peer is a script in the folder peers, which times its own work and prints numbers.
type peer struct {
	script string
	// probe is code that succeeds only where the peer's library is installed.
	probe string
}

func (p peer) run(b *testing.B, args ...string) []float64 {
	b.Helper()
	interpreters, flag := []string{"python3", "/usr/bin/python3"}, "-c"
	if strings.HasSuffix(p.script, ".R") {
		interpreters, flag = []string{"Rscript"}, "-e"
	}
	for _, interpreter := range interpreters {
		if exec.Command(interpreter, flag, p.probe).Run() != nil {
			continue
		}
		var numbers []float64
		for word := range strings.FieldsSeq(measure(b, interpreter, append([]string{filepath.Join("peers", p.script)}, args...)...).stdout) {
			x, err := strconv.ParseFloat(word, 64)
			if err != nil {
				b.Fatal(err)
			}
			numbers = append(numbers, x)
		}
		return numbers
	}
	b.Skipf("%s needs %s", p.script, p.probe)
	return nil
}
