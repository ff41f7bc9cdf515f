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

	// What follows from the round and from a tile's unit, frame and places, which seldom change.
	unit, exponent, places int
	useful                 bool
	noise                  float64
	cappedNoise            float32
	blur                   [2]float32 // NearArgs.Blur
	perSender              float32    // what each listed sender adds to the first
	clamped                float32    // and all of them to the error
}

func newNear(b *bounds) near {
	n := near{bounds: b}
	a := &n.args
	a.Exponent, a.Beta, a.Own, a.PerBeta = float32(-b.Alpha/2), float32(b.Beta), float32(1+b.Beta), float32(1/b.Beta)
	a.Doubt = 2 * a.Beta // a folded nearest sender moves the margin by 1 + β times its excess
	return n
}

func (n *near) begin(round *senders) { n.round, n.exponent = round, math.MinInt }

// adopt turns to a tile's unit, frame and places.
func (n *near) adopt(t *tile) {
	b, a, places := n.bounds, &n.args, float64(t.places())
	n.unit, n.exponent, n.places, n.noise = t.unit, t.exponent, t.places(), n.round.noise(&t.view)
	n.cappedNoise = float32(bitwise.Min(n.noise, loudestNoise))
	a.Unit, a.Floor, a.Mask = t.lawUnit(), t.floor(b), -uint32(t.places())
	steady := b.nearError + (b.Alpha*places+16)*epsilon
	n.useful, n.blur = steady+places*epsilon <= largestError/2, [2]float32{float32(compound * steady), float32(compound * b.Alpha * b.misplacement)}
	// Each sender rounds the sum, and so also the strongest gain, which goes into it and out again.
	n.perSender, n.clamped = float32(compound*(1+b.Beta)*epsilon), float32(b.Beta*simd.LeastGain*places)
}

// sum decides for so many listeners of a tile. It is not useful where float32 could be sure of nobody. It leaves its
// findings in n.args, from which verdicts, fill and leadOn read.
func (n *near) sum(t *tile, listeners uint64, count int) (useful bool) {
	a, senders := &n.args, t.singles.Len
	if t.unit != n.unit || t.exponent != n.exponent || t.places() != n.places {
		n.adopt(t)
	}
	if senders == 0 || !n.useful {
		return false
	}
	a.In, a.Offsets, a.Listeners, a.Center, a.Spread = &t.singles.List, t.offsets, listeners, t.center, t.size
	a.Blur[0], a.Blur[1] = n.blur[0]+n.perSender*float32(senders+2), n.blur[1]

	loops := n.round.loopsFor(&t.view, &a.Period)
	switch n.round.decision {
	case byDraw:
		return n.draw(t, loops)
	case byLevel:
		return n.level(t, loops)
	}
	if a.Clearance, a.Loudness = 1, 0; t.doubt && t.clearance <= safety*t.scale { // or it is out of range
		a.Clearance, a.Loudness = float32(t.clearance*t.clearance), 1+4*largestError
	}
	n.loadField(t, n.cappedNoise)
	if named := n.round.Asks == rule.Who; worthPacking(count, senders, loops) {
		n.packer.run(a, t, n.bounds.axes, loops, named)
	} else {
		inBulk(loops, named)(a)
	}
	return true
}

// verdicts returns the listeners who surely have an answer, and those who are unsure. The rest surely have none.
func (n *near) verdicts() (answered, unsure uint64) {
	a := &n.args
	return a.Listeners & a.Sure & a.Positive, a.Listeners &^ a.Sure
}

// loadField gives the vector code β times the tile's field, with some noise. What underflows in that, and each
// listed sender's clamped gain, add LeastGain to the error.
func (n *near) loadField(t *tile, noise float32) {
	a := &n.args
	if t.joined != nil {
		t.joined.Result(&a.Polynomials, t.sibling, n.bounds.axes)
	} else {
		t.toFloat32(&a.Polynomials, n.bounds, float64(t.size))
	}
	a.Far[0] += noise
	if a.Error[0] += n.clamped + 10*epsilon*noise; !(a.Error[0] >= 0 && a.Error[0] < 0x1p100) {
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
	ids, slots, place := t.singles.ids(), n.round.Slots, ^a.Mask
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
		l.sender = n.round.Slots[t.singles.ids()[nearest&^n.args.Mask]]
	}
	return l
}
