package fetch

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"time"
)

const (
	contentFile = "content"
	partialFile = "partial"
	recordFile  = "record.json"
)

// localCopy is the last whole download in a folder.
type localCopy struct {
	dir     string
	request string
	// record is zero unless it describes both this request and the content on disk.
	record record
}

// record describes a copy. It holds the request and the address that answered as hashes, since both
// may have credentials in them.
type record struct {
	Request      string `json:"request"`
	Address      string `json:"address"`
	SHA256       string `json:"sha256"`
	ETag         string `json:"etag"`
	LastModified string `json:"last_modified"`
}

func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}

// openCopy checks the content against its record, so that a crash or damage costs only a download.
func openCopy(dir string, r Request) (*localCopy, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, unwritable(err)
	}
	c := &localCopy{dir: dir, request: digest(fmt.Sprintf("%q %q", r.URL, r.Header))}
	var stored record
	text, err := os.ReadFile(filepath.Join(dir, recordFile))
	if err == nil && json.Unmarshal(text, &stored) == nil && stored.Request == c.request && c.hasContent(stored.SHA256) {
		c.record = stored
	}
	return c, nil
}

func (c *localCopy) path() string { return filepath.Join(c.dir, contentFile) }

func (c *localCopy) hasContent(want string) bool {
	f, err := os.Open(c.path())
	if err != nil {
		return false
	}
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return errors.Join(err, f.Close()) == nil && hex.EncodeToString(sum.Sum(nil)) == want
}

// revalidates reports whether the address can vouch for the copy. Another address cannot: a link
// that moves to an older file would be called unmodified.
func (c *localCopy) revalidates(address *url.URL) bool {
	return c.record.Address == digest(address.String()) && c.record.ETag+c.record.LastModified != ""
}

func (c *localCopy) addConditions(header http.Header) {
	if c.record.ETag != "" {
		header.Set("If-None-Match", c.record.ETag)
	} else {
		header.Set("If-Modified-Since", c.record.LastModified)
	}
}

// replace makes the response's body the copy, if all of it arrives.
func (c *localCopy) replace(response *http.Response, maxBytes int64) error {
	partial := filepath.Join(c.dir, partialFile)
	sum, err := receive(response, partial, maxBytes)
	if err != nil {
		_ = os.Remove(partial) // one that stays is never read, and is overwritten next time
		return err
	}
	text, err := json.Marshal(record{
		Request: c.request, Address: digest(response.Request.URL.String()), SHA256: sum,
		ETag: response.Header.Get("ETag"), LastModified: settledTime(response.Header),
	})
	if err != nil {
		return err
	}
	if err := os.Rename(partial, c.path()); err != nil {
		return unwritable(err)
	}
	return unwritable(os.WriteFile(filepath.Join(c.dir, recordFile), text, 0o666))
}

// settledTime returns Last-Modified, unless the file could change again within that same second.
func settledTime(header http.Header) string {
	modified, modifiedErr := http.ParseTime(header.Get("Last-Modified"))
	sent, sentErr := http.ParseTime(header.Get("Date"))
	if modifiedErr != nil || sentErr != nil || sent.Sub(modified) < time.Second {
		return ""
	}
	return header.Get("Last-Modified")
}

// receive writes the body to path and returns its hash.
func receive(response *http.Response, path string, maxBytes int64) (string, error) {
	tooLarge := fmt.Errorf("the file is over the limit of %d bytes; download it by other means and give its path", maxBytes)
	body := bufio.NewReader(io.LimitReader(response.Body, maxBytes+1))
	start, err := body.Peek(64)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return "", cutOff(err)
	case response.ContentLength > maxBytes:
		return "", tooLarge
	case isWebPage(start):
		return "", errors.New("the server sent a web page, not a table; give the file's direct link, and any credentials under headers")
	case response.ProtoMajor < 2 && response.ContentLength < 0 && len(response.TransferEncoding) == 0 && !response.Uncompressed:
		return "", errors.New("the server marks neither the file's length nor its end, so a cut-off download would pass for whole; download it by other means and give its path")
	}
	f, err := os.Create(path)
	if err != nil {
		return "", unwritable(err)
	}
	sum := sha256.New()
	size, err := io.Copy(io.MultiWriter(f, sum), body)
	closeErr := f.Close()
	switch {
	case errors.As(err, new(*fs.PathError)):
		return "", unwritable(err)
	case err != nil:
		return "", cutOff(err)
	case size > maxBytes:
		return "", tooLarge
	}
	return hex.EncodeToString(sum.Sum(nil)), unwritable(closeErr)
}

// isWebPage looks at the bytes, because servers label many a table text/html.
func isWebPage(start []byte) bool {
	start = bytes.ToLower(bytes.TrimLeft(start, "\ufeff \t\r\n"))
	return bytes.HasPrefix(start, []byte("<!doctype html")) || bytes.HasPrefix(start, []byte("<html"))
}

func cutOff(err error) error {
	return transientError{error: fmt.Errorf("the download was cut off: %w", err)}
}

func unwritable(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot keep the download: %w; check the folder's permissions and free space", err)
}
