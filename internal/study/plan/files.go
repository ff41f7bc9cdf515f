package plan

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// File is an input file. Its content, not its path, is part of a run's identity.
type File struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// ReadFiles finds the spec's input files, relative to the spec's folder, and hashes them.
func (s *Spec) ReadFiles() (map[string]File, error) {
	files, lines := map[string]File{}, s.Files()
	for _, name := range slices.Sorted(maps.Keys(lines)) {
		path := name
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(s.Name), path)
		}
		path, err := filepath.Abs(path)
		if err == nil {
			files[name], err = hashFile(path, io.Discard)
		}
		if err != nil {
			return nil, usage.Errorf("%s:%d: %w", s.Name, lines[name], err)
		}
	}
	return files, nil
}

// Check reports whether the file still has its content.
func (f File) Check() error { return f.CopyTo(io.Discard) }

// CopyTo writes the file to w, and reports whether that was still its content.
func (f File) CopyTo(w io.Writer) error {
	now, err := hashFile(f.Path, w)
	if err == nil && now != f {
		return usage.Errorf("%s has changed since the sweep was started", f.Path)
	}
	return err
}

func hashFile(path string, w io.Writer) (File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return File{}, usage.Errorf("%s is not a plain file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return File{}, usage.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	defer file.Close()
	sum := sha256.New()
	_, err = io.Copy(io.MultiWriter(sum, w), file)
	return File{path, fmt.Sprintf("%x", sum.Sum(nil))}, err
}
