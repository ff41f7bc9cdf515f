package fit

import (
	"cmp"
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
	// Lower lists the lower-order terms, of either sign, that the law was given.
	Lower []string `json:"lower,omitempty"`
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
	models := []*model{m}
	for _, l := range laws {
		if slices.ContainsFunc(models, func(m *model) bool { return m.law.String() == l.String() }) {
			continue
		}
		// A neighbor may be undefined on these rows.
		terms := m.evaluate(l, m.size())
		if firstUnusable(terms) >= 0 {
			continue
		}
		if rival, err := newModel(m.points, l, terms, nil); err == nil {
			models = append(models, rival)
		} else if len(rivals) > 0 {
			return nil, err
		}
	}
	ranking := make([]Rank, len(models))
	inParallel(len(models), func(i int) {
		curve := models[i].withLower()
		if ranking[i] = (Rank{models[i].law.String(), curve.bic, curve.scatter, verdict, curve.lower}); i > 0 {
			ranking[i].Verdict = c.judge(models[i], false).verdict()
		}
	})
	slices.SortStableFunc(ranking, func(a, b Rank) int { return cmp.Compare(a.DeltaBIC, b.DeltaBIC) })
	best := ranking[0].DeltaBIC
	for i := range ranking {
		ranking[i].DeltaBIC -= best
	}
	return ranking, nil
}

// neighbors returns each term alone, and the law times and over each column and its logarithm.
func neighbors(l law.Law, axes []axis) []law.Law {
	var laws []law.Law
	for _, term := range l {
		laws = append(laws, law.Law{term})
	}
	for _, a := range axes {
		for _, factor := range []law.Term{law.Log(a.name), law.Column(a.name)[0]} {
			laws = append(laws, l.Times(factor, 1), l.Times(factor, -1))
		}
	}
	return laws
}
