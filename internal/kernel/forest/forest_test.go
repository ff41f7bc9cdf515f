package forest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/internal/harness/trial"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/spatial"
)

// eachForest groups swarms of senders at many scales, some far from the origin, and with listeners at one end alone.
func eachForest(check func(f *Forest)) {
	for seed := range uint64(24) {
		rng := rand.New(rand.NewPCG(seed, 15))
		c := trial.Round{Points: spatial.NewPoints(6000, 2+int(seed%2)), Law: rule.Law{Alpha: 3, Beta: 1, Metric: spatial.Euclidean{}}}
		unit, far := []float64{1, 1, 0x1p-600}[seed%3], []float64{0, 0, 0, 1e9}[rng.IntN(4)]
		var center, sides spatial.Point
		for station := range c.Points.Len() {
			at, fresh := spatial.Point{}, station == 0 || rng.IntN(300) == 0
			for axis := range c.Points.Dim() {
				if fresh {
					center[axis], sides[axis] = far+30*rng.Float64(), scene.LogUniform(rng, 0.01, 3)
				}
				at[axis] = unit * (center[axis] + sides[axis]*rng.Float64())
			}
			if c.Points.Set(station, at); rng.IntN(4) > 0 {
				c.Senders = append(c.Senders, station)
			}
		}
		var weights Weights
		if c.Deaf = func(station int) bool { return station > 10 }; seed%8 > 5 {
			c.Powers, weights = scene.Powers(c.Points.Len(), 20), Weights{true, 0.1, rule.NewFalloff(2. / 3)}
		}
		n, round := c.Index(simd.Off, pool.New(1))
		round.Sending = n.NewSet()
		round.Sending.AddAll(round.Senders)
		var f Forest
		f.Init(n.Tree)
		f.Take(&round, weights, true, nil)
		check(&f)
	}
}

// eachOffset yields the offsets of a group's senders from its centroid, over its radius, and their shares of its weight.
func (f *Forest) eachOffset(id int32) func(yield func(w [3]float64, share float64) bool) {
	return func(yield func([3]float64, float64) bool) {
		g, center := f.grouping.groups[id], f.grouping.centroid(id)
		for _, slot := range f.Slots[g.first:][:g.count] {
			w, share := f.tree.At(slot), 1.0
			for axis := range w {
				w[axis] = (w[axis] - center[axis]) / g.radius
			}
			if f.round.Powers != nil {
				share = f.round.Powers[slot] * f.weights.PerPower
			}
			if !yield(w, share/f.grouping.weight[id]) {
				return
			}
		}
	}
}

// centroidRounding is what float64 allows a group far from the origin, or one so small that its squares underflow, in its radii.
func (f *Forest) centroidRounding(id int32) float64 {
	if g := f.grouping.groups[id]; f.grouping.x[id] > 1e6 || g.radius < 0x1p-300 {
		return 0x1p-28
	}
	return 0
}

func dot(a, b [3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func TestGroupsHoldTheirSenders(t *testing.T) {
	rng, remote := rand.New(rand.NewPCG(1, 15)), 0
	eachForest(func(f *Forest) {
		all := &f.grouping
		for id := range all.used.Load() {
			g := all.groups[id]
			if g.parts == 0 && g.count > leafSenders {
				remote++
			}
			var directions [8][3]float64
			for i := range directions {
				for axis := range f.tree.Axes {
					directions[i][axis] = rng.NormFloat64()
				}
			}
			var mean [3]float64
			var along [len(directions)]float64
			square := 0.0
			for w, share := range f.eachOffset(id) {
				if square += share * dot(w, w); !(dot(w, w) <= 1) {
					t.Fatalf("a sender is at %g radii from its centroid", w)
				}
				for axis := range mean {
					mean[axis] += share * w[axis]
				}
				for i, d := range directions {
					along[i] += share * dot(w, d) * dot(w, d) / dot(d, d)
				}
			}
			if !(math.Sqrt(dot(mean, mean)) <= 0x1p-24) {
				t.Fatalf("a centroid is off by %g radii", mean)
			}
			if got := math.Pow(all.spread[id]/g.radius, 2) / all.weight[id]; !(math.Abs(got-square) <= 0x1p-29*square+f.centroidRounding(id)) {
				t.Fatalf("the mean square is %g, want %g", got, square)
			}
			for _, part := range along {
				if off := math.Abs(part - square/float64(f.tree.Axes)); !(off <= all.oval[id]*square+0x1p-24) {
					t.Fatalf("a direction's share is off by %g, with the oval %g", off/square, all.oval[id])
				}
			}
		}
	})
	if remote == 0 {
		t.Error("no group was remote")
	}
}

func TestJoinedMomentsAreThoseOfAllSenders(t *testing.T) {
	eachForest(func(f *Forest) {
		joined := f.Bunches(3, &[3]float64{}).remake(&f.grouping)
		for w, share := range f.eachOffset(0) {
			joined.quartic -= share * dot(w, w) * dot(w, w)
			for i := range 3 {
				for j := range i + 1 {
					joined.second[i][j] -= share * w[i] * w[j]
					for k := range j + 1 {
						joined.third[i][j][k] -= share * w[i] * w[j] * w[k]
					}
				}
			}
		}
		left := math.Abs(joined.quartic)
		for i := range 27 {
			left += math.Abs(joined.second[i/9][i/3%3]) + math.Abs(joined.third[i/9][i/3%3][i%3])
		}
		if !(left < 1e-12+f.centroidRounding(0)) {
			t.Errorf("with %d axes the moments are off by %+v", f.tree.Axes, joined)
		}
	})
}

func TestBunchesHoldTheirGroups(t *testing.T) {
	eachForest(func(f *Forest) {
		bunches := f.Bunches(3, &[3]float64{100, 100, 100})
		for i, b := range bunches.All {
			for lane, id := range b.Groups[:b.Count] {
				radius, side := f.grouping.groups[id].radius, float64(bunches.columns[i*bunches.width+simd.BunchSide][lane])*b.Size
				if reach := (spatial.Euclidean{}).Distance(b.Origin, f.grouping.centroid(id)) + radius; reach > b.Size*(1+1e-12+f.centroidRounding(id)) {
					t.Fatalf("a group reaches %g from the origin of a bunch of size %g", reach, b.Size)
				}
				for w := range f.eachOffset(id) {
					if far := radius * max(math.Abs(w[0]), math.Abs(w[1]), math.Abs(w[2])); !(far <= side) {
						t.Fatalf("a sender is %g from its centroid along an axis, with the side %g", far, side)
					}
				}
			}
		}
	})
}
