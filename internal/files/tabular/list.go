package tabular

import (
	"bytes"
	"errors"
	"strings"
)

// SkipsLine reports whether a line of a list is a # comment, or the hint that tells Excel a delimiter.
func SkipsLine(line []byte, number int) bool {
	return bytes.HasPrefix(line, []byte("#")) || number == 1 && (bytes.HasPrefix(line, []byte("sep=")) || isDelimiterHint(line))
}

// List appends the items of a line that stands alone, with no columns to keep to. Any run of the
// separators parts them, and an item may be quoted.
func List(items []string, line, separators string) ([]string, error) {
	var separates [256]bool
	for _, c := range []byte(separators) {
		separates[c] = true
	}
	for at := 0; at < len(line); at++ {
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
				return nil, errors.New("a quote is not closed")
			}
			item = strings.ReplaceAll(line[start+1:at], `""`, `"`)
		default:
			for at < len(line) && !separates[line[at]] {
				at++
			}
			item = strings.TrimSpace(line[start:at])
		}
		if item != "" {
			items = append(items, Unguard(item))
		}
	}
	return items, nil
}
