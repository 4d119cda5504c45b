package pipelines

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/ingest"
	"github.com/tailrace/tailrace/internal/config"
	"github.com/tailrace/tailrace/internal/lake"
)

// ErrBusy reports that another run holds the lake.
var ErrBusy = lake.ErrBusy

// ProjectError lists the faults of a project file or of the command line's changes to it.
type ProjectError struct {
	// Faults each read "file:line: key: what is wrong; what to do".
	Faults []string
}

func (e *ProjectError) Error() string { return strings.Join(e.Faults, "\n") }

func newProjectError(file string, problems []config.Problem) *ProjectError {
	slices.SortStableFunc(problems, func(a, b config.Problem) int { return cmp.Compare(a.Line, b.Line) })
	e := &ProjectError{}
	for _, p := range problems {
		place := "command line: "
		if p.Line > 0 {
			place = fmt.Sprintf("%s:%d: ", file, p.Line)
		}
		if p.Path != "" {
			place += p.Path + ": "
		}
		if !slices.Contains(e.Faults, place+p.Message) {
			e.Faults = append(e.Faults, place+p.Message)
		}
	}
	return e
}

func (p *Project) fault(problems []config.Problem) *ProjectError {
	e := newProjectError(p.file, problems)
	for i, fault := range e.Faults {
		e.Faults[i] = p.redact(fault)
	}
	return e
}

// shortestSecret keeps a value such as "1" from blanking every digit of a message.
const shortestSecret = 4

// redact puts ${env.NAME} wherever text holds a value from the environment.
func (p *Project) redact(text string) string { return p.redactor().Replace(text) }

func (p *Project) redactor() *strings.Replacer {
	secrets := slices.SortedFunc(slices.Values(p.secrets), func(a, b config.Secret) int { return cmp.Compare(len(b.Value), len(a.Value)) })
	var pairs []string
	for _, s := range secrets {
		if len(s.Value) >= shortestSecret {
			pairs = append(pairs, s.Value, s.Reference)
		}
		// Messages show a URL without its query, and what is left of a secret one is secret too.
		if name := ingest.PublicName(s.Value); name != s.Value && len(name) >= shortestSecret {
			pairs = append(pairs, name, s.Reference)
		}
	}
	return strings.NewReplacer(pairs...)
}

// redactedError hides secrets from an error's text and keeps its identity.
type redactedError struct {
	text  string
	cause error
}

func (e *redactedError) Error() string { return e.text }
func (e *redactedError) Unwrap() error { return e.cause }

func (p *Project) redactError(err error) error {
	if err == nil {
		return nil
	}
	return &redactedError{p.redact(err.Error()), err}
}

// urlSecrets matches the user, password and query of a URL inside a JSON string.
var urlSecrets = regexp.MustCompile(`(https?://)(?:[^/?#"]*@)?([^?#"]*)(?:[?#](?:[^"\\]|\\.)*)?"`)

// publicJSON returns the project for the manifest. Besides the environment's values, it leaves out
// what may be a credential written into a source: its headers, and a URL's user and query.
func (p *Project) publicJSON() []byte {
	root := p.root.Without("notify") // a webhook's whole URL is its credential
	for _, s := range p.stages {
		if s.kind == Ingest && s.node.Get("headers") != nil {
			root, _ = root.With(s.path, s.node.Without("headers")) // the path exists
		}
	}
	return urlSecrets.ReplaceAll(root.PublicJSON(), []byte(`$1$2"`))
}
