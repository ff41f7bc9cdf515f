package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// Lock waits for the folder's lock of that name, and says why if it has to wait. Some cluster
// file systems have no locks; there it warns, and at worst a run is done twice.
func (s *Sweep) Lock(ctx context.Context, name, why string) (unlock func(), err error) {
	if err := os.MkdirAll(filepath.Join(s.Dir, lockDir), 0o777); err != nil {
		return nil, err
	}
	lock, locked, err := s.tryLock(name, (*flock.Flock).TryLock)
	if !locked && err == nil {
		if why != "" {
			s.Warn(fmt.Sprintf("%s in %s; waiting for it", why, s.Dir))
		}
		if _, err = lock.TryLockContext(ctx, 50*time.Millisecond); ctx.Err() != nil {
			lock.Close()
			return nil, ctx.Err()
		}
	}
	if err != nil && why != "" {
		s.Warn(fmt.Sprintf("cannot lock %s: %v; a second sweep there would repeat this one's runs", s.Dir, err))
	}
	return func() { lock.Close() }, nil
}

func (s *Sweep) tryLock(name string, try func(*flock.Flock) (bool, error)) (lock *flock.Flock, locked bool, err error) {
	// NFS gives an exclusive lock only on a file that is open for writing. Other file systems
	// also give it on a colleague's file, which can only be read.
	for _, access := range []int{os.O_RDWR, os.O_RDONLY} {
		lock = flock.New(filepath.Join(s.Dir, lockDir, name), flock.SetFlag(os.O_CREATE|access), flock.SetPermissions(0o666))
		if locked, err = try(lock); !errors.Is(err, fs.ErrPermission) {
			break
		}
	}
	return lock, locked, err
}

// workingLock is shared by all processes that are doing runs.
const workingLock = "working"

// markWorking may fail in silence: keepAside still saves the rows.
func (s *Sweep) markWorking() (unmark func()) {
	lock, _, _ := s.tryLock(workingLock, (*flock.Flock).TryRLock)
	return func() { lock.Close() }
}

func (s *Sweep) anyWorking() bool {
	lock, locked, err := s.tryLock(workingLock, (*flock.Flock).TryLock)
	lock.Close()
	return !locked && err == nil
}
