package fieldwalk

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// checkOpener narrows a sum at a place until every group is open, and holds each step against the true one.
// It returns the largest share of its bound that an error takes, where the groups' errors are most of that.
func checkOpener(t *testing.T, w *walker, at spatial.Point, in inner, about any) (closest float64) {
	t.Helper()
	o, round, b := &w.refiner.opener, w.round, w.round.bounds
	o.begin(at, in)
	for limit := math.Inf(1); ; {
		s, reducible, worst := o.narrow(limit)
		nearby, gain := map[int32]bool{}, 0.0
		for _, id := range s.nearby {
			nearby[id] = true
		}
		if len(nearby) != len(s.nearby) || worst > 1.001*limit {
			t.Fatalf("%v: %d of %d nearby senders differ, and an error of %g is left at the limit %g", about, len(nearby), len(s.nearby), worst, limit)
		}
		for id, slot := range round.Slots {
			d, share := b.Metric.Distance(at, w.tree.At(slot)), 1.0
			if round.Powers != nil {
				share = round.Powers[slot] * round.perPower
			}
			if weighted := d * math.Pow(share, -1/b.Alpha); nearby[int32(id)] {
			} else if gain += math.Exp(b.Alpha * (math.Log(s.length) - math.Log(weighted))); !(min(d/s.plain, weighted/s.weighted)*safety > 1) {
				t.Fatalf("%v: a sender at %g, weighted %g, is taken to be beyond %+v", about, d, weighted, s.inner)
			}
		}
		if !(math.Abs(gain-s.gain) <= s.bound) {
			t.Fatalf("%v, at %v: the gain is %g, and not %g ± %g", about, at, gain, s.gain, s.bound)
		}
		if 2*reducible > s.bound {
			closest = max(closest, math.Abs(gain-s.gain)/s.bound)
		}
		if worst < 0x1p-70 {
			return closest
		}
		limit = worst / 64
	}
}

func TestTheOpenerKeepsItsBounds(t *testing.T) {
	for seed := range trial.Seeds(400) {
		rng := rand.New(rand.NewPCG(uint64(seed), 13))
		senders := placeSenders(t, rng, int(scene.LogUniform(rng, 20, []float64{300, 300, 3000}[rng.IntN(3)])))
		c := senders.send(aimedLaw(rng), extras{powers: rng.IntN(3) == 0, torus: rng.IntN(3) == 0})
		c, _ = senders.aimedTrial(c, 0, 0)
		isa, undo := simd.Available()[rng.IntN(len(simd.Available()))], withGroups(rng)
		t.Cleanup(undo)
		for w, places := begun(c, isa), 0; w != nil && w.round.grouped && places < 3; places++ {
			at, other := c.Points.At(rng.IntN(min(c.Points.Len(), []int{3, 1e9}[rng.IntN(2)]))), c.Points.At(rng.IntN(c.Points.Len()))
			radius := c.Law.Metric.Distance(at, other) * scene.LogUniform(rng, []float64{1e-2, 1e-20}[rng.IntN(2)], 1.5)
			checkOpener(t, w, at, inner{radius, float64(rng.IntN(2)) * radius}, []any{seed, isa, c})
		}
		undo()
	}
}

// A few senders are lopsided, so their terms of the third order are far above the bound.
func TestALopsidedGroup(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 14))
	defer withGroups(rng)()
	listBits = -6
	for range 50 {
		c := &crowd{rng: rng, dim: 2 + rng.IntN(2)}
		c.swarm(8, c.direction(), 0)
		c.swarm(1, c.at[0], 0.06)
		round := c.send(plainLaw(3+float64(rng.IntN(2)), 1), extras{})
		for _, isa := range simd.Available() {
			checkOpener(t, begun(round, isa), spatial.Point{}, inner{weighted: 0.5}, round)
		}
	}
}

// Each layout has one group, which lies where some part of its bound is reached.
func TestAGroupAtTheEdgeOfItsBound(t *testing.T) {
	defer withGroups(rand.New(rand.NewPCG(0, 0)))()
	listBits = -6
	for _, isa := range simd.Available() {
		for _, alpha := range []float64{0.5, 2, 3, 4, 7, 30} {
			widest := 0.98 / (2 * max(1, (alpha+4)/5))
			for _, edge := range []struct {
				name         string
				senders      []float64
				period, want float64
			}{
				{"two alike, for the fourth term", []float64{1 - widest/4, 1 + widest/4}, 0, 0.5},
				{"one ahead of many, for the later terms", []float64{1 - widest, 1 + widest/7, 1 + widest/7, 1 + widest/7, 1 + widest/7, 1 + widest/7, 1 + widest/7, 1 + widest/7}, 0, 0.85},
				{"two across the seam", []float64{0.9999 - 0.001, 0.9999 + 0.001}, 2, 0.3},
			} {
				c := onLine(plainLaw(alpha, 1), len(edge.senders), append(edge.senders, 0)...)
				if edge.period > 0 {
					c.Law.Metric = spatial.Torus{Period: spatial.Point{edge.period}}
				}
				if closest := checkOpener(t, begun(c, isa), spatial.Point{}, inner{weighted: 0.45 + 0.4*min(1, alpha/30)}, edge.name); closest < edge.want {
					t.Errorf("simd %s, α = %g, %s: the error reached only %.3f of its bound", isa, alpha, edge.name, closest)
				}
			}
		}
	}
}

// The layout is wider than the period, and the group is so far along the other axis that the seam is all of its error.
func TestAGroupAcrossBothSeams(t *testing.T) {
	rng := rand.New(rand.NewPCG(0, 0))
	defer withGroups(rng)()
	listBits = -6
	c := &crowd{rng: rng, dim: 2, at: []spatial.Point{{-0.62, 30}, {0.62, 30}}}
	round := c.send(plainLaw(3, 1), extras{})
	round.Law.Metric = spatial.Torus{Period: spatial.Point{1}}
	for _, isa := range simd.Available() {
		checkOpener(t, begun(round, isa), spatial.Point{}, inner{weighted: 1}, isa)
	}
}

// Some processors' gains are far better than their stated error, so these are made as bad as it allows.
func TestSumsAllowForTheGainsError(t *testing.T) {
	defer withGroups(rand.New(rand.NewPCG(0, 0)))()
	listBits = -6
	w := begun(onLine(plainLaw(3, 1), 2, 1, 2, 0), simd.Off)
	sift := w.round.loops.Sift
	w.round.bounds.SharpError, w.round.loops.Sift = 1e-3, func(a *simd.Scan) {
		sift(a)
		a.Sums[simd.SumGain] *= 1.001
	}
	checkOpener(t, w, spatial.Point{}, inner{weighted: 0.5}, "rough gains")
	s := w.refiner.sifter.sift(spatial.Point{}, &w.root, inner{0.5, 0.5})
	if want := 9. / 8 * w.round.bounds.power(s.unit); !(math.Abs(s.gain-want) <= s.bound) {
		t.Errorf("the sifted gain is %g ± %g, want %g", s.gain, s.bound, want)
	}
}

// An unbounded field and a gain that underflows make a first limit that is no number.
func TestALimitThatIsNoNumberOpensAll(t *testing.T) {
	defer withGroups(rand.New(rand.NewPCG(0, 0)))()
	listBits = -6
	for _, isa := range simd.Available() {
		o := &begun(onLine(plainLaw(3, 1), 2, 1, 2, 0), isa).refiner.opener
		o.begin(spatial.Point{}, inner{weighted: 0.5})
		if s, _, _ := o.narrow(math.NaN()); !(math.Abs(s.gain-9./64) <= s.bound && s.bound < 1e-4) {
			t.Errorf("simd %s: the gain is %g ± %g, want 9/64", isa, s.gain, s.bound)
		}
	}
}
