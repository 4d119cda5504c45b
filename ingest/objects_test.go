package ingest

import (
	"net/http"
	"os"
	"path"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tailrace/tailrace/internal/bucket/buckettest"
)

func TestObjectSources(t *testing.T) {
	server, folder := buckettest.Start(t), t.TempDir()
	for _, key := range []string{"a.csv", "b.csv", "c d+%20.csv", "e[1].csv", ".hidden.csv", "notes.txt", "old/z.csv"} {
		server.Put("in/"+key, key)
	}
	var downloads atomic.Int64
	counting := func(fault buckettest.Fault) {
		server.Inject(func(r *http.Request) buckettest.Fault {
			if r.Method != http.MethodGet || !strings.HasSuffix(r.URL.Path, ".csv") {
				return buckettest.None
			}
			downloads.Add(1)
			return fault
		})
	}
	read := func(pattern string) (contents []string) {
		files, err := Source{Path: "s3://books/in/" + pattern}.Files(t.Context(), "", folder)
		require.NoError(t, err)
		for _, f := range files {
			text, err := os.ReadFile(f.Path)
			require.NoError(t, err)
			require.Equal(t, path.Base(f.Name), f.stem()+".csv")
			contents = append(contents, string(text))
		}
		return contents
	}
	counting(buckettest.None)
	require.Equal(t, []string{"a.csv", "b.csv", "c d+%20.csv", "e[1].csv"}, read("*.csv"))
	server.Put("in/b.csv", "changed")
	require.Equal(t, []string{"a.csv", "changed"}, read("?.csv"))
	require.Equal(t, []string{"changed"}, read("b.csv"))
	require.EqualValues(t, 5, downloads.Load(), "only what changed is downloaded again")
	require.Equal(t, []string{"e[1].csv"}, read("e[1].csv"))
	require.Equal(t, []string{"old/z.csv"}, read("*/*.csv"))

	counting(buckettest.Cut)
	for pattern, want := range map[string]string{"a.csv": "cut off", "x.csv": "no object", "*.tsv": "no object matches", "old/": "is a folder", "[": "syntax error"} {
		_, err := Source{Path: "s3://books/in/" + pattern}.Files(t.Context(), "", folder)
		require.ErrorContains(t, err, want)
	}
	counting(buckettest.None)
	require.Equal(t, []string{"a.csv"}, read("a.csv"))
}
