package fetch

import (
	"cmp"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

const losses = "loss\n1\n2\n"

func serve(t *testing.T, handler http.HandlerFunc) Request {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	address, err := url.Parse(server.URL + "/a.csv?key=hunter2")
	if err != nil {
		t.Fatal(err)
	}
	return Request{URL: address, Timeout: 10 * time.Second, Retries: 2, Backoff: time.Millisecond, MaxBytes: 100}
}

// get returns the copy's content, or the error's text.
func get(t *testing.T, r Request, dir string) string {
	t.Helper()
	path, err := r.Get(t.Context(), dir)
	if err != nil {
		return err.Error()
	}
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// raw answers with exactly these bytes, and hangs up.
func raw(response string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			fmt.Fprint(conn, response)
			_ = conn.Close()
		}
	}
}

func TestFailuresNeverYieldACopy(t *testing.T) {
	const ok = "HTTP/1.1 200 OK\r\n"
	for _, c := range []struct {
		want     string
		attempts int32
		handler  http.HandlerFunc
	}{
		{"cut off", 3, raw(ok + "Content-Length: 99\r\n\r\n" + losses)},
		{"cut off", 3, raw(ok + "Content-Length: 99\r\n\r\n" + strings.Repeat(losses, 9))},
		{"cut off", 3, raw(ok + "Transfer-Encoding: chunked\r\n\r\n5\r\nloss\n\r\n")},
		{"neither the file's length nor its end", 1, raw(ok + "\r\n" + losses)},
		{"over the limit", 1, raw(ok + "Transfer-Encoding: chunked\r\n\r\n6c\r\n" + strings.Repeat(losses, 12) + "\r\n0\r\n\r\n")},
		{"web page", 1, raw(ok + "Content-Length: 6\r\n\r\n<HTML>")},
		{"404 Not Found", 1, http.NotFound},
		{"206 Partial", 1, raw("HTTP/1.1 206 x\r\nContent-Length: 1\r\n\r\na")},
		{"304 Not Modified", 1, raw("HTTP/1.1 304 x\r\n\r\n")},
		{"503 Service Unavailable (attempt 3 of 3)", 3, raw("HTTP/1.1 503 x\r\n\r\n")},
		{"a wait of 1h0m0s", 1, raw("HTTP/1.1 429 x\r\nRetry-After: 3600\r\n\r\n")},
		{"redirects more than", 11, raw("HTTP/1.1 302 x\r\nConnection: close\r\nLocation: /\r\n\r\n")},
	} {
		var calls atomic.Int32
		r := serve(t, func(w http.ResponseWriter, request *http.Request) {
			if calls.Add(1) == 1 {
				w.Header().Set("Connection", "close")
				fmt.Fprint(w, losses)
				return
			}
			c.handler(w, request)
		})
		dir := t.TempDir()
		if got := get(t, r, dir); got != losses {
			t.Fatal(got)
		}
		if got := get(t, r, dir); !strings.Contains(got, c.want) || strings.Contains(got, "hunter2") || calls.Load()-1 != c.attempts {
			t.Errorf("got %q after %d attempts, want %q after %d", got, calls.Load()-1, c.want, c.attempts)
		}
	}
}

func TestTimeout(t *testing.T) {
	r := serve(t, func(_ http.ResponseWriter, request *http.Request) { <-request.Context().Done() })
	r.Timeout = 20 * time.Millisecond
	if got := get(t, r, t.TempDir()); !strings.Contains(got, "longer than 20ms (attempt 3 of 3)") {
		t.Error(got)
	}
}

func TestRetryAfterIsHonoured(t *testing.T) {
	var calls atomic.Int32
	r := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		if calls.Add(1) == 1 {
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
		}
		fmt.Fprint(w, losses)
	})
	start := time.Now()
	if got := get(t, r, t.TempDir()); got != losses || time.Since(start) < time.Second || calls.Load() != 2 {
		t.Errorf("got %q after %s and %d calls", got, time.Since(start), calls.Load())
	}
	dated := http.Header{"Date": {"Mon, 02 Jan 2006 15:04:05 GMT"}, "Retry-After": {"Mon, 02 Jan 2006 15:04:35 GMT"}}
	if got := retryAfter(dated, start); got != 30*time.Second {
		t.Errorf("a date gives %s, want 30s", got)
	}
}

func TestConditionalRequests(t *testing.T) {
	for _, byTag := range []bool{true, false} {
		var version, conditional atomic.Int64
		r := serve(t, func(w http.ResponseWriter, request *http.Request) {
			modified := time.Unix(1e9+version.Load(), 0)
			if byTag {
				w.Header().Set("ETag", fmt.Sprintf(`"%d"`, version.Load()))
			}
			if cmp.Or(request.Header.Get("If-None-Match"), request.Header.Get("If-Modified-Since")) != "" {
				conditional.Add(1)
			}
			http.ServeContent(w, request, "a.csv", modified, strings.NewReader(fmt.Sprint(version.Load())))
		})
		dir := t.TempDir()
		expect := func(content string, conditions int64) {
			t.Helper()
			if got := get(t, r, dir); got != content || conditional.Load() != conditions {
				t.Errorf("got %q after %d conditional requests, want %q after %d", got, conditional.Load(), content, conditions)
			}
		}
		expect("0", 0)
		expect("0", 1)
		version.Add(1)
		expect("1", 2)
		if err := os.WriteFile(filepath.Join(dir, contentFile), []byte("damaged"), 0o666); err != nil {
			t.Fatal(err)
		}
		expect("1", 2)
		r.Header = http.Header{"Accept": {"text/csv"}}
		expect("1", 2)
	}
}

func TestCredentialsStayWithTheirHost(t *testing.T) {
	other := serve(t, func(w http.ResponseWriter, request *http.Request) {
		fmt.Fprint(w, "saw:"+request.Header.Get("X-Key")+request.Header.Get("Authorization")+request.Referer())
	})
	r := serve(t, func(w http.ResponseWriter, request *http.Request) {
		switch _, password, _ := request.BasicAuth(); {
		case request.Header.Get("X-Key") != "k" || password != "p":
			w.WriteHeader(http.StatusForbidden)
		case request.URL.Path == "/a.csv":
			http.Redirect(w, request, "/b.csv?key=hunter2", http.StatusFound)
		default:
			http.Redirect(w, request, other.URL.String(), http.StatusFound)
		}
	})
	r.Header, r.URL.User = http.Header{"X-Key": {"k"}}, url.UserPassword("u", "p")
	if got := get(t, r, t.TempDir()); got != "saw:" {
		t.Error(got)
	}
}
