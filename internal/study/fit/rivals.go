package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

// Rank is one law's place among its rivals.
type Rank struct {
	Law string `json:"law"`
	// DeltaBIC is how far the law's Bayesian information criterion lies above the best law's.
	DeltaBIC float64 `json:"delta_bic"`
	Scatter  float64 `json:"scatter"`
	Verdict  Verdict `json:"verdict"`
}

// readRivals parses the rivals that were asked for, which must be defined on every row used.
func readRivals(s *sample, texts []string) (rivals []law.Law, err error) {
	for _, text := range texts {
		l, err := parseLaw(text)
		if err == nil {
			err = s.read(l.Columns()...)
		}
		if err != nil {
			return nil, err
		}
		groups := s.columns.grouped(len(s.y))
		if i := firstUnusable(s.columns.at(groups.first).evaluate(l, len(groups.first))); i >= 0 {
			return nil, usage.Errorf("%s:%d: %s is missing or not positive", s.used.Name, s.used.Rows[groups.first[i]].Line, l)
		}
		rivals = append(rivals, l)
	}
	return rivals, nil
}

func firstUnusable(terms [][]float64) int {
	for i := range terms[0] {
		if !usable(terms, i) {
			return i
		}
	}
	return -1
}

// rank orders the law and its rivals by how well they describe the same rows.
func rank(c *court, m *model, verdict Verdict, rivals []law.Law) ([]Rank, error) {
	laws := rivals
	if len(rivals) == 0 {
		laws = neighbors(m.law, c.axes)
	}
	ranking, models := []Rank{m.rank(verdict)}, []*model{}
	for _, l := range laws {
		if slices.ContainsFunc(ranking, func(r Rank) bool { return r.Law == l.String() }) {
			continue
		}
		// A neighbor may be undefined on these rows.
		terms := m.evaluate(l, m.size())
		if firstUnusable(terms) >= 0 {
			continue
		}
		if rival, err := newModel(m.points, l, terms, nil); err == nil {
			ranking, models = append(ranking, rival.rank("")), append(models, rival)
		} else if len(rivals) > 0 {
			return nil, err
		}
	}
	inParallel(len(models), func(i int) { ranking[i+1].Verdict = c.verdict(models[i]) })
	slices.SortStableFunc(ranking, func(a, b Rank) int { return cmp.Compare(a.DeltaBIC, b.DeltaBIC) })
	best := ranking[0].DeltaBIC
	for i := range ranking {
		ranking[i].DeltaBIC -= best
	}
	return ranking, nil
}

func (m *model) rank(verdict Verdict) Rank {
	rows, scatter := float64(m.rows()), m.scatter
	// The floor keeps rounding from deciding between exact fits.
	bic := 2*rows*math.Log(max(scatter, 1e-6)) + float64(len(m.law))*math.Log(rows)
	return Rank{m.law.String(), bic, scatter, verdict}
}

// neighbors returns each term alone, and the law times and over each column and its logarithm.
func neighbors(l law.Law, axes []axis) []law.Law {
	var laws []law.Law
	for _, term := range l {
		laws = append(laws, law.Law{term})
	}
	for _, a := range axes {
		column := law.Column(a.name)
		for _, text := range []string{"log(" + column.String() + ")", column.String()} {
			if factor, err := law.Parse(text); err == nil {
				laws = append(laws, l.Times(factor[0], 1), l.Times(factor[0], -1))
			}
		}
	}
	return laws
}
