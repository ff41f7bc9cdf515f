package fit

import (
	"cmp"
	"math"
	"slices"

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

// rank orders the law and its rivals by how well they describe the same rows.
func rank(c *court, m *model, verdict Verdict, rivals []string) ([]Rank, error) {
	var laws []law.Law
	for _, text := range rivals {
		l, err := parseLaw(text)
		if err != nil {
			return nil, err
		}
		laws = append(laws, l)
	}
	if len(rivals) == 0 {
		laws = neighbors(m.law, c.axes)
	}
	ranking := []Rank{m.rank(verdict)}
	for _, l := range laws {
		if slices.ContainsFunc(ranking, func(r Rank) bool { return r.Law == l.String() }) {
			continue
		}
		// A neighbor may be undefined on these rows; a rival that was asked for may not.
		if rival, err := newModel(c.sample, l); err == nil {
			ranking = append(ranking, rival.rank(c.judge(rival).verdict))
		} else if len(rivals) > 0 {
			return nil, err
		}
	}
	slices.SortStableFunc(ranking, func(a, b Rank) int { return cmp.Compare(a.DeltaBIC, b.DeltaBIC) })
	best := ranking[0].DeltaBIC
	for i := range ranking {
		ranking[i].DeltaBIC -= best
	}
	return ranking, nil
}

func (m *model) rank(verdict Verdict) Rank {
	rows, scatter := float64(len(m.y)), m.scatter()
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
