package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sinrsim/sinrsim/internal/study/law"
)

// origins are values of log x0 in log(x/x0), as parts of the smallest log x. The unit of x is no
// matter to a bound, but it bends a logarithm's square.
var origins = []float64{0.5, 0.85}

// share is how much of the value a faster term makes up, as one regression sees it.
type share struct {
	value, err float64
	sharedErr  float64   // the part of err that no more rows reduce
	pull       []float64 // how the value moves with each cell's relative error
}

// suspect is a term of the law times the logarithm of a column. It is measured in several views, each
// of which allows for one way of staying within a bound.
type suspect struct {
	// rises are beside the law alone: over the whole range, and its top half, quarter and tenth. A ratio
	// to the law that falls or turns flat has none.
	rises []share
	// bends are beside lower-order terms too. A ratio that flattens as a − b/log x does, or sooner, has none.
	bends []share
}

// inquiry has one law over the cells.
type inquiry struct {
	*cells
	*noise
	law      law.Law
	terms    [][]float64 // each over the fitted law
	powers   [][]float64 // of each term, by scale
	ratio    []float64   // data/law
	smoothed []float64   // the same with less noise
}

func newInquiry(c *cells, n *noise, m *model) *inquiry {
	fitted := c.means(m.points, m.fitted)
	q := &inquiry{cells: c, noise: n, law: m.law, ratio: quotient(c.means(m.points, m.mean), fitted), smoothed: quotient(n.smooth, fitted)}
	for _, term := range m.terms {
		means := c.means(m.points, term)
		part := quotient(means, fitted)
		floats.Scale(1/slices.Max(part), part)
		q.terms, q.powers = append(q.terms, part), append(q.powers, c.exponents(means))
	}
	return q
}

// view is a weighted regression of data/law, over a tilt, on what stays within the law.
type view struct {
	basis
	tilt []float64
}

// background is how the other scales enter the views along one.
type background struct {
	tilt    []float64   // as a factor on data/law,
	offsets [][]float64 // or, for a law of one term, as that over another of its columns: (D + 10)·log n
}

// along gathers the evidence on one scale.
func (q *inquiry) along(k int) finding {
	own, one := q.scales[k], ones(len(q.count))
	var faster [][]float64
	for j, term := range q.terms {
		if q.outgrows(j, k) {
			faster = append(faster, product(term, own.u))
		}
	}
	b := background{tilt: q.tilt(k)}
	if other := q.offsets(k); len(q.terms) == 1 && q.misfit(q.bend(k, other, 0), faster) < q.misfit(q.bend(k, b, 0), faster) {
		b = other
	}
	var rises []view
	for _, part := range []float64{1, 0.5, 0.25, 0.1} {
		rises = append(rises, q.view(k, b, own.top(part), func(law.Term) [][]float64 { return [][]float64{one} }))
	}
	bends := []view{q.bend(k, b, 0)}
	if len(q.terms) > 1 {
		// The geometric mean of two terms is at most their sum, and no tilt stands for it.
		between := view{bends[0].basis, one}
		for j, term := range q.terms {
			for _, other := range q.terms[:j] {
				between.basis = between.with(mapped(product(term, other), math.Sqrt))
			}
		}
		bends = append(bends, between)
	}
	if slices.ContainsFunc(q.law, func(t law.Term) bool { return t.LogPower(own.name) > 1 }) {
		for _, origin := range origins {
			bends = append(bends, q.bend(k, b, origin))
		}
	}
	f := finding{margins: q.margins}
	for _, term := range faster {
		f.suspects = append(f.suspects, suspect{q.measure(term, own, rises), q.measure(term, own, bends)})
	}
	return f
}

// bend is the view with each term also over the scale's logarithm, from some origin.
func (q *inquiry) bend(k int, b background, origin float64) view {
	own := q.scales[k]
	return q.view(k, b, own.top(1), func(t law.Term) [][]float64 {
		shifted := mapped(own.u, func(u float64) float64 { return math.Pow(1-origin*own.low/u, max(t.LogPower(own.name)-1, 0)) })
		return [][]float64{shifted, quotient(shifted, own.u)}
	})
}

// view spans, over some cells, each term times some shapes along a scale. It has them with a logarithm
// less along each other scale too.
func (q *inquiry) view(k int, b background, cells []float64, shapes func(law.Term) [][]float64) view {
	v := view{basis{weight: quotient(cells, mapped(q.trend, func(v float64) float64 { return v + q.shared }))}, b.tilt}
	for j, term := range q.terms {
		for _, shape := range shapes(q.law[j]) {
			shaped := product(term, shape)
			v.basis = v.with(shaped)
			for l, other := range q.scales {
				if l != k && q.law[j].LogPower(other.name) > 0 {
					v.basis = v.with(quotient(shaped, other.u))
				}
			}
		}
	}
	for _, offset := range b.offsets {
		for _, shape := range shapes(q.law[0]) {
			v.basis = v.with(product(offset, shape))
		}
	}
	return v
}

// offsets returns the background in which the other scales add lower-order terms.
func (q *inquiry) offsets(k int) background {
	b := background{tilt: ones(len(q.count))}
	for l, other := range q.scales {
		if hasPower := q.powers[0][l] > other.logPower[l]*(q.law[0].LogPower(other.name)+0.5); l != k && hasPower {
			b.offsets = append(b.offsets, product(q.terms[0], mapped(other.u, func(u float64) float64 { return math.Exp(other.low - u) })))
		}
	}
	return b
}

// misfit says how badly a view with the faster terms fits, with a price on each term.
func (q *inquiry) misfit(v view, faster [][]float64) float64 {
	const price = 4
	all := v.with(faster...)
	rest := quotient(all.residual(quotient(q.ratio, v.tilt)), quotient(q.smoothed, v.tilt))
	return all.dot(rest, rest) + price*float64(len(all.vectors))
}

// measure adds a faster term to each view, and returns its share of the value at the top of a scale.
func (q *inquiry) measure(faster []float64, along scale, views []view) (shares []share) {
	for _, v := range views {
		rest := v.beyond(faster)
		if rest == nil {
			shares = append(shares, share{err: math.Inf(1)})
			continue
		}
		smoothed := quotient(q.smoothed, v.tilt)
		floats.Scale(floats.Max(product(along.top(nearby), quotient(faster, smoothed)))/v.dot(rest, rest), rest)
		pull := product(product(rest, v.weight), smoothed)
		shares = append(shares, share{v.dot(rest, quotient(q.ratio, v.tilt)), q.spread(pull), math.Sqrt(q.shared) * floats.Norm(pull, 2), pull})
	}
	return shares
}

// tilt returns the factor by which data/law changes along all scales but one. Without it, only the
// cells at one end of those would count.
func (q *inquiry) tilt(k int) []float64 {
	own, others := newBasis(q.count, nil), newBasis(q.count, nil)
	for l, s := range q.scales {
		powers := [][]float64{s.u, product(s.u, s.u)}
		if l == k {
			own = own.with(powers...)
		} else {
			others = others.with(powers...)
		}
	}
	logs, tilt := mapped(q.smoothed, math.Log), make([]float64, len(q.count))
	for range 8 { // in turns, for where the scales are not independent
		rest := own.residual(floats.SubTo(make([]float64, len(logs)), logs, tilt))
		floats.Add(tilt, rest)
		floats.Sub(tilt, others.residual(rest))
	}
	return mapped(tilt, math.Exp)
}

// outgrows reports whether a term times the logarithm of a scale is faster than the law.
func (q *inquiry) outgrows(term, scale int) bool {
	power := slices.Clone(q.powers[term])
	floats.Add(power, q.scales[scale].logPower)
	return !q.bounded(power, q.powers)
}

// bounded reports whether a product of powers is at most a geometric mean of two terms, and so at most
// their sum. The powers are measured, so a quarter of a logarithm is let pass.
func (c *cells) bounded(power []float64, terms [][]float64) bool {
	for i, a := range terms {
		for _, b := range terms[:i+1] {
			// The weights of a in the mean that are left, scale by scale.
			least, most := 0.0, 1.0
			for k, s := range c.scales {
				p := power[k] - s.logPower[k]/4
				switch weight := (p - b[k]) / (a[k] - b[k]); {
				case !s.judged:
				case p > max(a[k], b[k]):
					most = -1
				case a[k] > b[k]:
					least = max(least, weight)
				case a[k] < b[k]:
					most = min(most, weight)
				}
			}
			if least <= most {
				return true
			}
		}
	}
	return false
}
