package cli

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/sweep/sweeptest"
)

const fakeStudy = "[[runs]]\nname = 'grid'\nprotocol = ['sbroadcast', 'decay']\nn = [256, 4096, 65536]\nhops = [8, 32, 128]\nseeds = 4\n"

// tryStudy runs one of the study commands on the fake simulator.
func tryStudy(sim *sweeptest.Fake, args ...string) (string, error) {
	root := &cobra.Command{SilenceErrors: true, SilenceUsage: true}
	root.AddCommand(sweepCommand(sim), statusCommand(sim), fitCommand(), reportCommand(sim))
	var stdout bytes.Buffer
	if args[0] == "sweep" {
		args = append([]string{"sweep", "--in-process"}, args[1:]...)
	}
	root.SetArgs(args)
	root.SetOut(&stdout)
	root.SetErr(new(bytes.Buffer))
	err := root.Execute()
	return stdout.String(), err
}

func wantStudy(t *testing.T, sim *sweeptest.Fake, want string, args ...string) string {
	t.Helper()
	got, err := tryStudy(sim, args...)
	if err != nil || !strings.Contains(got, want) {
		t.Fatalf("%v: got %v and\n%s\nwant %s", args, err, got, want)
	}
	return got
}

func TestShardsAddUpToTheWholeSweep(t *testing.T) {
	sim, spec, whole, parts := new(sweeptest.Fake), sweeptest.Spec(t, fakeStudy), t.TempDir(), filepath.Join(t.TempDir(), "new")
	listed := wantStudy(t, sim, "protocol=decay n=65536 hops=128", "sweep", spec, "--out", parts, "--dry-run")
	if _, err := os.Stat(parts); err == nil || strings.Count(listed, " missing ") != 72 {
		t.Errorf("the dry run made the folder, or listed\n%s", listed)
	}
	for i := 1; i <= 3; i++ {
		wantStudy(t, sim, fmt.Sprintf("%d of 72 runs done", 24*i), "sweep", spec, "--out", parts, "--shard", fmt.Sprintf("%d/3", i))
		wantStudy(t, sim, fmt.Sprintf(`"missing":%d`, 72-24*i), "status", parts, "--json")
	}
	wantStudy(t, sim, "72 of 72", "sweep", spec, "--out", whole)
	if sim.Calls.Load() != 144 || sweeptest.Read(t, whole, "runs.csv") != sweeptest.Read(t, parts, "runs.csv") {
		t.Errorf("the shards differ from the whole, after %d runs", sim.Calls.Load())
	}
}

func TestFitJudgesASweep(t *testing.T) {
	sim, dir := new(sweeptest.Fake), t.TempDir()
	wantStudy(t, sim, "72 ok", "sweep", sweeptest.Spec(t, fakeStudy), "--out", dir)
	fit := []string{"fit", filepath.Join(dir, "runs.csv"), "--of", "rounds - coloring_rounds", "--law", "diameter*log(n)"}
	wantStudy(t, sim, "verdict  consistent", append(fit, "--where", "protocol=sbroadcast")...)
	wantStudy(t, sim, "differ in protocol", fit...)
	wantStudy(t, sim, "range    diameter from ", fit...)
	var got struct {
		Verdict string
		Groups  []struct{ Group, Verdict string }
	}
	json.Unmarshal([]byte(wantStudy(t, sim, "", append(fit, "--by", "protocol", "--json")...)), &got)
	if fmt.Sprint(got) != "{exceeds [{sbroadcast consistent} {decay exceeds}]}" {
		t.Errorf("got %v", got)
	}
}

func TestReportDrawsTheDefaultFigures(t *testing.T) {
	sim, dir := new(sweeptest.Fake), t.TempDir()
	wantStudy(t, sim, "72 ok", "sweep", sweeptest.Spec(t, fakeStudy), "--out", dir)
	// A published folder has no journal.
	os.RemoveAll(filepath.Join(dir, "journal"))
	if verdicts := wantStudy(t, sim, "report.html", "report", dir); strings.Count(verdicts, " consistent ") != 5 {
		t.Errorf("got %s", verdicts)
	}
	for _, name := range []string{"rounds-by-n", "rounds-by-diameter", "sbroadcast-rounds-by-n", "sbroadcast-coloring_rounds-by-n", "sbroadcast-spread_rounds-by-diameter"} {
		if !strings.HasPrefix(sweeptest.Read(t, dir, "figures", "grid-"+name+".pdf"), "%PDF") {
			t.Errorf("%s is no PDF", name)
		}
	}
	svg := sweeptest.Read(t, dir, "figures", "grid-sbroadcast-spread_rounds-by-diameter.svg")
	for _, want := range []string{"diameter, D (hops)", "rounds of spreading", "data / law", "sbroadcast, n = 4096", "log(n)²"} {
		if !strings.Contains(svg, want) {
			t.Errorf("the figure lacks %q", want)
		}
	}
}

func TestReportKeepsTextAsTextAndShowsFailures(t *testing.T) {
	const markup = `"</title><script>α()</script>\u0001"`
	sim, dir := new(sweeptest.Fake), t.TempDir()
	spec := strings.ReplaceAll("title = @\n[[runs]]\nname = @\nprotocol = [@, 'fail', 'error']\nn = [10, 100]\nseeds = 10\n"+
		"[[figures]]\nname = 'f'\ntitle = @\ncaption = @\nx-label = @\nof = 'rounds'\nx = 'diameter'\nlaw = 'n'\n"+
		"[[figures]]\nof = 'rounds'\nx = 'n'\nwhere = {n = 5}\n", "@", markup)
	wantStudy(t, sim, "20 failed", "sweep", sweeptest.Spec(t, spec), "--out", dir)
	wantStudy(t, sim, `"failed":20`, "report", dir, "--json")
	page, svg := sweeptest.Read(t, dir, "report.html"), sweeptest.Read(t, dir, "figures", "f.svg")
	if err := xml.Unmarshal([]byte(svg), new(struct{})); err != nil || strings.Contains(page+svg, "<script") {
		t.Errorf("markup got through: %v", err)
	}
	// Wilson's interval for 20 of 20 starts at 20/(20 + 1.96²).
	for _, want := range []string{"&lt;script&gt;α()", "100.0% (83.9 to 100.0)", "0.0% (0.0 to 16.1)", "40 of 60 runs did not succeed", "no finished run belongs"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestStudyMistakes(t *testing.T) {
	sim, dir := new(sweeptest.Fake), t.TempDir()
	spec := sweeptest.Spec(t, "[[runs]]\n[[figures]]\nof = 'runds'\nx = 'n'")
	wantStudy(t, sim, "1 ok", "sweep", spec, "--out", dir)
	t.Setenv("PATH", "")
	for want, args := range map[string][]string{
		"--out must":                       {"sweep", spec},
		"i from 1 to n":                    {"sweep", spec, "--out", dir, "--shard", "0/2"},
		"--time needs --slurm":             {"sweep", spec, "--out", dir, "--time", "10"},
		"needs sbatch":                     {"sweep", spec, "--out", dir, "--slurm"},
		"it is no folder":                  {"sweep", spec, "--out", spec},
		":1: n=0: n must be positive":      {"sweep", sweeptest.Spec(t, "[[runs]]\nn = [5, 0]"), "--out", dir},
		"holds no sweep":                   {"status", t.TempDir()},
		"cannot read":                      {"report", t.TempDir()},
		`"runds"; the nearest is "rounds"`: {"report", dir},
		"has n=3":                          {"fit", filepath.Join(dir, "runs.csv"), "--of", "n", "--law", "n", "--where", "n=3"},
	} {
		if _, err := tryStudy(sim, args...); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %s", args, err, want)
		}
	}
}
