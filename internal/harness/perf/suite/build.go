package suite

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// Binary is the compiled benchmarks of one commit.
type Binary struct {
	Commit Commit
	Path   string
	dir    string // the package's folder, where go test would run it
}

// Build compiles the benchmarks of the package in a folder such as ./bench.
func (r *Repo) Build(ctx context.Context, c Commit, folder string, buildFlags ...string) (Binary, error) {
	home, err := os.MkdirTemp(r.scratch, "")
	if err != nil {
		return Binary{}, err
	}
	tree := r.root
	if c.Hash != "" {
		tree = filepath.Join(home, "tree")
		if err := r.export(ctx, c, tree); err != nil {
			return Binary{}, fmt.Errorf("cannot be checked out: %w", err)
		}
	}
	// Windows needs the extension, and the others do not mind it.
	b := Binary{c, filepath.Join(home, "bench.exe"), filepath.Join(tree, folder)}
	if _, err := os.Stat(b.dir); err != nil {
		return Binary{}, fmt.Errorf("has no package %s", folder)
	}
	args := append([]string{"test", "-c", "-vet=off", "-o", b.Path}, buildFlags...)
	if _, err := output(command(ctx, b.dir, "go", args...)); err != nil {
		return Binary{}, fmt.Errorf("does not build: %w", err)
	}
	if _, err := os.Stat(b.Path); err != nil {
		return Binary{}, fmt.Errorf("has no benchmarks in %s", folder)
	}
	return b, nil
}

// digest stands for the program, and for the files in its folder that it may read as it runs.
func (b Binary) digest() string {
	hash := sha256.New()
	add := func(name, path string) {
		content, err := os.ReadFile(path)
		fmt.Fprintf(hash, "%q %x %t\n", name, sha256.Sum256(content), err == nil)
	}
	add("", b.Path)
	fs.WalkDir(os.DirFS(b.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		if err == nil && entry.Type().IsRegular() {
			add(name, filepath.Join(b.dir, name))
		}
		return nil
	})
	return fmt.Sprintf("%.16x", hash.Sum(nil))
}
