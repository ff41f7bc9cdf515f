package plan

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/sinrsim/sinrsim/internal/base/spelling"
	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// document is a TOML file that knows its keys' lines and keeps the first mistake found in it.
type document struct {
	name, text string
	lines      map[string]int // by path, such as runs/0/n; runs/0/ is the table itself
	err        error
}

// section is one table of a document. Its keys have hyphens where the file may have underscores.
type section struct {
	doc    *document
	path   string
	values map[string]any
}

func hyphenated(key string) string { return strings.ReplaceAll(key, "_", "-") }

func decode(name string, stored []byte) (section, error) {
	text, values, err := unmarshal(stored)
	if broken := new(toml.DecodeError); errors.As(err, &broken) {
		line, _ := broken.Position()
		return section{}, usage.Errorf("%s:%d: %w%s", name, line, err, hint(text, line))
	} else if err != nil {
		return section{}, usage.Errorf("%s: %w", name, err)
	}
	doc := &document{name: name, text: string(text), lines: map[string]int{}}
	doc.findLines(text)
	return doc.section("", values), nil
}

func (d *document) findLines(text []byte) {
	var parser unstable.Parser
	parser.Reset(text)
	path, counts := "", map[string]int{}
	var keyValue func(path string, node *unstable.Node) string
	keyValue = func(path string, node *unstable.Node) string {
		parts := node.Key()
		parts.Next()
		key, line := path+hyphenated(string(parts.Node().Data)), parser.Shape(parts.Node().Raw).Start.Line
		for _, p := range []string{path, key} {
			if d.lines[p] == 0 {
				d.lines[p] = line
			}
		}
		if node.Kind == unstable.ArrayTable {
			d.lines[fmt.Sprintf("%s/%d/", key, counts[key])] = line
		}
		if node.Kind == unstable.KeyValue && node.Value().Kind == unstable.Array {
			for i, elements := 0, node.Value().Children(); elements.Next(); i++ {
				for pairs := elements.Node().Children(); elements.Node().Kind == unstable.InlineTable && pairs.Next(); {
					keyValue(fmt.Sprintf("%s/%d/", key, i), pairs.Node())
				}
			}
		}
		return key
	}
	for parser.NextExpression() {
		switch node := parser.Expression(); node.Kind {
		case unstable.KeyValue:
			keyValue(path, node)
		case unstable.Table:
			path = keyValue("", node) + "/table/"
		case unstable.ArrayTable:
			key := keyValue("", node)
			path = fmt.Sprintf("%s/%d/", key, counts[key])
			counts[key]++
		}
	}
}

func (d *document) section(path string, values map[string]any) section {
	s := section{d, path, map[string]any{}}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if _, twice := s.values[hyphenated(key)]; twice {
			s.fail(hyphenated(key), "%s is given twice", key)
		}
		s.values[hyphenated(key)] = values[key]
	}
	return s
}

func (s section) line(key string) int {
	return max(s.doc.lines[s.path+key], s.doc.lines[s.path], 1)
}

func (s section) fail(key, format string, args ...any) {
	if s.doc.err == nil {
		s.doc.err = usage.Errorf("%s:%d: %s", s.doc.name, s.line(key), fmt.Sprintf(format, args...))
	}
}

func (s section) allow(known []string) {
	for _, key := range slices.Sorted(maps.Keys(s.values)) {
		if !slices.Contains(known, key) {
			s.fail(key, "unknown key %q; the nearest is %q", key, spelling.Nearest(key, known))
		}
	}
}

func (s section) text(key string) string {
	text, ok := s.values[key].(string)
	if !ok && s.values[key] != nil {
		s.fail(key, "%s must be a text in quotes", key)
	}
	return text
}

// list reads a value or a list of values as they would be typed after a flag.
func (s section) list(key string) (texts []string) {
	value, given := s.values[key]
	if !given {
		return nil
	}
	values, isList := value.([]any)
	if !isList {
		values = []any{value}
	}
	for _, v := range values {
		texts = append(texts, scalar(v))
	}
	if len(texts) == 0 || slices.Contains(texts, "") {
		s.fail(key, "%s must be a number, a text, true or false, or a list of those, and not empty", key)
	}
	return texts
}

// scalar returns "" for a value that no flag could take.
func scalar(value any) string {
	switch v := value.(type) {
	case float64:
		if v == math.Trunc(v) && math.Abs(v) < 1e18 {
			return strconv.FormatInt(int64(v), 10)
		}
		return fmt.Sprint(v)
	case string, int64, bool:
		return fmt.Sprint(v)
	}
	return ""
}

func (s section) sections(key string) (sections []section) {
	tables, ok := s.values[key].([]any)
	for i, t := range tables {
		values, isTable := t.(map[string]any)
		ok = ok && isTable
		sections = append(sections, s.doc.section(fmt.Sprintf("%s/%d/", key, i), values))
	}
	if !ok && s.values[key] != nil {
		s.fail(key, "write [[%s]], with two brackets, above each such table", key)
	}
	return sections
}
