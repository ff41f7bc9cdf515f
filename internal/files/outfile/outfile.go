// Package outfile writes files that appear whole or not at all. Streams, pipes and devices are
// written to as they are, and never replaced or truncated.
package outfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"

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
		err = fmt.Errorf("cannot write %s: %w", path, cause(err))
		if errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) {
			return nil, err
		}
		return nil, usage.Wrap(err)
	}
	f := &File{file: file, path: path, target: target}
	f.Writer = bufio.NewWriterSize(unbuffered{f}, 1<<16)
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

type unbuffered struct{ of *File }

func (u unbuffered) Write(p []byte) (int, error) {
	n, err := u.of.file.Write(p)
	return n, u.of.named(err)
}

// named makes an error speak of the file that the user asked for, and not of its hidden part.
func (f *File) named(err error) error {
	if err == nil {
		return nil
	}
	if f.target != "" {
		err = cause(err)
	}
	return fmt.Errorf("writing %s: %w", f.path, err)
}

// cause takes the paths off an error of the file system.
func cause(err error) error {
	switch failed := err.(type) {
	case *fs.PathError:
		return failed.Err
	case *os.LinkError:
		return failed.Err
	}
	return err
}

// Commit gives the finished file its name.
func (f *File) Commit() error {
	defer f.Discard()
	if err := f.Flush(); err != nil || f.target == "" {
		return err
	}
	err := cmp.Or(f.file.Sync(), f.file.Close())
	if err == nil {
		err = os.Rename(f.file.Name(), f.target)
	}
	return f.named(err)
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
