//go:build unix

package outfile

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func put(path, content string) error {
	return Write(path, func(w io.Writer) error { _, err := io.WriteString(w, content); return err })
}

func TestADescriptorKeepsItsFileAndItsPlace(t *testing.T) {
	for _, flag := range []int{0, os.O_APPEND} {
		dir := t.TempDir()
		log, err := os.OpenFile(filepath.Join(dir, "log"), os.O_WRONLY|os.O_CREATE|flag, 0o666)
		must(t, err)
		defer log.Close()
		name, link := fmt.Sprint("/dev/fd/", log.Fd()), filepath.Join(dir, "link")
		log.WriteString("a")
		must(t, os.Symlink(name, link), put(name, "b"), put(link, "c"))
		log.WriteString("d")
		if content, _ := os.ReadFile(log.Name()); string(content) != "abcd" {
			t.Errorf("the log holds %q", content)
		}

		reader, err := os.Open(log.Name())
		must(t, err)
		defer reader.Close()
		if err := put(fmt.Sprint("/dev/fd/", reader.Fd()), "e"); !usage.Is(err) {
			t.Errorf("writing to a descriptor for reading gave %v", err)
		}
	}
}

func TestPipesAndLinksStay(t *testing.T) {
	dir := t.TempDir()
	pipe, link, loop := filepath.Join(dir, "pipe"), filepath.Join(dir, "link"), filepath.Join(dir, "loop")
	must(t, syscall.Mkfifo(pipe, 0o666), os.Symlink("new", link), os.Symlink("loop", loop))
	reader, err := os.OpenFile(pipe, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err, put(pipe, "piped"), put(link, "linked"))
	defer reader.Close()
	piped, _ := io.ReadAll(reader)
	linked, _ := os.ReadFile(filepath.Join(dir, "new"))
	if string(piped) != "piped" || string(linked) != "linked" {
		t.Errorf("got %q and %q", piped, linked)
	}
	if err := put(loop, ""); !usage.Is(err) {
		t.Errorf("a loop of links gave %v", err)
	}
}
