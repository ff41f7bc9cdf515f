// Package sumloop holds the inner loops of a sum at a point, whose gains are in float32. They have no
// twin: plain Go sums in float64.
package sumloop

import "github.com/sinrsim/sinrsim/internal/simd"

// Most is the most senders, and the most points, in one call.
const Most = 64

// Sender has a weight, and its offset from an origin nearby.
type Sender struct {
	Offset [3]float32
	Weight float32
}

// Args asks for a sum at each of Len points. A sender at the distance d has the square d²·Scale, and the
// term t = Weight·square^(−α/2). A sum means something only if no square is above 2, and no gain above 2^80.
type Args struct {
	Points [3 * Most]float64 // all x, all y, all z
	Sums   [Most]float32

	Senders    *Sender
	Count, Len int // of the senders and of the points, both at least 1
	Scale      float32
	// Only the loops for a general α read these, which must be 1 and −α/2.
	Unit, Exponent float32

	Origin [3]float64 // for Far

	// For Near:
	Places *[3]float64       // of the senders
	Period [3]float64        // of a torus, and no less than any difference; +Inf if the axis does not wrap
	Skip   [2 * Most]float32 // point i leaves out the senders with the numbers at i and Most + i, counted from 1
	Fade   [Most]float32
	Least  [Most]float32 // gets the least square
}

// Loops are the loops of one instruction set, metric, dimension and exponent.
type Loops struct {
	// Near takes differences in float64, so a short distance keeps its digits. Its sum is
	// (Π (1 + Fade·t) − 1)/Fade, which is Σ t where Fade is 0.
	Near func(*Args)
	// Far is Σ t for straight lines, and twice as fast. It rounds the points' offsets from the origin to
	// float32. Only the Euclidean metric and the torus have it.
	Far func(*Args)
	// Error bounds the relative error of one term, but for the offsets' rounding. Each sender adds Step to that of a sum.
	Error, Step float64
}

type variant struct {
	isa, metric string
	axes, alpha int
}

// steepest is the greatest α for which the gain's error is derived.
const steepest = 80

// For returns the loops for the name of a built-in metric, and 2 or 3 axes. They are nil if there are none.
func For(isa simd.ISA, metric string, axes int, alpha float64) (loops Loops) {
	v := variant{isa: isa.String(), metric: metric, axes: axes}
	if alpha == 3 || alpha == 4 {
		v.alpha = int(alpha)
	}
	if alpha <= steepest {
		loops = assembly[v]
	}
	// A square has up to 11 roundings, its Scale's included. The weight, Fade and two products add one each.
	const u = 0x1p-24
	loops.Error, loops.Step = simd.For(isa, axes, alpha).FineError+(5.5*alpha+4)*u, 2*u
	return loops
}
