package peers

import (
	"math"
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// list is a sender list in package simd's layout.
type list struct {
	data   []float32
	stride int
}

func (l *list) resize(n int) {
	if n+simd.Pad > l.stride {
		l.stride = n + simd.Pad
		l.data = make([]float32, 4*l.stride)
	}
}

func (l *list) set(i int, tree *kd.Tree, slot int32) {
	x, y, _ := tree.XYZ(slot)
	l.data[i], l.data[l.stride+i], l.data[3*l.stride+i] = float32(x), float32(y), math.Float32frombits(uint32(slot))
}

// copyFrom copies the entries [from, to) of another list to the given place.
func (l *list) copyFrom(place int, other *list, from, to int) {
	for _, column := range [...]int{0, 1, 3} {
		copy(l.data[column*l.stride+place:], other.data[column*other.stride:][from:to])
	}
}

// vectorLoop gives a peer the kernel's own inner loop, and takes its float32 verdicts as they come.
type vectorLoop struct {
	list    list
	view    simd.List
	near    func(*simd.NearArgs)
	args    simd.NearArgs
	tree    *kd.Tree
	offsets []float32 // by tile, axis and lane: from the tile's corner
}

func newVectorLoop(space kd.Space, near func(*simd.NearArgs)) *vectorLoop {
	v := &vectorLoop{near: near, tree: space.Tree}
	v.args.Spread, v.args.Far[0], v.args.Beta, v.args.Clearance = 1, 1, 1, 1
	for tile := range int32(space.Tiles()) {
		for i, x := range space.Coordinates(tile) {
			v.offsets = append(v.offsets, float32(x-float64(float32(space.TileBox(tile).Low[i/kd.Lanes]))))
		}
	}
	return v
}

// decide returns the lanes of a tile that hear one of the list's first n senders.
func (v *vectorLoop) decide(tile int32, n int) uint64 {
	a, corner := &v.args, v.tree.TileBox(tile).Low
	if a.Positive = 0; n > 0 {
		v.view = simd.List{Data: &v.list.data[0], Stride: 4 * v.list.stride, Len: n}
		a.In, a.Mask = &v.view, ^uint32(0)<<bits.Len(uint(n-1))
		a.Center[0], a.Center[1] = float32(corner[0]), float32(corner[1])
		a.Offsets, a.Listeners = &v.offsets[tile*2*kd.Lanes], v.tree.Occupied[tile]
		v.near(a)
	}
	return a.Positive & v.tree.Occupied[tile]
}

// resolve is decide with the senders' slots.
func (v *vectorLoop) resolve(tile int32, n int, heard []int32) {
	verdicts := heard[tile*kd.Lanes:][:kd.Lanes]
	for lane := range verdicts {
		verdicts[lane] = -1
	}
	for lane := range kd.Slots(0, v.decide(tile, n)) {
		verdicts[lane] = v.view.IDs(n)[v.args.Nearest[lane]&^v.args.Mask]
	}
}
