package ingest

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/tailrace/tailrace/ingest/internal/container"
)

const (
	// chunkBytes is the text in one unit of work: small enough to stay in a core's cache from
	// splitting to conversion. It fixes the batches, and so must not depend on the number of jobs.
	chunkBytes = 512 << 10
	// maxRecordBytes stops an unclosed quote from pulling a whole file into memory.
	maxRecordBytes = 16 << 20
)

// errEnough ends a scan early without failing it.
var errEnough = errors.New("the rest of the file is not needed")

// scanner feeds the rows of a file to a pass.
type scanner struct {
	jobs       int
	chunkBytes int
	// progress is told how many of the file's bytes have been passed.
	progress func(stored int64)
}

// chunk carries a run of whole records, and a pass's reusable result for them, from the reader
// through a worker to the consumer.
type chunk[R any] struct {
	grid
	line   int
	stored int64
	result R
	done   chan error
}

// scan calls work on the file's grids concurrently, and take on each grid and result in order.
// It returns the first error in that order. At most jobs+2 chunks exist at a time.
func scan[R any](ctx context.Context, s scanner, p *part, work, take func(*grid, *R) error) error {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()

	slots := s.jobs + 2
	free, pending, ordered := make(chan *chunk[R], slots), make(chan *chunk[R], slots), make(chan *chunk[R], slots)
	for range slots {
		free <- &chunk[R]{grid: grid{part: p}, done: make(chan error, 1)}
	}
	var readErr error
	running.Go(func() {
		defer close(ordered)
		defer close(pending)
		readErr = s.cut(p, func(text []byte, line int, stored int64) ([]byte, error) {
			select {
			case c := <-free:
				spare := c.text[:0]
				c.text, c.line, c.stored = text, line, stored
				ordered <- c
				pending <- c
				return spare, ctx.Err()
			case <-ctx.Done():
				return nil, ctx.Err()
			}
		})
	})
	for range s.jobs {
		running.Go(func() {
			for c := range pending {
				c.split(c.line)
				c.done <- work(&c.grid, &c.result)
			}
		})
	}
	for c := range ordered {
		err := <-c.done
		if err == nil {
			err = take(&c.grid, &c.result)
		}
		if errors.Is(err, errEnough) {
			return nil
		}
		if err != nil {
			return err
		}
		s.progress(c.stored)
		free <- c
	}
	return readErr
}

// cut hands each run of whole records of the table to emit, which returns a spare buffer for it.
func (s scanner) cut(p *part, emit func(text []byte, line int, stored int64) ([]byte, error)) error {
	return p.withText(p.offset, func(in *container.Stream) (err error) {
		var buffer, rest []byte
		usual := s.chunkBytes + s.chunkBytes/16
		for line, size := p.firstLine, min(usual, int(p.Size)+1); !p.endsBefore(line); {
			var ended bool
			if buffer, ended, err = fill(buffer, in, size); err != nil {
				return fmt.Errorf("%s: %w", p.Name, err)
			}
			end := recordEnd(buffer, p.separator, s.chunkBytes)
			switch {
			case end >= 0:
			case ended:
				_, err := emit(buffer, line, p.Size)
				return err
			case len(buffer) > s.chunkBytes+maxRecordBytes:
				return p.overlong(buffer, line)
			default:
				size = min(2*len(buffer), s.chunkBytes+maxRecordBytes+1)
				continue
			}
			next := line + lineEnds(buffer[:end])
			rest = append(rest[:0], buffer[end:]...)
			if buffer, err = emit(buffer[:end], line, min(in.Stored(), p.Size)); err != nil {
				return err
			}
			buffer, line, size = append(buffer, rest...), next, usual
		}
		return nil
	})
}

// overlong reports the last record of text, which has no end.
func (p *part) overlong(text []byte, line int) error {
	var cells []span
	for s := (splitter{text: text, separator: p.separator, line: line}); s.position < len(text); {
		line = s.line
		var err error
		if cells, _, err = s.next(cells[:0]); errors.Is(err, errUnclosedQuote) {
			return fmt.Errorf("%s:%d: %w", p.Name, line, err)
		}
	}
	return fmt.Errorf("%s:%d: the row is longer than %d MiB; check that this is delimited text", p.Name, line, maxRecordBytes>>20)
}
