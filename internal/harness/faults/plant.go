package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
)

type planter struct {
	scratch   string
	unplanted map[[2]string]error // by package and pattern: how the tests do without a fault
}

var failedTest = regexp.MustCompile(`(?m)^--- FAIL: (\S+)`)

// plant returns what caught the fault.
func (p *planter) plant(f fault) (catcher string, err error) {
	text, err := f.apply()
	if err != nil {
		return "", err
	}
	if err := p.passesUnplanted(f); err != nil {
		return "", err
	}
	faulty, overlay := filepath.Join(p.scratch, filepath.Base(f.file)), filepath.Join(p.scratch, "overlay.json")
	replace, err := json.Marshal(map[string]any{"Replace": map[string]string{f.path(): faulty}})
	if err := errors.Join(err, os.WriteFile(faulty, []byte(text), 0o600), os.WriteFile(overlay, replace, 0o600)); err != nil {
		return "", err
	}
	output, err := f.test("-overlay", overlay)
	switch failed := failedTest.FindSubmatch(output); {
	case err == nil:
		return "", fmt.Errorf("%s does not catch it", f.run)
	case bytes.Contains(output, []byte("[build failed]")) || bytes.Contains(output, []byte("[setup failed]")):
		return "", fmt.Errorf("it does not compile:\n%s", output)
	case failed != nil:
		return string(failed[1]), nil
	case bytes.Contains(output, []byte("panic: ")) && !bytes.Contains(output, []byte("panic: test timed out")):
		return "a panic", nil
	}
	return "", fmt.Errorf("%w, though no test failed:\n%s", err, output)
}

// passesUnplanted keeps a test that always fails from counting as a catch.
func (p *planter) passesUnplanted(f fault) error {
	key := [2]string{f.dir, f.run}
	if _, known := p.unplanted[key]; !known {
		output, err := f.test()
		if err != nil {
			err = fmt.Errorf("%s fails without it too: %w\n%s", f.run, err, output)
		}
		p.unplanted[key] = err
	}
	return p.unplanted[key]
}

func (f fault) test(flags ...string) ([]byte, error) {
	command := exec.Command("go", append(append([]string{"test", "-vet=off", "-failfast", "-run", f.run}, flags...), ".")...)
	command.Dir = f.dir
	return command.CombinedOutput()
}
