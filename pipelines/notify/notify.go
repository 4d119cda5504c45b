// Package notify tells a webhook and a Prometheus text file how a run ended.
package notify

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"time"
)

// Settings is the project file's notify.
type Settings struct {
	Webhook     string `yaml:"webhook,scalar" doc:"The URL that a run's result is posted to, as JSON."`
	On          string `yaml:"on" enum:"failure warning always" doc:"Which runs are posted: failures (the default), also those with warnings, or all."`
	Timeout     string `yaml:"timeout" doc:"The longest that one post may take, up to 5m; 10s by default."`
	Retries     *int   `yaml:"retries" doc:"How often a post is tried again, up to 5; 2 by default."`
	MetricsFile string `yaml:"metrics_file" doc:"A Prometheus text file to write after each run."`
}

const (
	defaultTimeout = 10 * time.Second
	longestTimeout = 5 * time.Minute
	defaultRetries = 2
	mostRetries    = 5
)

// Validate reports the settings that cannot be used. It never quotes the URL.
func (s Settings) Validate() error {
	var faults []error
	if s.Webhook == "" && (s.MetricsFile == "" || s.On != "") {
		faults = append(faults, errors.New("webhook: missing; give the URL to post to"))
	}
	if u, err := url.Parse(s.Webhook); s.Webhook != "" && (err != nil || u.Hostname() == "" || u.Scheme != "http" && u.Scheme != "https") {
		faults = append(faults, errors.New("webhook: not a URL; write one that starts with https:// or http://"))
	}
	if t := s.timeout(); t <= 0 || t > longestTimeout {
		faults = append(faults, fmt.Errorf("timeout: %q is not a length of time up to 5m; write one such as 10s", s.Timeout))
	}
	if s.Retries != nil && (*s.Retries < 0 || *s.Retries > mostRetries) {
		faults = append(faults, fmt.Errorf("retries: must be from 0 to %d, not %d", mostRetries, *s.Retries))
	}
	return errors.Join(faults...)
}

// timeout is 0 for text that is no duration.
func (s Settings) timeout() time.Duration {
	if s.Timeout == "" {
		return defaultTimeout
	}
	t, _ := time.ParseDuration(s.Timeout)
	return t
}

// Event is how a run ended. Its texts must be free of secrets.
type Event struct {
	Project    string    `json:"project"`
	RunID      string    `json:"run_id,omitempty"`
	Published  bool      `json:"published"`
	FinishedAt time.Time `json:"finished_at"`
	Seconds    float64   `json:"seconds"`
	Errors     []string  `json:"errors,omitempty"`
	Warnings   []string  `json:"warnings,omitempty"`
}

// Send writes the metrics file and posts to the webhook; the failure of one does not stop the other.
func (s Settings) Send(ctx context.Context, e Event) error {
	var faults []error
	if s.MetricsFile != "" {
		if err := writeMetrics(s.MetricsFile, e); err != nil {
			faults = append(faults, fmt.Errorf("notify.metrics_file: %w; check the path and its permissions", err))
		}
	}
	if s.Webhook != "" && (!e.Published || s.On == "always" || s.On == "warning" && len(e.Warnings) > 0) {
		if err := s.post(ctx, e); err != nil {
			faults = append(faults, fmt.Errorf("notify.webhook: %w; check the URL and its server", err))
		}
	}
	return errors.Join(faults...)
}
