package text

import (
	"encoding/xml"
	"io"
)

// WalkXML visits each token with the open elements, its own included, and its line. The decoder
// expands no entity that a document declares and fetches nothing.
func WalkXML(r io.Reader, visit func(token xml.Token, path []string, line int) error) error {
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var path []string
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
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
