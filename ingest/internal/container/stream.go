package container

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"
)

const byteOrderMark = "\xef\xbb\xbf"

// Stream is a file's content as UTF-8 without a byte-order mark.
// A damaged or cut-off archive ends in an error, never in io.EOF.
type Stream struct {
	content io.Reader
	file    *os.File
	size    int64
	stored  atomic.Int64
}

// Read implements io.Reader.
func (s *Stream) Read(p []byte) (int, error) { return s.content.Read(p) }

// Close releases the file.
func (s *Stream) Close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}

// Stored returns the bytes of the file consumed so far. Any goroutine may call it.
func (s *Stream) Stored() int64 { return min(s.stored.Load(), s.size) }

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// Open starts the text from its beginning. Parquet has no text.
func (f *File) Open() (*Stream, error) {
	switch f.Format {
	case Parquet:
		return nil, fmt.Errorf("%s is a Parquet file, not text; keep Parquet files in a source of their own", f.name)
	case Workbook:
		s, text := &Stream{size: f.size}, bytes.NewReader(f.sheetText)
		s.content = readerFunc(func(p []byte) (int, error) {
			n, err := text.Read(p)
			s.stored.Store(int64(float64(f.size) * (1 - float64(text.Len())/float64(text.Size()))))
			return n, err
		})
		return s, nil
	}
	s, err := f.openBytes()
	if err != nil {
		return nil, err
	}
	text := bufio.NewReader(f.decode(s.content))
	opening, err := text.Peek(len(byteOrderMark))
	if string(opening) == byteOrderMark {
		_, err = text.Discard(len(byteOrderMark))
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, errors.Join(err, s.Close())
	}
	s.content = text
	return s, nil
}

// openBytes returns the content decompressed but not decoded.
func (f *File) openBytes() (*Stream, error) {
	file, err := os.Open(f.path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	s := &Stream{file: file, size: info.Size()}
	s.content = readerFunc(func(p []byte) (int, error) {
		n, err := file.Read(p)
		s.stored.Add(int64(n))
		return n, err
	})
	if f.Compression != "" {
		if err := f.decompress(s); err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	return s, nil
}
