package outfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

func TestAFileAppearsWholeOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	path, broken := filepath.Join(dir, "out.csv"), errors.New("broken")
	write := func(content string, err error, inputs ...string) error {
		return Write(path, func(w io.Writer) error { io.WriteString(w, content); return err }, inputs...)
	}
	if err := write("first", nil); err != nil {
		t.Fatal(err)
	}
	if err := write(strings.Repeat("x", 1<<20), broken); err != broken {
		t.Errorf("got %v", err)
	}
	if err := write("input", nil, filepath.Join(dir, ".", "out.csv")); !usage.Is(err) {
		t.Errorf("writing over the input gave %v", err)
	}
	if _, err := Create(path); err != nil {
		t.Fatal(err)
	}
	DiscardAll()
	content, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(content) != "first" || len(entries) != 1 {
		t.Errorf("the folder has %v, and the file %.20q", entries, content)
	}
}
