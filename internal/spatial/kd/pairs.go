package kd

import (
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/simd"
)

// Part is some lanes of a tile.
type Part struct {
	Tile  int32
	Lanes uint64
}

// Counts has a number for each lane of a tile.
type Counts = [Lanes]int64

// A call of Around costs about as much as so many sources in one call for all.
const sourcesPerAround = 3

func (p Part) len() int { return bits.OnesCount64(p.Lanes) }

// inBulk reports whether vector code can decide between two tiles.
func (b *Ball) inBulk(x, y int32) bool {
	return b.SIMD != simd.Off && (b.plane || b.straight(b.TileBox(x), b.TileBox(y)))
}

// AroundAny returns those of a part's lanes that are within the radius of some source.
func (b *Ball) AroundAny(sources, p Part) (reached uint64) {
	switch {
	case sources.Lanes == 0:
	case b.inBulk(sources.Tile, p.Tile) && sources.len() <= sourcesPerAround*p.len():
		return p.Lanes & b.loops.WithinAny(&b.Coordinates(p.Tile)[0], &b.Coordinates(sources.Tile)[0], sources.Lanes, b.square)
	case p.len() < sources.len(): // ask from the side that has fewer
		for slot := range Slots(p.Tile, p.Lanes) {
			if b.Around(slot, sources.Tile, sources.Lanes) != 0 {
				reached |= 1 << (slot % Lanes)
			}
		}
	default:
		for slot := range Slots(sources.Tile, sources.Lanes) {
			if reached |= b.Around(slot, p.Tile, p.Lanes&^reached); reached == p.Lanes {
				break
			}
		}
	}
	return reached
}

// CountAround counts, for each of a part's lanes, the sources within the radius. It returns a number that is common
// to all, and adds the rest to counts, whose other lanes may change too.
func (b *Ball) CountAround(counts *Counts, sources, p Part) (common int) {
	if b.inBulk(sources.Tile, p.Tile) && sources.len() <= sourcesPerAround*p.len() {
		node := &b.Nodes[b.Leaf[p.Tile]]
		all := b.MustReach(sources.Tile, sources.Lanes, node)
		b.count(counts, Part{sources.Tile, b.MayReach(sources.Tile, sources.Lanes&^all, node)}, p.Tile)
		return bits.OnesCount64(all)
	}
	node := &b.Nodes[b.Leaf[sources.Tile]]
	all := b.MustReach(p.Tile, p.Lanes, node)
	for lane := range Slots(0, all) {
		counts[lane] += int64(sources.len())
	}
	for slot := range Slots(p.Tile, b.MayReach(p.Tile, p.Lanes&^all, node)) {
		counts[slot%Lanes] += int64(bits.OnesCount64(b.Around(slot, sources.Tile, sources.Lanes)))
	}
	return 0
}

// MayJoin reports whether a source may be within the radius of a station other than itself in a tile. The
// counts are its scratch.
func (b *Ball) MayJoin(counts *Counts, sources Part, tile int32) bool {
	switch {
	case !b.inBulk(sources.Tile, tile):
		return true
	case sources.Tile != tile:
		return b.AroundAny(sources, Part{tile, b.Occupied[tile]}) != 0
	}
	clear(counts[:])
	b.count(counts, sources, tile)
	for lane := range Slots(0, b.Occupied[tile]) {
		if counts[lane] > int64(sources.Lanes>>lane&1) {
			return true
		}
	}
	return false
}

// MayExceed reports whether a source and a station of a tile may be within the radius, but beyond that of a
// smaller ball.
func (b *Ball) MayExceed(smaller *Ball, sources Part, tile int32) bool {
	if !b.inBulk(sources.Tile, tile) || !smaller.inBulk(sources.Tile, tile) {
		return true
	}
	return sources.Lanes != 0 && ^b.loops.NoneBetween(&b.Coordinates(tile)[0], &b.Coordinates(sources.Tile)[0], sources.Lanes, smaller.square, b.square) != 0
}

// count adds to each lane of a tile the sources within the radius.
func (b *Ball) count(counts *Counts, sources Part, tile int32) {
	if sources.Lanes != 0 {
		b.loops.CountWithin(&b.Coordinates(tile)[0], &b.Coordinates(sources.Tile)[0], sources.Lanes, b.square, counts)
	}
}
