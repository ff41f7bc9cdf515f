package program

import (
	"crypto/sha256"
	"debug/buildinfo"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestACommitAloneDoesNotCountInAProgram(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil || runtime.GOOS != "linux" {
		t.Skip("needs git and Linux")
	}
	built := filepath.Join(t.TempDir(), "program")
	t.Chdir(t.TempDir())
	os.WriteFile("go.mod", []byte("module example.org/mine\n"), 0o666)
	commit := func(name, text string) (version, digest string) {
		os.WriteFile(name, []byte(text), 0o666)
		const script = `git init -q && git add . && git -c user.name=test -c user.email=test@example.org commit -qm change && go build -buildvcs=true -o "$0"`
		build := exec.Command("sh", "-c", script, built)
		build.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL=/dev/null")
		if output, err := build.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		info, _ := buildinfo.ReadFile(built)
		sum := sha256.New()
		if err := writeUnstamped(sum, built, info); err != nil {
			t.Fatal(err)
		}
		return info.Main.Version, string(sum.Sum(nil))
	}
	const code = "package main\nvar p = 0.5\nfunc main() { println(p) }\n"
	version, first := commit("main.go", code)
	if next, docs := commit("README.md", "Mine"); next == version || docs != first {
		t.Errorf("%s and %s differ only in docs", version, next)
	}
	if _, changed := commit("main.go", strings.Replace(code, "0.5", "0.6", 1)); changed == first {
		t.Error("a changed constant went unseen")
	}
}
