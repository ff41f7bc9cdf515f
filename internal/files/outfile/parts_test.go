package outfile

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

func TestOnlyAbandonedPartsAreRemoved(t *testing.T) {
	ended := exec.Command(os.Args[0], "-test.run=^$")
	if err := ended.Run(); err != nil {
		t.Fatal(err)
	}
	part := func(machine string, process, n int) string {
		return fmt.Sprintf(".sinrsim-%s-%d-%016x.part", machine, process, n)
	}
	const old = 2 * abandonedAfter
	files := []struct {
		name  string
		age   time.Duration
		stays bool
	}{
		{part(machine(), ended.Process.Pid, 1), 0, false},
		{part(machine(), os.Getpid(), 2), old, true},
		{part("00000000", ended.Process.Pid, 3), 2 * touchEvery, true},
		{part("00000000", os.Getpid(), 4), old, false},
		{".sinrsim-0123456789abcdef.part", 0, true},
		{".sinrsim-fedcba9876543210.part", old, false},
		{".sinrsim-notes.part", old, true},
		{"download.part", old, true},
	}
	dir := t.TempDir()
	for _, f := range files {
		path := filepath.Join(dir, f.name)
		if err := errors.Join(os.WriteFile(path, nil, 0o666), os.Chtimes(path, time.Time{}, time.Now().Add(-f.age))); err != nil {
			t.Fatal(err)
		}
	}
	out, err := Create(filepath.Join(dir, "out"))
	if err != nil {
		t.Fatal(err)
	}
	defer out.Discard()
	if own := partName.FindStringSubmatch(filepath.Base(out.file.Name())); own == nil || own[1] != machine() {
		t.Errorf("%s would not be recognized", out.file.Name())
	}
	for _, f := range files {
		if _, err := os.Stat(filepath.Join(dir, f.name)); (err == nil) != f.stays {
			t.Errorf("%s, %v old: %v", f.name, f.age, err)
		}
	}
}
