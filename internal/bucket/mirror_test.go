package bucket_test

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tailrace/tailrace/internal/bucket"
	"github.com/tailrace/tailrace/internal/bucket/buckettest"
)

func TestUploadInPartsSurvivesACut(t *testing.T) {
	server := buckettest.Start(t)
	var tries atomic.Int64
	server.Inject(func(r *http.Request) buckettest.Fault {
		if r.URL.Query().Get("partNumber") == "2" && tries.Add(1) == 1 {
			return buckettest.Cut
		}
		return buckettest.None
	})
	content, dir := bytes.Repeat([]byte("synthetic\n"), 1_700_000), t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "up"), content, 0o600))
	b, key, err := bucket.Open("s3://books/large", bucket.Limits{Retries: 1})
	require.NoError(t, err)
	o, err := b.Upload(t.Context(), key, filepath.Join(dir, "up"), "")
	require.NoError(t, err)
	require.EqualValues(t, 2, tries.Load())
	_, err = b.Mirror(t.Context(), o, filepath.Join(dir, "down"))
	require.NoError(t, err)
	back, err := os.ReadFile(filepath.Join(dir, "down"))
	require.NoError(t, err)
	require.True(t, bytes.Equal(content, back))
}
