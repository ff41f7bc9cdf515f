package sweep

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/sinrsim/sinrsim/internal/files/outfile"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// inputCopy is the folder's copy of an input file. Runs read only that, since their ids stand for
// the content that the file had when the spec was read.
type inputCopy struct {
	plan.File
	checked fs.FileInfo
}

// KeepInputs makes or checks the copies of the files that the jobs read.
func (s *Sweep) KeepInputs(ctx context.Context, jobs []Job) error {
	for _, job := range jobs {
		for file := range job.Inputs() {
			if _, kept := s.copies[file]; !kept {
				if err := s.keep(ctx, file); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (s *Sweep) keep(ctx context.Context, file plan.File) (err error) {
	c := inputCopy{File: file}
	if c.Path, err = filepath.Abs(filepath.Join(s.Dir, inputsDir, fmt.Sprintf("%.16s", file.SHA256), filepath.Base(file.Path))); err != nil {
		return err
	}
	if c.Check() != nil {
		unlock, err := s.Lock(ctx, "inputs", "")
		if err != nil {
			return err
		}
		defer unlock()
		if err := c.fill(file); err != nil {
			return err
		}
	}
	if c.checked, err = os.Stat(c.Path); err == nil {
		s.copies[file] = c
	}
	return err
}

func (c inputCopy) fill(original plan.File) error {
	if c.Check() == nil { // another process was first
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(c.Path), 0o777); err != nil {
		return err
	}
	if err := outfile.Write(c.Path, original.CopyTo); err != nil {
		return err
	}
	if info, err := os.Stat(original.Path); err == nil {
		os.Chmod(c.Path, info.Mode().Perm()|0o600) // private stays private, where the file system has modes
	}
	return nil
}

// withCopies returns the run as it is to be done.
func (s *Sweep) withCopies(run *plan.Run) *plan.Run {
	return run.Alone(func(file plan.File) plan.File {
		if c, kept := s.copies[file]; kept {
			return c.File
		}
		return file
	})
}

// vouch checks that a run's copies are untouched, and has its record name the originals.
func (s *Sweep) vouch(run *plan.Run, r *Record) error {
	for file := range run.Inputs() {
		c := s.copies[file]
		if now, _ := os.Stat(c.Path); !os.SameFile(now, c.checked) || now.Size() != c.checked.Size() || !now.ModTime().Equal(c.checked.ModTime()) {
			if err := c.Check(); err != nil {
				return err
			}
		}
		r.Error, r.Warning = strings.ReplaceAll(r.Error, c.Path, file.Path), strings.ReplaceAll(r.Warning, c.Path, file.Path)
	}
	return nil
}

// warnOfChangedInputs says nothing of a file that is gone: a cluster's nodes need not see it.
func (s *Sweep) warnOfChangedInputs() {
	for file := range s.copies {
		if _, err := os.Stat(file.Path); err == nil && file.Check() != nil {
			s.Warn(file.Path + " has changed since the sweep was started; the rows are of the old content, and the same command does the runs for the new")
		}
	}
}
