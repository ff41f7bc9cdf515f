package simd

// A sender list is four arrays, Stride bytes apart: x, y and z as float32 and a slot as int32.
// Pad entries with x = Sentinel and finite y and z follow its last entry.
const (
	Pad = 16
	// Sentinel squares to infinity, so a pad entry is never near and has no gain.
	Sentinel = 0x1p100
	// Gains for a general α are clamped to [1/GainLimit, GainLimit].
	GainLimit = 0x1p60
)

// View says where a list is and how its senders are seen from a center: at
// position·Scale − Center, where Scale is a power of two.
type View struct {
	List     *float32
	Stride   int
	Len      int
	Center   [3]float32
	Scale    float32
	Keep     float32 // a sender is far if its squared distance from the center is at least this
	Exponent float32 // −α/2
}

// GapArgs asks for the least squared distance from a sender to a box. Scale is taken as 1.
type GapArgs struct {
	View
	Half [3]float32
}

// FoldArgs asks to copy the senders that are not far to another list, and to sum the far ones.
// With v a far sender's offset, r = 1/|v| and g = r^α, Sums receives
//
//	Σ g;  Σ g·r³·(Tail[0] + Tail[1]·r);  Σ g·r²·(x, y);  Σ g·r⁴·(xx, xy, yy);
//	and in 3 dimensions Σ g·r²·z;  Σ g·r⁴·(xz, yz, zz).
type FoldArgs struct {
	View
	Tail      [2]float32
	Out       *float32 // has room for Len + 2·Pad entries
	OutStride int
	Kept      int
	Sums      [12]float32
}

// The places in FoldArgs.Sums.
const (
	SumGain = iota
	SumTail
	SumX
	SumY
	SumXX
	SumXY
	SumYY
	SumZ
	SumXZ
	SumYZ
	SumZZ
)

// RingArgs asks for the sum of the far senders' gains at one offset from the center. It takes the
// same senders for far as Fold does.
type RingArgs struct {
	View
	At [3]float32
}

// NearArgs asks for the verdicts of a tile's listeners against a list that is not empty. With S
// the nearest sender's gain at distance d, and Rest the sum of the others', a listener at offset v
// has
//
//	margin    = S − Noise − Beta·(Rest + Far(v))
//	tolerance = (Blur[0] + Blur[1]/d)·(S + Beta·Rest) + Beta·Error(v)
//
// It is sure if d² ≥ Floor and |margin| > tolerance. Results for other lanes than Listeners are
// unspecified.
type NearArgs struct {
	View
	Tile      *float32 // 64 values for each axis; times Spread, they are the listeners' offsets
	Listeners uint64
	Spread    float32
	Noise     float32
	Beta      float32
	Floor     float32
	Blur      [2]float32
	Far       [10]float32 // coefficients of 1, x, y, xx, xy, yy, z, xz, yz, zz
	Error     [5]float32  // coefficients of 1, |v|², x, y, z

	Sure, Positive uint64
	Sender         [64]int32   // the nearest
	Margin         [64]float32 // without Far
	Tolerance      [64]float32 // without Error; infinite or NaN if d² < Floor
}

// WithinFunc returns the lanes of a tile of float64 coordinates whose squared distance from
// (x, y, z) is at most square. Every level rounds alike.
type WithinFunc func(tile *float64, x, y, z, square float64) uint64

// Loops are the inner loops for one instruction set, dimension and exponent.
type Loops struct {
	Gap  func(*GapArgs) float32
	Fold func(*FoldArgs)
	Near func(*NearArgs)
	Ring func(*RingArgs) float32

	// Bounds on the relative error of one term, not counting the rounding of offsets and sums.
	InverseError float64 // of 1/|v|
	GainError    float64 // of a gain in Fold and Near
	RingError    float64 // of a gain in Ring
}

type variant struct {
	level Level
	axes  int
	alpha int // 3, 4, or 0 for any
}

// For returns the loops for 2 or 3 axes.
func For(level Level, axes int, alpha float64) Loops {
	// The general gain has a logarithm good to 2^-17.5, scaled by α/2, and a power good to 2^-17.5;
	// rounding an exponent of up to 60 twice adds 2^-17.5. The generator checks the first two.
	general := (alpha/2 + 3) * 0x1p-17
	if level == Off {
		loops := twin{axes, alpha}.loops()
		loops.InverseError, loops.GainError, loops.RingError = 0x1p-23, 0x1p-23, 0x1p-23
		return loops
	}
	inverse := 0x1p-14 // VRSQRT14PS, by the instruction set manual
	if level == AVX2 {
		inverse = 1.5 * 0x1p-12 // VRSQRTPS
	}
	if alpha != 3 && alpha != 4 {
		loops := assembly[variant{level, axes, 0}]
		loops.InverseError, loops.GainError, loops.RingError = inverse, general, general
		return loops
	}
	loops := assembly[variant{level, axes, int(alpha)}]
	loops.InverseError, loops.GainError = inverse, 1.01*alpha*inverse
	loops.RingError = alpha * 0x1p-21 // after a Newton step, 1.5·inverse² and four roundings
	return loops
}

// Within returns the exact range test for 2 or 3 axes.
func Within(level Level, axes int) WithinFunc {
	if level == Off {
		return twin{axes: axes}.within
	}
	return assemblyWithin[level][axes]
}
