package container

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

const blockBytes = 256 << 10

// checkUTF8 reads the whole file, and falls back to Windows-1252 unless UTF-8 was promised.
func (f *File) checkUTF8(ctx context.Context, promised bool) error {
	clean := true
	err := f.eachBlock(ctx, func(block []byte) bool {
		clean = utf8.Valid(block) && bytes.IndexByte(block, 0) < 0
		return clean
	})
	if err != nil || clean {
		return err
	}
	var s survey
	if err := f.eachBlock(ctx, s.observe); err != nil {
		return err
	}
	switch {
	case s.zero > 0:
		return fmt.Errorf("%s:%d: a NUL byte shows that the file is binary or damaged; fetch or save it again", f.name, s.zero)
	case promised:
		return fmt.Errorf("%s:%d: the text is not valid UTF-8; correct the line, or set another encoding", f.name, s.invalid)
	case s.multibyte > 0:
		return fmt.Errorf("%s:%d: the text is not valid UTF-8, though line %d has UTF-8 characters; save the whole file in one encoding, or set encoding", f.name, s.invalid, s.multibyte)
	case s.foreign > 0:
		return fmt.Errorf("%s:%d: the text is neither UTF-8 nor like Windows-1252; set encoding, such as windows-1250, windows-1251 or macintosh, or save the file as UTF-8", f.name, s.foreign)
	}
	f.Encoding = "windows-1252"
	f.Warnings = append(f.Warnings, fmt.Sprintf("%s:%d: the text is not UTF-8 and is read as Windows-1252; set encoding to confirm or change that", f.name, s.invalid))
	return nil
}

// eachBlock passes on the undecoded content, never cut inside a UTF-8 character, while use returns true.
func (f *File) eachBlock(ctx context.Context, use func([]byte) bool) (err error) {
	s, err := f.openBytes()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	blocks := bufio.NewScanner(s)
	blocks.Buffer(make([]byte, blockBytes), blockBytes)
	blocks.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		end := len(data)
		for i := max(0, end-utf8.UTFMax+1); i < end && !atEOF; i++ {
			if !utf8.FullRune(data[i:]) {
				end = i
			}
		}
		if end == 0 {
			return 0, nil, nil
		}
		return end, data[:end], nil
	})
	for ctx.Err() == nil && blocks.Scan() && use(blocks.Bytes()) {
		continue
	}
	return errors.Join(blocks.Err(), ctx.Err())
}

// survey holds the first line, or 0, that shows each sign of an encoding.
type survey struct {
	zero, invalid, multibyte, foreign int

	lines lineCounter
	// run counts the bytes beyond ASCII in a row; before holds the last two bytes.
	run    int
	before [2]byte
}

const (
	// undefined bytes have no character in Windows-1252.
	undefined = "\x81\x8d\x8f\x90\x9d"
	// neverInWords are signs and capitals in Windows-1252, and small letters in the Central
	// European, DOS and Macintosh code pages.
	neverInWords = "\x82\x83\x84\x86\x87\x88\x89\x8a\x8b\x8e\x9f\xa1\xa2\xa4\xb1\xb3\xb6\xb9\xbc\xbe\xbf"
	// longestRun is passed by most words of a non-Latin script and by no Western one.
	longestRun = 4
)

func (s *survey) observe(block []byte) bool {
	for len(block) > 0 {
		b, size := block[0], 1
		if b >= utf8.RuneSelf {
			if _, size = utf8.DecodeRune(block); size > 1 {
				s.note(&s.multibyte)
			} else {
				s.note(&s.invalid)
			}
		}
		if b == 0 {
			s.note(&s.zero)
			return false
		}
		if b >= 0xc0 {
			s.run++
		} else {
			s.run = 0
		}
		inWord := s.before[1] >= utf8.RuneSelf && isSmall(s.before[0]) && isSmall(b) && strings.IndexByte(neverInWords, s.before[1]) >= 0
		if inWord || s.run > longestRun || b >= utf8.RuneSelf && strings.IndexByte(undefined, b) >= 0 {
			s.note(&s.foreign)
		}
		s.lines.see(rune(b))
		s.before, block = [2]byte{s.before[1], b}, block[size:]
	}
	return true
}

func (s *survey) note(line *int) {
	if *line == 0 {
		*line = s.lines.line()
	}
}

func isSmall(b byte) bool { return b >= 'a' && b <= 'z' }
