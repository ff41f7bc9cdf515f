// Package suite builds a package's benchmarks at any commit, and runs them.
package suite

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// Repo is a git repository, with a scratch folder for builds. Nothing in the repository is changed.
type Repo struct {
	root, scratch string
}

// Commit is one commit. The zero value stands for the working tree.
type Commit struct {
	Hash, Subject string
}

// Short returns the commit's abbreviated name.
func (c Commit) Short() string {
	if c.Hash == "" {
		return "working tree"
	}
	return c.Hash[:8]
}

func (c Commit) String() string {
	if c.Hash == "" {
		return c.Short()
	}
	return fmt.Sprintf("%s (%s)", c.Short(), c.Subject)
}

// Open finds the repository that holds the current folder. Close removes its builds.
func Open(ctx context.Context) (*Repo, error) {
	root, err := output(command(ctx, "", "git", "rev-parse", "--show-toplevel"))
	if err != nil {
		return nil, usage.Errorf("this needs a git checkout: %w", err)
	}
	scratch, err := os.MkdirTemp("", "sinrbench-")
	if err != nil {
		return nil, err
	}
	return &Repo{strings.TrimSpace(root), scratch}, nil
}

// Close removes the scratch folder.
func (r *Repo) Close() error { return os.RemoveAll(r.scratch) }

// Resolve returns the commit that ref names.
func (r *Repo) Resolve(ctx context.Context, ref string) (Commit, error) {
	commits, err := r.log(ctx, "-1", "--end-of-options", ref+"^{commit}")
	if err != nil || len(commits) != 1 || strings.Contains(ref, "..") {
		return Commit{}, usage.Errorf("%q names no commit", ref)
	}
	return commits[0], nil
}

// Range returns from, and then the first-parent line of commits that leads on to to.
func (r *Repo) Range(ctx context.Context, from, to Commit) ([]Commit, error) {
	if from == to || command(ctx, r.root, "git", "merge-base", "--is-ancestor", from.Hash, to.Hash).Run() != nil {
		return nil, usage.Errorf("%s does not come before %s", from, to)
	}
	later, err := r.log(ctx, "--first-parent", "--reverse", from.Hash+".."+to.Hash)
	return append([]Commit{from}, later...), err
}

func (r *Repo) log(ctx context.Context, args ...string) ([]Commit, error) {
	args = append(append([]string{"log", "--no-show-signature", "--format=%H %s"}, args...), "--")
	text, err := output(command(ctx, r.root, "git", args...))
	var commits []Commit
	for line := range strings.Lines(text) {
		hash, subject, _ := strings.Cut(strings.TrimSpace(line), " ")
		commits = append(commits, Commit{hash, subject})
	}
	return commits, err
}

// export writes a commit's files into dir. An index of its own keeps the user's index as it is, and
// unlike a worktree it leaves nothing registered if the process is killed.
func (r *Repo) export(ctx context.Context, c Commit, dir string) error {
	for _, args := range [][]string{
		{"read-tree", c.Hash},
		{"checkout-index", "--all", "--prefix=" + filepath.ToSlash(dir) + "/"},
	} {
		git := command(ctx, r.root, "git", append([]string{"-c", "core.splitIndex=false"}, args...)...)
		git.Env = append(git.Environ(), "GIT_INDEX_FILE="+dir+".index")
		if _, err := output(git); err != nil {
			return err
		}
	}
	return nil
}

func command(ctx context.Context, dir, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Dir = dir
	cmd.WaitDelay = 200 * time.Millisecond // a killed compiler's children must not hold up Ctrl-C
	return cmd
}

// output runs a command. If it fails, the error quotes what it said.
func output(cmd *exec.Cmd) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Run()
	if err == nil || errors.Is(err, exec.ErrWaitDelay) {
		return stdout.String(), nil
	}
	const most = 15
	said, complained := lines(stdout.String()), lines(stderr.String())
	quoted := append(said[max(len(said)-most, 0):], complained[:min(len(complained), most)]...)
	return "", fmt.Errorf("%w%s", err, strings.Join(append([]string{""}, quoted...), "\n    "))
}

func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
}
