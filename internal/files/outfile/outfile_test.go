package outfile

import (
	"bytes"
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

func TestErrorsNameTheFileAndNotItsPart(t *testing.T) {
	for step, spoil := range map[string]func(*File) error{
		"write": func(f *File) error { f.file.Close(); _, err := f.Write(make([]byte, 1<<20)); return err },
		"copy": func(f *File) error {
			f.file.Close()
			_, err := f.ReadFrom(bytes.NewReader(make([]byte, 1<<20)))
			return err
		},
		"flush":  func(f *File) error { f.file.Close(); f.WriteString("x"); return f.Commit() },
		"sync":   func(f *File) error { f.file.Close(); return f.Commit() },
		"rename": func(f *File) error { os.Mkdir(f.path, 0o777); return f.Commit() },
	} {
		path := filepath.Join(t.TempDir(), "out.csv")
		f, err := Create(path)
		if err != nil {
			t.Fatal(err)
		}
		if err := spoil(f); err == nil || strings.Count(err.Error(), path) != 1 || strings.Contains(err.Error(), ".part") {
			t.Errorf("in %s: %v", step, err)
		}
		f.Discard()
	}
}
