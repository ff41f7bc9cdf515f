package fieldwalk

import (
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// loudestNoise caps the noise in float32. No sure listener has a gain near it.
const loudestNoise = 0x1p120

// near is the stage that answers a tile's listeners side by side. It sums the listed senders in float32,
// and adds the field. simd.NearArgs states when a lane is sure, and docs/proofs.md why, under "Rounding".
type near struct {
	args   simd.NearArgs
	packer packer
	bounds *bounds
	round  *senders

	// What follows from the round and from a tile's unit and frame, which seldom change.
	unit, exponent int
	noise          float64
	blur           float32
}

func newNear(b *bounds) near {
	n := near{bounds: b}
	a := &n.args
	a.Exponent, a.Beta, a.Own, a.PerBeta = float32(-b.Alpha/2), float32(b.Beta), float32(1+b.Beta), float32(1/b.Beta)
	a.Doubt = 2 * a.Beta // a folded nearest sender moves the margin by 1 + β times its excess
	return n
}

func (n *near) begin(round *senders) { n.round, n.exponent = round, math.MinInt }

// adopt turns to a tile's unit and frame.
func (n *near) adopt(t *tile) {
	b := n.bounds
	n.unit, n.exponent, n.noise, n.blur = t.unit, t.exponent, n.round.noise(&t.view), float32(compound*b.Alpha*b.misplacement)
	n.args.Unit, n.args.Floor = t.lawUnit(), t.floor(b)
}

// sum sorts a tile's listeners into those who surely have an answer, those who are unsure, and the rest, who
// surely have none. It is not useful where float32 could be sure of nobody. It leaves its findings in n.args,
// from which fill reads the answers and leadOn the leads.
func (n *near) sum(t *tile, listeners uint64) (answered, unsure uint64, useful bool) {
	b, a, count, places := n.bounds, &n.args, t.singles.Len, t.places()
	steady := b.nearError + (b.Alpha*float64(places)+float64(count+16))*epsilon
	if count == 0 || steady > largestError/2 {
		return 0, 0, false
	}
	if t.unit != n.unit || t.exponent != n.exponent {
		n.adopt(t)
	}
	a.In, a.Offsets, a.Listeners, a.Center, a.Spread, a.Mask = &t.singles.List, t.offsets, listeners, t.center, t.size, -uint32(places)
	// The strongest gain goes into the sum and out again, which rounds it count times.
	a.Blur[0], a.Blur[1] = float32(compound*(steady+b.Beta*float64(count+2)*epsilon)), n.blur

	switch loops := n.round.loopsFor(&t.view, &a.Period); {
	case n.round.decision == byThreshold:
		if a.Clearance, a.Loudness = 1, 0; t.doubt && t.clearance <= safety*t.scale { // or it is out of range
			a.Clearance, a.Loudness = float32(t.clearance*t.clearance), 1+4*largestError
		}
		inBulk, few := loops.Near, worthPacking(listeners, count, loops)
		if n.round.Asks != rule.Who {
			inBulk = loops.NearUnnamed
		}
		if n.loadField(t, bitwise.Min(n.noise, loudestNoise)); few {
			n.packer.run(a, t, b.axes, inBulk, loops)
		} else {
			inBulk(a)
		}
	case n.round.decision == byDraw && !n.draw(t, loops, n.noise), n.round.decision == byLevel && !n.level(t, loops, n.noise):
		return 0, 0, false
	}
	return a.Listeners & a.Sure & a.Positive, a.Listeners &^ a.Sure, true
}

// loadField gives the vector code β times the tile's field, with some noise. What underflows in that, and each
// listed sender's clamped gain, add LeastGain to the error.
func (n *near) loadField(t *tile, noise float64) {
	a := &n.args
	if t.joined != nil {
		t.joined.Result(&a.Polynomials, t.sibling, n.bounds.axes)
	} else {
		t.toFloat32(&a.Polynomials, n.bounds, float64(t.size))
	}
	a.Far[0] += float32(noise)
	if a.Error[0] += float32(n.bounds.Beta*simd.LeastGain*float64(t.singles.Len+1) + 10*epsilon*noise); !(a.Error[0] >= 0 && a.Error[0] < 0x1p100) {
		a.Error[0] = float32(math.Inf(1)) // a coefficient may have overflowed, as the error is at least 2^-18 of each
	}
}

// fill writes the answers of some lanes, in their order. What it writes for an unsure lane means nothing.
func (n *near) fill(answers []int32, t *tile, lanes uint64) {
	a := &n.args
	if n.round.decision == byLevel {
		for i := range answers {
			answers[i], lanes = a.Levels[bits.TrailingZeros64(lanes)%kd.Lanes], lanes&(lanes-1)
		}
		return
	}
	ids, slots, place := t.singles.ids(), n.round.slots, ^a.Mask
	for i := range answers {
		answers[i], lanes = slots[ids[a.Nearest[bits.TrailingZeros64(lanes)%kd.Lanes]&place]], lanes&(lanes-1)
	}
}

// lead is what a tile has learned of an unsure listener: which listed sender seems to be its strongest.
type lead struct {
	lane   int
	square float64 // that sender's weighted distance in the frame, squared
	sender int32   // its slot, if the question is rule.Who
}

func (n *near) leadOn(t *tile, lane int) lead {
	nearest := n.args.Nearest[lane]
	l := lead{lane: lane, square: float64(math.Float32frombits(nearest))}
	if n.round.Asks == rule.Who {
		l.sender = n.round.slots[t.singles.ids()[nearest&^n.args.Mask]]
	}
	return l
}
