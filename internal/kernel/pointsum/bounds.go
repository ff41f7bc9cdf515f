package pointsum

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/simd/sumloop"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

const (
	// underflow bounds what all terms and bounds of a sum lose to underflow.
	underflow = 0x1p-600
	// Squares of distances from here on do not underflow.
	shortestGap = 0x1p-400
	// A vector's squares are at most 1 once scaled. These keep them, before and after, well inside float32.
	longestSpan        = 0x1p30
	leastScaledSquare  = 0x1p-60
	greatestScaledGain = 0x1p80
)

// norm says where a metric's gain is smooth.
type norm int

const (
	unknown  norm = iota // nowhere, for all that is known
	straight             // Euclidean, or a torus
	manhattan
	chebyshev
)

// medium is how gains come about in a network, and how exactly.
type medium struct {
	*kd.Space
	alpha   float64
	falloff *rule.Falloff
	norm    norm
	period  spatial.Point // +Inf where an axis does not wrap
	loop    sumloop.Loops

	fine        float64 // bounds the relative error of a sum of a few terms in float64
	longestSpan float64 // for the loops, as is its inverse the shortest; the gains at both are well in range
	leastSquare float32 // the least scaled square for which the loop's result holds
}

func newMedium(space *kd.Space, alpha float64) *medium {
	m := &medium{Space: space, alpha: alpha, falloff: rule.NewFalloff(alpha), fine: (8*alpha + 9000) * 0x1p-52}
	m.period = spatial.Point{math.Inf(1), math.Inf(1), math.Inf(1)}
	switch metric := space.Metric.(type) {
	case spatial.Euclidean:
		m.norm = straight
	case spatial.Torus:
		m.norm = straight
		for axis, period := range metric.Period {
			if period > 0 {
				m.period[axis] = period
			}
		}
	case spatial.Manhattan:
		m.norm = manhattan
	case spatial.Chebyshev:
		m.norm = chebyshev
	}
	if space.OfBalls() {
		m.norm = unknown
	}
	if m.norm != unknown {
		m.loop = sumloop.For(space.SIMD, space.Metric.Name(), space.Axes, alpha)
	}
	m.leastSquare = float32(max(leastScaledSquare, math.Pow(greatestScaledGain, -2/alpha)))
	m.longestSpan = min(longestSpan, math.Exp2(800/alpha))
	return m
}

// rough bounds the relative error of the near loop's sum of some terms.
func (m *medium) rough(terms int) float64 {
	return 1.01 * (m.loop.Error + float64(min(terms, sumloop.Most))*m.loop.Step)
}

// loopFor returns the fastest loop for some terms between two boxes, whatever their points, with its relative
// error. It is nil if there is none.
func (m *medium) loopFor(a apart, terms int) (loop func(*sumloop.Args), rough float64) {
	switch ratio := a.span / a.gap; {
	case !a.loops || !(ratio*ratio*float64(m.leastSquare) < 1):
		return nil, 0
	case m.loop.Far != nil && !a.wraps && ratio < 16:
		// The sender's offset is at most twice the span, and the point's at most the span.
		return m.loop.Far, m.rough(terms) + 1.01*m.alpha*(3*ratio)*0x1p-24
	}
	return m.loop.Near, m.rough(terms)
}

// apart says how two boxes lie to each other.
type apart struct {
	gap, span float64 // no distance between them is less, or more
	// Between smooth boxes, the n-th derivative of a gain along an axis is at most α(α+1)…(α+n−1)/gap^(α+n).
	smooth bool
	loops  bool // the loops can measure between them
	wraps  bool // some shorter way is around the torus
}

func (m *medium) measure(a, b *kd.Box) apart {
	if m.norm == unknown {
		return apart{gap: m.Gap(a, b), span: m.Span(a, b)}
	}
	var gaps, spans spatial.Point
	p := apart{smooth: true, loops: m.loop.Near != nil}
	for axis := range m.Axes {
		below, above := a.Low[axis]-b.High[axis], b.Low[axis]-a.High[axis]
		gap, span := larger(larger(below, above), 0), larger(-below, -above)
		if period := m.period[axis]; span > period {
			return apart{gap: m.Gap(a, b), span: m.Span(a, b)}
		} else if gap >= period/2 {
			gap, span, p.wraps = period-span, period-gap, true
		} else if span > period/2 { // the seam, where the shorter way changes
			gap, span, p.wraps, p.smooth = min(gap, period-span), period/2, true, false
		}
		gaps[axis], spans[axis] = gap, span
	}
	switch m.norm {
	case straight:
		p.gap, p.span = math.Sqrt(squared(&gaps)), math.Sqrt(squared(&spans))
	case manhattan: // it has a kink where a difference changes its sign
		p.gap, p.span = gaps[0]+gaps[1]+gaps[2], spans[0]+spans[1]+spans[2]
		for axis := range gaps {
			p.smooth = p.smooth && (gaps[axis] > 0 || spans[axis] == 0)
		}
	case chebyshev: // and this, where another axis takes the lead
		p.gap, p.span = max(gaps[0], gaps[1], gaps[2]), max(spans[0], spans[1], spans[2])
		p.smooth = gaps[0] >= max(spans[1], spans[2]) || gaps[1] >= max(spans[0], spans[2]) || gaps[2] >= max(spans[0], spans[1])
	}
	if p.gap < shortestGap {
		p.gap = 0
	}
	p.loops = p.loops && p.span*m.longestSpan >= 1 && p.span <= m.longestSpan
	return p
}

func squared(p *spatial.Point) float64 { return p[0]*p[0] + p[1]*p[1] + p[2]*p[2] }

// larger is max without its care for NaN, which is slow.
func larger(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

func smaller(a, b float64) float64 { return -larger(-a, -b) }

// region is a box with what the bounds need of it.
type region struct {
	kd.Box
	width     float64 // about its diameter
	misplaced float64 // bounds what rounding the coordinates of a grid's node in it adds to a distance
}

func regionOf(box kd.Box) region {
	r := region{Box: box, width: 2 * box.Reach}
	farthest := 0.0
	for axis := range box.Low {
		r.width = max(r.width, box.High[axis]-box.Low[axis])
		farthest = max(farthest, -box.Low[axis], box.High[axis])
	}
	r.misplaced = farthest*0x1p-48 + 8*thinnest
	return r
}

// slack is how far a sum may be from the truth.
type slack struct {
	truncation, rounding float64 // either way
	squares              float64 // bounds Σ gain² over the senders that were taken as if ln(1 + x) were x
}

func (s *slack) add(more slack) {
	s.truncation, s.rounding, s.squares = s.truncation+more.truncation, s.rounding+more.rounding, s.squares+more.squares
}

func (s slack) within(limit slack) bool {
	return s.truncation <= limit.truncation && s.rounding <= limit.rounding && s.squares <= limit.squares
}

// crudely takes a node's senders to arrive halfway between their least and their greatest gain.
func (m *medium) crudely(n *node, p apart, nearest float64) (value float64, s slack) {
	least, most := n.total*m.falloff.At(p.span), n.total*nearest
	return (least + most) / 2, slack{(most - least) / 2, m.fine * most, n.most * nearest * most}
}

// interpolated returns the slack of taking a node's stand-ins for its senders, in float64, at points of a
// region. With a grid, they are summed at its nodes and interpolated. A loop's relative error counts
// times the bulk.
func (m *medium) interpolated(n *node, p apart, nearest float64, r *region, g *grid) (s slack, bulk float64) {
	shift := m.alpha * (n.misplaced + r.misplaced) / p.gap
	if !p.smooth || !(shift < 0x1p-10) {
		return slack{truncation: math.NaN()}, 0
	}
	bulk = n.bulk * nearest
	s = slack{rounding: n.drift * nearest, squares: n.most * nearest * n.total * nearest}
	if n.proxies > 0 {
		s.truncation = n.total * nearest * n.grid.truncation(p.gap)
	}
	if g != nil {
		s.truncation += bulk * g.truncation(p.gap)
		bulk *= g.amplifies
	}
	s.rounding += bulk * (m.fine + 1.01*shift)
	return s, bulk
}
