package text

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// cleaner unifies line ends, drops byte-order marks and takes what is not UTF-8 as Windows-1252.
type cleaner struct {
	afterCR, guessed bool
}

func (c *cleaner) Reset() { *c = cleaner{} }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	const markStart = 0xef
	if !c.afterCR && len(src) <= len(dst) && bytes.IndexByte(src, '\r') < 0 && bytes.IndexByte(src, markStart) < 0 && utf8.Valid(src) {
		return copy(dst, src), len(src), nil
	}
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := rune(src[read]), 1
		if r >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			if r, size = utf8.DecodeRune(src[read:]); size == 1 {
				r, c.guessed = charmap.Windows1252.DecodeByte(src[read]), true
			}
		}
		read += size
		switch {
		case r == '\ufeff', r == '\n' && c.afterCR:
		case r == '\r':
			written += copy(dst[written:], "\n")
		default:
			written += utf8.EncodeRune(dst[written:], r)
		}
		c.afterCR = r == '\r'
	}
	return written, read, nil
}
