package sweep

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestALockIsOpenForWritingAndExcludes(t *testing.T) {
	dir, _ := filepath.EvalSymlinks(t.TempDir())
	waiting, cancel := context.WithCancel(t.Context())
	s := &Sweep{Dir: dir, Warn: func(string) { cancel() }}
	unlock, err := s.Lock(t.Context(), "a", "")
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	// NFS refuses an exclusive lock otherwise. A descriptor's link has the mode that it was opened in.
	writable := false
	links, _ := filepath.Glob("/proc/self/fd/*")
	for _, link := range links {
		if target, _ := os.Readlink(link); target == filepath.Join(dir, lockDir, "a") {
			info, _ := os.Lstat(link)
			writable = info.Mode()&0o200 != 0
		}
	}
	if _, err := s.Lock(waiting, "a", "taken"); !writable || !errors.Is(err, context.Canceled) {
		t.Errorf("open for writing: %t; a second lock gave %v", writable, err)
	}
}
