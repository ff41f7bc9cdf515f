// Package outfile writes files that appear whole or not at all.
package outfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// File is a buffered output that takes its name only on Commit.
type File struct {
	*bufio.Writer
	file   *os.File
	path   string
	target string // empty for a device or a pipe, which is written in place
}

var unfinished sync.Map // of *File

// Create starts the file at path. Call it before long work, so that a bad path fails at once.
// It refuses a path that is one of inputs, or that another unfinished File will take.
func Create(path string, inputs ...string) (*File, error) {
	target, mode := path, fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if info.IsDir() {
			return nil, usage.Errorf("cannot write %s: it is a folder", path)
		}
		if !info.Mode().IsRegular() {
			return open(path, path, "", os.O_WRONLY, mode)
		}
		for _, input := range inputs {
			if other, err := os.Stat(input); err == nil && os.SameFile(info, other) {
				return nil, usage.Errorf("cannot write %s: it would replace the input %s", path, input)
			}
		}
		mode = info.Mode().Perm()
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			target = resolved
		}
	}
	target, err := filepath.Abs(target)
	if err != nil {
		return nil, err
	}
	for other := range unfinished.Range {
		if other.(*File).target == target {
			return nil, usage.Errorf("cannot write %s: two outputs have that name", path)
		}
	}
	temporary := filepath.Join(filepath.Dir(target), fmt.Sprintf(".sinrsim-%016x.part", rand.Uint64()))
	return open(path, temporary, target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

func open(path, name, target string, flag int, mode fs.FileMode) (*File, error) {
	file, err := os.OpenFile(name, flag, mode)
	if err != nil {
		return nil, usage.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	f := &File{Writer: bufio.NewWriterSize(file, 1<<16), file: file, path: path, target: target}
	unfinished.Store(f, nil)
	return f, nil
}

// Commit gives the finished file its name.
func (f *File) Commit() error {
	defer f.Discard()
	err := f.Flush()
	if err == nil && f.target != "" {
		if err = errors.Join(f.file.Sync(), f.file.Close()); err == nil {
			err = os.Rename(f.file.Name(), f.target)
		}
	}
	if err != nil {
		return fmt.Errorf("writing %s: %w", f.path, err)
	}
	return nil
}

// Discard drops an unfinished file. It does nothing after Commit, so it can be deferred.
func (f *File) Discard() {
	if _, open := unfinished.LoadAndDelete(f); !open {
		return
	}
	f.file.Close()
	if f.target != "" {
		os.Remove(f.file.Name())
	}
}

// DiscardAll drops every unfinished file, for a process that is about to exit.
func DiscardAll() {
	for f := range unfinished.Range {
		f.(*File).Discard()
	}
}

// Write creates the file at path from what fill writes.
func Write(path string, fill func(io.Writer) error, inputs ...string) error {
	f, err := Create(path, inputs...)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := fill(f); err != nil {
		return err
	}
	return f.Commit()
}
