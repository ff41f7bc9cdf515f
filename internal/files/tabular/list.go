package tabular

import (
	"bytes"
	"errors"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/room"
)

// ErrOpenQuote says that a line of a list ends inside quotes.
var ErrOpenQuote = errors.New("a quote is not closed")

// SkipsLine reports whether a line of a list is a # comment, or the hint that tells Excel a delimiter.
func SkipsLine(line []byte, number int) bool {
	return bytes.HasPrefix(line, []byte("#")) || number == 1 && (bytes.HasPrefix(line, []byte("sep=")) || isDelimiterHint(line))
}

// List appends the items of a line that stands alone, with no columns to keep to. Any run of the
// separators parts them, and an item may be quoted. It stops at the given number of items.
func List(items []string, line, separators string, most int) ([]string, error) {
	var separates [256]bool
	for _, c := range []byte(separators) {
		separates[c] = true
	}
	for at := 0; at < len(line) && len(items) < most; at++ {
		start, item := at, ""
		switch {
		case separates[line[at]] || line[at] == ' ':
		case line[at] == '"':
			for at++; at < len(line) && (line[at] != '"' || strings.HasPrefix(line[at:], `""`)); at++ {
				if line[at] == '"' {
					at++
				}
			}
			if at >= len(line) {
				return nil, ErrOpenQuote
			}
			item = strings.ReplaceAll(line[start+1:at], `""`, `"`)
		default:
			for at < len(line) && !separates[line[at]] {
				at++
			}
			item = strings.TrimSpace(line[start:at])
		}
		if item != "" {
			items = room.Append(items, Unguard(item))
		}
	}
	return items, nil
}
