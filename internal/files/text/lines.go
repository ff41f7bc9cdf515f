package text

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/sinrsim/sinrsim/internal/files/room"
)

// Error is a fault in a file. Place is its line, row or record, from 1, or 0 for the whole file.
type Error struct {
	Place int
	Cause string
}

func (e *Error) Error() string { return e.Cause }

// Errorf returns an *Error.
func Errorf(place int, format string, args ...any) error {
	return &Error{place, fmt.Sprintf(format, args...)}
}

// Quote quotes a piece of a file for a message, shortened if need be.
func Quote[T string | []byte](s T) string {
	if len(s) > 60 {
		return fmt.Sprintf("%.40q...", s)
	}
	return strconv.Quote(string(s))
}

// Trim drops spaces of all kinds, padding NULs and the end-of-file mark of DOS from both ends.
func Trim(s []byte) []byte {
	blank := func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == 0 || r == 0x1a }
	for len(s) > 0 {
		if first, last := s[0], s[len(s)-1]; first > ' ' && first < utf8.RuneSelf && last > ' ' && last < utf8.RuneSelf {
			break
		}
		if r, size := utf8.DecodeRune(s); blank(r) {
			s = s[size:]
		} else if r, size := utf8.DecodeLastRune(s); blank(r) {
			s = s[:len(s)-size]
		} else {
			break
		}
	}
	return s
}

// Lines reads lines that end in "\n", in the manner of bufio.Scanner. Unlike it, Lines does not
// pass on the piece of a line that precedes a failure.
type Lines struct {
	Text   []byte // valid until the next call of Next
	Number int
	Err    error
	Limit  int // bytes in a line; MaxLine at first
	// Check, if set, may refuse a long line by its start, each time that it takes more memory.
	Check func(start []byte) error

	r    *bufio.Reader
	long []byte
}

// NewLines returns the lines of r.
func NewLines(r io.Reader) *Lines { return &Lines{Limit: MaxLine, r: bufio.NewReader(r)} }

// Next moves to the next line. It returns false at the end, or after setting Err.
func (l *Lines) Next() bool {
	line, err := l.r.ReadSlice('\n')
	if err == bufio.ErrBufferFull {
		l.long = append(l.long[:0], line...)
		for err == bufio.ErrBufferFull && len(l.long) <= l.Limit {
			line, err = l.r.ReadSlice('\n')
			if len(l.long)+len(line) > cap(l.long) && l.Check != nil {
				if l.Err = l.Check(l.long); l.Err != nil {
					return false
				}
			}
			l.long = append(room.Grow(l.long, len(line)), line...)
		}
		line = l.long
	}
	if err == nil {
		line = line[:len(line)-1]
	}
	switch {
	case len(line) > l.Limit:
		l.Err = Errorf(l.Number+1, "the line is longer than the limit of %d MiB", l.Limit>>20)
		return false
	case err != nil && err != io.EOF:
		l.Err = err
		return false
	case err == io.EOF && len(line) == 0:
		return false
	}
	l.Text = line
	l.Number++
	return true
}
