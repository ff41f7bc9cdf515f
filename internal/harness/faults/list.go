package main

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

type fault struct {
	name      string // after its package's path
	dir       string // the package's, absolute
	file, run string
	old, new  []string // lines
}

// find reads the list of every package under root.
func find(root string) (faults []fault, err error) {
	if root, err = filepath.Abs(root); err != nil {
		return nil, err
	}
	tree := os.DirFS(root)
	err = fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || !entry.IsDir() || name == ".":
			return err
		case strings.HasPrefix(entry.Name(), ".") || entry.Name() == "node_modules":
			return fs.SkipDir
		case entry.Name() != "testdata":
			return nil
		}
		text, err := fs.ReadFile(tree, name+"/faults.txt")
		if os.IsNotExist(err) {
			return fs.SkipDir
		} else if err != nil {
			return err
		}
		listed, err := parse(string(text))
		if err != nil {
			return fmt.Errorf("%s/faults.txt: %w", name, err)
		}
		for _, f := range listed {
			f.name, f.dir = path.Join(path.Dir(name), f.name), filepath.Join(root, path.Dir(name))
			faults = append(faults, f)
		}
		return fs.SkipDir
	})
	return faults, err
}

func parse(text string) (faults []fault, err error) {
	for i, line := range strings.Split(withoutReturns(text), "\n") {
		key, value, _ := strings.Cut(line, " ")
		word := strings.TrimSpace(value)
		switch {
		case strings.TrimSpace(line) == "" || line[0] == '#':
			continue
		case key == "fault":
			if word == "" || slices.ContainsFunc(faults, func(f fault) bool { return f.name == word }) {
				return nil, fmt.Errorf("line %d: a fault needs a name of its own", i+1)
			}
			faults = append(faults, fault{name: word})
			continue
		case len(faults) == 0:
			return nil, fmt.Errorf("line %d: want \"fault NAME\" first", i+1)
		}
		switch f := &faults[len(faults)-1]; {
		case key == "file" && f.file == "":
			f.file = word
		case key == "run" && f.run == "":
			f.run = word
		case key == "-" && f.new == nil:
			f.old = append(f.old, value)
		case key == "+":
			f.new = append(f.new, value)
		default:
			return nil, fmt.Errorf("line %d: unexpected %q; a fault has one file, one run, its - lines and then its + lines", i+1, key)
		}
	}
	for _, f := range faults {
		if f.file == "" || f.run == "" || f.old == nil {
			return nil, fmt.Errorf("%s needs a file, a run and a - line", f.name)
		}
	}
	return faults, nil
}

func (f fault) path() string { return filepath.Join(f.dir, f.file) }

// apply returns the file's text with the fault in it.
func (f fault) apply() (string, error) {
	content, err := os.ReadFile(f.path())
	if err != nil {
		return "", err
	}
	text, old := withoutReturns(string(content)), strings.Join(f.old, "\n")
	if count := strings.Count(text, old); count != 1 {
		return "", fmt.Errorf("its old text occurs %d times in %s", count, f.file)
	}
	return strings.Replace(text, old, strings.Join(f.new, "\n"), 1), nil
}

// withoutReturns undoes a checkout's Windows line ends.
func withoutReturns(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }
