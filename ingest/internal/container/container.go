// Package container turns the bytes of a file into UTF-8 text. It tells archives, workbooks and
// encodings apart by content, never by extension, and knows nothing of separators or types.
package container

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Options holds the project keys that overrule detection. An empty one is detected.
type Options struct {
	// Encoding is one of Encodings, Sheet names a workbook's sheet, and Member a file in a zip archive.
	Encoding, Sheet, Member string
}

// Format is what a file holds, once decompressed.
type Format string

// The formats.
const (
	Text     Format = "text"
	Workbook Format = "workbook"
	Parquet  Format = "parquet"
)

// File is a file whose storage is settled.
type File struct {
	Format Format
	// Compression is gzip, zip or empty. Encoding is set for text only.
	Compression, Encoding, Sheet, Member string
	// Notes say what was decided; Warnings say what deserves a look.
	Notes, Warnings []string

	path, name string
	size       int64
	// sheetText is a workbook's sheet, rendered once.
	sheetText []byte
}

const (
	openingBytes = 4096
	gzipMagic    = "\x1f\x8b"
	zipMagic     = "PK\x03\x04"
)

// unreadable lists the openings of files that are recognised only to be refused by name.
var unreadable = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "an Excel 97 (.xls) or password-protected workbook; save it as .xlsx without a password, or as CSV"},
	{"%PDF-", "a PDF document; export the table as CSV"},
	{"\x28\xb5\x2f\xfd", "a Zstandard archive; unpack it, or compress it with gzip"},
	{"\xfd7zXZ\x00", "an xz archive; unpack it, or compress it with gzip"},
	{"BZh91AY&SY", "a bzip2 archive; unpack it, or compress it with gzip"},
	{"7z\xbc\xaf\x27\x1c", "a 7-Zip archive; unpack it, or compress it with gzip"},
	{"PK\x05\x06", "an empty zip archive; fetch it again"},
	{gzipMagic, "an archive inside an archive; unpack the outer one"},
}

// Detect settles how the file at path is stored. Messages call it name.
// Text whose encoding is neither declared nor marked is read to its end.
func Detect(ctx context.Context, path, name string, opts Options) (*File, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	f := &File{path: path, name: name}
	opening, err := f.unwrap(opts.Member)
	if err != nil {
		return nil, err
	}
	switch {
	case bytes.HasPrefix(opening, []byte(zipMagic)):
		f.Format = Workbook
		err = f.renderWorkbook(ctx, opts.Sheet)
	case isParquet(opening):
		f.Format = Parquet
		if f.Compression != "" {
			err = fmt.Errorf("%s is a Parquet file inside an archive; unpack it", name)
		}
	default:
		f.Format = Text
		if err = f.refuseForeign(opening); err == nil {
			err = f.settleEncoding(ctx, opening, opts.Encoding)
		}
	}
	switch {
	case err != nil:
		return nil, err
	case opts.Sheet != "" && f.Format != Workbook:
		return nil, fmt.Errorf("%s is not a workbook; remove the key sheet", name)
	case opts.Member != "" && f.Member == "":
		return nil, fmt.Errorf("%s is not a zip archive of files; remove the key member", name)
	}
	return f, nil
}

// isParquet wants a control byte after the magic, since a header may start with PAR1.
func isParquet(opening []byte) bool {
	return len(opening) > 4 && string(opening[:4]) == "PAR1" && isControl(rune(opening[4]))
}

// unwrap settles the compression and returns the first bytes under it.
func (f *File) unwrap(member string) ([]byte, error) {
	opening, err := readOpening(f.openBytes)
	switch {
	case err != nil:
		return nil, err
	case bytes.HasPrefix(opening, []byte(gzipMagic)):
		f.Compression = "gzip"
	case bytes.HasPrefix(opening, []byte(zipMagic)):
		if err := f.chooseMember(member); err != nil {
			return nil, err
		}
	}
	return readOpening(f.openBytes)
}

func readOpening(open func() (*Stream, error)) ([]byte, error) {
	s, err := open()
	if err != nil {
		return nil, err
	}
	opening, err := io.ReadAll(io.LimitReader(s, openingBytes))
	return opening, errors.Join(err, s.Close())
}

func (f *File) refuseForeign(opening []byte) error {
	for _, kind := range unreadable {
		if bytes.HasPrefix(opening, []byte(kind.magic)) {
			return fmt.Errorf("%s is %s", f.name, kind.advice)
		}
	}
	if len(opening) > 263 && string(opening[257:262]) == "ustar" && opening[256] == 0 {
		return fmt.Errorf("%s is a tar archive; unpack it", f.name)
	}
	return nil
}

// refuseNonTable looks at the decoded opening for markup and for bytes that no text holds.
func (f *File) refuseNonTable() error {
	opening, err := readOpening(f.Open)
	if err != nil {
		return err
	}
	text := strings.ToLower(strings.TrimSpace(string(opening)))
	tags := []string{"<!doctype", "<html", "<head>", "<body", "<table", "<?xml", "<meta ", "<!--"}
	if slices.ContainsFunc(tags, func(tag string) bool { return strings.HasPrefix(text, tag) }) {
		return fmt.Errorf("%s is an HTML or XML page, not a table; check that the address gives the data itself, or save the table as CSV", f.name)
	}
	controls := 0
	for _, r := range text {
		if isControl(r) {
			controls++
		}
	}
	if strings.Contains(text, "\x00") || controls > 2+len(text)/20 {
		return f.binary()
	}
	return nil
}

func (f *File) binary() error {
	return fmt.Errorf("%s is a binary file, not a table; save it as CSV, .xlsx or Parquet, or set encoding if it is text", f.name)
}

func isControl(r rune) bool { return r < ' ' && (r < '\t' || r > '\r') }
