package main

import (
	"os"
	"testing"
	"testing/fstest"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
)

func TestOnlyCodeCounts(t *testing.T) {
	heavy.Only(t) // it runs go list for each file
	files := []struct {
		name, text string
		counts     bool
	}{
		{"go.mod", "module example.org/mine\ngo 1.26\nrequire example.org/fork v1.0.0\nreplace example.org/fork => ./fork\n", true},
		{"main.go", "package main\nimport (_ \"example.org/mine/a\"; _ \"example.org/fork\")\n", true},
		{"a/a.go", "package a\nimport _ \"embed\"\n//go:embed page.html\nvar page string\n", true},
		{"a/a.s", "", true},
		{"a/page.html", "", true},
		{"a/a_plan9.go", "package a\n", true},
		{"a/a_mips.s", "", true},
		{"fork/go.mod", "module example.org/fork\n", true},
		{"fork/fork.go", "package fork\n", true},
		{"a/a_test.go", "package a\n", false},
		{"a/a_plan9_test.go", "package a\n", false},
		{"unused/a.go", "package unused\n", false},
		{"README.md", "", false},
	}
	sumAfterChanging := func(changed string) string {
		tree := fstest.MapFS{}
		for _, f := range files {
			if f.name == changed {
				f.text += "\n"
			}
			tree[f.name] = &fstest.MapFile{Data: []byte(f.text)}
		}
		t.Chdir(t.TempDir())
		if err := os.CopyFS(".", tree); err != nil {
			t.Fatal(err)
		}
		digest, err := sum(".")
		if err != nil {
			t.Fatal(err)
		}
		return digest
	}
	unchanged := sumAfterChanging("")
	for _, f := range files {
		if counts := sumAfterChanging(f.name) != unchanged; counts != f.counts {
			t.Errorf("a change to %s counts: %t", f.name, counts)
		}
	}
}
