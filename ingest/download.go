package ingest

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

const (
	defaultTimeout = 10 * time.Minute
	defaultRetries = 3
	mostRetries    = 10
)

// Download says how to fetch a source whose path is a URL.
type Download struct {
	Headers []RequestHeader `yaml:"headers" doc:"HTTP headers to send, by name; take secrets from the environment."`
	Timeout string          `yaml:"timeout" doc:"The longest that one attempt to download may take, such as 90s; by default 10m."`
	Retries *int            `yaml:"retries" doc:"How many times to try a failed download again, up to 10; by default 3."`
}

// RequestHeader is one HTTP header of a download.
type RequestHeader struct {
	Name  string `yaml:",key"`
	Value string `yaml:"value,scalar" doc:"The header's value."`
}

var headerName = regexp.MustCompile(`^[A-Za-z0-9_.-]+$`)

func (d Download) validate() error {
	var errs []error
	for _, h := range d.Headers {
		switch name := strings.ToLower(h.Name); {
		case !headerName.MatchString(name):
			errs = append(errs, fmt.Errorf("headers: %q cannot name a header; use letters, digits and hyphens", h.Name))
		case name == "range", name == "accept-encoding", name == "host", strings.HasPrefix(name, "if-"):
			errs = append(errs, fmt.Errorf("headers.%s: tailrace manages this header; remove it", h.Name))
		case strings.ContainsAny(h.Value, "\r\n\x00"):
			errs = append(errs, fmt.Errorf("headers.%s: the value has a line break; remove it", h.Name))
		}
	}
	if timeout, err := time.ParseDuration(d.Timeout); d.Timeout != "" && (err != nil || timeout <= 0) {
		errs = append(errs, fmt.Errorf("timeout: %q is not a length of time; write one such as 90s or 10m", d.Timeout))
	}
	if d.Retries != nil && (*d.Retries < 0 || *d.Retries > mostRetries) {
		errs = append(errs, fmt.Errorf("retries: %d is out of range; choose from 0 to %d", *d.Retries, mostRetries))
	}
	return errors.Join(errs...)
}
