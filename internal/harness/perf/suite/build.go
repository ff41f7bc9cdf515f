package suite

import (
	"context"
	"fmt"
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
