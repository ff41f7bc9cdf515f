// Package outfile writes files that appear whole or not at all. Streams, pipes and devices are
// written to as they are, and never replaced or truncated.
package outfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/text"
)

// File is a buffered output that takes its name only on Commit.
type File struct {
	*bufio.Writer
	file   *os.File
	path   string
	target string // empty for a stream, a pipe or a device
}

var unfinished sync.Map // of *File

// Create starts the file at path, or standard output for "-". Call it before long work, so that a
// bad path fails at once. It refuses a path that is one of inputs, or that another unfinished File
// will take.
func Create(path string, inputs ...string) (*File, error) {
	file, target, err := open(path, inputs)
	if err != nil {
		if failed, ok := errors.AsType[*fs.PathError](err); ok {
			err = failed.Err
		}
		return nil, usage.Errorf("cannot write %s: %w", path, err)
	}
	f := &File{Writer: bufio.NewWriterSize(file, 1<<16), file: file, path: path, target: target}
	unfinished.Store(f, nil)
	return f, nil
}

func open(path string, inputs []string) (file *os.File, target string, err error) {
	if path == "-" {
		return os.Stdout, "", nil
	}
	mode := fs.FileMode(0o666)
	info, err := os.Stat(path)
	if err == nil {
		if info.IsDir() {
			return nil, "", errors.New("it is a folder")
		}
		if at := slices.IndexFunc(inputs, func(input string) bool { return isInput(info, input) }); at >= 0 {
			return nil, "", fmt.Errorf("it would replace the input %s", text.Name(inputs[at]))
		}
		// Whatever its name, a file that the shell has opened for this process is a stream.
		for _, standard := range []*os.File{os.Stdout, os.Stderr} {
			if other, err := standard.Stat(); err == nil && os.SameFile(info, other) {
				return standard, "", nil
			}
		}
		mode = info.Mode().Perm()
	}
	if target, err = follow(path); err != nil {
		return nil, "", err
	}
	switch number, own := ownDescriptor(target); {
	case own:
		file, err = duplicate(number, path)
		return file, "", err
	case isDescriptor(target), info != nil && !info.Mode().IsRegular():
		file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		return file, "", err
	}
	for other := range unfinished.Range {
		if other.(*File).target == target {
			return nil, "", errors.New("two outputs have that name")
		}
	}
	file, err = createPart(filepath.Dir(target), mode)
	return file, target, err
}

func isInput(output fs.FileInfo, input string) bool {
	info, err := os.Stat(input)
	if input == "-" {
		info, err = os.Stdin.Stat()
	}
	return err == nil && output.Mode().IsRegular() && os.SameFile(output, info)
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
	if f.file != os.Stdout && f.file != os.Stderr {
		f.file.Close()
	}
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
