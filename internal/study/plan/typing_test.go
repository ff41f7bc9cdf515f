package plan

import (
	"reflect"
	"regexp"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

func TestSpecsAsEditorsSaveThem(t *testing.T) {
	want := map[string]any{"title": "a\u00a0b – “c”", "n": []any{int64(-2), int64(4)}}
	for _, stored := range []string{
		"title = \"a\u00a0b – “c”\"\nn\u00a0=\u00a0[−2,\u200b\u20094]\n",
		"title = 'a\u00a0b – “c”' # it’s\rn = [-2, 4]\r\x1a",
		"title = ‘a\u00a0b – “c”’\nn = [–2, 4]",
		"title = 'a\xa0b \x96 \x93c\x94'\r\nn = [-2,\xa04]\r\n",
	} {
		if _, got, err := unmarshal([]byte(stored)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %q, %v", stored, got, err)
		}
	}
	for stored, want := range map[string]string{
		"a = “b”\nfile = \"C:\\data\\s.csv\"": "s:2: .*single quotes",
		"alpha = 2,5":      "s:1: .*decimal point",
		"protocol = decay": "s:1: .*needs quotes",
		"n: 5":             "s:1: .*is TOML",
		"PK\x03\x04":       "s: this is a workbook",
	} {
		if _, err := decode("s", []byte(stored)); !usage.Is(err) || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("%q: got %v, want %s", stored, err, want)
		}
	}
}
