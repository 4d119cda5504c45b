package ingest

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"sync"
)

const (
	// chunkBytes is the text in one unit of work: small enough to stay in a core's cache from
	// splitting to conversion. It fixes the batches, and so must not depend on the number of jobs.
	chunkBytes = 512 << 10
	// maxRecordBytes stops an unclosed quote from pulling a whole file into memory.
	maxRecordBytes = 16 << 20
)

// scanner feeds the rows of a source's files to a pass.
type scanner struct {
	parts      []*part
	jobs       int
	chunkBytes int
}

// chunk carries a run of whole records, and a pass's reusable result for them, from the reader
// through a worker to the consumer.
type chunk[R any] struct {
	grid
	line int
	// stored is the number of the files' bytes that were read to reach the chunk's end.
	stored int64
	result R
	done   chan error
}

// scan calls work on the grids of all files concurrently, and take on each result in the files'
// order. It returns the first error in that order. At most jobs+2 chunks exist at a time.
func scan[R any](ctx context.Context, s scanner, progress func(stored int64), work func(*grid, *R) error, take func(*R) error) error {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()

	slots := s.jobs + 2
	free, pending, ordered := make(chan *chunk[R], slots), make(chan *chunk[R], slots), make(chan *chunk[R], slots)
	for range slots {
		free <- &chunk[R]{done: make(chan error, 1)}
	}
	var readErr error
	running.Go(func() {
		defer close(ordered)
		defer close(pending)
		readErr = s.cut(func(p *part, text []byte, line int, stored int64) error {
			select {
			case c := <-free:
				c.part, c.text, c.line, c.stored = p, append(c.text[:0], text...), line, stored
				ordered <- c
				pending <- c
				return ctx.Err()
			case <-ctx.Done():
				return ctx.Err()
			}
		})
	})
	for range s.jobs {
		running.Go(func() {
			for c := range pending {
				err := c.split(c.line)
				if err == nil {
					err = work(&c.grid, &c.result)
				}
				c.done <- err
			}
		})
	}
	for c := range ordered {
		if err := <-c.done; err != nil {
			return err
		}
		if err := take(&c.result); err != nil {
			return err
		}
		progress(c.stored)
		free <- c
	}
	return readErr
}

// cut calls emit with each run of whole records below the headers. The text is valid during the call.
func (s scanner) cut(emit func(p *part, text []byte, line int, stored int64) error) error {
	var buffer []byte
	var before int64
	for _, p := range s.parts {
		err := withStream(p.File, func(in *stream) error {
			opening, err := io.ReadAll(io.LimitReader(in, int64(len(p.opening))))
			if err != nil {
				return err
			}
			if !bytes.Equal(opening, p.opening) {
				return fmt.Errorf("%s changed while it was being read; run again", p.Name)
			}
			buffer = buffer[:0]
			usual := s.chunkBytes + s.chunkBytes/16
			for line, size := p.firstLine, usual; ; {
				var ended bool
				if buffer, ended, err = fill(buffer, in, size); err != nil {
					return fmt.Errorf("%s: %w", p.Name, err)
				}
				end := recordEnd(buffer, p.separator, s.chunkBytes)
				switch {
				case end >= 0:
				case ended:
					return emit(p, buffer, line, before+p.Size)
				case len(buffer) > s.chunkBytes+maxRecordBytes:
					return p.overlong(buffer, line)
				default:
					size = min(2*len(buffer), s.chunkBytes+maxRecordBytes+1)
					continue
				}
				if err := emit(p, buffer[:end], line, before+min(in.stored, p.Size)); err != nil {
					return err
				}
				line += lineEnds(buffer[:end])
				buffer, size = buffer[:copy(buffer, buffer[end:])], usual
			}
		})
		if err != nil {
			return err
		}
		before += p.Size
	}
	return nil
}

// overlong reports the first faulty record of text, or else its last, which has no end.
func (p *part) overlong(text []byte, line int) error {
	var cells []span
	for s := (splitter{text: text, separator: p.separator, line: line}); s.position < len(text); {
		line = s.line
		var err error
		if cells, _, err = s.next(cells[:0]); err != nil {
			return fmt.Errorf("%s:%d: %w", p.Name, line, err)
		}
	}
	return fmt.Errorf("%s:%d: the row is longer than %d MiB; check that this is delimited text", p.Name, line, maxRecordBytes>>20)
}
