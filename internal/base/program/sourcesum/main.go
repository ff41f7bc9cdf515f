// Sourcesum prints a digest of the source of the given program, which the Makefile has the linker
// put into package program. Docs, tests and commits do not count.
package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	if log.SetFlags(0); len(os.Args) != 2 {
		log.Fatal("usage: sourcesum PACKAGE")
	}
	digest, err := sum(os.Args[1])
	if err != nil {
		log.Fatal("sourcesum: ", err)
	}
	fmt.Println(digest)
}

// listed is what go list tells of a package. The ignored files are those of other platforms.
type listed struct {
	ImportPath, Dir string
	Module          *struct {
		GoMod   string
		Main    bool
		Replace *struct{}
	}
	GoFiles, SFiles, EmbedFiles, IgnoredGoFiles, IgnoredOtherFiles []string
}

func sum(program string) (string, error) {
	list := exec.Command("go", "list", "-deps", "-json", program)
	list.Stderr = os.Stderr
	output, err := list.Output()
	if err != nil {
		return "", err
	}
	digest := sha256.New()
	for packages := json.NewDecoder(bytes.NewReader(output)); packages.More(); {
		var p listed
		if err := packages.Decode(&p); err != nil {
			return "", err
		}
		if p.Module == nil || !p.Module.Main && p.Module.Replace == nil {
			continue // go.mod stands for the modules that it pins
		}
		goMod, err := os.ReadFile(p.Module.GoMod)
		if err != nil {
			return "", err
		}
		digest.Write(goMod)
		for _, name := range slices.Sorted(slices.Values(slices.Concat(p.GoFiles, p.SFiles, p.EmbedFiles, p.IgnoredGoFiles, p.IgnoredOtherFiles))) {
			if strings.HasSuffix(name, "_test.go") {
				continue
			}
			text, err := os.ReadFile(filepath.Join(p.Dir, name))
			if err != nil {
				return "", err
			}
			fmt.Fprintf(digest, "%s %q %d\n%s", p.ImportPath, name, len(text), text)
		}
	}
	return fmt.Sprintf("%x", digest.Sum(nil)[:8]), nil
}
