package ingest

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

const byteOrderMark = "\xef\xbb\xbf"

// foreignFormats are the openings of files that are not UTF-8 text.
var foreignFormats = []struct{ magic, name string }{
	{"\xff\xfe", "UTF-16 text"},
	{"\xfe\xff", "UTF-16 text"},
	{"\x1f\x8b", "a gzip archive"},
	{"PK\x03\x04", "a zip archive or a workbook"},
	{"\xd0\xcf\x11\xe0", "an Excel 97 workbook"},
	{"PAR1\x15", "a Parquet file"},
}

// stream is a file's content as UTF-8 text. It is the only type that knows how a file is stored.
type stream struct {
	io.Reader
	file *os.File
	// stored counts the bytes taken from the file, for progress.
	stored int64
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// withStream opens f for the length of a call to use.
func withStream(f File, use func(*stream) error) (err error) {
	s := &stream{}
	if s.file, err = os.Open(f.Path); err != nil {
		return err
	}
	defer func() {
		if closeErr := s.file.Close(); err == nil {
			err = closeErr
		}
	}()
	text := bufio.NewReader(readerFunc(func(p []byte) (int, error) {
		n, err := s.file.Read(p)
		s.stored += int64(n)
		return n, err
	}))
	opening, err := text.Peek(8)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	for _, format := range foreignFormats {
		if bytes.HasPrefix(opening, []byte(format.magic)) {
			return fmt.Errorf("%s is %s; save it as CSV in UTF-8", f.Name, format.name)
		}
	}
	if bytes.HasPrefix(opening, []byte(byteOrderMark)) {
		if _, err := text.Discard(len(byteOrderMark)); err != nil {
			return err
		}
	}
	s.Reader = text
	return use(s)
}

// fill appends to buffer until it holds size bytes or r ends, and reports whether r ended.
func fill(buffer []byte, r io.Reader, size int) (filled []byte, ended bool, err error) {
	if cap(buffer) < size {
		buffer = append(make([]byte, 0, size), buffer...)
	}
	// io.ReadFull would not tell a short last block from a reader's own unexpected end.
	for len(buffer) < size && err == nil {
		var n int
		n, err = r.Read(buffer[len(buffer):size])
		buffer = buffer[:len(buffer)+n]
	}
	if errors.Is(err, io.EOF) {
		return buffer, true, nil
	}
	return buffer, false, err
}
