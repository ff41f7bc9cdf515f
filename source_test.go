package sinrsim

import (
	"io/fs"
	"os/exec"
	"strings"
	"testing"
)

func TestTheSourceHasAllOfTheProgram(t *testing.T) {
	const files = `{{if and .Module .Module.Main}}{{range .GoFiles}}{{$.ImportPath}}/{{.}} {{end}}{{range .SFiles}}{{$.ImportPath}}/{{.}} {{end}}{{range .EmbedFiles}}{{$.ImportPath}}/{{.}} {{end}}{{end}}`
	list, err := exec.Command("go", "list", "-deps", "-f", files, "./cmd/cli").Output()
	if err != nil || !strings.Contains(string(list), "kernel/") {
		t.Fatalf("%v: %s", err, list)
	}
	for name := range strings.FieldsSeq(string(list)) {
		if _, err := fs.Stat(source, strings.TrimPrefix(name, "github.com/sinrsim/sinrsim/")); err != nil {
			t.Errorf("source.go needs a pattern for %s", name)
		}
	}
}
