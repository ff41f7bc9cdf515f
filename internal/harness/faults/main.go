// Faults plants faults one at a time, and shows that a test catches each. It builds with an overlay,
// so it edits no file. Run it from the module's root, with a regular expression to choose among
// the faults' full names, such as internal/kernel/engine/settled-after-leaving.
//
// A package lists its faults in testdata/faults.txt:
//
//	# A comment.
//	fault the-name
//	file  air.go
//	run   TestThatMustFail
//	- the old text, which occurs once in the file
//	+ the new text
//
// The file's path starts at the package, and run is a pattern for go test -run. Several lines with
// - or with + are joined by line breaks. Without a + line, the old text is deleted.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
)

func main() {
	only := flag.String("only", "", "plant the faults whose package/name matches this `pattern`")
	flag.Parse()
	if err := plantAll(".", *only, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "faults:", err)
		os.Exit(1)
	}
}

func plantAll(root, only string, out io.Writer) error {
	chosen, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	faults, err := find(root)
	if err != nil {
		return err
	}
	if faults = slices.DeleteFunc(faults, func(f fault) bool { return !chosen.MatchString(f.name) }); len(faults) == 0 {
		return fmt.Errorf("no fault matches %q", only)
	}
	scratch, err := os.MkdirTemp("", "faults")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	p, missed := planter{scratch: scratch, unplanted: map[[2]string]error{}}, 0
	for _, f := range faults {
		if catcher, err := p.plant(f); err != nil {
			missed++
			fmt.Fprintf(out, "ERROR   %s: %v\n", f.name, err)
		} else {
			fmt.Fprintf(out, "caught  %s, by %s\n", f.name, catcher)
		}
	}
	if fmt.Fprintf(out, "%d of %d faults were caught\n", len(faults)-missed, len(faults)); missed > 0 {
		return errors.New("not every fault was caught")
	}
	return nil
}
