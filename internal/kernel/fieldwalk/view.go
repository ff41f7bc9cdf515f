package fieldwalk

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// view is what one node sees of the senders. Each sender of the round is in its field, on its list of
// singles, or in one of its groups. The field never has a station's strongest sender, if that is within
// reach. Only tile.doubt and a crowd (crowds.go) break this rule.
type view struct {
	field
	frame
	singles     list
	groups      list
	grouped     int     // the senders in them
	groupRadius float64 // their largest
	wraps       bool    // on a torus, the entries may not be the images that are nearest to the stations
	// Under fading: no folded sender is nearer to a station than these, in distance and in weighted distance.
	// They are in ranges, as they may be beyond float64 in a frame.
	nearestFolded, strongestFolded float64
	// Under fading and for levels: the field may have a station's strongest sender beyond this weighted distance, in ranges.
	drowned float64

	parent *view // nil at the root, whose field is 0
	child  *view // memory for the next step
}

// below returns memory for a view under this one.
func (v *view) below() *view {
	if v.child == nil {
		v.child = new(view)
	}
	return v.child
}

// atPlace returns the field at a place in the node, and its error.
func (v *view) atPlace(at spatial.Point) (value, bound float64) {
	return v.at((at[0]-v.cx)*v.scale, (at[1]-v.cy)*v.scale, (at[2]-v.cz)*v.scale)
}

// listed returns the number of senders that are not folded.
func (v *view) listed() int { return v.singles.Len + v.grouped }

// lawUnit returns the unit of gain as the vector code wants it.
func (v *view) lawUnit() float32 { return math.Float32frombits(uint32(v.unit-2*v.exponent+127) << 23) }

// tile is the view at a leaf of the index, the last of a descent. It has no groups.
type tile struct {
	view
	number int32
	// The listener in a lane is at center + size times its offset, in the frame.
	center  [3]float32
	size    float32
	offsets *float32 // the first, by axis and lane
	// The tile's own fold took no sender within clearance of a listener. If doubt is set, it may have taken
	// a listener's nearest one.
	clearance float64
	doubt     bool
	// In a brood, its field is there, at this place.
	joined  *simd.JoinArgs
	sibling int
}

// along returns the listeners' offsets along one of the tree's axes.
func (t *tile) along(axis int) *[kd.Lanes]float32 {
	return (*[kd.Lanes]float32)(unsafe.Add(unsafe.Pointer(t.offsets), 4*kd.Lanes*axis))
}

// places is a power of two above the list's length. The last bits of a squared distance hold the sender's place
// in the list, which changes it by up to so many units in the last place.
func (t *tile) places() int { return 1 << (bits.Len32(uint32(t.singles.Len)|(fewestPlaces-1)) & 63) }

// floor is the least squared distance to a sender at which a listener may be sure.
func (t *tile) floor(b *bounds) float32 {
	return float32(bitwise.Max(b.sharpFrom, b.finiteFrom*float64(t.lawUnit())))
}
