package container

import (
	"archive/zip"
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/tailrace/tailrace/internal/suggest"
)

// Real tables shrink 3 to 50 times, and deflate cannot pass about 1,030.
const (
	maxUnpackedBytes = 256 << 30
	maxRatio         = 250
	// ratioFreeBytes may be unpacked at any ratio.
	ratioFreeBytes = 64 << 20
)

func (f *File) checkGrowth(unpacked, stored uint64) error {
	switch {
	case unpacked > maxUnpackedBytes:
		return fmt.Errorf("%s passes the limit of %d GiB on decompressed size; split it, or unpack it first", f.name, maxUnpackedBytes>>30)
	case unpacked > ratioFreeBytes && unpacked/maxRatio > stored:
		return fmt.Errorf("%s passes the limit on decompressed size, %d times its compressed size; if it is a real table, unpack it first", f.name, maxRatio)
	}
	return nil
}

// damaged quotes the cause without wrapping it, so that no caller takes it for the end of the file.
func (f *File) damaged(cause error) error {
	return fmt.Errorf("%s is truncated or damaged (%s); fetch or save it again", f.name, cause.Error())
}

// chooseMember picks the data file of a zip archive, unless the archive is itself a workbook.
func (f *File) chooseMember(wanted string) (err error) {
	archive, err := zip.OpenReader(f.path)
	if err != nil {
		return f.damaged(err)
	}
	defer func() { err = errors.Join(err, archive.Close()) }()
	var names []string
	for _, m := range archive.File {
		hidden := strings.HasPrefix(m.Name, "__MACOSX/") || strings.HasPrefix(path.Base(m.Name), ".")
		if !hidden && !m.FileInfo().IsDir() {
			names = append(names, m.Name)
		}
	}
	switch {
	case slices.Contains(names, "xl/workbook.xml"):
		return nil
	case slices.Contains(names, "xl/workbook.bin"), slices.Contains(names, "mimetype") && slices.Contains(names, "content.xml"):
		return fmt.Errorf("%s is an .xlsb or OpenDocument file; save it as .xlsx or CSV", f.name)
	case len(names) == 0:
		return fmt.Errorf("%s is a zip archive with no file in it; fetch it again", f.name)
	case wanted == "" && len(names) > 1:
		return fmt.Errorf("%s holds %d files (%s); set member to the one to read", f.name, len(names), strings.Join(names[:min(len(names), 10)], ", "))
	case wanted == "":
		wanted = names[0]
	case !slices.Contains(names, wanted):
		return fmt.Errorf("%s: member: no file %q in the archive; %s", f.name, wanted, suggest.Hint(wanted, names))
	}
	if slices.Contains(names[slices.Index(names, wanted)+1:], wanted) {
		return fmt.Errorf("%s holds several files called %q; unpack the one to read", f.name, wanted)
	}
	f.Compression, f.Member = "zip", wanted
	return nil
}

// decompress makes s yield what its archive holds, within the limits.
func (f *File) decompress(s *Stream) (err error) {
	var content io.Reader
	if f.Compression == "zip" {
		if content, err = f.openMember(s); err != nil {
			return err
		}
	} else if content, err = gzip.NewReader(bufio.NewReaderSize(s.content, 64<<10)); err != nil {
		return f.damaged(err)
	}
	var unpacked uint64
	s.content = readerFunc(func(p []byte) (int, error) {
		n, err := content.Read(p)
		if err != nil && !errors.Is(err, io.EOF) {
			return n, f.damaged(err)
		}
		unpacked += uint64(n)
		if err := f.checkGrowth(unpacked, uint64(s.Stored())); err != nil {
			return 0, err
		}
		return n, err
	})
	return nil
}

// countingFile adds what is read from a stream's file to its progress.
type countingFile struct{ stream *Stream }

func (c countingFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := c.stream.file.ReadAt(p, offset)
	c.stream.stored.Add(int64(n))
	return n, err
}

func (f *File) openMember(s *Stream) (io.Reader, error) {
	archive, err := zip.NewReader(countingFile{s}, s.size)
	if err != nil {
		return nil, f.damaged(err)
	}
	i := slices.IndexFunc(archive.File, func(m *zip.File) bool { return m.Name == f.Member })
	if i < 0 {
		return nil, fmt.Errorf("%s changed while it was read; run again", f.name)
	}
	member := archive.File[i]
	const encrypted = 1
	if member.Flags&encrypted != 0 || member.Method != zip.Store && member.Method != zip.Deflate {
		return nil, fmt.Errorf("%s: %s has a password or is compressed by a method other than deflate; unpack it first", f.name, f.Member)
	}
	if err := f.checkGrowth(member.UncompressedSize64, member.CompressedSize64); err != nil {
		return nil, err
	}
	content, err := member.Open()
	if err != nil {
		return nil, f.damaged(err)
	}
	return content, nil
}
