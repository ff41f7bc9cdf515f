// Package report turns a sweep's runs.csv into one HTML page, with each figure also as SVG and PDF.
package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/files/outfile"
	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/plan"
)

// The report's places in a sweep's folder.
const (
	PageName    = "report.html"
	figuresDir  = "figures"
	successName = "success.csv"
)

// Report is what the page shows.
type Report struct {
	Title   string    `json:"title"`
	Runs    int       `json:"runs"`
	Missing int       `json:"missing"`
	Builds  []string  `json:"builds"`
	Warning string    `json:"warning"`                 // about the runs that have one
	Outside string    `json:"outside_model,omitempty"` // about the runs that leave the paper's model
	Success []Rate    `json:"success"`
	Figures []*Figure `json:"figures"`

	Spec *plan.Spec `json:"-"`
}

// New fits and summarizes the runs. Inputs names the columns that hold the spec's keys. If the
// spec declares no figures, each protocol is shown against its claims.
func New(ctx context.Context, runs *table.Table, inputs []string, spec *plan.Spec, claims Claims) (*Report, error) {
	r := &Report{Title: cmp.Or(spec.Title, "Sweep report"), Runs: len(runs.Rows), Spec: spec, Figures: []*Figure{}}
	r.Builds = distinct(runs.Texts("version"))
	if warned := slices.DeleteFunc(runs.Texts("warning"), func(text string) bool { return text == "" }); len(warned) > 0 {
		r.Warning = fmt.Sprintf("%d of %d runs have a warning in runs.csv; the first is: %s", len(warned), r.Runs, warned[0])
	}
	r.Outside = Outside(runs)
	var err error
	if r.Success, err = successRates(runs); err != nil {
		return nil, err
	}
	wanted := spec.Figures
	if len(wanted) == 0 {
		wanted = defaultFigures(runs, inputs, claims)
	}
	for _, w := range nameFigures(wanted) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		f, err := newFigure(runs, inputs, w)
		if err != nil && w.Line > 0 {
			return nil, usage.Errorf("%s:%d: %w", spec.Name, w.Line, err)
		} else if err != nil {
			return nil, err
		}
		r.Figures = append(r.Figures, f)
	}
	return r, nil
}

// Outside says how many runs leave the paper's model and by what, or is empty if none does.
func Outside(runs *table.Table) string {
	cells := slices.DeleteFunc(runs.Texts("outside_model"), func(text string) bool { return text == "" })
	if len(cells) == 0 {
		return ""
	}
	text := fmt.Sprintf("%d of %d runs are outside the paper's model, so its theorems are not claimed for them: %s",
		len(cells), len(runs.Rows), strings.Join(distinct(strings.Split(strings.Join(distinct(cells), ", "), ", ")), ", "))
	if hasValues(runs, "graph_round") {
		text += ". The diameter and the degree are those of round 1"
	}
	return text
}

var notInName = pattern.New(`[^a-z0-9_]+`)

// nameFigures gives each figure without a name one that is free, and safe as a file's.
func nameFigures(figures []plan.Figure) []plan.Figure {
	figures = slices.Clone(figures)
	taken := map[string]bool{}
	for _, f := range figures {
		taken[strings.ToLower(f.Name)] = true
	}
	for i, f := range figures {
		if f.Name != "" {
			continue
		}
		words := strings.Join(slices.Concat(f.Runs, f.Where["protocol"], []string{f.Of, "by", f.X}), "-")
		stem := fmt.Sprintf("%.80s", strings.Trim(notInName().ReplaceAllString(strings.ToLower(words), "-"), "-"))
		name := stem
		for number := 2; taken[name]; number++ {
			name = fmt.Sprintf("%s-%d", stem, number)
		}
		figures[i].Name, taken[name] = name, true
	}
	return figures
}

// Write writes the page, the figures and the success rates into dir.
func (r *Report) Write(dir string) error {
	for _, f := range r.Figures {
		if _, err := f.Save(dir); err != nil {
			return err
		}
	}
	if err := outfile.Write(filepath.Join(dir, successName), r.writeSuccess); err != nil {
		return err
	}
	return outfile.Write(filepath.Join(dir, PageName), r.writePage)
}

// Save writes the figure into a sweep's folder as SVG and PDF, and returns the first's path. A figure
// with nothing to draw has none.
func (f *Figure) Save(dir string) (path string, err error) {
	if err := os.MkdirAll(filepath.Join(dir, figuresDir), 0o777); err != nil || !f.Drawable() {
		return "", err
	}
	if f.svg, err = f.renderSVG(); err != nil {
		return "", err
	}
	if f.pdf, err = f.renderPDF(); err != nil {
		return "", err
	}
	stem := filepath.Join(dir, figuresDir, f.Name)
	for extension, file := range map[string][]byte{".svg": f.svg, ".pdf": f.pdf} {
		if err := outfile.Write(stem+extension, func(w io.Writer) error { _, err := w.Write(file); return err }); err != nil {
			return "", err
		}
	}
	return stem + ".svg", nil
}

// distinct returns the texts that are not empty, once each, in order of first appearance.
func distinct(texts []string) []string {
	seen := map[string]bool{"": true}
	return slices.DeleteFunc(slices.Clone(texts), func(text string) bool {
		was := seen[text]
		seen[text] = true
		return was
	})
}

func tableNames(runs *table.Table) (names []string) {
	for _, cell := range distinct(runs.Texts("table")) {
		names = append(names, strings.Split(cell, table.ListSeparator)...)
	}
	return distinct(names)
}
