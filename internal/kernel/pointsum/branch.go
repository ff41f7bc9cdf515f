package pointsum

import (
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// branch is a stretch of some things in the order of their slots, which lie under some siblings of the index.
// Its halves make a binary tree that has no empty node, and so costs by the things and not by the stations.
type branch struct {
	from, to   int
	first, end int32 // the siblings
}

func whole(things int) branch { return branch{0, things, 0, 1} }

func (b branch) len() int { return b.to - b.from }

// halves parts a branch of two or more things.
func (b branch) halves(tree *kd.Tree, slots []int32) (left, right branch) {
	for {
		if node := &tree.Nodes[b.first]; b.end-b.first == 1 {
			if node.IsTile() {
				middle := (b.from + b.to) / 2
				return branch{b.from, middle, b.first, b.end}, branch{middle, b.to, b.first, b.end}
			}
			b.first, b.end = node.FirstChild, node.EndChild
		}
		middle := middleOf(tree.Nodes[b.first:b.end]) + b.first
		switch below, _ := slices.BinarySearch(slots[b.from:b.to], tree.Nodes[middle].FirstTile*kd.Lanes); below {
		case 0:
			b.first = middle
		case b.len():
			b.end = middle
		default:
			return branch{b.from, b.from + below, b.first, middle}, branch{b.from + below, b.to, middle, b.end}
		}
	}
}

// middleOf returns the sibling before which about half of the tiles lie.
func middleOf(siblings []kd.Node) (middle int32) {
	ends := siblings[0].FirstTile + siblings[len(siblings)-1].EndTile
	for middle = 1; int(middle) < len(siblings)-1 && siblings[middle].FirstTile+siblings[middle].EndTile < ends; {
		middle++
	}
	return middle
}

// enclose returns a box around the branch's things, or in a tree of balls, a ball.
func (b branch) enclose(tree *kd.Tree, at []spatial.Point) kd.Box {
	if tree.OfBalls() && b.len() > 1 {
		if b.end-b.first > 1 {
			return tree.Nodes[tree.Nodes[b.first].Parent].Box
		}
		return tree.Nodes[b.first].Box
	}
	box := kd.PointBox(at[b.from])
	for axis := range tree.Axes {
		low, high := box.Low[axis], box.High[axis]
		for i := b.from; i < b.to; i++ {
			low, high = min(low, at[i][axis]), max(high, at[i][axis])
		}
		box.Low[axis], box.High[axis] = low, high
	}
	return box
}

// bySlot is a list of numbers, each under a slot.
type bySlot struct{ keys, spare []uint64 }

func (s *bySlot) reset() { s.keys = s.keys[:0] }
func (s *bySlot) add(slot int32, number int) {
	s.keys = append(s.keys, uint64(slot)<<32|uint64(number))
}
func (s *bySlot) number(i int) int { return int(uint32(s.keys[i])) }

// sort orders the list in linear time, and returns its slots in the room of some old ones.
func (s *bySlot) sort(tree *kd.Tree, slots []int32) []int32 {
	const widestDigit = 11
	if width := bits.Len(uint(len(tree.StationAt))); len(s.keys) < 1<<8 {
		slices.Sort(s.keys)
	} else {
		digits := (width + widestDigit - 1) / widestDigit
		step := (width + digits - 1) / digits
		for digit := range digits {
			var starts [1<<widestDigit + 1]int
			shift, mask := uint(32+digit*step), uint64(1)<<step-1
			for _, key := range s.keys {
				starts[key>>shift&mask+1]++
			}
			for i := range mask {
				starts[i+1] += starts[i]
			}
			s.spare = resized(s.spare, len(s.keys))
			for _, key := range s.keys {
				start := &starts[key>>shift&mask]
				s.spare[*start] = key
				*start++
			}
			s.keys, s.spare = s.spare, s.keys
		}
	}
	slots = resized(slots, len(s.keys))
	for i, key := range s.keys {
		slots[i] = int32(key >> 32)
	}
	return slots
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
