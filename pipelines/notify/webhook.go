package notify

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"syscall"
	"time"
)

const (
	firstBackoff = 250 * time.Millisecond
	// grace is how long a program that is stopping still tries to say so.
	grace = 2 * time.Second
)

type message struct {
	// Text is what chat services show.
	Text   string `json:"text"`
	Status string `json:"status"`
	Event
}

func newMessage(e Event) message {
	switch {
	case !e.Published:
		text := "tailrace: " + e.Project + " failed; nothing was published"
		if len(e.Errors) > 0 {
			text += ": " + e.Errors[0]
		}
		return message{text, "failure", e}
	case len(e.Warnings) > 0:
		return message{fmt.Sprintf("tailrace: %s published %s with warnings: %s", e.Project, e.RunID, e.Warnings[0]), "warning", e}
	default:
		return message{fmt.Sprintf("tailrace: %s published %s", e.Project, e.RunID), "success", e}
	}
}

func (s Settings) post(stopping context.Context, e Event) error {
	body, err := json.Marshal(newMessage(e))
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(stopping))
	defer cancel()
	defer context.AfterFunc(stopping, func() { time.AfterFunc(grace, cancel) })()
	retries := defaultRetries
	if s.Retries != nil {
		retries = *s.Retries
	}
	for try, wait := 0, firstBackoff; ; try, wait = try+1, 4*wait {
		passing, err := s.postOnce(ctx, body)
		if !passing || try >= retries {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(wait):
		}
	}
}

// postOnce also reports whether its error may pass.
func (s Settings) postOnce(ctx context.Context, body []byte) (passing bool, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.Webhook, bytes.NewReader(body))
	if err != nil {
		return false, errors.New("not a URL")
	}
	request.Header.Set("Content-Type", "application/json")
	// A redirect would turn the post into a GET and lose its body.
	client := http.Client{Timeout: s.timeout(), CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	response, err := client.Do(request)
	if err != nil {
		return true, withoutAddress(err)
	}
	_ = response.Body.Close() // only the status counts
	code := response.StatusCode
	if code/100 == 2 {
		return false, nil
	}
	passing = code >= http.StatusInternalServerError || code == http.StatusTooManyRequests || code == http.StatusRequestTimeout
	return passing, fmt.Errorf("the server answered %d %s", code, http.StatusText(code))
}

// withoutAddress rewords a network error, whose own text quotes the URL or its host.
func withoutAddress(err error) error {
	var errno syscall.Errno
	switch {
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return errors.New("no answer in time")
	case errors.As(err, new(*net.DNSError)):
		return errors.New("the host's name was not found")
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return errors.New("the server's certificate is not trusted")
	case errors.As(err, &errno):
		return errno
	default:
		return errors.New("the connection failed")
	}
}
