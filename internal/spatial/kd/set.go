package kd

import (
	"iter"
	"math/bits"
	"slices"
	"sync/atomic"
)

// Set is a set of slots. It can tell quickly whether a node has a member.
type Set struct {
	tiles    []uint64
	nonEmpty []uint64 // a bit per tile
}

// NewSet returns an empty set.
func (t *Tree) NewSet() *Set {
	return &Set{tiles: make([]uint64, t.Tiles()), nonEmpty: make([]uint64, (t.Tiles()+63)/64)}
}

// Reset makes s an empty set of a tree's slots, in the memory that it has.
func (s *Set) Reset(t *Tree) {
	s.tiles, s.nonEmpty = resized(s.tiles, t.Tiles()), resized(s.nonEmpty, (t.Tiles()+63)/64)
	clear(s.tiles)
	clear(s.nonEmpty)
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// FullSet returns the set of all stations.
func (t *Tree) FullSet() *Set {
	s := t.NewSet()
	for tile, lanes := range t.Occupied {
		s.SetTile(int32(tile), lanes)
	}
	return s
}

// Tile returns the members in a tile.
func (s *Set) Tile(tile int32) uint64 { return atomic.LoadUint64(&s.tiles[tile]) }

// Claim removes lanes from a tile and returns those that were members. It may run beside Claim,
// Tile and AnyIn.
func (s *Set) Claim(tile int32, lanes uint64) uint64 {
	before := atomic.AndUint64(&s.tiles[tile], ^lanes)
	if before&^lanes == 0 {
		atomic.AndUint64(&s.nonEmpty[tile>>6], ^(1 << (tile & 63)))
	}
	return before & lanes
}

// ClaimAll removes the members under a node. It may run beside calls for tiles outside the node.
func (s *Set) ClaimAll(n *Node) {
	clear(s.tiles[n.FirstTile:n.EndTile])
	for tile := n.FirstTile; tile < n.EndTile; tile = tile | 63 + 1 {
		atomic.AndUint64(&s.nonEmpty[tile>>6], ^((1<<(n.EndTile-tile) - 1) << (tile & 63)))
	}
}

// SetTile replaces the members in a tile. Concurrent calls must differ in tile/64.
func (s *Set) SetTile(tile int32, lanes uint64) {
	s.tiles[tile] = lanes
	if lanes != 0 {
		s.nonEmpty[tile>>6] |= 1 << (tile & 63)
	} else {
		s.nonEmpty[tile>>6] &^= 1 << (tile & 63)
	}
}

// SetTiles is SetTile for the tiles from a multiple of 64 on, up to another or to the last.
func (s *Set) SetTiles(from int32, lanes []uint64) {
	copy(s.tiles[from:], lanes)
	for first := 0; first < len(lanes); first += 64 {
		var word uint64
		for _, members := range slices.Backward(lanes[first:min(first+64, len(lanes))]) {
			word = word<<1 | (members|-members)>>63
		}
		s.nonEmpty[(int(from)+first)>>6] = word
	}
}

// List fills slots with the members of some tiles, in order. The ends are as for SetTiles, and slots has
// just the room for them.
func (s *Set) List(slots []int32, from, to int32) {
	next := 0
	for w := from >> 6; w < (to+63)>>6; w++ {
		for word := s.nonEmpty[w]; word != 0; word &= word - 1 {
			tile := w<<6 + int32(bits.TrailingZeros64(word))
			first, lanes := tile*Lanes, s.tiles[tile]
			end := next + bits.OnesCount64(lanes)
			// Most tiles have a few members. Writing four regardless saves a branch that is hard to foresee.
			for ; next < end && next+4 <= len(slots); next += 4 {
				four, second := (*[4]int32)(slots[next:next+4:next+4]), lanes&(lanes-1)
				third := second & (second - 1)
				fourth := third & (third - 1)
				four[0], four[1] = first+int32(bits.TrailingZeros64(lanes)), first+int32(bits.TrailingZeros64(second))
				four[2], four[3] = first+int32(bits.TrailingZeros64(third)), first+int32(bits.TrailingZeros64(fourth))
				lanes = fourth & (fourth - 1)
			}
			for ; next < end; next, lanes = next+1, lanes&(lanes-1) {
				slots[next] = first + int32(bits.TrailingZeros64(lanes))
			}
			next = end
		}
	}
}

// Has reports whether slot is a member.
func (s *Set) Has(slot int32) bool { return s.tiles[slot>>6]>>(slot&63)&1 != 0 }

// Add makes slot a member.
func (s *Set) Add(slot int32) {
	if s.tiles[slot>>6] == 0 { // writing it each time would take it from the other cores' caches
		s.nonEmpty[slot>>12] |= 1 << (slot >> 6 & 63)
	}
	s.tiles[slot>>6] |= 1 << (slot & 63)
}

// AddAll is Add for many slots, without its branch.
func (s *Set) AddAll(slots []int32) {
	tiles, nonEmpty := s.tiles, s.nonEmpty
	for _, slot := range slots {
		tiles[slot>>6] |= 1 << (slot & 63)
		nonEmpty[slot>>12] |= 1 << (slot >> 6 & 63)
	}
}

// Remove takes slot out.
func (s *Set) Remove(slot int32) {
	if s.tiles[slot>>6] &^= 1 << (slot & 63); s.tiles[slot>>6] == 0 {
		s.nonEmpty[slot>>12] &^= 1 << (slot >> 6 & 63)
	}
}

// CopyFrom makes s equal to other.
func (s *Set) CopyFrom(other *Set) {
	copy(s.tiles, other.tiles)
	copy(s.nonEmpty, other.nonEmpty)
}

// CopyTiles copies the members of some tiles from other. It counts as SetTile for them. Each end is a
// multiple of 64 or the number of tiles.
func (s *Set) CopyTiles(other *Set, from, to int32) {
	copy(s.tiles[from:to], other.tiles[from:to])
	copy(s.nonEmpty[from>>6:(to+63)>>6], other.nonEmpty[from>>6:])
}

// Clear removes every member.
func (s *Set) Clear() {
	for w, word := range s.nonEmpty {
		if word != 0 {
			clear(s.tiles[w*64 : min(w*64+64, len(s.tiles))])
		}
	}
	clear(s.nonEmpty)
}

// AnyIn reports whether a station under the node is a member.
func (s *Set) AnyIn(n *Node) bool {
	first, last := n.FirstTile>>6, (n.EndTile-1)>>6
	word := atomic.LoadUint64(&s.nonEmpty[first]) &^ (1<<(n.FirstTile&63) - 1)
	for w := first; w < last; w++ {
		if word != 0 {
			return true
		}
		word = atomic.LoadUint64(&s.nonEmpty[w+1])
	}
	return word<<(63-(n.EndTile-1)&63) != 0
}

// CountIn counts the members under a node.
func (s *Set) CountIn(n *Node) (count int) {
	for _, lanes := range s.tiles[n.FirstTile:n.EndTile] {
		count += bits.OnesCount64(lanes)
	}
	return count
}

// Len counts the members.
func (s *Set) Len() (n int) {
	for _, lanes := range s.Tiles() {
		n += bits.OnesCount64(lanes)
	}
	return n
}

// Tiles yields each tile that has members, in order, with those members.
func (s *Set) Tiles() iter.Seq2[int32, uint64] {
	return func(yield func(int32, uint64) bool) {
		for w, word := range s.nonEmpty {
			for tile := range Slots(int32(w), word) {
				if !yield(tile, s.tiles[tile]) {
					return
				}
			}
		}
	}
}

// Slots yields the slots of some lanes of a tile, in order.
func Slots(tile int32, lanes uint64) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for ; lanes != 0; lanes &= lanes - 1 {
			if !yield(tile*Lanes + int32(bits.TrailingZeros64(lanes))) {
				return
			}
		}
	}
}
