package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
)

var (
	fenced = regexp.MustCompile("(?ms)^```(\\w+) ?([^\\n]*)\\n(.*?)^```$")
	link   = regexp.MustCompile(`\]\(([^)#:]+)[)#]`)
)

// TestTheManual runs each page's blocks marked "sh" alone, in order, in an empty folder. A block
// marked with a file's name, as in "toml study.toml", is saved there first.
func TestTheManual(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no shell")
	}
	pages, _ := filepath.Glob("../../docs/*.md")
	commands := 0
	for _, page := range append(pages, "../../README.md") {
		content, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, target := range link.FindAllStringSubmatch(string(content), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), target[1])); err != nil {
				t.Errorf("%s links to %s, which is missing", page, target[1])
			}
		}
		dir := t.TempDir()
		for _, block := range fenced.FindAllStringSubmatch(string(content), -1) {
			switch language, mark, body := block[1], block[2], block[3]; {
			case strings.Contains(mark, "."):
				os.WriteFile(filepath.Join(dir, mark), []byte(body), 0o666)
			case language == "sh" && mark == "" && strings.Contains(body, "--slurm"):
				t.Errorf("%s: mark this block, so that no test submits it to a cluster:\n%s", page, body)
			case language == "sh" && mark == "":
				commands += strings.Count(body, "sinrsim ")
				t.Run(filepath.Base(page), func(t *testing.T) {
					heavy.Only(t) // the examples have the sizes that users want
					cmd := exec.Command("sh", "-ec", body)
					cmd.Dir = dir
					if out, err := cmd.CombinedOutput(); err != nil {
						t.Errorf("%v\n%s\n%s", err, body, out)
					}
				})
			}
		}
	}
	if commands < 20 {
		t.Errorf("only %d commands were found", commands)
	}
}
