package plan_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
	"github.com/sinrsim/sinrsim/internal/study/sweep/sweeptest"
)

func expand(name, text string) (*plan.Plan, error) {
	sim := new(sweeptest.Fake)
	spec, err := plan.Parse(name, []byte(text), sweep.FlagNames(sim))
	if err != nil {
		return nil, err
	}
	files, err := spec.ReadFiles()
	if err != nil {
		return nil, err
	}
	return spec.Expand(sim.Flags, files)
}

func runs(t *testing.T, text string) []*plan.Run {
	t.Helper()
	p, err := expand("s.toml", text)
	if err != nil {
		t.Fatal(err)
	}
	return p.Runs
}

func TestOrderAndDefaults(t *testing.T) {
	var got []string
	for _, run := range runs(t, "\ufeffalpha = 4\r\nseeds = 2\r\n[[runs]]\r\nn = [20, 10]\r\nhops = [1, 2]\r\nseeds = 1\r\n[[runs]]\r\nname = 'b'\r\nhops = 2\r\nn = [10, 1e1]\r\n") {
		got = append(got, run.Point.String()+" "+strings.Join(run.Tables, "+"))
	}
	want := []string{"alpha=4 n=20 hops=1 runs-1", "alpha=4 n=20 hops=2 runs-1", "alpha=4 n=10 hops=1 runs-1", "alpha=4 n=10 hops=2 runs-1+b", "alpha=4 hops=2 n=10 b"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// Folders of format 1 hold these values: a change needs a new format.
func TestIdentityIsFixed(t *testing.T) {
	for _, text := range []string{
		"[[runs]]\nn = 4096\nprotocol = 'decay'",
		"[[runs]]\nn = 1\n[[runs]]\nname = 'x'\ntimeout = '1h'\nprotocol = ['aloha', 'decay']\nalpha = 3.0\nn = 4.096e3",
	} {
		all := runs(t, text)
		if run := all[len(all)-1]; run.ID != "rdb63f5b984df6cfc" || run.Seed != 68758249144405 || run.LayoutSeed != 123199427371920 {
			t.Errorf("%q: got %s %d %d", text, run.ID, run.Seed, run.LayoutSeed)
		}
	}
}

func TestSeeds(t *testing.T) {
	for _, c := range []struct {
		axes           string
		seeds, layouts int
	}{
		{"seeds = 4", 4, 4},
		{"seed = [1, 2]\nn = [5, 6]", 4, 4},
		{"protocol = ['a', 'b']\nseeds = 2", 4, 2},
		{"simd = ['off', 'avx2']\nworkers = [1, 2]", 1, 1},
		{"layout_seed = 0\nseeds = 4", 4, 1},
	} {
		ids, seeds, layouts := map[string]bool{}, map[uint64]bool{}, map[uint64]bool{}
		for _, run := range runs(t, "[[runs]]\n"+c.axes) {
			ids[run.ID], seeds[run.Seed], layouts[run.LayoutSeed] = true, true, true
		}
		if len(ids) != 4 || len(seeds) != c.seeds || len(layouts) != c.layouts {
			t.Errorf("%q: %d runs, %d seeds, %d layouts", c.axes, len(ids), len(seeds), len(layouts))
		}
	}
}

func TestAFileIsKnownByItsContent(t *testing.T) {
	var files []plan.File
	var ids []string
	for _, content := range []string{"0,0", "0,0", "0,1"} {
		dir := t.TempDir()
		os.WriteFile(filepath.Join(dir, "p.csv"), []byte(content), 0o666)
		p, err := expand(filepath.Join(dir, "s.toml"), "[[runs]]\nfile = 'p.csv'")
		if err != nil {
			t.Fatal(err)
		}
		files, ids = append(files, p.Runs[0].Files["p.csv"]), append(ids, p.Runs[0].ID)
	}
	if ids[0] != ids[1] || ids[0] == ids[2] {
		t.Errorf("got %v", ids)
	}
	os.WriteFile(files[0].Path, nil, 0o666)
	if files[0].Check() == nil || files[1].Check() != nil {
		t.Error("Check must fail for the changed file alone")
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	const figure = "[[runs]]\nname = 'knots'\n[[figures]]\nof = 'y'\nx = 'n'\n"
	for text, want := range map[string]string{
		"[[runs]]\nn = 1\n\n[[runs]]\n# n\nprotocl = 'a'": `s.toml:6: unknown key "protocl"; the nearest is "protocol"`,
		"runs = [\n{n = 1},\n{n = 2, alhpa = 3}]":         `s.toml:3: unknown key "alhpa"; the nearest is "alpha"`,
		"\n[[run]]\nn = 1":                                `s.toml:2: unknown key "run"; the nearest is "runs"`,
		"\n[runs]\nn = 1":                                 "s.toml:2: write [[runs]]",
		"n = 1":                                           "no [[runs]] table",
		"[[runs]]\nn = [1,\n":                             "s.toml:",
		"[[runs]]\nn = 1\nn = 2":                          "s.toml:3:",
		"[[runs]]\nlayout-seed = 1\nlayout_seed = 2":      "given twice",
		"[[runs]]\nn = []":                                "s.toml:2: n must be",
		"[[runs]]\nn = [[1]]":                             "s.toml:2: n must be",
		"[[runs]]\nn = 'many'":                            `s.toml:2: n cannot be "many"`,
		"[[runs]]\nseeds = [1, 2]":                        "s.toml:2: seeds is the number",
		"[[runs]]\nseeds = 0":                             "s.toml:2: seeds is the number",
		"[[runs]]\nseeds = 5e6\nn = [1, 2]":               "10000000 runs",
		"[[runs]]\ntimeout = 10":                          "s.toml:2: timeout must be",
		"[[runs]]\nfile = 'absent.csv'":                   "s.toml:2: cannot read",
		figure + "name = '../up'":                         "s.toml:6: a figure's name",
		figure + "runs = 'knot'":                          `s.toml:6: no [[runs]] table is named "knot"; the nearest is "knots"`,
		figure + "law = 'n log n'":                        "s.toml:6: cannot read",
		figure + "x_scale = 'lin'":                        "s.toml:6: x-scale must be",
		"[[runs]]\n[[figures]]\nx = 'n'":                  "s.toml:2: a figure needs",
	} {
		if _, err := expand("s.toml", text); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzSpec(f *testing.F) {
	f.Add("title = 'x'\n[[runs]]\nn = [1, 2]\n[[figures]]\nof = 'a'\nx = 'b'\nlaw = 'log(n)^2'\nwhere = {a = [1]}\n[figures.b]\n")
	f.Add("runs = [{n = 1, a.b = 2}, 3]")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := plan.Parse("s.toml", []byte(text), []string{"n"}); err != nil && !usage.Is(err) {
			t.Errorf("%v is not marked as the user's mistake", err)
		}
	})
}
