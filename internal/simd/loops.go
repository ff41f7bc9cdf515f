package simd

import "github.com/sinrsim/sinrsim/internal/base/random"

// A gain may be off by LeastGain beyond its relative error. Those above MostGain mean nothing.
const LeastGain, MostGain = 0x1p-60, 0x1p100

// Fade takes no gain for less than FaintGain. Its binary logarithms, its powers of two and its draws
// together move an exponent by less than LogError.
const FaintGain, LogError = 0x1p-36, 0x1p-9

// LevelError bounds the error of the decibels that Level finds for a ratio.
const LevelError = 0x1p-12

// Kind is a set of loops. Each can do what the one before it does, more slowly.
type Kind int

const (
	// Plain loops take all senders to be equally strong, and leave the weakness column alone.
	Plain Kind = iota
	// Weighted loops multiply each squared distance by the entry's weakness, which is at least 1.
	// That weighted square gives a sender's gain, so the strongest sender has the least.
	Weighted
	// Wrapped loops also go the shorter way around a torus, for offsets of up to 1.5 periods.
	Wrapped
)

// Endless is the Period of an axis that does not wrap.
const Endless = 0x1p60

// List is columns of 4-byte entries: x, y, z, an id, a weakness, and for groups of senders a weight, a
// spread and an oval. A vector of pad entries follows the last, with y = Sentinel and all else finite.
type List struct {
	Data   *float32
	Stride int // in bytes
	Len    int
}

// Law is the gain (d²/Unit)^Exponent, where Unit is a power of two. Loops that are not General
// ignore it, and give d^-α. Sift and Bunch add Excess to the exponent.
type Law struct{ Unit, Exponent, Excess float32 }

// LawFor returns the law for an α, with the unit 1.
func LawFor(alpha float64) Law {
	exponent := float32(-alpha / 2)
	return Law{1, exponent, float32(-alpha/2 - float64(exponent))}
}

// Run is a range of senders, which is not empty.
type Run struct{ First, Len int }

// AppendRun appends a range of senders to runs, or lengthens the last.
func AppendRun(runs []Run, first, n int) []Run {
	if last := len(runs) - 1; last >= 0 && runs[last].First+runs[last].Len == first {
		runs[last].Len += n
		return runs
	}
	return append(runs, Run{First: first, Len: n})
}

// LocateArgs asks to append some senders or groups to a list, at (position − Origin)·Scale and with
// their indices as ids. A group's spread is the square of its root times Scale. Wrapped
// loops first add Up to a coordinate that is at most Low, and then Down if it is at least High.
type LocateArgs struct {
	Out      *List
	Columns  *float64 // x, y, z, the weakness, and for groups the weight, the spread's root and the oval
	Stride   int      // in bytes
	Runs     *Run
	RunCount int // at least 1
	Origin   [3]float64
	Scale    float64

	Low, High, Up, Down [3]float64
}

// Around has wrapped loops move each position to where it is nearest to a place, by one period at most. An
// axis that does not wrap has the period 0.
func (a *LocateArgs) Around(place [3]float64, periods *[3]float64) {
	for axis, period := range periods {
		a.Low[axis], a.High[axis], a.Up[axis], a.Down[axis] = place[axis]-period/2, place[axis]+period/2, period, -period
	}
}

// Scan is a question about a list, as seen from a center. An entry is near if its squared distance
// or its weighted square times Loud is below Keep.
type Scan struct {
	In, Out *List
	Soon    *float32 // a tile's offsets, which Fold has the cache fetch meanwhile
	Law
	Center, Half [3]float32
	Keep         float32
	Sums         Sums
	Loud, Tilt   float32
	// A wrapped fold takes each entry's image that is nearest to the center. It keeps that image if
	// Move is 1, and the entry as it is if Move is 0.
	Move             float32
	Period, Overhang [3]float32

	// What Gap and Probe find.
	LeastSquare, LeastWeighted, LeastToCorner, MinusGreatest float32
}

// Sums is what a scan has added up.
type Sums [20]float32

// The places in Sums after a fold. With s the center's offset from a far entry, r = 1/|s|, g its gain times its
// weight and q = gain·r²·spread, they hold Σ g, Σ g·r⁴, Σ (g + Tilt·q)·r²·s, Σ g·r⁴·s·sᵀ, Σ g·r⁴·s, Σ q and Σ q·oval.
// In the plane, Σ g·r⁶·sx²·s takes two places of those with a z, and the others are 0 or left alone. A group's
// weakness does not enter its gain. A wrapped fold adds SumSeam, which is Σ g·r²·Period·max(0, |s| + Overhang) over
// the entries and the axes, and from SumSides on each axis's part of that, with the sign of s.
const (
	SumGain = iota
	SumTail
	SumX
	SumY
	SumXX
	SumXY
	SumYY
	SumCubeX
	SumCubeY
	SumSpread
	SumZ
	SumXZ
	SumYZ
	SumZZ
	SumCubeZ
	SumSeam
	SumOval
	SumSides

	SumTwistX, SumTwistY = SumZ, SumXZ
)

// Polynomial is one in a listener's offset v. It has the coefficients of 1, x, y, xx, xy, yy, z, xz, yz and zz, then of |v|²
// times x, y, z and |v|², and last of xx times x and y. Those two are taken for 0 in space, and in an error.
type Polynomial [16]float32

// Polynomials are a field's value and error.
type Polynomials struct{ Far, Error Polynomial }

// Siblings is the most tiles in one Join.
const Siblings = 16

// JoinArgs asks for the Polynomials of Count tiles, at least one. A tile's listener with the offset v has the offset
// w = Shift + v·Size·PerRadius in their parent. With x = v·Size, and sums over the senders that the tile has folded,
//
//	Far(v)   = the parent's Far(w) + Beta·Σ g·(1 + Slope·r²·(s·x) + Round·r²·|x|² + Bend·r⁴·(s·x)² + Cubic·r⁴·|x|²·(s·x)
//	           + Twist·r⁴·(s·x)·(3·|x|² − 4·r²·(s·x)²) + r⁴·Size⁴·Lean(|v|²))
//	Error(v) = the parent's Error(w) + Beta·(Floor + Σ g·(PerGain + Square·r²·|x|² + r⁴·Size⁴·Tail(|v|²)))
//
// Twist counts in the plane alone. Lean and Tail are parabolas, and the other arrays columns of Siblings entries.
type JoinArgs struct {
	Shift        [3 * Siblings]float32
	Size         [Siblings]float32
	Sums         [15 * Siblings]float32 // as in a Scan
	Fars, Errors [16 * Siblings]float32

	Polynomials                      // the parent's
	Count                            int
	PerRadius, Beta                  float32
	Slope, Round, Bend, Cubic, Twist float32
	Floor, PerGain, Square           float32
	Lean, Tail                       [3]float32
}

// NearArgs asks for the verdicts of up to 64 listeners against a list that is not empty. A listener
// with the offset v is at Center + v·Spread. With S the nearest sender's gain at distance d, Rest the
// sum of the others', and L the gain at the squared distance Clearance times Loudness, it has
//
//	margin    = S − Beta·Rest − Far(v)
//	tolerance = (Blur[0] + Blur[1]/d)·(S + Beta·Rest) + Error(v) + Doubt·max(0, L − S)
//
// With weights, S is the strongest sender's gain, and d is still the least distance. It is sure if
// d² > Floor and |margin| > tolerance. Each weighted square has the bits outside Mask
// replaced by the sender's place in the list. Results for other lanes than Listeners are unspecified.
type NearArgs struct {
	Nearest   [64]uint32 // the bits of the least weighted square
	In        *List
	Offsets   *float32 // 64 values for each axis
	Listeners uint64
	Law
	Center                     [3]float32
	Spread                     float32
	Mask                       uint32
	Beta, Floor                float32
	Clearance, Loudness, Doubt float32
	Blur                       [2]float32
	Polynomials

	Sure, Positive uint64 // Positive is meant only where Sure

	Period [3]float32
	// A level is that of 1 + PerNoise·(Beta times all gains + Far(v)), give or take Error(v) and the blur's
	// share. It is Positive from Sense on, and only then is it meant.
	Levels          [64]int32
	PerNoise, Sense float32
	// Fade's Far leaves out the noise, and no sender in it has a weighted square below Clearance.
	Draws        [64]float32
	Noise        float32
	Own, PerBeta float32 // 1 + Beta, and 1/Beta
	Unnamed      float32 // 1 if it does not matter who is heard, or 0
}

// A bunch is columns of BunchLanes entries, one for each of some groups of senders. Its first three are the
// centroids. Lengths are in units of the bunch's size, and a sender is at w from its centroid.
const (
	BunchLanes = 16

	BunchRadius   = 3 // no |w| is larger
	BunchStrength = 4 // 1 over the root of the least weakness
	BunchWeight   = 5
	BunchQuartic  = 6 // the mean of |w|⁴
	BunchSide     = 7 // no w is longer along an axis that wraps
	// The coefficients of a polynomial follow: for each pair of axes i ≥ j that of u[i]·u[j], and then for
	// each k ≤ j that of u[i]·u[j]·u[k].
	BunchTerms = 8
)

// BunchArgs asks for the gain of a bunch at a point. Let the point be at s from a centroid, by the shortest way,
// with r = 1/|s|, u = s·r²·Size, σ = radius·Size and t = σ·r. With e = max(0, |s| + side·Size + Overhang) along
// each axis, and g the gain at |s| times the weight, the group has
//
//	seam  = (Seam[0] + Seam[1]·t)·r²·Σ e·(2·Period + e)
//	value = g·(1 + polynomial(u) + seam)
//	error = g·(Error[0]·Size·r + Error[1]·t + (Error[2] + Error[3]·t)·quartic·(Size·r)⁴ + seam)
//
// It is taken whole if error < Limit, and |s| is above both Apart·σ and σ + max(Plain, Weighted·strength).
type BunchArgs struct {
	Columns *float32
	Law
	Center                 [3]float32 // the point, from the bunch's origin
	Size, Limit            float32
	Apart, Plain, Weighted float32
	Error                  [4]float32
	Seam                   [2]float32
	Period, Overhang       [3]float32

	Whole      uint64     // the lanes that are taken whole
	Sums       [4]float32 // their values, and their errors
	MinusWorst float32    // of those errors, or 0
}

// Exact loops measure a tile of float64 coordinates. Every instruction set rounds alike.
type Exact struct {
	// Within returns the lanes whose squared distance from (x, y, z) is at most square.
	Within func(tile *float64, x, y, z, square float64) uint64
	// WithinAny returns those for which that holds from any of some lanes of another tile. There is at least one.
	WithinAny func(tile, from *float64, lanes uint64, square float64) uint64
	// NoneBetween returns the lanes from which none of those has a square above low and at most high. low is not negative.
	NoneBetween func(tile, from *float64, lanes uint64, low, high float64) uint64
	// CountWithin adds to each lane's count those of them whose squared distance is at most square.
	CountWithin func(tile, from *float64, lanes uint64, square float64, counts *[64]int64)
}

// Loops are the inner loops for one instruction set, dimension and exponent.
type Loops struct {
	Exact
	Steps random.Stepper // nil where plain Go is as fast

	Locate, LocateGroups func(*LocateArgs)
	// Gap finds the LeastSquare of the distance from an entry to the box Center ± Half. With weights it
	// adds the LeastWeighted square of that, and that of the distance to the farthest corner, LeastToCorner.
	Gap func(*Scan)
	// Fold copies the near senders to Out, and sums the far ones. FoldGroups does so for groups, and
	// copies only their ids.
	Fold, FoldGroups func(*Scan)
	// Join has no twin, as it saves nothing without vectors.
	Join func(*JoinArgs)
	// Sift copies the ids of the near senders to Out, and leaves the others' gain in Sums[SumGain].
	Sift func(*Scan)
	// Probe leaves the senders' total gain in Sums[SumGain], with the LeastSquare of their distances, and
	// MinusGreatest of the total's terms.
	Probe func(*Scan)
	// Bunch sums groups by their moments, with the gains of Sift. It is the same for every kind.
	Bunch func(*BunchArgs)
	// NearUnnamed is Near without the senders' places. NearFew is Near, but faster for few listeners.
	Near, NearUnnamed, NearFew func(*NearArgs)
	// Level finds whole decibels. Fade decides who hears under fading, and leaves
	// the sender heard in Nearest. Plain loops have neither.
	Level, Fade func(*NearArgs)

	Lanes   int  // how many partial sums share a list's terms, at least
	General bool // whether gains follow the Law in the arguments
	// Bounds on the relative error of one term, given its squared distance.
	InverseError float64 // of 1/d
	GainError    float64 // of a gain in a fold and in Near
	FineError    float64 // of a gain in Probe
	SharpError   float64 // of a gain in Sift and Bunch
}

type variant struct {
	isa   ISA
	axes  int
	alpha int // 3, 4, or 0 for any
	kind  Kind
}

// For returns the plain loops for 2 or 3 axes.
func For(isa ISA, axes int, alpha float64) Loops { return Plain.For(isa, axes, alpha) }

// For returns the loops for 2 or 3 axes. docs/proofs.md derives their errors, which are the same for every kind.
func (kind Kind) For(isa ISA, axes int, alpha float64) Loops {
	v := variant{isa, axes, 0, kind}
	if alpha == 3 || alpha == 4 {
		v.alpha = int(alpha)
	}
	loops := assembly[v]
	if isa == Off {
		loops = twin{axes, v.alpha, kind}.loops()
	}
	loops.Lanes = [...]int{Off: 16, AVX2: 8, AVX512: 16, NEON: 4}[isa] // the twin adds in float64
	loops.InverseError = [...]float64{Off: 0x1p-22, AVX2: 1.5 * 0x1p-12, AVX512: 0x1p-14, NEON: 0x1p-15}[isa]
	loops.GainError = 1.01*alpha*loops.InverseError + 0x1p-23
	loops.FineError = alpha*(alpha+2)/2*loops.InverseError*loops.InverseError + 12*0x1p-24
	loops.SharpError = loops.FineError
	if loops.General = v.alpha == 0; loops.General { // series_test.go derives these, for α up to 80
		loops.GainError, loops.FineError, loops.SharpError = (alpha+0.5)*0x1p-11, (alpha+6)*0x1p-18, (alpha+2)*0x1p-22
	}
	// A weakness is within 2^-23 of the truth, and its product is rounded.
	loops.GainError, loops.FineError, loops.SharpError = loops.GainError+alpha*0x1p-23, loops.FineError+alpha*0x1p-23, loops.SharpError+alpha*0x1p-23
	return loops
}

// Stepper returns the loop for a coin's steps, or nil.
func Stepper(isa ISA) random.Stepper { return For(isa, 2, 3).Steps }
