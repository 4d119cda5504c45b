package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRunsAndTheDaemonNotify(t *testing.T) {
	t.Chdir(t.TempDir())
	posts := make(chan string, 16)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if posts <- string(body); r.URL.Path == "/token-down" {
			w.WriteHeader(http.StatusBadGateway)
		}
	}))
	defer server.Close()
	project := func(path, on, rest string) {
		saveFile(t, "tailrace.yaml", "schedule: 30 2 * * *\nsources: {claims: {path: claims.csv}}\n"+
			"notify: {webhook: '"+server.URL+path+"', on: "+on+", retries: 1, metrics_file: m.prom}\n"+rest)
	}
	read := func(name string) string {
		text, err := os.ReadFile(name)
		require.NoError(t, err)
		return string(text)
	}
	call := func(ctx context.Context, command string, code int) string {
		var log bytes.Buffer
		require.Equal(t, code, execute(ctx, []string{command, "--log", "json"}, io.Discard, &log), log.String())
		for line := range strings.Lines(log.String()) {
			require.True(t, json.Valid([]byte(line)), line)
		}
		require.NotContains(t, log.String()+read("lake/latest/manifest.json"), "/token")
		return log.String()
	}
	saveFile(t, "claims.csv", "id,loss\n1,2\n2,3\n")
	project("/token-down", "always", "")
	require.Contains(t, call(t.Context(), "run", 0), "502")
	require.Len(t, posts, 2)
	require.Equal(t, <-posts, <-posts)

	project("/token", "failure", "")
	call(t.Context(), "run", 0)
	require.Empty(t, posts)
	success := strings.Split(read("m.prom"), "\n")[2]
	require.Regexp(t, `^tailrace_last_success_timestamp_seconds\{.*\} \d{10}$`, success)

	project("/token", "failure", "sede: 1\n")
	call(t.Context(), "run", exitUsage)
	require.Len(t, posts, 1)
	require.Contains(t, <-posts, "sede")
	require.Contains(t, read("m.prom"), success)
	require.Regexp(t, `tailrace_last_run_success\{.*\} 0`, read("m.prom"))

	project("/token", "always", "")
	s := &scheduled{g: &globalOptions{stdout: io.Discard, stderr: io.Discard}}
	s.g.Config = "tailrace.yaml"
	require.NoError(t, s.reload())
	saveFile(t, "tailrace.yaml", "{")
	require.Equal(t, "30 2 * * *", s.settings().Cron)
	require.Error(t, s.run(t.Context()))
	require.Len(t, posts, 1)
	require.Contains(t, <-posts, `"status":"failure"`)

	project("/token", "always", "")
	saveFile(t, "lake/schedule.json", `{"cron":"30 2 * * *","marks":["2020-01-01T02:30:00Z"]}`)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	go func() { <-posts; stop() }()
	require.Contains(t, call(ctx, "schedule", 0), `"published":true`)
}
