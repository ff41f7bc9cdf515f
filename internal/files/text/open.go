// Package text turns the bytes of a file into UTF-8 lines, whatever its packing, encoding and line
// ends.
package text

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/sinrsim/sinrsim/internal/files/room"
)

// headSize is how much of a file is seen before its format is decided.
const headSize = 256 << 10

// Input is an unpacked and decoded file. Its lines all end in "\n".
type Input struct {
	*bufio.Reader
	Head  []byte // the start of the content, in whole lines where there are any
	Whole bool   // Head is all of it
	Zip   bool   // the content is a zip archive, and is not decoded
	NumPy bool   // likewise, a .npy array

	size     int64 // of the file as stored, or 0
	gzipped  bool
	encoding string
	cleaner  cleaner
}

// Open looks at the start of r and sets up what it takes to read it. A caller that keeps what it
// reads defers [room.Catch].
func Open(r io.Reader) (*Input, error) {
	size := sizeOf(r)
	return open(&counter{Reader: r, limit: uint64(size) + maxStreamed}, size, peek)
}

func open(r io.Reader, size int64, peek func(*bufio.Reader, int) ([]byte, error)) (*Input, error) {
	in := &Input{size: size}
	raw := bufio.NewReaderSize(r, 64<<10)
	start, err := peek(raw, 512)
	if err == nil && bytes.HasPrefix(start, []byte("\x1f\x8b")) {
		in.gzipped = true
		if raw, err = gunzip(raw); err == nil {
			start, err = peek(raw, 512)
		}
	}
	if err != nil {
		return nil, err
	}
	in.Zip, in.NumPy = bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("\x93NUMPY"))
	if in.Zip || in.NumPy {
		in.Reader = raw
		return in, nil
	}
	if err := refuseKnown(start); err != nil {
		return nil, err
	}

	var decoded io.Reader = raw
	if name, wide := wideEncoding(start); wide != nil {
		in.encoding, decoded = name, wide.NewDecoder().Reader(raw)
	}
	in.Reader = bufio.NewReaderSize(transform.NewReader(room.Reader(decoded, 4), &in.cleaner), headSize)
	head, err := peek(in.Reader, headSize)
	if err != nil {
		return nil, err
	}
	in.Whole = len(head) < headSize
	if end := bytes.LastIndexByte(head, '\n'); !in.Whole && end > 0 && len(head)-end < headSize/2 {
		head = head[:end+1]
	}
	in.Head = bytes.Clone(head)
	if isBinary(head) {
		return nil, Errorf(0, "this is a binary file, not text; export the data as CSV")
	}
	return in, nil
}

// Notes names the packing and encoding met so far. Plain UTF-8 has none.
func (in *Input) Notes() []string {
	var notes []string
	if in.gzipped {
		notes = append(notes, "gzip")
	}
	if in.encoding != "" {
		notes = append(notes, in.encoding)
	}
	if in.Guessed() {
		notes = append(notes, "Windows-1252")
	}
	return notes
}

// Guessed reports whether some bytes were not UTF-8 and were taken as Windows-1252.
func (in *Input) Guessed() bool { return in.cleaner.guessed }

func peek(r *bufio.Reader, n int) ([]byte, error) {
	start, err := r.Peek(n)
	if err == io.EOF {
		err = nil
	}
	return start, err
}

// peekLine is peek, but content with what has arrived once that holds a line end.
func peekLine(r *bufio.Reader, n int) ([]byte, error) {
	for seen := 0; ; {
		start, err := peek(r, min(n, max(seen+1, r.Buffered())))
		if err != nil || len(start) == seen || len(start) == n || len(start) == r.Buffered() && bytes.ContainsAny(start, "\r\n") {
			return start, err
		}
		seen = len(start)
	}
}

// wideEncoding recognizes UTF-16 and UTF-32 by their marks, and unmarked UTF-16 by its zero bytes.
func wideEncoding(start []byte) (string, encoding.Encoding) {
	var zeros [2]int
	for i, c := range start {
		if c == 0 {
			zeros[i%2]++
		}
	}
	begins := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch {
	case begins("\xff\xfe\x00\x00"), begins("\x00\x00\xfe\xff"):
		return "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case begins("\xff\xfe"), begins("\xfe\xff"), zeros[0] == 0 && zeros[1] > len(start)/3:
		return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[1] == 0 && zeros[0] > len(start)/3:
		return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return "", nil
}

// isBinary tolerates the few control characters that exports leave in text.
func isBinary(head []byte) bool {
	control := 0
	for _, c := range head {
		if c < ' ' && c != '\n' && c != '\t' {
			control++
		}
	}
	return control > 4+len(head)/20
}
