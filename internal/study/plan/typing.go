package plan

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	encodings "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// unmarshal reads TOML, and returns the text that it was read from. What is not valid as it stands
// gets a second try, without what editors and web pages do to text.
func unmarshal(stored []byte) (source []byte, values map[string]any, err error) {
	source, _, err = transform.Bytes(encodings.BOMOverride(transform.Nop), stored)
	if err == nil && toml.Unmarshal(source, &values) == nil {
		return source, values, nil
	}
	in, err := text.Plain(bytes.NewReader(stored))
	if err == nil {
		source, err = io.ReadAll(in)
	}
	if err != nil {
		return nil, nil, err
	}
	source, values = asTyped(source), nil
	err = toml.Unmarshal(source, &values)
	return source, values, err
}

// pieces matches what asTyped keeps, which are comments and texts in quotes, and what it mends.
var pieces = pattern.New(`#.*|"""(?s:\\.|.)*?"""|'{3}(?s:.)*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|[“„][^“”"\n]*[”“"]|‘[^’\n]*’|[^\x00-\x7f]|\x1a`)

// asTyped restores plain spaces, quotes and minus signs.
func asTyped(source []byte) []byte {
	return pieces().ReplaceAllFunc(source, func(piece []byte) []byte {
		first, size := utf8.DecodeRune(piece)
		_, lastSize := utf8.DecodeLastRune(piece)
		switch {
		case len(piece) > size && strings.ContainsRune("“„", first):
			return fmt.Appendf(nil, `"%s"`, piece[size:len(piece)-lastSize])
		case len(piece) > size && first == '‘':
			return fmt.Appendf(nil, "'%s'", piece[size:len(piece)-lastSize])
		case unicode.IsSpace(first):
			return []byte(" ")
		case unicode.Is(unicode.Cf, first) || first == 0x1a:
			return nil
		case first == '−' || first == '–':
			return []byte("-")
		}
		return piece
	})
}

var hints = []struct {
	mark   pattern.Lazy
	advice string
}{
	{pattern.New(`=.*"[^"]*\\[^"\\]`), `write a Windows path in single quotes, or with /`},
	{pattern.New(`=\s*[-+]?\d+,\d`), "write a number with a decimal point and no commas, and a list in [ ]"},
	{pattern.New(`=\s*\[?\s*(\pL[^"'#]*)$`), "a text needs quotes, and true and false are in lower case"},
	{pattern.New(`^\s*[\w-]+\s*:`), "a spec is TOML, with lines such as n = 1000"},
}

// hint names the usual cause of a fault in a line, which the parser's message does not.
func hint(source []byte, line int) string {
	lines := bytes.Split(source, []byte("\n"))
	for _, h := range hints {
		if line >= 1 && line <= len(lines) && h.mark().Match(lines[line-1]) {
			return "; " + h.advice
		}
	}
	return ""
}
