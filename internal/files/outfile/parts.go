package outfile

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"
)

// A file is written as .sinrsim-MACHINE-PROCESS-RANDOM.part, so that a later writer to its folder
// can tell whether it was left by a process that was killed.
var partName = regexp.MustCompile(`^\.sinrsim-(?:([0-9a-f]{8})-(\d+)-)?[0-9a-f]{16}\.part$`)

// The processes of another machine cannot be seen. A live one shows itself by touching its parts.
const (
	touchEvery     = time.Hour
	abandonedAfter = 24 * time.Hour
)

// machine stands for the processes that this one can see: a container has its own.
var machine = sync.OnceValue(func() string {
	// Where these are not to be had, the others must do.
	host, _ := os.Hostname()
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	namespace, _ := os.Readlink("/proc/self/ns/pid")
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(host+string(boot)+namespace)))
})

var (
	tidied   sync.Map // of folders
	touching sync.Once
)

func createPart(dir string, mode fs.FileMode) (*os.File, error) {
	if _, done := tidied.LoadOrStore(dir, nil); !done {
		removeAbandoned(dir)
	}
	touching.Do(func() { time.AfterFunc(touchEvery, touchParts) })
	name := fmt.Sprintf(".sinrsim-%s-%d-%016x.part", machine(), os.Getpid(), rand.Uint64())
	return os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

func touchParts() {
	for f := range unfinished.Range {
		if f := f.(*File); f.target != "" {
			os.Chtimes(f.file.Name(), time.Time{}, time.Now())
		}
	}
	time.AfterFunc(touchEvery, touchParts)
}

// removeAbandoned does what it can: a failure here is no reason not to write.
func removeAbandoned(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), ".part") && isAbandoned(entry) {
			os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

func isAbandoned(entry fs.DirEntry) bool {
	parts := partName.FindStringSubmatch(entry.Name())
	if parts == nil || !entry.Type().IsRegular() {
		return false
	}
	if process, err := strconv.Atoi(parts[2]); err == nil && parts[1] == machine() {
		return hasEnded(process)
	}
	info, err := entry.Info()
	return err == nil && time.Since(info.ModTime()) > abandonedAfter
}

func hasEnded(id int) bool {
	process, err := os.FindProcess(id)
	if err != nil {
		return true
	}
	defer process.Release()
	return errors.Is(process.Signal(syscall.Signal(0)), os.ErrProcessDone)
}
