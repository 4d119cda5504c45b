// Package buckettest serves a bucket on loopback for tests: gofakes3 behind a proxy that injects faults.
package buckettest

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/minio/minio-go/v7"
	"github.com/stretchr/testify/require"
)

// Name is the server's bucket, and Secret the secret key that Start puts in the environment.
const (
	Name   = "books"
	Secret = "synthetic-secret-key"
)

// Fault is what the proxy does to a request.
type Fault int

// The faults.
const (
	None Fault = iota
	// Throttle answers 503 SlowDown.
	Throttle
	// Cut drops the connection half way through an upload or a download.
	Cut
	// LoseAnswer carries the request out, then drops the connection.
	LoseAnswer
	// Deny answers 403 and echoes the secret key.
	Deny
)

// Server is a running bucket. Its listings have three keys to a page.
type Server struct {
	t      *testing.T
	store  *s3mem.Backend
	s3     http.Handler
	choose atomic.Pointer[func(*http.Request) Fault]
}

// Start serves an empty bucket until the test ends, and points the environment at it.
func Start(t *testing.T) *Server {
	t.Helper()
	minio.DefaultRetryUnit = time.Millisecond
	s := &Server{t: t, store: s3mem.New()}
	require.NoError(t, s.store.CreateBucket(Name))
	s.s3 = gofakes3.New(s.store).Server()
	proxy := httptest.NewServer(http.HandlerFunc(s.serve))
	t.Cleanup(proxy.Close)
	t.Setenv("AWS_ENDPOINT_URL", proxy.URL)
	t.Setenv("AWS_ENDPOINT_URL_S3", proxy.URL)
	t.Setenv("AWS_ACCESS_KEY_ID", "synthetic-key-id")
	t.Setenv("AWS_SECRET_ACCESS_KEY", Secret)
	t.Setenv("AWS_SESSION_TOKEN", "")
	t.Setenv("AWS_REGION", "us-east-1")
	t.Setenv("TAILRACE_CACHE_DIR", t.TempDir())
	return s
}

// Inject has choose pick the fault of each later request; nil ends the faults.
func (s *Server) Inject(choose func(*http.Request) Fault) { s.choose.Store(&choose) }

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	if query := r.URL.Query(); query.Has("list-type") {
		query.Set("max-keys", "3")
		r.URL.RawQuery = query.Encode()
	}
	fault := None
	if choose := s.choose.Load(); choose != nil && *choose != nil {
		fault = (*choose)(r)
	}
	refuse := func(status int, code, message string) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, "<Error><Code>"+code+"</Code><Message>"+message+"</Message></Error>")
	}
	switch {
	case fault == None:
		s.s3.ServeHTTP(w, r)
	case fault == Throttle:
		refuse(http.StatusServiceUnavailable, "SlowDown", "Reduce your request rate.")
	case fault == Deny:
		refuse(http.StatusForbidden, "AccessDenied", "Denied to "+Secret)
	case fault == Cut && r.Method == http.MethodGet:
		whole := httptest.NewRecorder()
		s.s3.ServeHTTP(whole, r)
		for name, values := range whole.Header() {
			w.Header()[name] = values
		}
		w.WriteHeader(whole.Code)
		_, _ = w.Write(whole.Body.Bytes()[:whole.Body.Len()/2])
		_ = http.NewResponseController(w).Flush()
		panic(http.ErrAbortHandler)
	case fault == Cut:
		_, _ = io.CopyN(io.Discard, r.Body, r.ContentLength/2)
		panic(http.ErrAbortHandler)
	default:
		s.s3.ServeHTTP(httptest.NewRecorder(), r)
		panic(http.ErrAbortHandler)
	}
}

// Put stores an object, past the proxy.
func (s *Server) Put(key, content string) {
	meta := map[string]string{"Last-Modified": time.Now().UTC().Format(http.TimeFormat)}
	_, err := s.store.PutObject(Name, key, meta, bytes.NewReader([]byte(content)), int64(len(content)), nil)
	require.NoError(s.t, err)
}

// Get returns an object, or "" if there is none.
func (s *Server) Get(key string) string {
	o, err := s.store.GetObject(Name, key, nil)
	if err != nil {
		return ""
	}
	content, err := io.ReadAll(o.Contents)
	require.NoError(s.t, err)
	return string(content)
}
