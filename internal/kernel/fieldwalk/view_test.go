package fieldwalk

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/forest"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// stop is one view on the way down to a station.
type stop struct {
	*testing.T
	*walker
	bounds *bounds
	trial  trial.Round
	isa    simd.ISA
	rng    *rand.Rand
	node   *kd.Node
	view   *view
	at     spatial.Point
	// By id, in the view's frame.
	distances, weighed []float64
	listed             []bool
}

// eachStop walks down to some stations of aimed trials, and on to their own spots. The stations at the ends
// of a node's box are often among them.
func eachStop(t *testing.T, seeds int, check func(*stop)) {
	foldingFew(t)
	for seed := range trial.Seeds(seeds) {
		rng := rand.New(rand.NewPCG(uint64(seed), 12))
		senders := placeSenders(t, rng, int(scene.LogUniform(rng, 1, 400)))
		c := senders.send(aimedLaw(rng), extras{powers: rng.IntN(3) == 0, fading: rng.IntN(4) == 0, levels: rng.IntN(6) == 0, torus: rng.IntN(3) == 0})
		c, _ = senders.aimedTrial(c, 2, 4)
		c.Deaf = func(station int) bool { return station > 0 }
		isa := simd.Available()[rng.IntN(len(simd.Available()))]
		undo := func() {}
		if rng.IntN(2) == 0 {
			undo = withGroups(rng)
		}
		t.Cleanup(undo)
		for w, walks := begun(c, isa), 0; w != nil && walks < 12; walks++ {
			s := &stop{T: t, walker: w, bounds: w.round.bounds, isa: isa, trial: c, rng: rng}
			s.walkTo(s.pickSlot(), check)
		}
		undo()
	}
}

func (s *stop) pickSlot() int32 {
	tree := s.tree
	slot := tree.SlotOf[s.rng.IntN(tree.Len())]
	if s.rng.IntN(3) == 0 {
		return slot
	}
	node, direction := &tree.Nodes[tree.Leaf[slot/kd.Lanes]], spatial.Point{s.rng.NormFloat64(), s.rng.NormFloat64(), s.rng.NormFloat64()}
	for node.Parent >= 0 && s.rng.IntN(2) == 0 {
		node = &tree.Nodes[node.Parent]
	}
	for other := node.FirstTile * kd.Lanes; other < node.EndTile*kd.Lanes; other++ {
		if ahead := along(tree.At(other), tree.At(slot), -1); ahead[0]*direction[0]+ahead[1]*direction[1]+ahead[2]*direction[2] > 0 {
			slot = other
		}
	}
	return slot
}

func (s *stop) walkTo(slot int32, check func(*stop)) {
	s.at, s.node, s.view = s.tree.At(slot), &s.tree.Nodes[0], &s.root
	for spots := 0; s.view != nil && spots < 3; {
		s.survey()
		check(s)
		if s.node.IsTile() || s.node.Radius == 0 {
			s.node = &kd.Node{Box: kd.PointBox(s.at), EndTile: 1}
			s.view = s.descent.toNode(s.view.below(), s.node, s.view, false, &s.bounds.ofSpot)
			spots++
		} else {
			children := s.tree.Nodes[s.node.FirstChild:s.node.EndChild]
			s.node = &children[slices.IndexFunc(children, func(n kd.Node) bool { return slot < n.EndTile*kd.Lanes })]
			s.view = s.enter(s.node, s.view)
		}
	}
}

func (s *stop) survey() {
	v, o := s.view, s.round
	s.distances, s.weighed, s.listed = s.distances[:0], s.weighed[:0], make([]bool, len(o.Slots))
	for id, slot := range o.Slots {
		d := s.bounds.Metric.Distance(s.at, s.tree.At(slot)) * v.scale
		s.distances, s.weighed = append(s.distances, d), append(s.weighed, d*math.Pow(s.share(id), -1/s.bounds.Alpha))
	}
	ids := append(s.sendersIn(&v.groups), v.singles.ids()...)
	for _, id := range ids {
		if s.listed[id] {
			s.fail("sender %d is listed twice", id)
		}
		s.listed[id] = true
	}
	if len(ids) != v.singles.Len+v.grouped {
		s.fail("%d senders are listed, and not %d + %d", len(ids), v.singles.Len, v.grouped)
	}
}

func (s *stop) share(id int) float64 {
	if s.round.Powers == nil {
		return 1
	}
	return s.round.Powers[s.round.Slots[id]] * s.round.perPower
}

// gain sums some senders' gains, in units of the gain at the squared distance 2^unit.
func (s *stop) gain(unit int, counts func(id int) bool) (sum float64) {
	length := math.Exp2(float64(unit-2*s.view.exponent) / 2)
	for id, d := range s.weighed {
		if counts(id) {
			sum += math.Pow(d/length, -s.bounds.Alpha)
		}
	}
	return sum
}

func (s *stop) fail(format string, args ...any) {
	s.Helper()
	s.Fatalf("simd %s, %v, at %v: "+format, append([]any{s.isa, s.trial, s.at}, args...)...)
}

func TestEachViewKeepsItsBounds(t *testing.T) {
	closest := 0.0
	eachStop(t, 800, func(s *stop) {
		closest = max(closest, s.checkField())
		s.checkLists()
		s.checkGroups()
		s.checkGaps()
		s.checkSifting()
		s.checkStep()
	})
	if t.Logf("the fields' errors reach %.3f of their bounds", closest); !(closest > 0.8) {
		t.Error("no bound was put at its edge")
	}
}

// checkField returns the share of its bound that the field's error takes.
func (s *stop) checkField() float64 {
	v := s.view
	x, y, z := (s.at[0]-v.cx)*v.scale, (s.at[1]-v.cy)*v.scale, (s.at[2]-v.cz)*v.scale
	if v.parent != nil && !(math.Sqrt(x*x+y*y+z*z)+misplacement <= v.radius) {
		s.fail("the station is beyond the radius")
	}
	value, bound := v.at(x, y, z)
	gain := s.gain(v.unit, func(id int) bool { return !s.listed[id] })
	bound += 0x1p-900 // for what underflows
	if math.Abs(gain-value) > bound {
		s.fail("the folded gain is %g, and not %g ± %g", gain, value, bound)
	}
	if gain > v.most()+0x1p-900 {
		s.fail("the folded gain is %g, and not at most %g", gain, v.most())
	}
	if !(gain > 0x1p-40 && bound > 0) || s.bounds.shortest > 0 { // the clamp and the seam reach theirs easily
		return 0
	}
	return math.Abs(gain-value) / bound
}

func (s *stop) checkLists() {
	v, strongest := s.view, slices.Min(s.weighed)
	for id, d := range s.distances {
		if !s.listed[id] {
			if !(s.weighed[id] > min(strongest, s.round.reach*v.scale)) && !s.drowned(id) {
				s.fail("the strongest sender is folded")
			}
			if s.round.decision == byDraw && !(d/v.scale >= v.nearestFolded && s.weighed[id]/v.scale >= v.strongestFolded) {
				s.fail("a folded sender is at %g, weighted %g, and not beyond %g and %g", d, s.weighed[id], v.nearestFolded, v.strongestFolded)
			}
		}
		if s.listed[id] && (d > 0x1p36 || s.weighed[id] > 0x1p56) {
			s.fail("a listed sender is %g away, weighted %g", d, s.weighed[id])
		}
	}
	// A view that does not wrap has each single where the plane's loops need it.
	x, y, z := v.place(s.at[0], s.at[1], s.at[2])
	for i, id := range v.singles.ids() {
		offset := spatial.Point{float64(x - v.singles.Column(0, i+1)[i]), float64(y - v.singles.Column(1, i+1)[i])}
		if s.bounds.axes == 3 {
			offset[2] = float64(z - v.singles.Column(2, i+1)[i])
		}
		var torus spatial.Torus
		for axis := 0; axis < 3 && v.wraps; axis++ {
			torus.Period[axis] = float64(float32(s.bounds.period[axis] * v.scale))
		}
		// A tile's own rounding takes the other two thirds of the misplacement.
		d, slack := torus.Distance(offset, spatial.Point{}), s.bounds.misplacement-2*misplacement/3+s.distances[id]*(s.bounds.stretch-epsilon)
		if !(math.Abs(d-s.distances[id]) <= slack) {
			s.fail("a single is at %g, and not at %g ± %g", d, s.distances[id], slack)
		}
	}
}

// drowned reports whether a folded sender is one of a crowd, as far as the view's round needs.
func (s *stop) drowned(id int) bool {
	if s.round.decision != byThreshold {
		return s.weighed[id]/s.view.scale >= s.view.drowned
	}
	all := 0.0
	for _, d := range s.weighed {
		all += math.Pow(s.weighed[id]/d, s.bounds.Alpha)
	}
	return s.round.weighted && all >= drowning[byThreshold]
}

func (s *stop) checkGroups() {
	var o forest.Opened
	if o.Open(&s.round.Forest, s.view.groups.ids(), math.Inf(1)); o.Radius*s.view.scale > s.view.groupRadius {
		s.fail("a group has the radius %g, and the view's largest is %g", o.Radius, s.view.groupRadius/s.view.scale)
	}
}

func (s *stop) checkGaps() {
	nearest, strongest := math.Inf(1), math.Inf(1)
	for id, listed := range s.listed {
		if listed {
			nearest, strongest = min(nearest, s.distances[id]), min(strongest, s.weighed[id])
		}
	}
	for _, node := range []*kd.Node{s.node, {Box: kd.PointBox(s.at)}} {
		x, y, z := node.Center()
		if s.descent.lookFrom(x, y, z, &s.view.frame); !s.round.weighted {
			g := s.descent.plainGap(&node.Box, s.view)
			least, most := g.least, g.most+2*node.Radius*s.view.scale
			if !(least <= nearest && nearest <= most) {
				s.fail("the nearest is at %g, and not from %g to %g", nearest, least, most)
			}
		} else {
			g := s.descent.weightedGap(&node.Box, s.view)
			least, weighed, most := g.least, g.weighted, g.audible
			if !(least <= nearest) {
				s.fail("the nearest is at %g, and not beyond %g", nearest, least)
			}
			if !(weighed <= strongest && strongest <= most) {
				s.fail("the strongest is at %g, and not from %g to %g", strongest, weighed, most)
			}
			g = s.descent.gapWithWeights(node, s.view, false, &s.bounds.ofSpot)
			if all := slices.Min(s.weighed); s.round.hidesStrongest(s.view) && all < s.round.reach*s.view.scale && !(g.weighted <= all) {
				s.fail("a folded sender is at %g, and not beyond %g", all, g.weighted)
			}
		}
	}
}

func (s *stop) checkSifting() {
	radius := max(4*s.bounds.finest, min(0x1p36, s.distances[s.rng.IntN(len(s.distances))])*[]float64{0, 0.99, 1}[s.rng.IntN(3)])
	in := inner{weighted: radius * s.round.typical / s.view.scale, plain: float64(s.rng.IntN(2)) * radius / s.view.scale}
	in = s.refiner.sifter.fitted(in, s.view.scale)
	rest := s.refiner.sifter.sift(s.at, s.view, in)
	sifted := slices.Clone(s.listed)
	for _, id := range rest.nearby {
		sifted[id] = false
	}
	for id := range sifted {
		if sifted[id] && !(min(s.distances[id]/in.plain, s.weighed[id]/in.weighted)*safety > s.view.scale) {
			s.fail("a sender at %g, weighted %g, is taken to be beyond %+v", s.distances[id], s.weighed[id], in)
		}
	}
	gain := s.gain(rest.unit, func(id int) bool { return sifted[id] })
	if math.Abs(gain-rest.gain) > rest.bound {
		s.fail("the sifted gain is %g, and not %g ± %g", gain, rest.gain, rest.bound)
	}
}

// checkStep takes a step to the station's own spot, and has it keep just as far as some listed sender.
func (s *stop) checkStep() {
	id := s.rng.IntN(len(s.listed))
	if !s.listed[id] || s.round.weighted {
		return
	}
	spot, v, by := &kd.Node{Box: kd.PointBox(s.at)}, new(view), &s.bounds.usual[s.round.decision][0]
	s.descent.approach(v, spot, s.view, true, by)
	v.radius = widened * s.bounds.finest
	taken := s.descent.step(v, spot, by, s.distances[id], 0)
	kept := slices.Clone(v.singles.ids())
	if s.view.grouped > 0 {
		kept = append(kept, s.sendersIn(&s.descent.keptGroups)...)
	}
	if !slices.Contains(kept, int32(id)) {
		s.fail("a sender at %g is folded, and was to be kept", s.distances[id])
	}
	for _, id := range kept {
		if !(s.distances[id] <= taken.farthest) {
			s.fail("a kept sender is at %g, and not within %g", s.distances[id], taken.farthest)
		}
	}
}

func (s *stop) sendersIn(groups *list) (ids []int32) {
	for _, id := range groups.ids() {
		for run, i := s.round.RunOf(id), 0; i < run.Len; i++ {
			ids = append(ids, int32(run.First+i))
		}
	}
	return ids
}
