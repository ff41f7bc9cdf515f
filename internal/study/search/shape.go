package search

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

// shape is what the search may change in a trap.
type shape struct {
	groups   []layout.Group
	n, every int
}

const mostGroups = 4

func (s shape) spec(base layout.Spec, octaves float64) layout.Spec {
	var words []string
	for _, g := range s.groups {
		g.Octaves = min(g.Octaves, octaves)
		for _, x := range []*float64{&g.Share, &g.At[0], &g.At[1], &g.At[2], &g.Radius, &g.Octaves} {
			*x, _ = strconv.ParseFloat(strconv.FormatFloat(*x, 'e', 2, 64), 64)
		}
		words = append(words, g.String())
	}
	base.Kind, base.N, base.Every, base.Groups = "trap", s.n, s.every, strings.Join(words, " ")
	return base
}

// startingShapes are the given groups, and one attack on each step of the argument for the constants.
func startingShapes(base layout.Spec, shrink bool) ([]shape, error) {
	given, err := base.TrapGroups()
	group := func(share, x float64) layout.Group {
		return layout.Group{Share: share, At: spatial.Point{x}, Radius: 0.0005}
	}
	behind := -min(1.02*base.Epsilon+0.002, 0.9) // out of range of the next relay
	ring, chain := group(1, -0.99), group(1, behind)
	ring.Copies, chain.Octaves, chain.Radius = []int{1: 2, 2: 5, 3: 12}[base.Dim], 1000, 0.1
	all := [][]layout.Group{{group(1, behind)}, {ring}, {chain}}
	crowds := []float64{30, 100, 300, 1000}
	for _, crowd := range crowds {
		all = append(all, []layout.Group{group(1, behind), group(crowd, -0.99)})
	}
	shapes := []shape{{given, base.N, cmp.Or(base.Every, 6)}}
	for _, groups := range all {
		shapes = append(shapes, shape{groups, base.N, 4})
	}
	// These work best when a crowd barely passes DensityTest on some rung, which depends on its size.
	for _, size := range []float64{1, 0.87, 0.76, 0.66, 0.57} {
		n := max(base.Hops+1, int(size*float64(base.N)))
		for _, crowd := range crowds {
			shapes = append(shapes, shape{[]layout.Group{group(1, -0.51*base.Epsilon), group(crowd, -0.99)}, n, 4})
		}
		if !shrink {
			break
		}
		shapes = append(shapes, shape{[]layout.Group{ring}, max(base.Hops+1, n*9/10), 4})
	}
	return shapes, err
}

// mover draws shapes.
type mover struct {
	draws  *random.Stream
	base   layout.Spec
	shrink bool
}

func (m mover) oneIn(n uint64) bool { return m.draws.Below(n) == 0 }

// between is uniform on a log scale.
func (m mover) between(low, high float64) float64 {
	return low * portable.Pow(high/low, m.draws.Float64())
}

// scaled changes x by a factor of up to 2^octaves, and mostly by much less.
func (m mover) scaled(x, octaves, low, high float64) float64 {
	return min(high, max(low, x*portable.Exp2(octaves*m.between(0.03, 1)*float64(2*m.draws.Float64()-1))))
}

func (m mover) random() shape {
	s := shape{n: m.base.N, every: 1 + int(m.draws.Below(8))}
	if m.shrink {
		s.n = m.stations(float64(s.n) * m.between(0.25, 1))
	}
	for range 1 + m.draws.Below(3) {
		s.groups = append(s.groups, m.randomGroup())
	}
	return s
}

func (m mover) stations(n float64) int { return min(m.base.N, max(m.base.Hops+1, m.base.N/4, int(n))) }

func (m mover) randomGroup() layout.Group {
	g := layout.Group{Share: m.between(1, 1000), At: m.place(), Radius: m.between(0.0005, 0.5)}
	if m.oneIn(8) {
		m.reshape(&g)
	}
	if m.oneIn(4) {
		g.Copies = 1 + int(m.draws.Below(12))
	}
	return g
}

// place favors the distances at which something changes: Lemma 2's ball, the next relay's range, an edge, a range.
func (m mover) place() spatial.Point {
	epsilon := m.base.Epsilon
	distance := []float64{0.51 * epsilon, 1.02 * epsilon, 0.99 * (1 - epsilon), 0.99, m.between(0.05, 1.5), m.between(0.05, 1.5)}[m.draws.Below(6)]
	if m.oneIn(2) {
		return spatial.Point{-distance}
	}
	at := spatial.Point(m.draws.InBall(m.base.Dim))
	return times(at, distance/max(1e-9, spatial.Euclidean{}.Distance(at, spatial.Point{})))
}

func times(at spatial.Point, factor float64) spatial.Point {
	return spatial.Point{at[0] * factor, at[1] * factor, at[2] * factor}
}

// reshape turns a ball into a chain on the relays' line, or back.
func (m mover) reshape(g *layout.Group) {
	if g.Octaves > 0 {
		g.Octaves = 0
		return
	}
	g.Octaves, g.At = m.between(10, 1000), spatial.Point{math.Copysign(spatial.Euclidean{}.Distance(g.At, spatial.Point{}), g.At[0])}
}

// changed returns a shape with one change, or a few.
func (m mover) changed(s shape) shape {
	s.groups = slices.Clone(s.groups)
	for again := true; again; again = m.oneIn(3) {
		i := int(m.draws.Below(uint64(len(s.groups))))
		switch g := &s.groups[i]; m.draws.Below(12) {
		case 0, 1:
			if len(s.groups) == 1 {
				return m.changed(s)
			}
			g.Share = m.scaled(g.Share, 3, 1e-3, 1e6)
		case 2:
			if distance := (spatial.Euclidean{}).Distance(g.At, spatial.Point{}); distance > 0 {
				g.At = times(g.At, m.scaled(distance, 1, 0.01, 3)/distance)
			}
		case 3:
			reach := m.between(0.01, 0.5)
			for axis, step := range m.draws.InBall(m.base.Dim) {
				g.At[axis] = min(1e3, max(-1e3, g.At[axis]+float64(reach*step)))
			}
		case 4:
			g.At = m.place()
		case 5:
			g.Radius = m.scaled(g.Radius, 6, 0.0005, 1)
		case 6:
			if g.Octaves > 0 && !m.oneIn(4) {
				g.Octaves = m.scaled(g.Octaves, 3, 1, 1000)
			} else {
				m.reshape(g)
			}
		case 7:
			g.Copies = 1 + int(m.draws.Below(12))
		case 8:
			if len(s.groups) > 1 && (len(s.groups) >= mostGroups || m.oneIn(2)) {
				s.groups = slices.Delete(s.groups, i, i+1)
			} else {
				s.groups = append(s.groups, m.randomGroup())
			}
		case 9:
			s.every = 1 + int(m.draws.Below(uint64(min(m.base.Hops, 16))))
		default:
			if !m.shrink {
				return m.changed(s)
			}
			s.n = m.stations(m.scaled(float64(s.n), 1, 1, math.Inf(1)))
		}
	}
	return s
}
