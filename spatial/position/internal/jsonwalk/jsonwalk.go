// Package jsonwalk visits the values of a JSON text in place. Unlike decoding into maps, it keeps
// their order, their spelling and their offsets, and allocates nothing for each.
package jsonwalk

import (
	"bytes"
	"encoding/json"
	"errors"
	"iter"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// Value is valid JSON without surrounding space, as a slice of the document.
type Value []byte

// Document checks data and returns its top-level values: one, or many for JSON Lines. Lines that
// are comments or Markdown fences may stand between them.
func Document(data []byte) ([]Value, error) {
	var values []Value
	for rest := skip(data); len(rest) > 0; rest = skip(rest) {
		if rest[0] == '#' || rest[0] == '`' || bytes.HasPrefix(rest, []byte("//")) {
			_, rest, _ = bytes.Cut(rest, []byte("\n"))
			continue
		}
		n, depth := length(rest)
		if depth > text.MaxNesting {
			return nil, text.Errorf(Line(data, rest[n:]), "the JSON is nested deeper than the limit of %d levels", text.MaxNesting)
		}
		if !json.Valid(rest[:n]) {
			return nil, syntaxError(data, rest, n)
		}
		values, rest = room.Append(values, rest[:n]), rest[n:]
	}
	return values, nil
}

func syntaxError(data, rest []byte, n int) error {
	err := json.Unmarshal(rest[:n], new(struct{}))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		rest = rest[max(syntax.Offset-1, 0):]
	}
	if bytes.HasPrefix(rest, []byte("NaN")) || bytes.HasPrefix(rest, []byte("Inf")) {
		return text.Errorf(Line(data, rest), "NaN and Infinity are not finite numbers, and JSON does not allow them; write null")
	}
	if bytes.HasPrefix(rest, []byte("\u00a0")) {
		return text.Errorf(Line(data, rest), "not valid JSON: it has no-break spaces, as text from a web page does; replace them with plain ones")
	}
	if bytes.HasSuffix(bytes.TrimSpace(data[:cap(data)-cap(rest)]), []byte(",")) && (rest[0] == ']' || rest[0] == '}') {
		return text.Errorf(Line(data, rest), "not valid JSON: a comma follows the last item")
	}
	return text.Errorf(Line(data, rest), "not valid JSON: %v", err)
}

// Line returns the line of data on which its slice v starts.
func Line(data, v []byte) int { return 1 + bytes.Count(data[:cap(data)-cap(v)], []byte("\n")) }

// IsObject reports whether v is an object.
func (v Value) IsObject() bool { return len(v) > 0 && v[0] == '{' }

// IsArray reports whether v is an array.
func (v Value) IsArray() bool { return len(v) > 0 && v[0] == '[' }

// IsScalar reports whether v is neither an object nor an array.
func (v Value) IsScalar() bool { return !v.IsObject() && !v.IsArray() }

// Items yields the members of an object, or the elements of an array with nil keys.
func (v Value) Items() iter.Seq2[[]byte, Value] {
	return func(yield func([]byte, Value) bool) {
		if v.IsScalar() {
			return
		}
		for rest := skip(v[1:]); len(rest) > 1; rest = skip(rest) {
			var key []byte
			if v.IsObject() {
				n, _ := length(rest)
				key, rest = Value(rest[:n]).Text(), skip(rest[n:])
			}
			n, _ := length(rest)
			if !yield(key, rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// Get returns the member of an object that has the key in any letter case, or nil.
func (v Value) Get(key string) Value {
	if v.IsObject() {
		for k, member := range v.Items() {
			if bytes.EqualFold(k, []byte(key)) {
				return member
			}
		}
	}
	return nil
}

// First returns the first item of an object or array, or nil.
func (v Value) First() Value {
	for _, item := range v.Items() {
		return item
	}
	return nil
}

// Text returns a string's content, nothing for null, and any other value as it is written.
func (v Value) Text() []byte {
	switch {
	case len(v) == 0 || v[0] == 'n':
		return nil
	case v[0] != '"':
		return v
	case bytes.IndexByte(v, '\\') < 0:
		return v[1 : len(v)-1]
	}
	room.Take(len(v), 3)
	var s string
	_ = json.Unmarshal(v, &s) // Document has checked it
	return []byte(s)
}

// skip drops what stands between values.
func skip(s []byte) []byte {
	for len(s) > 0 && (s[0] <= ' ' || s[0] == ',' || s[0] == ':') {
		s = s[1:]
	}
	return s
}

// length returns the size of the value at the start of s, which need not be valid, and its depth.
// It stops early past the limit on nesting.
func length(s []byte) (n, deepest int) {
	if s[0] != '"' && Value(s).IsScalar() {
		for n = 1; n < len(s) && s[n] > ' ' && s[n] != ',' && s[n] != ']' && s[n] != '}'; {
			n++
		}
		return n, 0
	}
	for depth := 0; n < len(s); n++ {
		switch s[n] {
		case '"':
			for n++; n < len(s) && s[n] != '"'; n++ {
				if s[n] == '\\' {
					n++
				}
			}
		case '{', '[':
			depth++
			deepest = max(deepest, depth)
		case '}', ']':
			depth--
		default:
			continue
		}
		if depth == 0 || depth > text.MaxNesting {
			return min(n+1, len(s)), deepest
		}
	}
	return len(s), deepest
}
