package records

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/sinrsim/sinrsim/internal/files/room"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// MaxYAML is the limit in bytes for YAML, whose parser takes some hundred times that in memory.
const MaxYAML = 16 << 20

// FromYAML returns YAML as JSON, with each value on the line that it had. Scalars become strings,
// which keeps their spelling.
func FromYAML(data []byte) ([]byte, error) {
	c := converter{line: 1, limit: 1<<20 + 16*len(data)}
	for decoder := yaml.NewDecoder(room.Reader(bytes.NewReader(data), 256)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); err == io.EOF {
			return c.out, nil
		} else if err != nil {
			return nil, syntaxError(data, err)
		}
		for _, top := range document.Content {
			if err := c.convert(top, 0); err != nil {
				return nil, err
			}
			c.out = append(c.out, ' ')
		}
	}
}

// syntaxError names the two causes that the parser only calls a bad character.
func syntaxError(data []byte, err error) error {
	cause := strings.Join(strings.Fields(strings.TrimPrefix(err.Error(), "yaml: ")), " ")
	if strings.Contains(cause, "cannot start any token") {
		if bytes.Contains(data, []byte("```\n")) || bytes.HasSuffix(data, []byte("```")) {
			cause += "; delete the lines of ``` around it"
		} else if bytes.Contains(data, []byte("\n\t")) {
			cause += "; indent with spaces, not tabs"
		}
	}
	return text.Errorf(0, "not valid YAML: %s", cause)
}

type converter struct {
	out         []byte
	line, limit int
}

func (c *converter) convert(node *yaml.Node, depth int) error {
	for ; c.line < node.Line; c.line++ {
		c.out = append(c.out, '\n')
	}
	if depth > text.MaxNesting || len(c.out) > c.limit {
		return text.Errorf(c.line, "the YAML nests deeper than %d levels, or its aliases repeat too much of it", text.MaxNesting)
	}
	c.out = room.Grow(c.out, text.MaxNesting)
	brackets := "[]"
	switch node.Kind {
	case yaml.AliasNode:
		return c.convert(node.Alias, depth+1)
	case yaml.ScalarNode:
		if node.Tag == "!!null" {
			c.out = append(c.out, "null"...)
		} else {
			c.quote(node.Value)
		}
		return nil
	case yaml.MappingNode:
		brackets = "{}"
	}
	c.out = append(c.out, brackets[0])
	for i := 0; i < len(node.Content); i++ {
		if i > 0 {
			c.out = append(c.out, ',')
		}
		if node.Kind == yaml.MappingNode {
			c.quote(node.Content[i].Value)
			c.out = append(c.out, ':')
			i++
		}
		if err := c.convert(node.Content[i], depth+1); err != nil {
			return err
		}
	}
	c.out = append(c.out, brackets[1])
	return nil
}

func (c *converter) quote(s string) {
	quoted, _ := json.Marshal(s) // a string always marshals
	c.out = append(room.Grow(c.out, len(quoted)+text.MaxNesting), quoted...)
}
