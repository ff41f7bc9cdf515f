package report

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/harness/browser"
	"github.com/sinrsim/sinrsim/internal/study/plan"
	"github.com/sinrsim/sinrsim/internal/study/sweep"
)

func TestPageInABrowser(t *testing.T) {
	chromium, dir := browser.Start(t), t.TempDir()
	runs, err := table.ReadFile("../../../results/study/runs.csv")
	if err != nil {
		t.Fatal(err)
	}
	r, err := New(t.Context(), runs, sweep.Inputs(runs), &plan.Spec{Figures: []plan.Figure{{
		Name: "spread", Title: "SBroadcast against the diameter", Of: "rounds", X: "diameter", Law: "diameter*log(n)+log(n)^2",
		By: []string{"protocol", "layout"}, Where: map[string][]string{"protocol": {"sbroadcast"}},
	}}}, nil)
	if err == nil {
		err = r.Write(dir)
	}
	if err != nil {
		t.Fatal(err)
	}
	read := func(path ...string) []byte {
		file, err := os.ReadFile(filepath.Join(dir, filepath.Join(path...)))
		if err != nil {
			t.Fatal(err)
		}
		return file
	}

	t.Run("a copy of the page alone saves its figures", func(t *testing.T) {
		tab := chromium.Open(t, read(PageName))
		for link, name := range map[string]string{"figcaption a:first-of-type": "spread.svg", "figcaption a:last-of-type": "spread.pdf"} {
			if !bytes.Equal(tab.Download(link, name), read(figuresDir, name)) {
				t.Errorf("the page's %s differs from the folder's", name)
			}
		}
	})

	t.Run("a narrow window cuts no verdict", func(t *testing.T) {
		tab := chromium.Open(t, read(PageName))
		browser.Evaluate[bool](tab, `[...document.querySelectorAll("details")].every((part) => (part.open = true))`)
		for _, width := range []int64{400, 520, 640} {
			tab.Resize(width, 800)
			tab.WantWhole("td .verdict")
			tab.WantWhole("h1, p, figure, .verdicts")
		}
	})
}
