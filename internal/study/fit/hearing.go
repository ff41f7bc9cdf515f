package fit

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sinrsim/sinrsim/internal/study/law"
)

// Shares of the value that faster terms make up.
const (
	minShare    = 0.2 // the least that exceeds a law
	risingShare = 0.3 // from here on, data/law no longer counts as flat
	flatShare   = 0.4 // what must be ruled out for flatCost
	maxShare    = 0.5 // what a consistent verdict must rule out
)

// The levels of the tests. A verdict needs several, so these are not its error rates, which
// TestErrorRates measures.
const (
	exceedsLevel   = 0.025
	doubtLevel     = 0.1 // below this, growth is too likely for a consistent verdict
	risingLevel    = 0.1
	flatLevel      = 0.05
	levelsOffLevel = 0.001
	// looseCost is the factor on the p-value of a second look, with any faster terms.
	looseCost = 3
	// flatCost is that where data/law is flat, so that a faster term would need another to cancel it.
	flatCost = 20
)

// hearing asks whether the data need a term that outgrows the law.
type hearing struct {
	*trial
	// p is that of the story that fares best against faster terms.
	p float64
	// Of the story that fits best: its mix, and that with faster terms.
	stories     []story
	bound, next mix
}

func faster(c *candidate) bool { return c.faster }

func outgrowing(scale int) func(*candidate) bool {
	return func(c *candidate) bool { return c.outgrows(scale) }
}

// fasterFreedom is how much freer a mix is than the same without its faster members.
func (m mix) fasterFreedom() int {
	return max(len(m.members)-len(slices.DeleteFunc(slices.Clone(m.members), faster)), 1)
}

// looseFreedom stands in for that where two mixes are not drawn from the same candidates.
func (m mix) looseFreedom() int { return len(m.members)/2 + 1 }

func hear(t *trial, l law.Law) *hearing {
	var all []*hearing
	for _, stories := range storiesOf(len(t.scales), level, bending, saturating, rescaled, rescaled<<1, rescaled<<2, rescaled<<3) {
		// With one logarithm or none, rescaling gives nothing that bending does not.
		k := slices.Index(stories, slices.Max(stories))
		if stories[k] < rescaled || slices.ContainsFunc(l, func(term law.Term) bool { return term.LogPower(t.scales[k].name) > 1 }) {
			all = append(all, &hearing{trial: t, stories: stories, bound: t.mixOf(stories, func(c *candidate) bool { return !c.faster })})
		}
	}
	slices.SortStableFunc(all, func(a, b *hearing) int { return cmp.Compare(a.bound.misfit, b.bound.misfit) })
	for _, h := range all {
		h.challenge()
		if all[0].p = max(all[0].p, h.p); all[0].p >= doubtLevel {
			break
		}
	}
	if all[0].p < doubtLevel && all[0].looksFlat() {
		all[0].p *= flatCost
	}
	return all[0]
}

func (h *hearing) looksFlat() bool {
	for k, s := range h.scales {
		if s.judged && !h.staysFlat(k, flatShare) {
			return false
		}
	}
	return true
}

// challenge tests one story against itself with terms of the next order, and against the best mix.
func (h *hearing) challenge() {
	against := func(m mix, extra int) float64 {
		if h.share(m, faster) < minShare {
			return 1
		}
		return h.pValue(h.bound, m, extra)
	}
	h.next = h.mixOf(h.stories, func(c *candidate) bool {
		return !c.faster || slices.ContainsFunc(c.shapes, func(s *shape) bool { return c.nextOrder(s.scale) })
	})
	h.p = against(h.next, h.next.fasterFreedom())
	if p := looseCost * against(h.best, h.best.looseFreedom()); p < h.p {
		h.p, h.next = p, h.best
	}
}

// blames reports whether the doubt about the law, if there is any, falls on a scale. D·log² n is
// D·log n times log n, and log² n times D: where either column would do, the larger share decides.
func (h *hearing) blames(scale int) bool {
	if h.p >= doubtLevel {
		return false
	}
	shares := make([]float64, len(h.scales))
	for k, s := range h.scales {
		if shares[k] = -1; s.judged {
			shares[k] = h.share(h.next, outgrowing(k))
		}
	}
	if scale == floats.MaxIdx(shares) {
		return true
	}
	return h.share(h.best, outgrowing(scale)) >= minShare &&
		h.pValue(bestMix(h.where(func(c *candidate) bool { return !c.outgrows(scale) }), h.target), h.best, len(h.best.members)) < exceedsLevel
}

// staysFlat reports whether the data rule out that a faster term of some share is added to the law.
func (h *hearing) staysFlat(scale int, share float64) bool {
	others := h.where(func(c *candidate) bool { return c.unbent(scale) })
	free := bestMix(others, h.target)
	if h.share(free, outgrowing(scale)) >= risingShare &&
		h.pValue(bestMix(slices.DeleteFunc(slices.Clone(others), outgrowing(scale)), h.target), free, free.fasterFreedom()) < risingLevel {
		return false
	}
	return !slices.ContainsFunc(others, func(c *candidate) bool {
		suspect := c.nextOrder(scale) || c.outgrows(scale) && slices.Contains(free.members, c)
		return suspect && h.pValue(h.force(c, share, others), free, 1) >= flatLevel
	})
}

// levelsOff reports whether lower-order terms explain the data better than any term of the next order.
func (h *hearing) levelsOff(scale int) bool {
	others := h.where(func(c *candidate) bool { return c.unbent(scale) || c.onlyFalls(scale) })
	return !slices.ContainsFunc(others, func(c *candidate) bool {
		return c.nextOrder(scale) && h.pValue(h.force(c, maxShare, others), h.bound, h.bound.looseFreedom()) >= levelsOffLevel
	})
}

// verdict judges one scale.
func (h *hearing) verdict(scale int) Verdict {
	switch blamed := h.blames(scale); {
	case blamed && h.p < exceedsLevel:
		return Exceeds
	case !blamed && h.scales[scale].judged && (h.staysFlat(scale, maxShare) || h.p >= doubtLevel && h.levelsOff(scale)):
		return Consistent
	}
	return Inconclusive
}
