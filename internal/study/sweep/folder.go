package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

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
	inputsDir    = "inputs"
	earlierDir   = "earlier"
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
	Codes  []string             `json:"codes,omitempty"`
	Runs   int                  `json:"runs"`
	Files  map[string]plan.File `json:"files"`
	Spec   string               `json:"spec"`
}

// takes reports whether results of a build count in the folder.
func (m *manifest) takes(build, code string) bool {
	return slices.Contains(m.Builds, build) || slices.Contains(m.Codes, code)
}

// asks reports whether another manifest is for the same runs.
func (m *manifest) asks(other manifest) bool {
	return m.Spec == other.Spec && maps.Equal(m.Files, other.Files)
}

func (m *manifest) admit(build, code string) {
	if !slices.Contains(m.Builds, build) {
		m.Builds = append(m.Builds, build)
	}
	if code != "" && !slices.Contains(m.Codes, code) { // the first release recorded none
		m.Codes = append(m.Codes, code)
	}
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
// folder that has results of other code.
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
	build, code := s.sim.Build(), s.sim.Code()
	if s.manifest.Builds, s.manifest.Codes = old.Builds, old.Codes; !old.takes(build, code) {
		var other string
		s.manifest.Builds, s.manifest.Codes = nil, nil
		if _, err := s.scan(func(r *Record, _ place) {
			if s.manifest.admit(r.Build, r.Code); r.Build != build && r.Code != code {
				other = r.Build
			}
		}); err != nil {
			return err
		}
		if other != "" && !mixBuilds {
			return usage.Errorf("%s has results of the build %q, and this is %q; choose another --out, or add --mix-builds to keep those results and do only the missing runs", s.Dir, other, build)
		}
	}
	if old.Spec != "" && !old.asks(s.manifest) {
		if err := s.makeWay(); err != nil {
			return err
		}
	}
	s.manifest.admit(build, code)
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
	if HasJournal(s.Dir) {
		return nil
	}
	for _, name := range []string{CSVName, SpecName} {
		text, err := os.ReadFile(filepath.Join(s.Dir, name))
		if err == nil && string(text) != s.manifest.Spec {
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
