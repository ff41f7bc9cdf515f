package rule

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/spatial"
)

// hearing is some senders on a line, in station order, around a listener at the origin.
type hearing struct {
	law Law
	all Arrivals
}

func randomHearing(rng *rand.Rand) *hearing {
	h := &hearing{law: Law{
		Alpha:  []float64{3, 4, 2, 0.3, 2 + 4*rng.Float64(), 2 + 4*rng.Float64(), 100}[rng.IntN(7)],
		Beta:   []float64{1, 1, scene.LogUniform(rng, 1, 10), scene.LogUniform(rng, 1, 1e15)}[rng.IntN(4)],
		Metric: spatial.Manhattan{},
	}}
	nearest := []float64{1, 0.5, 0.5, 0.1, 0.01, 2, 1e-30, 1e30}[rng.IntN(8)]
	width, spread := []float64{1 + 1e-15, 1.1, 3, 10, 10, 1e3}[rng.IntN(6)], []float64{1, 1, 2, 1e3, MostPower}[rng.IntN(5)]
	for i := range int(scene.LogUniform(rng, 1, 60)) {
		d, power := nearest*scene.LogUniform(rng, 1, width), scene.LogUniform(rng, 1/spread, spread)
		switch twin := rng.IntN(i + 1); rng.IntN(40) {
		case 0:
			d = 0
		case 1, 2, 3:
			if twin < i {
				d, power = h.all.At[twin][0], []float64{power, h.all.Powers[twin]}[rng.IntN(2)]
			}
		case 4, 5, 6: // as loud as another, but for rounding
			if twin < i && spread > 1 && spread < MostPower && h.law.Alpha < 10 {
				d, power = h.all.At[twin][0]*1.1, h.all.Powers[twin]*math.Pow(1.1, h.law.Alpha)
			}
		}
		h.all.At, h.all.Powers, h.all.Slots = append(h.all.At, spatial.Point{d}), append(h.all.Powers, power), append(h.all.Slots, int32(i))
	}
	if spread == 1 {
		h.all.Powers = nil
	}
	h.measure()
	return h
}

func (h *hearing) measure() {
	h.all.Law = h.law
	h.all.Measure(spatial.Point{})
}

// part measures some of the senders, in any order, and bounds the others, mostly as tightly as can be.
func (h *hearing) part(rng *rand.Rand) (a *Arrivals, rest Rest) {
	n := len(h.all.At)
	order := rng.Perm(n)
	if rng.IntN(3) > 0 {
		slices.SortStableFunc(order, func(i, j int) int { return int(math.Copysign(1, h.all.Gains[j]-h.all.Gains[i])) })
	}
	measured := []int{rng.IntN(n + 1), rng.IntN(min(n, 3) + 1), n}[rng.IntN(3)]
	rng.Shuffle(measured, func(i, j int) { order[i], order[j] = order[j], order[i] })
	a = &Arrivals{Law: h.law}
	for station := range n {
		a.StationAt = append(a.StationAt, int32(station))
	}
	for _, i := range order[:measured] {
		if a.At, a.Slots = append(a.At, h.all.At[i]), append(a.Slots, int32(i)); h.all.Powers != nil {
			a.Powers = append(a.Powers, h.all.Powers[i])
		}
	}
	a.Measure(spatial.Point{})
	for _, i := range order[measured:] {
		gain := h.all.power(i)
		if d := h.all.Distances[i]; d != a.Unit {
			gain *= portable.PowRatio(a.Unit, d, h.law.Alpha)
		}
		rest.Low, rest.High, rest.Loudest = min(rest.Low+gain, 1e300), rest.High+gain, max(rest.Loudest, gain)
	}
	if rng.IntN(4) == 0 {
		rest.Low, rest.High, rest.Loudest = rest.Low*rng.Float64(), rest.High*(1+rng.Float64()), rest.Loudest*(1+rng.Float64())
	}
	rest.Farther = measured > 0 && a.Unit == h.all.Unit && rng.IntN(2) == 0
	return a, rest
}

// checkSettling compares sure answers with the reference's. A judge that is seldom sure fails too.
func checkSettling(t *testing.T, aim func(*rand.Rand, *hearing) Query) {
	trials := heavy.Size(10_000, 40_000)
	var positive, negative int
	for seed := range uint64(trials) {
		rng := rand.New(rand.NewPCG(seed, 7))
		h := randomHearing(rng)
		q := aim(rng, h)
		q.Senders = len(h.all.At)
		h.measure()
		want := h.all.Answer(q)
		a, rest := h.part(rng)
		got, sure := a.Settle(q, rest)
		if !sure {
			continue
		}
		if got == None {
			negative++
		} else {
			positive++
		}
		if got != want {
			t.Fatalf("seed %d: sure of %d, want %d\n%+v %+v\ndistances %v\npowers %v\nmeasured %v, rest %+v",
				seed, got, want, h.law, q, h.all.Distances, h.all.Powers, a.Slots, rest)
		}
	}
	if positive < trials/8 || negative < trials/8 {
		t.Errorf("sure of only %d answers and %d silences in %d trials", positive, negative, trials)
	}
}

func (h *hearing) tryBeta(beta float64) {
	if beta >= 1 && beta <= 1e15 {
		h.law.Beta = beta
	}
}

func TestSettlingWhoIsHeard(t *testing.T) {
	checkSettling(t, func(rng *rand.Rand, h *hearing) Query {
		a := &h.all
		h.tryBeta(scene.Blurred(rng, (a.Gains[a.Strongest]-a.Noise)/a.Others(a.Strongest)))
		return Query{}
	})
}

func TestSettlingLevels(t *testing.T) {
	checkSettling(t, func(rng *rand.Rand, h *hearing) Query {
		a := &h.all
		if rng.IntN(4) == 0 { // the noise, in the reference's unit or in another, is near an end of float64
			scale := math.Pow(10, []float64{-323 + 30*rng.Float64(), -20 * rng.Float64()}[rng.IntN(2)]/h.law.Alpha) / a.Unit
			for i := range a.At {
				a.At[i][0] = min(a.At[i][0]*min(scale, 1e100), spatial.MaxCoordinate)
			}
			h.measure()
		}
		level := min(a.Level()+1, MostLevel)
		h.tryBeta(scene.Blurred(rng, (levelSteps[level]-1)*a.Noise/a.Others(-1)))
		return Query{Question: Question{Level, []int{1, level, level + 1}[rng.IntN(3)]}}
	})
}

// The draws lie where one sender's chance ends, or the last one's.
func TestSettlingUnderFading(t *testing.T) {
	checkSettling(t, func(rng *rand.Rand, h *hearing) Query {
		h.law.Fading = true
		h.measure()
		a, sum := &h.all, 0.0
		for ranks, v := []int{1, 2, 3, 100}[rng.IntN(4)], a.firstRank(); v >= 0 && ranks > 0; ranks, v = ranks-1, a.nextRank() {
			sum += a.Chance(v)
		}
		draw := []float64{scene.Blurred(rng, sum), scene.Blurred(rng, sum), sum * rng.Float64(), rng.Float64()}[rng.IntN(4)]
		return Query{Draw: min(max(draw, 0x1p-53), 1-0x1p-53)}
	})
}

// Two senders are equally loud but for rounding, and a faint one that is nearer gives the reference
// another unit.
func TestSettlingTwinsInAnotherUnit(t *testing.T) {
	checkSettling(t, func(rng *rand.Rand, h *hearing) Query {
		d, ratio := 0.3+rng.Float64()/2, 1+rng.Float64()
		h.law.Alpha, h.law.Beta, h.law.Fading = 3, 1, true
		h.all.At, h.all.Powers, h.all.Slots = []spatial.Point{{d}, {d * ratio}, {0.9 * d}}, []float64{1, ratio * ratio * ratio, 1e-6}, []int32{0, 1, 2}
		return Query{Draw: rng.Float64()}
	})
}

// In the unit of a far sender the noise overflows, while a near one's gain does not.
func TestSettlingOnAnInfiniteNoise(t *testing.T) {
	a := Arrivals{Law: Law{Alpha: 3, Beta: 1000, Metric: spatial.Euclidean{}}, At: []spatial.Point{{1e103}}}
	a.Measure(spatial.Point{})
	const gain = 1e306 // of a sender 10 ranges away, which makes level 3
	if level, sure := a.Settle(Query{Question: Question{Level, 1}, Senders: 2}, Rest{Low: gain, High: gain, Loudest: gain}); sure && level != 3 {
		t.Errorf("sure of level %d", level)
	}
}

// The reference stops at the first rank that cannot matter. Summing every chance must agree with it.
func TestFadedRanksStopInTime(t *testing.T) {
	for seed := range uint64(5000) {
		rng := rand.New(rand.NewPCG(seed, 8))
		h := randomHearing(rng)
		h.law.Fading = true
		h.measure()
		a, sum := &h.all, 0.0
		var ranks []int
		for v := a.firstRank(); v >= 0; v = a.nextRank() {
			ranks = append(ranks, v)
		}
		for _, v := range ranks {
			before := sum
			if sum += a.Chance(v); sum > before && before >= 0x1p-53 {
				if got := a.Heard(before); got != v {
					t.Fatalf("seed %d: the draw %g hears %d, want %d", seed, before, got, v)
				}
			}
		}
		if sum > 1+1e-12 || sum < 1 && a.Heard(max(sum, 0x1p-53)) >= 0 {
			t.Fatalf("seed %d: the chances sum to %g, or a draw beyond them hears", seed, sum)
		}
	}
}
