package position

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/text"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
)

func gzipped(s string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	io.WriteString(w, s) // a buffer does not fail
	w.Close()
	return packed.String()
}

func encoded(e encoding.Encoding) func(string) string {
	return func(s string) string {
		s, _ = e.NewEncoder().String(s) // the encodings cover all of Unicode
		return s
	}
}

// Every text format must read the same however it was saved, and from a pipe that trickles.
func TestPackingsOfEveryFormat(t *testing.T) {
	utf16 := encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))
	packings := map[string]func(string) string{
		"mark":             func(s string) string { return "\ufeff" + s },
		"CRLF":             func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"CR":               func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"mixed ends":       func(s string) string { return strings.Replace(s, "\n", "\r\n", 2) },
		"UTF-16":           utf16,
		"UTF-16 big":       encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16 unmarked":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-32":           encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"gzip":             gzipped,
		"gzip over UTF-16": func(s string) string { return gzipped(utf16(s)) },
	}
	quotedBreak := form{file: "id,x,y\n\"é\n東\",1,2\nb,3,4\n"}
	for _, c := range []form{quotedBreak, nodeForms[0], yamlForms[0], bonnMotionForms[0], jsonForms[0], sinalgoForms[0], ns2Forms[0], coojaForms[0], tsplibForms[0]} {
		want := asCSV(t, mustRead(t, c.file))
		for name, pack := range packings {
			f, err := Read(iotest.OneByteReader(strings.NewReader(pack(c.file))), "f", Options{})
			if err != nil {
				t.Errorf("%s of %q: %v", name, c.file, err)
			} else if got := asCSV(t, f); got != want {
				t.Errorf("%s: read %q, want %q", name, got, want)
			}
		}
	}
}

func TestPackings(t *testing.T) {
	whole := gzipped(tsplibForms[0].file + strings.Repeat("more\n", 100_000))
	checkForms(t, []form{
		{name: "Windows-1252", file: "note,x (\xb5m),y\n\x80,1.5,-2\n\x80,30,4.25\n\x80,0.5,6\n", want: numbered, summary: "Windows-1252"},
		{name: "Windows-1252 ids", file: "id,x\nCaf\xe9,1\n", want: "id,x Café,1", warning: "not UTF-8"},
		{name: "line numbers", file: "x\r\n1\r2\n?\r\n", err: "f: line 4:"},
		{name: "gzip", file: gzipped("1.5\n"), want: "id,x 0,1.5", summary: "gzip"},
		{name: "gzip cut short", file: gzipped("1.5 2\n3 4\n")[:20], err: "cut short"},
		{name: "gzip with a bad checksum", file: whole[:len(whole)-8] + "12345678", err: "damaged"},
		{name: "xls", file: "\xd0\xcf\x11\xe0\xa1\xb1", err: "old .xls"},
		{name: "binary", file: strings.Repeat("\x01\x02\x03\x00\x00a", 20), err: "binary"},
	})
}

func TestLimits(t *testing.T) {
	heavy.Only(t)
	checkForms(t, []form{
		{name: "line", file: "x,y\n" + strings.Repeat("1,2\n", 300) + strings.Repeat("7", text.MaxLine+1), err: "line 302: the line is longer than the limit of 16 MiB"},
		{name: "quote", file: "x,y\n\"" + strings.Repeat(strings.Repeat("7", 1<<20)+"\n", 17), err: "line 2: a quote opens here and does not close within"},
		{name: "quotes without end", file: "x,y\n\"" + strings.Repeat(strings.Repeat(`""`, 1<<20)+"\n", 17), err: "does not close within"},
		{name: "cells", file: "x,y\n" + strings.Repeat("1,", text.MaxCells), err: "limit of 16384 cells"},
		{name: "gzip ratio", file: strings.Repeat(gzipped(strings.Repeat("\n", 1<<20)), 100), format: "json", err: "over the limit of 500 times"},
	})
	for _, c := range []form{dialectForms[0], sinalgoForms[0], ns2Forms[0], coojaForms[0], tsplibForms[0], {file: "[[1,2],[3,4],[5,6]]"}} {
		if _, err := read(strings.NewReader(c.file), "f", Options{}, 3); err != nil {
			t.Errorf("at the limit: %v", err)
		}
		if _, err := read(strings.NewReader(c.file), "f", Options{}, 2); !usage.Is(err) || !strings.Contains(err.Error(), "limit of 2") {
			t.Errorf("past the limit, %q gave %v", c.file, err)
		}
	}
}

func TestOnlyAPipeHasALimitOnEmptyLines(t *testing.T) {
	heavy.Only(t)
	file := "x,y\n1,2\n" + strings.Repeat("\n", 5<<20) + "3,4\n"
	if _, err := Read(io.MultiReader(strings.NewReader(file)), "f", Options{}); !usage.Is(err) || !strings.Contains(err.Error(), "line 3: more than the limit") {
		t.Errorf("got %v", err)
	}
	if n := mustRead(t, file).Points.Len(); n != 2 {
		t.Errorf("got %d stations", n)
	}
}

// endless claims a size and never ends, so only a check before the reading can refuse it quickly.
type endless struct{ size, given int }

func (e *endless) Len() int { return e.size }

func (e *endless) Read(p []byte) (int, error) {
	if e.given += len(p); e.given > 4<<20 {
		return 0, errors.New("read on")
	}
	return copy(p, strings.Repeat("[1,2],", len(p)/6+1)), nil
}

func TestSizeIsCheckedBeforeReading(t *testing.T) {
	if _, err := Read(&endless{size: text.MaxInMemory + 1}, "f", Options{}); !usage.Is(err) || !strings.Contains(err.Error(), "larger than 1024 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestFailureToReadIsNoUsageError(t *testing.T) {
	broken := errors.New("the disk broke")
	for _, start := range []string{"", strings.Repeat("1.5,2\n", 100_000), gzipped("1,2\n")[:15], "[[1,2]"} {
		_, err := Read(io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)), "f", Options{})
		if !errors.Is(err, broken) || usage.Is(err) {
			t.Errorf("after %.10q: %v", start, err)
		}
	}
}

func TestFolder(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no error number for reading a folder")
	}
	folder, err := os.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	if _, err := Read(folder, "f", Options{}); !usage.Is(err) {
		t.Errorf("got %v, want a usage error", err)
	}
}
