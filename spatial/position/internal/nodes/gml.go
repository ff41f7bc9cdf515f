package nodes

import (
	"bytes"
	"html"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// FromGML reads the Graph Modelling Language: keys, each with a value or a list in brackets.
func FromGML(data []byte) (*List, error) {
	l, tokens := &List{Kind: "GML"}, gmlTokens{rest: data, line: 1}
	var path []string
	inNode := func() bool { return len(path) >= 2 && path[0] == "graph" && path[1] == "node" }
	for key := tokens.next(); key != nil; key = tokens.next() {
		if string(key) == "]" && len(path) > 0 {
			path = path[:len(path)-1]
			continue
		}
		value := tokens.next()
		room.Take(len(key)+len(value), 4)
		switch {
		case value == nil || string(value) == "]" || bytes.ContainsAny(key, `[]"`):
			return nil, text.Errorf(tokens.line, "not valid GML: expected a key and its value at %s", text.Quote(key))
		case len(path) == text.MaxNesting:
			return nil, text.Errorf(tokens.line, "the GML is nested deeper than the limit of %d levels", text.MaxNesting)
		case string(value) == "[":
			if path = append(path, string(key)); len(path) == 2 && inNode() {
				l.begin(tokens.line)
			}
		case inNode():
			l.set(strings.Join(append(path[2:], string(key)), "."), []byte(html.UnescapeString(strings.Trim(string(value), `"`))))
		}
	}
	if len(path) > 0 {
		return nil, text.Errorf(tokens.line, "the GML is cut short: the list %s never closes", text.Quote(path[len(path)-1]))
	}
	return l, nil
}

type gmlTokens struct {
	rest []byte
	line int
}

// next returns a bracket, a word or a text with its quotes, and nil at the end.
func (t *gmlTokens) next() []byte {
	for len(t.rest) > 0 {
		first, size := t.rest[0], 1
		switch {
		case first == '#':
			size = bytes.IndexByte(t.rest, '\n')
		case first == '"':
			if size = bytes.IndexByte(t.rest[1:], '"'); size >= 0 {
				size += 2
			}
		case first > ' ' && first != '[' && first != ']':
			size = bytes.IndexAny(t.rest, " \t\n[]")
		}
		if size < 0 {
			size = len(t.rest)
		}
		token := t.rest[:size]
		t.rest, t.line = t.rest[size:], t.line+bytes.Count(token, []byte("\n"))
		if first > ' ' && first != '#' {
			return token
		}
	}
	return nil
}
