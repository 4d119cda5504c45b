package ingest

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/tailrace/tailrace/ingest/internal/fetch"
)

const (
	defaultTimeout  = 10 * time.Minute
	defaultRetries  = 3
	mostRetries     = 10
	largestDownload = 16 << 30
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

func (d Download) timeout() time.Duration {
	if timeout, err := time.ParseDuration(d.Timeout); err == nil {
		return timeout
	}
	return defaultTimeout
}

func (d Download) retries() int {
	if d.Retries != nil {
		return *d.Retries
	}
	return defaultRetries
}

func isURL(path string) bool { return strings.Contains(path, "://") }

var urlCredentials = regexp.MustCompile(`^([^/]*://)[^/?#]*@`)

// PublicName returns a source's path as messages show it: a URL loses its user, password and query.
// It cuts the text and never encodes it anew, so that a secret in the rest can still be found and hidden.
func PublicName(path string) string {
	if !isURL(path) {
		return path
	}
	path = urlCredentials.ReplaceAllString(path, "$1")
	if end := strings.IndexAny(path, "?#"); end >= 0 {
		return path[:end]
	}
	return path
}

// download brings the copy of a URL in the folder up to date.
func (d Download) download(ctx context.Context, address, folder string) (File, error) {
	if err := d.validate(); err != nil {
		return File{}, err
	}
	target, err := url.Parse(address)
	if err != nil || target.Host == "" || target.Scheme != "http" && target.Scheme != "https" {
		// The address is not quoted: where it does not parse, its credentials cannot be told apart.
		return File{}, errors.New("the path is not an HTTP or HTTPS URL; write it like https://example.org/losses.csv or s3://bucket/losses.csv, with special characters percent-encoded")
	}
	request := fetch.Request{URL: target, Header: http.Header{}, Timeout: d.timeout(), Retries: d.retries(), Backoff: time.Second, MaxBytes: largestDownload}
	for _, h := range d.Headers {
		request.Header.Add(h.Name, h.Value)
	}
	path, err := request.Get(ctx, folder)
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", PublicName(address), err)
	}
	info, err := os.Stat(path)
	if err != nil {
		return File{}, err
	}
	return File{Name: PublicName(address), Path: path, Size: info.Size()}, nil
}
