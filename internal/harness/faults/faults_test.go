package main

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
)

func TestEveryListedFaultApplies(t *testing.T) {
	faults, err := find("../../..")
	if err != nil || len(faults) == 0 {
		t.Fatalf("found %d faults: %v", len(faults), err)
	}
	for _, f := range faults {
		if _, err := f.apply(); err != nil {
			t.Errorf("%s: %v", f.name, err)
		}
	}
}

func TestBadListsAreRefused(t *testing.T) {
	const whole = "fault a\nfile a.go\nrun T\n- x\n+ y\n"
	for list, want := range map[string]string{
		"file a.go":                 "line 1",
		"fault a\nfile a.go\nrun T": "a needs",
		whole + whole:               "line 6",
		whole + "- z":               "line 6",
		whole + "file b.go":         "line 6",
		whole + "-x":                "line 6",
	} {
		if _, err := parse(list); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", list, err, want)
		}
	}
}

func TestOnlyACatchCounts(t *testing.T) {
	heavy.Only(t) // it builds a test for each fault
	const source = "package sum\n\nfunc sum(a, b int) int {\n\treturn a + b\n}\n"
	const tests = `package sum
import "testing"
func TestSum(t *testing.T) { if sum(2, 2) != 4 { t.Fail() } }
func TestBroken(t *testing.T) { t.Fail() }`
	list, wants := "", []string{"1 of 6 faults"}
	for _, c := range [][4]string{
		{"minus", "TestSum", "- int {\n- \treturn a + b\n+ int {\n+ \treturn a - b", "caught  sum/minus, by TestSum"},
		{"times", "TestSum", "- a + b\n+ a * b", "sum/times: TestSum does not catch it"},
		{"typo", "TestSum", "- a + b", "sum/typo: it does not compile"},
		{"gone", "TestSum", "- b + a", "sum/gone: its old text occurs 0 times"},
		{"twice", "TestSum", "- int", "sum/twice: its old text occurs 2 times"},
		{"anyway", "TestBroken", "- a + b\n+ a - b", "sum/anyway: TestBroken fails without it too"},
	} {
		list, wants = list+"fault "+c[0]+"\nfile sum.go\nrun "+c[1]+"\n"+c[2]+"\n\n", append(wants, c[3])
	}
	root := t.TempDir()
	if err := os.CopyFS(root, fstest.MapFS{
		"go.mod": {Data: []byte("module example\n")}, "sum/sum.go": {Data: []byte(source)},
		"sum/sum_test.go": {Data: []byte(tests)}, "sum/testdata/faults.txt": {Data: []byte(list)},
	}); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if plantAll(root, "", &out) == nil {
		t.Error("missed faults gave no error")
	}
	for _, want := range wants {
		if !strings.Contains(out.String(), want) {
			t.Errorf("want %q in:\n%s", want, &out)
		}
	}
	if err := plantAll(root, "minus", &out); err != nil {
		t.Errorf("a caught fault alone gave %v", err)
	}
	if plantAll(root, "no such", &out) == nil {
		t.Error("choosing no fault gave no error")
	}
}
