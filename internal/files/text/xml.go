package text

import (
	"encoding/xml"
	"io"
	"slices"

	"github.com/sinrsim/sinrsim/internal/files/room"
)

// WalkXML visits each token with the open elements, its own included, and its line. The decoder
// expands no entity that a document declares and fetches nothing.
func WalkXML(r io.Reader, visit func(token xml.Token, path []string, line int) error) error {
	source := &tokenReader{Reader: r}
	decoder := xml.NewDecoder(source)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var path []string
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		source.pending = 0
		if syntax, ok := err.(*xml.SyntaxError); ok {
			return Errorf(syntax.Line, "not valid XML: %s", syntax.Msg)
		} else if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok {
			if path = append(path, start.Name.Local); len(path) > MaxNesting {
				return Errorf(line, "the XML is nested deeper than the limit of %d levels", MaxNesting)
			}
		}
		if err := visit(token, path, line); err != nil {
			return err
		}
		if _, ok := token.(xml.EndElement); ok {
			path = path[:len(path)-1]
		}
	}
}

// Attribute returns the value of the first attribute that has one of the names, or nothing.
func Attribute(tag xml.StartElement, names ...string) string {
	for _, a := range tag.Attr {
		if slices.Contains(names, a.Name.Local) {
			return a.Value
		}
	}
	return ""
}

// tokenReader asks for the memory of a token while it is read. A tag full of attributes takes the most.
type tokenReader struct {
	io.Reader
	pending int // bytes since the last token
}

func (t *tokenReader) Read(p []byte) (int, error) {
	n, err := t.Reader.Read(p)
	t.pending += n
	room.Take(t.pending, 16)
	return n, err
}
