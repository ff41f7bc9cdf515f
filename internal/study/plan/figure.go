package plan

import (
	"slices"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/pattern"
	"github.com/sinrsim/sinrsim/internal/base/spelling"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

// Figure is one [[figures]] table: a plot for the report, with a verdict if it has a law.
type Figure struct {
	Line                 int
	Name, Title, Caption string
	Runs                 []string            // names of [[runs]] tables; none means all
	Where                map[string][]string // columns of runs.csv and the values to keep
	Of, X, Law           string
	By                   []string // each group of rows that agree in these is fitted apart
	Rivals, Along        []string
	XLabel, YLabel       string
	XLinear, YLinear     bool
}

var fileName = pattern.New(`^[A-Za-z0-9][A-Za-z0-9_-]{0,79}$`)

func (spec *Spec) figure(s section) Figure {
	s.allow([]string{"name", "title", "caption", "runs", "where", "of", "x", "law", "by", "rivals", "along", "x-label", "y-label", "x-scale", "y-scale"})
	f := Figure{
		Line: s.line(""), Name: s.text("name"), Title: s.text("title"), Caption: s.text("caption"),
		Runs: s.list("runs"), Where: s.conditions("where"), Of: s.text("of"), X: s.text("x"), Law: s.text("law"),
		By: []string{"protocol"}, Rivals: s.list("rivals"), Along: s.list("along"),
		XLabel: s.text("x-label"), YLabel: s.text("y-label"), XLinear: s.linear("x-scale"), YLinear: s.linear("y-scale"),
	}
	if by, isList := s.values["by"].([]any); isList && len(by) == 0 {
		f.By = nil
	} else if s.values["by"] != nil {
		f.By = s.list("by")
	}
	if f.Of == "" || f.X == "" {
		s.fail("", "a figure needs the keys of and x")
	}
	if f.Name != "" && !fileName().MatchString(f.Name) {
		s.fail("name", "a figure's name is its file's, so it may have only letters, digits, - and _, and 80 at most")
	}
	if f.Name != "" && slices.ContainsFunc(spec.Figures, func(g Figure) bool { return strings.EqualFold(g.Name, f.Name) }) {
		s.fail("name", "two figures are named %q", f.Name)
	}
	for _, name := range f.Runs {
		if names := spec.TableNames(); !slices.Contains(names, name) {
			s.fail("runs", "no [[runs]] table is named %q; the nearest is %q", name, spelling.Nearest(name, names))
		}
	}
	if f.Law == "" && len(f.Rivals)+len(f.Along) > 0 {
		s.fail("", "rivals and along need a law")
	}
	for _, key := range []string{"law", "rivals"} {
		for _, text := range s.list(key) {
			if _, err := law.Parse(text); err != nil {
				s.fail(key, "%v", err)
			}
		}
	}
	return f
}

func (s section) linear(key string) bool {
	scale := s.text(key)
	if scale != "" && scale != "log" && scale != "linear" {
		s.fail(key, `%s must be "log" or "linear"`, key)
	}
	return scale == "linear"
}

func (s section) conditions(key string) map[string][]string {
	values, ok := s.values[key].(map[string]any)
	if !ok && s.values[key] != nil {
		s.fail(key, `%s must be a table, such as { protocol = "decay" }`, key)
	}
	conditions := map[string][]string{}
	for column, value := range values {
		conditions[column] = section{s.doc, s.path, map[string]any{key: value}}.list(key)
	}
	return conditions
}

// Column returns the name of a key's column in runs.csv.
func Column(key string) string { return strings.ReplaceAll(key, "-", "_") }
