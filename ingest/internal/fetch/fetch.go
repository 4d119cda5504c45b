// Package fetch keeps a local copy of one URL up to date. It returns a copy only when the server has
// just sent all of it, or has just said that it is current. It knows no file format.
package fetch

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"time"
)

// longestWait bounds the pause between attempts, so that one server cannot hold up a whole night.
const longestWait = 2 * time.Minute

// Request describes a download.
type Request struct {
	URL *url.URL
	// Header is sent to the URL's own host and to no other.
	Header http.Header
	// Timeout bounds each attempt, body included.
	Timeout time.Duration
	// Retries is the number of attempts after the first.
	Retries int
	// Backoff is the first pause between attempts. It doubles each time.
	Backoff time.Duration
	// MaxBytes bounds the size of the copy.
	MaxBytes int64
}

// transientError is a failure that another attempt may cure, after at least the wait.
type transientError struct {
	error
	wait time.Duration
}

// refusal is a failure inside the HTTP client that another attempt would only repeat.
type refusal struct{ error }

// Get brings the copy in dir up to date and returns its path. The folder holds one URL's copy, and
// serves one call at a time. No error quotes the URL, which may hold credentials.
func (r Request) Get(ctx context.Context, dir string) (string, error) {
	kept, err := openCopy(dir, r)
	if err != nil {
		return "", err
	}
	for attempt := 0; ; attempt++ {
		err := r.attempt(ctx, kept)
		failure, transient := errors.AsType[transientError](err)
		switch {
		case err == nil:
			return kept.path(), nil
		case ctx.Err() != nil:
			return "", context.Cause(ctx)
		case !transient:
			return "", err
		case attempt >= r.Retries:
			return "", fmt.Errorf("%w (attempt %d of %[2]d); run again later, or raise retries or timeout", err, attempt+1)
		case failure.wait > longestWait:
			return "", fmt.Errorf("%w and asks for a wait of %s, beyond the limit of %s; run again later", err, failure.wait.Round(time.Second), longestWait)
		}
		select {
		case <-ctx.Done():
			return "", context.Cause(ctx)
		case <-time.After(max(failure.wait, min(r.Backoff<<attempt, longestWait))):
		}
	}
}

func (r Request) attempt(ctx context.Context, kept *localCopy) error {
	ctx, cancel := context.WithTimeout(ctx, r.Timeout)
	defer cancel()
	err := r.exchange(ctx, kept)
	if err != nil && ctx.Err() != nil {
		return transientError{error: fmt.Errorf("the download took longer than %s", r.Timeout)}
	}
	return err
}

func (r Request) exchange(ctx context.Context, kept *localCopy) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, r.URL.String(), nil)
	if err != nil {
		return errors.New("the URL is malformed; correct it")
	}
	request.Header = r.headerFor(request.URL, kept)
	client := http.Client{CheckRedirect: func(next *http.Request, via []*http.Request) error {
		next.Header = r.headerFor(next.URL, kept)
		return checkRedirect(next, via)
	}}
	response, err := client.Do(request)
	if err != nil {
		return classify(err)
	}
	defer func() { _ = response.Body.Close() }() // the body's faults show when it is read
	code := response.StatusCode
	answer := fmt.Errorf("the server answered %d %s", code, http.StatusText(code))
	switch {
	case code == http.StatusOK:
		return kept.replace(response, r.MaxBytes)
	case code == http.StatusNotModified && kept.revalidates(response.Request.URL):
		return nil
	case code == http.StatusRequestTimeout, code == http.StatusTooManyRequests, code >= 500 && code != http.StatusNotImplemented:
		return transientError{answer, retryAfter(response.Header, time.Now())}
	case code == http.StatusUnauthorized, code == http.StatusForbidden:
		return fmt.Errorf("%w; check the credentials under headers, which go to the URL's own host only", answer)
	default:
		return fmt.Errorf("%w; check the URL", answer)
	}
}

// classify strips the URL from a client's error, and says whether to try again.
func classify(err error) error {
	if quoted, ok := errors.AsType[*url.Error](err); ok {
		err = quoted.Err
	}
	switch {
	case errors.As(err, new(refusal)):
		return err
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return fmt.Errorf("%w; check the URL, or name your authority's certificate in SSL_CERT_FILE", err)
	default:
		return transientError{error: err}
	}
}

// retryAfter reads Retry-After, in seconds or as a date on the server's own clock.
func retryAfter(header http.Header, now time.Time) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return time.Duration(seconds) * time.Second
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if sent, err := http.ParseTime(header.Get("Date")); err == nil {
		now = sent
	}
	return max(until.Sub(now), 0)
}
