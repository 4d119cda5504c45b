package ingest

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/tailrace/tailrace/ingest/internal/container"
)

// part is one file of a source, with all that has been settled about it.
type part struct {
	File
	stored *container.File
	layout
	extent
	// positions holds, for each column of the source, its position in a row or fileNamePosition,
	// and styles how its cells are written.
	positions []int
	styles    []style
}

func (s Source) openPart(ctx context.Context, f File) (*part, error) {
	stored, err := container.Detect(ctx, f.Path, f.Name, container.Options{Encoding: s.Encoding, Sheet: s.Sheet, Member: s.Member})
	return &part{File: f, stored: stored}, err
}

// withText opens the file's text at a byte offset, for the length of a call to use.
func (p *part) withText(offset int64, use func(*container.Stream) error) (err error) {
	text, err := p.stored.Open()
	if err != nil {
		return err
	}
	defer func() {
		if closeErr := text.Close(); err == nil {
			err = closeErr
		}
	}()
	if _, err := io.CopyN(io.Discard, text, offset); err != nil {
		return fmt.Errorf("%s cannot be read again: %w; run again once it is complete", p.Name, err)
	}
	return use(text)
}

// offsetOf returns where a line starts in the text, or the text's length if it has no such line.
func (p *part) offsetOf(line int) (offset int64, err error) {
	err = p.withText(0, func(text *container.Stream) error {
		in, previous := bufio.NewReader(text), byte(0)
		for ; ; offset++ {
			b, err := in.ReadByte()
			if errors.Is(err, io.EOF) {
				return nil
			}
			secondHalf := previous == '\r' && b == '\n'
			if err != nil || line <= 1 && !secondHalf {
				return err
			}
			if previous = b; isLineEnd(b) && !secondHalf {
				line--
			}
		}
	})
	return offset, err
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
