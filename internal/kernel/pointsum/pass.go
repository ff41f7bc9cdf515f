package pointsum

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd/sumloop"
	"github.com/sinrsim/sinrsim/spatial"
)

// These set the speed alone.
const (
	// A node is taken whole only if no distance to it is more than so many times the least.
	widestRatio = 12
	// Links share a grid if they are so many times its nodes.
	linksPerNode = 1.5
	// Links that have more senders than this among them go on in halves.
	crowd = 1024
)

// pass narrows the intervals of some links, once. It goes down the links' tree with a list of nodes of
// senders. At each branch, every sender is under one listed node, or is in the field.
type pass struct {
	batch
	links   []link
	slots   []int32
	places  []spatial.Point
	changes []change // of all links
	byPairs bool     // no node is taken whole

	// Stacks, on which each branch has a stretch.
	listed []int32
	values []float64
	// The current branch's.
	fars    []far
	offsets []spatial.Point
	near    leafSums
}

// field is what the senders taken so far bring to a branch's links: a constant, and a polynomial.
type field struct {
	slack
	constant float64
	grid     *grid // nil without a polynomial
	values   []float64
	greatest float64 // of the values' magnitudes
}

// site is a branch at work.
type site struct {
	region
	field
	limit slack // on taking one node
	own   *grid // at which the nodes in fars are summed, or nil at the links themselves
}

func (p *pass) run(b branch) {
	p.listed, p.values = p.listed[:0], p.values[:0]
	if len(p.nodes) > 0 {
		p.listed = append(p.listed, 0)
	}
	p.visit(b, 0, field{})
}

// visit takes a branch and the nodes listed from some place on.
func (p *pass) visit(b branch, first int, inherited field) {
	if p.byPairs && b.len() > sumloop.Most {
		left, right := b.halves(p.Tree, p.slots)
		p.visit(left, first, inherited)
		p.visit(right, first, inherited)
		return
	}
	s := site{region: regionOf(b.enclose(p.Tree, p.places)), field: inherited, limit: p.links[b.from].limit}
	for i := b.from + 1; i < b.to; i++ {
		limit := &p.links[i].limit
		s.limit = slack{smaller(s.limit.truncation, limit.truncation), smaller(s.limit.rounding, limit.rounding), smaller(s.limit.squares, limit.squares)}
	}
	end, values := len(p.listed), len(p.values)
	p.fars = p.fars[:0]
	if b.len() <= sumloop.Most && (b.len() == 1 || p.byPairs || s.width == 0 || p.sendersAmong(&s, p.listed[first:end], 0) <= crowd) {
		p.finish(b, &s, first)
		return
	}
	if p.scheme != nil {
		if g := p.scheme.gridIn(&s.Box); float64(b.len()) >= linksPerNode*float64(g.size) {
			s.own = &g
		}
	}
	for i := first; i < end; i++ {
		p.sift(&s, p.listed[i], false)
	}
	p.fold(&s)
	left, right := b.halves(p.Tree, p.slots)
	p.visit(left, end, s.field)
	p.visit(right, end, s.field)
	p.listed, p.values = p.listed[:end], p.values[:values]
}

// sendersAmong adds to a count the senders in the leaves that touch a site, until it is a crowd.
func (p *pass) sendersAmong(s *site, ids []int32, count int) int {
	for _, id := range ids {
		switch n := &p.nodes[id]; {
		case count > crowd || p.measure(&s.Box, &n.Box).gap > 0:
		case n.isLeaf():
			count += n.to - n.from
		default:
			count = p.sendersAmong(s, []int32{n.left, n.right}, count)
		}
	}
	return count
}

// sift takes a node whole, opens it, or lists it. At the last branch it lists only leaves, in their order.
func (p *pass) sift(s *site, id int32, last bool) {
	n := &p.nodes[id]
	switch {
	case !p.byPairs && p.take(s, n, last):
	case !last && s.own == nil && n.proxies > 0: // its parts might have none, and only the last branch can use them
		p.listed = append(p.listed, id)
	case !n.isLeaf() && (last || n.width > s.width || n.proxies == 0 && s.own != nil):
		p.sift(s, n.left, last)
		p.sift(s, n.right, last)
	default:
		p.listed = append(p.listed, id)
	}
}

// take puts a node into the field or among the fars, if the slack of that is within the limit.
func (p *pass) take(s *site, n *node, last bool) bool {
	a := p.measure(&s.Box, &n.Box)
	if !(a.gap > 0 && a.span <= widestRatio*a.gap) {
		return false
	}
	nearest := p.falloff.At(a.gap)
	if value, slack := p.crudely(n, a, nearest); slack.within(s.limit) {
		s.constant += value
		slack.rounding += 0x1p-52 * s.constant
		s.add(slack)
		return true
	}
	if last && n.proxies == 0 || !last && (s.own == nil || n.proxies == 0 && !n.isLeaf()) {
		return false
	}
	slack, bulk := p.interpolated(n, a, nearest, &s.region, s.own)
	if !slack.within(s.limit) {
		return false
	}
	f := far{run: n.standIns(), span: a.span}
	if loop, rough := p.loopFor(a, f.len()); slack.rounding+rough*bulk <= s.limit.rounding {
		f.loop, slack.rounding = loop, slack.rounding+rough*bulk
	}
	s.add(slack)
	p.fars = append(p.fars, f)
	return true
}

// fold gives a site a polynomial of its own, which has the inherited one and the fars.
func (p *pass) fold(s *site) {
	if len(p.fars) == 0 {
		return
	}
	g, start := s.own, len(p.values)
	p.values = append(p.values, make([]float64, g.size)...)
	values := p.values[start:]
	p.offsets = g.nodesFrom(p.offsets[:0], spatial.Point{})
	for from := 0; from < g.size; from += sumloop.Most {
		to := min(from+sumloop.Most, g.size)
		p.load(p.offsets[from:to])
		for _, f := range p.fars {
			p.addFar(values[from:to], f)
		}
	}
	if s.grid != nil {
		var b bases
		p.offsets = g.nodesFrom(p.offsets[:0], s.grid.low)
		for i, offset := range p.offsets {
			values[i] += s.grid.at(s.values, &b, offset)
		}
		s.rounding += g.amplifies * s.grid.arithmetic * s.greatest
	}
	s.grid, s.values, s.greatest = g, values, 0
	for _, value := range values {
		s.greatest = max(s.greatest, math.Abs(value))
	}
	s.rounding += g.amplifies * additions(len(p.fars)) * s.greatest
}

// additions bounds the relative error of adding up the sums of some runs, all of them about positive.
func additions(runs int) float64 { return float64(runs+1) * 0x1p-50 }

// finish gives the links of a last branch their new intervals.
func (p *pass) finish(b branch, s *site, first int) {
	end := len(p.listed)
	for i := first; i < end; i++ {
		p.sift(s, p.listed[i], true)
	}
	links, near := p.links[b.from:b.to], &p.near
	p.load(p.places[b.from:b.to])
	near.begin(&p.batch, s.Box, links, p.changes)
	near.sumLeaves(p.listed[end:])
	fars := make([]float64, sumloop.Most)[:len(links)]
	for _, f := range p.fars {
		p.addFar(fars, f)
	}
	if s.grid != nil {
		var bases bases
		for i := range fars {
			fars[i] += s.grid.at(s.values, &bases, s.grid.offsetOf(&p.points[i]))
		}
		s.rounding += s.grid.arithmetic * s.greatest
	}
	adding := additions(len(p.listed) - end + len(p.fars) + len(near.unmet))
	var mended, mendedError [sumloop.Most]float64
	// The field has some senders at their full gain, which a link wants with another factor.
	for _, c := range near.unmet {
		gain, _ := p.finely(&p.points[c.lane], int(c.place), p.weights[c.place:c.place+1], 0)
		wanted := faded(c.factor*gain, links[c.lane].fade)
		mended[c.lane] += wanted - gain
		mendedError[c.lane] += (p.fine + adding) * (wanted + gain)
	}
	for i := range links {
		l, far := &links[i], fars[i]+s.constant
		sum, nearError := near.result(i)
		nearError += (p.fine+adding)*sum + underflow
		farError := s.truncation + s.rounding + adding*math.Abs(far) + mendedError[i]
		low, high := far+mended[i]-farError, far+mended[i]+farError
		if l.fade > 0 {
			low -= l.fade * s.squares / 2
		}
		l.narrow(sum-nearError+max(low, 0), sum+nearError+high, near.onSpot>>i&1 != 0)
	}
	p.listed = p.listed[:end]
}
