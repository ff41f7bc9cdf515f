package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// The files of a sweep's folder.
const (
	CSVName      = "runs.csv"
	SpecName     = "spec.toml"
	manifestName = "sweep.json"
	journalDir   = "journal"
	lockDir      = ".locks"
)

// format is the version of the folder's layout, and of how ids and seeds are derived.
const format = 1

// ErrNoSweep is the error for a folder in which no sweep was started.
var ErrNoSweep = errors.New("holds no sweep")

// manifest has the spec's text too, so that one rename changes the whole record.
type manifest struct {
	Format int                  `json:"format"`
	Builds []string             `json:"builds"`
	Runs   int                  `json:"runs"`
	Files  map[string]plan.File `json:"files"`
	Spec   string               `json:"spec"`
}

func readManifest(dir string) (m manifest, err error) {
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return m, usage.Errorf("%s cannot hold a sweep: it is no folder", dir)
	}
	path := filepath.Join(dir, manifestName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return m, usage.Errorf("%s %w: it has no %s", dir, ErrNoSweep, manifestName)
	} else if err != nil {
		return m, usage.Wrap(err)
	}
	err = json.Unmarshal(text, &m)
	if m.Format > format {
		return m, usage.Errorf("%s has format %d, and this build reads format %d; use a newer one", path, m.Format, format)
	}
	if err != nil || m.Format != format {
		return m, usage.Errorf("%s is damaged; delete it and run the sweep again, which keeps the finished runs", path)
	}
	return m, nil
}

// Start records the spec and the build in the folder. Unless mixBuilds is set, it refuses a
// folder that has results of another build.
func (s *Sweep) Start(ctx context.Context, mixBuilds bool) error {
	if err := s.checkVacant(); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(s.Dir, journalDir), 0o777); errors.Is(err, fs.ErrPermission) {
		return usage.Wrap(err)
	} else if err != nil {
		return err
	}
	unlock, err := s.Lock(ctx, "folder", "")
	if err != nil {
		return err
	}
	defer unlock()

	old, err := readManifest(s.Dir)
	if err != nil && !errors.Is(err, ErrNoSweep) {
		return err
	}
	s.manifest.Builds = old.Builds
	if build := s.sim.Build(); !slices.Contains(old.Builds, build) {
		others := map[string]bool{}
		if _, err := s.scan(func(r *Record, _ place) { others[r.Build] = true }); err != nil {
			return err
		}
		delete(others, build)
		s.manifest.Builds = slices.Sorted(maps.Keys(others))
		if len(others) > 0 && !mixBuilds {
			return usage.Errorf("%s has results of the build %q, and this is %q; choose another --out, or add --mix-builds to keep those results and do only the missing runs", s.Dir, s.manifest.Builds[0], build)
		}
		s.manifest.Builds = append(s.manifest.Builds, build)
	}
	text, err := json.MarshalIndent(s.manifest, "", "  ")
	if err != nil {
		return err
	}
	if err := s.update(manifestName, string(text)+"\n"); err != nil {
		return err
	}
	return s.update(SpecName, s.manifest.Spec)
}

// checkVacant keeps a first sweep from replacing files that it did not write.
func (s *Sweep) checkVacant() error {
	for _, name := range []string{CSVName, SpecName} {
		text, err := os.ReadFile(filepath.Join(s.Dir, name))
		if err == nil && string(text) != s.manifest.Spec && !HasJournal(s.Dir) {
			return usage.Errorf("%s has a %s that the sweep would replace, and no journal; move that file or choose another --out", s.Dir, name)
		}
	}
	return nil
}

// HasJournal reports whether the folder has its journals, and not only what was made from them.
func HasJournal(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, journalDir))
	return err == nil
}

func (s *Sweep) update(name, text string) error {
	path := filepath.Join(s.Dir, name)
	if old, err := os.ReadFile(path); err == nil && string(old) == text {
		return nil
	}
	return outfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

// Lock waits for the folder's lock of that name, and says why if it has to wait. Some cluster
// file systems have no locks; there it returns at once, and at worst a run is done twice.
func (s *Sweep) Lock(ctx context.Context, name, why string) (unlock func(), err error) {
	if err := os.MkdirAll(filepath.Join(s.Dir, lockDir), 0o777); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(s.Dir, lockDir, name), flock.SetPermissions(0o666))
	if locked, err := lock.TryLock(); !locked && err == nil {
		if why != "" {
			s.Warn(fmt.Sprintf("%s in %s; waiting for it", why, s.Dir))
		}
		if _, err := lock.TryLockContext(ctx, 50*time.Millisecond); ctx.Err() != nil {
			lock.Close()
			return nil, errors.Join(ctx.Err(), err)
		}
	}
	return func() { lock.Close() }, nil
}
