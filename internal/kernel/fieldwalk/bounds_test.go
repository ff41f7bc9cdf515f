package fieldwalk

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/ballwalk"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/forest"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// subject is the walk, with the one that takes what it declines.
var subject = trial.Subject{ISAs: simd.Available(), MostSilent: 1, New: func(n walk.Network) *dispatch.Resolver {
	if w, ok := New(n); ok {
		return dispatch.New(n, w, ballwalk.New(n))
	}
	return dispatch.New(n, ballwalk.New(n))
}}

func plainLaw(alpha, beta float64) rule.Law {
	return rule.Law{Alpha: alpha, Beta: beta, Metric: spatial.Euclidean{}}
}

// onLine returns the trial in which the first so many stations send.
func onLine(law rule.Law, senders int, xs ...float64) trial.Round {
	c := trial.Round{Points: spatial.NewPoints(len(xs), 1), Law: law}
	copy(c.Points.X, xs)
	for station := range senders {
		c.Senders = append(c.Senders, station)
	}
	return c
}

// begun returns a walker that has joined a round, or nil if the walk declines it.
func begun(c trial.Round, isa simd.ISA) *walker {
	n, round := c.Index(isa, pool.New(1))
	round.Sending = n.NewSet()
	for _, slot := range round.Senders {
		round.Sending.Add(slot)
	}
	if w, ok := New(n); ok {
		if plan := w.Take(0, round, nil); plan != nil {
			plan.Join(0)
			return w.walkers[0]
		}
	}
	return nil
}

// A sender at the distance 1 from the center, and a listener at t from it, at every angle.
func TestExpansionsHoldOneSendersGain(t *testing.T) {
	for i, alpha := range slices.Repeat([]float64{0.1, 1, 2, 3, 4, 7, 20, Steepest}, 2) {
		b, above, below := newBounds(plainLaw(alpha, 1), 2+i/8, simd.Off, torus{}), 0.0, 0.0
		for most := min(0.7, 9/alpha); most > 0.01; most /= 1.27 {
			x := b.expansions.upTo(most)
			for step := range 41 * 21 {
				cos, tt := float64(step%41)/20-1, float64(step/41)/20*most
				gain, cube := math.Pow(1-2*tt*cos+tt*tt, -alpha/2), tt*tt*tt
				parabola := func(c [3]float64) float64 { return most*most*(c[0]*most*most+c[1]*tt*tt) + c[2]*cube*tt }
				terms := []float64{
					1, alpha * tt * cos, alpha / 2 * (alpha + 2) * tt * tt * cos * cos, -alpha / 2 * tt * tt,
					b.cubic * cube * cos, b.twist * cube * cos * (4*cos*cos - 3), parabola(x.lean),
				}
				var sum, magnitude float64
				for _, term := range terms {
					sum, magnitude = sum+term, magnitude+math.Abs(term)
				}
				const slack = 1 + 1e-5
				share := (gain - sum) / (x.third[0]*tt*tt + x.third[1]*cube*tt + parabola(x.tail))
				if above, below = max(above, share), max(below, -share); math.Abs(share) > slack || magnitude > x.magnitudes*slack || gain > x.growth*slack || gain*slack < x.decline {
					t.Fatalf("α = %g, t = %g, cos θ = %g: the gain is %g, and its terms %v, under %+v", alpha, tt, cos, gain, terms, *x)
				}
			}
		}
		if min(above, below) < 0.98 {
			t.Errorf("α = %g: the remainder reached only %g of its bound from above, and %g from below", alpha, above, below)
		}
	}
}

// A few senders in a line, a ring or anywhere in a group, as near as a node may fold them.
func TestAFieldHoldsOneGroup(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for i, alpha := range slices.Repeat([]float64{0.5, 3, 4, 9}, 2) {
		axes, closest := 2+i/4, 0.0
		b := newBounds(plainLaw(alpha, 1), axes, simd.Off, torus{})
		toward := func(length float64) (p spatial.Point) { // often along an axis, where the bounds are tight
			for p == (spatial.Point{}) {
				for axis := range axes {
					p[axis] = []float64{0, 0, 1, -1, rng.NormFloat64()}[rng.IntN(5)]
				}
			}
			return along(spatial.Point{}, p, length/spatial.Euclidean{}.Distance(p, spatial.Point{}))
		}
		for range 6000 {
			r, share := &b.usual[byThreshold][rng.IntN(len(b.usual[byThreshold]))].groups, []float64{0, 0.02, rng.Float64()}[rng.IntN(3)]
			spread, line := share/r.radii, toward(1)
			var offsets []spatial.Point
			switch rng.IntN(4) {
			case 0:
				for axis := range 2 * axes {
					offsets = append(offsets, spatial.Point{})
					offsets[axis][axis/2] = spread * float64(1-axis%2*2)
				}
			case 1:
				offsets = []spatial.Point{toward(spread / 2), toward(spread / 2), toward(spread / 2)}
			default:
				others := 1 + rng.IntN(2)*rng.IntN(20)
				offsets = append(slices.Repeat([]spatial.Point{along(spatial.Point{}, line, -spread/float64(others))}, others), along(spatial.Point{}, line, spread))
			}
			f, senders := foldOneGroup(b, offsets, (1-share)/r.radii)
			v, gain := toward(f.radius*min(1, max(0, 1.4*rng.Float64()-0.2))), 0.0
			for _, at := range senders {
				gain += math.Pow(spatial.Euclidean{}.Distance(at, v), -alpha)
			}
			value, bound := f.at(v[0], v[1], v[2])
			if closest = max(closest, math.Abs(gain-value)/bound); !(closest <= 1) {
				t.Fatalf("α = %g: senders at %g have the gain %g at %g, and not %g ± %g", alpha, senders, gain, v, value, bound)
			}
		}
		if closest < 0.85 {
			t.Errorf("α = %g: the error reached only %g of its bound", alpha, closest)
		}
	}
}

// A group's part of the cubic term is linear in the listener's offset. The field takes it for a ring, and bounds what a line has more.
func TestAFieldHoldsTheSlopeOfAGroup(t *testing.T) {
	for _, alpha := range []float64{3, 4} { // any other has gains that are too rough for this
		const width, radius, step = 0.01, 0.002, 1e-4
		b := newBounds(plainLaw(alpha, 1), 2, simd.Off, torus{})
		offBy := func(offsets ...spatial.Point) (slope, growth float64) {
			f, senders := foldOneGroup(b, offsets, radius)
			for _, at := range senders {
				slope += (math.Pow(math.Hypot(at[0]-step, at[1]), -alpha) - math.Pow(math.Hypot(at[0]+step, at[1]), -alpha)) / (2 * step)
			}
			return math.Abs(slope - f.value.x), 2 * pivot * radius * f.bound.xx
		}
		ring, ofRing := offBy(spatial.Point{width}, spatial.Point{-width}, spatial.Point{0, width}, spatial.Point{0, -width})
		line, ofLine := offBy(spatial.Point{width}, spatial.Point{-width}, spatial.Point{width}, spatial.Point{-width})
		if allowed := ofLine - ofRing; !(ring < 0.02*allowed && math.Abs(line/allowed-1) < 0.02) {
			t.Errorf("α = %g: a ring's slope is off by %g, and a line's by %g, with %g allowed for it", alpha, ring, line, allowed)
		}
	}
}

func TestAFieldHoldsAMisplacedSender(t *testing.T) {
	b, f := newBounds(plainLaw(4, 1), 2, simd.Off, torus{}), field{}
	const listed = 0x1p-10
	f.add(&simd.Sums{simd.SumGain: 0x1p40}, b, &folding{keep: listed, entries: 1, mostSenders: 1})
	value, bound := f.at(0, 0, 0)
	if share := (math.Pow(listed-misplacement, -4) - value) / bound; !(0.8 < share && share <= 1) {
		t.Errorf("the error is %g of its bound", share)
	}
}

// foldOneGroup returns the field around the origin of a group whose centroid is at x = 1, and its senders.
func foldOneGroup(b *bounds, offsets []spatial.Point, radius float64) (f field, senders []spatial.Point) {
	var mean spatial.Point
	for _, w := range offsets {
		mean = along(mean, w, 1/float64(len(offsets)))
	}
	c := trial.Round{Points: spatial.NewPoints(len(offsets), b.axes), Law: b.Law}
	for station, w := range offsets {
		senders, c.Senders = append(senders, along(along(spatial.Point{1}, w, 1), mean, -1)), append(c.Senders, station)
		c.Points.Set(station, senders[station])
	}
	n, round := c.Index(simd.Off, pool.New(1))
	slices.Sort(round.Senders)
	round.InOrder = true
	var all forest.Forest
	var group forest.Opened
	all.Init(n.Tree)
	all.Take(&round, forest.Weights{}, true, nil)
	group.Open(&all, []int32{0}, math.Inf(1))

	var in, out list
	in.reserve(1)
	out.reserve(1)
	locating := simd.LocateArgs{Out: &in.List, Runs: &group.Groups[0], RunCount: 1, Scale: 1}
	all.Supply(&locating, true)
	b.LocateGroups(&locating)
	scan := newScanner(b, nil).scan
	scan.In, scan.Out, f.radius = &in.List, &out.List, radius
	b.FoldGroups(&scan)
	f.add(&scan.Sums, b, &folding{keep: 1, groupRadius: group.Radius, entries: 1, mostSenders: len(offsets)})
	return f, senders
}

// One loud sender comes first, and its lane then loses every other gain.
func TestLongSumsLoseNoMoreThanIsAllowedFor(t *testing.T) {
	for _, isa := range simd.Available() {
		xs := make([]float64, 8001)
		for i := range xs {
			xs[i] = 0x1p-7 * math.Pow(0.95*epsilon, -0.25)
		}
		xs[0], xs[8000] = 0x1p-7, -xs[1] // so the frame is about 0
		w := begun(onLine(plainLaw(4, 1), 8000, xs...), isa)
		b, scan := w.round.bounds, &w.climber.scan
		scan.In = &w.root.singles.List
		b.Probe(scan)
		got, want := float64(scan.Sums[simd.SumGain]), math.Pow(xs[0]*w.root.scale, -4)+7999*math.Pow(xs[1]*w.root.scale, -4)
		if allowed := b.FineError + b.summing(8000); !(math.Abs(got/want-1) <= allowed) {
			t.Errorf("simd %s: the sum is %g, want %g within %g of it", isa, got, want, allowed)
		}
	}
}

// The listener that hears best has one sender as near as may be, and the others as far.
func TestJammingLeavesNobodyWhoHears(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 40 {
		law := trial.RandomLaw(rng)
		law.Beta, law.Fading = scene.LogUniform(rng, 1, 3), rng.IntN(4) == 0
		w, jams := begun(onLine(law, 1, 0, 0.5), simd.Off), 0
		for range 500 {
			v := view{frame: w.root.frame, field: field{unit: 2 * w.root.exponent}}
			kept, near, total := 1+rng.IntN(12), math.Ldexp(1, -rng.IntN(4)), scene.LogUniform(rng, 0.5, 1.5)/law.Beta
			if law.Fading {
				kept, total = 1+rng.IntN(200), scene.LogUniform(rng, 40, 80)
			}
			// In units of the nearest's gain. The fold's estimate is too high by as much as it may be.
			each := min(1, total*min(1, 2*rng.Float64())/float64(kept))
			folded, excess := total-each*float64(kept-1), 1+largestError
			if rng.IntN(8) == 0 {
				excess = 2
				v.add(&simd.Sums{1, 1}, w.round.bounds, &folding{keep: 1, entries: 1 << 26})
			}
			if !w.round.jammed(&v, near, near*math.Pow(each, -1/law.Alpha), kept, folded*excess*math.Pow(near, -law.Alpha)) {
				continue
			}
			// Under fading, equal senders are the likeliest to be heard.
			if z := 1 + total; !law.Fading && law.Beta*total < 1 || law.Fading && z*math.Exp2(1-z) >= 0x1p-53 {
				t.Fatalf("%+v: the others have %g times the nearest's gain, and are taken to drown it", law, total)
			}
			jams++
		}
		if jams == 0 {
			t.Errorf("%+v: nothing was jammed", law)
		}
	}
}

// All kept senders are as near as may be, at a distance that the bound does not round down.
func TestQuietLeavesNobodyWithALevel(t *testing.T) {
	rng, quiet := rand.New(rand.NewPCG(5, 7)), 0
	for range 200 {
		c := onLine(trial.RandomLaw(rng), 1, 0, 0.5)
		kept, near := 1+rng.IntN(3), math.Ldexp(1, -rng.IntN(4))
		level := int(10 * math.Log10(1+c.Law.Beta*float64(kept)*math.Pow(near, -c.Law.Alpha)))
		c.Question = rule.Question{Asks: rule.Level, Least: level + rng.IntN(2)}
		w := begun(c, simd.Off)
		if !w.round.quiet(&w.root, near*w.root.scale, kept) {
			continue
		}
		if quiet++; level >= c.Least {
			t.Fatalf("%v: %d senders at %g make the level %d, and are taken to be quiet", c, kept, near, level)
		}
	}
	if quiet < 50 {
		t.Errorf("only %d nodes were quiet", quiet)
	}
}

// The sender is then exactly as far from a node's center as the node must keep it.
func TestASenderAtExactlyTheRange(t *testing.T) {
	t.Run("served", atExactlyTheRange)
	foldingFew(t)
	t.Run("folded", atExactlyTheRange)
}

func atExactlyTheRange(t *testing.T) {
	subject.EachSeed(t, 40, func(rng *rand.Rand) trial.Round {
		xs, width := []float64{0, 1}, scene.LogUniform(rng, 1e-3, 0.5)
		for range 500 {
			xs = append(xs, 1+width*rng.Float64(), -3*rng.Float64())
		}
		return onLine(trial.RandomLaw(rng), 1, xs...)
	})
}
