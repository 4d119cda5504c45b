package container

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"

	"github.com/tailrace/tailrace/internal/suggest"
)

// encoding is a code page, or Unicode in units of width bytes.
type encoding struct {
	name, mark string
	width      int
	order      binary.ByteOrder
	page       *charmap.Charmap
}

// encodings has UTF-32 before UTF-16, whose little-endian mark starts UTF-32's.
var encodings = []encoding{
	{name: "utf-8", mark: byteOrderMark},
	{name: "utf-32le", mark: "\xff\xfe\x00\x00", width: 4, order: binary.LittleEndian},
	{name: "utf-32be", mark: "\x00\x00\xfe\xff", width: 4, order: binary.BigEndian},
	{name: "utf-16le", mark: "\xff\xfe", width: 2, order: binary.LittleEndian},
	{name: "utf-16be", mark: "\xfe\xff", width: 2, order: binary.BigEndian},
	{name: "windows-1250", page: charmap.Windows1250},
	{name: "windows-1251", page: charmap.Windows1251},
	{name: "windows-1252", page: charmap.Windows1252},
	{name: "windows-1253", page: charmap.Windows1253},
	{name: "windows-1254", page: charmap.Windows1254},
	{name: "windows-1257", page: charmap.Windows1257},
	{name: "iso-8859-1", page: charmap.ISO8859_1},
	{name: "iso-8859-2", page: charmap.ISO8859_2},
	{name: "iso-8859-15", page: charmap.ISO8859_15},
	{name: "macintosh", page: charmap.Macintosh},
	{name: "cp437", page: charmap.CodePage437},
	{name: "cp850", page: charmap.CodePage850},
}

// Encodings returns the values of Options.Encoding. Plain utf-16 leaves the byte order to detection.
func Encodings() []string {
	names := []string{"utf-16"}
	for _, e := range encodings {
		names = append(names, e.name)
	}
	slices.Sort(names)
	return names
}

func (f *File) settleEncoding(ctx context.Context, opening []byte, declared string) error {
	declared = strings.ToLower(declared)
	if declared != "" && !slices.Contains(Encodings(), declared) {
		return fmt.Errorf("encoding: no encoding %q; %s", declared, suggest.Hint(declared, Encodings()))
	}
	marked := slices.IndexFunc(encodings, func(e encoding) bool { return e.mark != "" && bytes.HasPrefix(opening, []byte(e.mark)) })
	unmarked := unmarkedUTF16(opening)
	switch {
	case marked >= 0:
		if f.Encoding = encodings[marked].name; !strings.HasPrefix(f.Encoding, declared) {
			return fmt.Errorf("%s starts with the byte-order mark of %s, not %s; remove the key encoding", f.name, f.Encoding, declared)
		}
	case declared != "" && declared != "utf-16":
		f.Encoding = declared
	case unmarked != "":
		f.Encoding = unmarked
	case declared != "":
		return fmt.Errorf("%s does not show the byte order of UTF-16; set encoding to utf-16le or utf-16be, or remove it", f.name)
	default:
		f.Encoding = "utf-8"
	}
	if err := f.refuseNonTable(); err != nil || f.Encoding != "utf-8" {
		return err
	}
	return f.checkUTF8(ctx, marked >= 0 || declared != "")
}

// unmarkedUTF16 recognises UTF-16 by the zero half of its digits and separators.
func unmarkedUTF16(opening []byte) string {
	var zeros [2]int
	for i, b := range opening {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch least := len(opening) / 10; {
	case zeros[1] > least && zeros[1] > 8*zeros[0]:
		return "utf-16le"
	case zeros[0] > least && zeros[0] > 8*zeros[1]:
		return "utf-16be"
	}
	return ""
}

func (f *File) decode(r io.Reader) io.Reader {
	e := encodings[slices.IndexFunc(encodings, func(e encoding) bool { return e.name == f.Encoding })]
	if e.page == nil && e.width == 0 {
		return r
	}
	return transform.NewReader(r, &strictDecoder{encoding: e, file: f.name})
}

// strictDecoder fails where the decoders of x/text would put a replacement character.
type strictDecoder struct {
	transform.NopResetter
	encoding
	file  string
	lines lineCounter
}

func (d *strictDecoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		r, size := d.next(src[read:])
		switch {
		case size == 0 && !atEOF:
			return written, read, transform.ErrShortSrc
		case size == 0 || !utf8.ValidRune(r):
			return written, read, fmt.Errorf("%s:%d: the text is cut off or is not %s; set encoding, or save the file as UTF-8", d.file, d.lines.line(), d.name)
		case len(dst)-written < utf8.UTFMax:
			return written, read, transform.ErrShortDst
		}
		d.lines.see(r)
		written += utf8.EncodeRune(dst[written:], r)
		read += size
	}
	return written, read, nil
}

// next returns the first character, which may be invalid, and its size, which is 0 if src ends inside it.
func (d *strictDecoder) next(src []byte) (rune, int) {
	switch {
	case d.page != nil:
		if r := d.page.DecodeByte(src[0]); r != utf8.RuneError {
			return r, 1
		}
		return -1, 1
	case len(src) < d.width:
		return 0, 0
	case d.width == 4:
		return rune(d.order.Uint32(src)), 4
	}
	first := rune(d.order.Uint16(src))
	if !utf16.IsSurrogate(first) {
		return first, 2
	}
	if len(src) < 4 {
		return 0, 0
	}
	if r := utf16.DecodeRune(first, rune(d.order.Uint16(src[2:]))); r != utf8.RuneError {
		return r, 4
	}
	return -1, 4
}

// lineCounter counts lines that end in LF, CR or both.
type lineCounter struct {
	ended int
	last  rune
}

func (c *lineCounter) see(r rune) {
	if r == '\r' || r == '\n' && c.last != '\r' {
		c.ended++
	}
	c.last = r
}

func (c *lineCounter) line() int { return c.ended + 1 }
