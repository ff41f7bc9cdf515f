//go:build unix

package bench_test

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/bench"
)

// The file has a hole, so it takes no room on the disk.
func TestJSONThatIsTooLargeIsNotRead(t *testing.T) {
	spec := bench.DefaultSpec()
	spec.File = filepath.Join(t.TempDir(), "large.json")
	if err := errors.Join(os.WriteFile(spec.File, []byte("["+strings.Repeat("[1,2],", 1e5)), 0o666), os.Truncate(spec.File, 2<<30)); err != nil {
		t.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := spec.Positions()
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), "the limit for JSON") || taken > 100<<20 {
		t.Errorf("got %v after taking %d MiB", err, taken>>20)
	}
}
