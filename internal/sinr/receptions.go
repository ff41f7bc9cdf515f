package sinr

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/kd"
)

// Pair is a reception in station numbers, packed so that pairs sort by receiver.
type Pair uint64

// Receiver returns the station that heard.
func (p Pair) Receiver() int32 { return int32(p >> 32) }

// Sender returns the station that was heard.
func (p Pair) Sender() int32 { return int32(p) }

// Sorter puts receptions in the order of their receivers, which depends neither on the index nor on
// the workers. It keeps its memory between calls.
type Sorter struct{ pairs, spare []Pair }

// Sort returns the receptions of a round that was not anonymous, valid until the next call.
func (s *Sorter) Sort(tree *kd.Tree, heard []Heard) []Pair {
	s.pairs = s.pairs[:0]
	for i := range heard {
		from := heard[i].From
		for _, hit := range heard[i].Hits {
			for slot := range kd.Slots(hit.Tile, hit.Lanes) {
				s.pairs = append(s.pairs, Pair(tree.StationAt[slot])<<32|Pair(tree.StationAt[from[0]]))
				from = from[1:]
			}
		}
	}
	if len(s.pairs) < 64 {
		slices.Sort(s.pairs)
		return s.pairs
	}
	s.spare = slices.Grow(s.spare[:0], len(s.pairs))[:len(s.pairs)]
	for shift := 0; (tree.Len()-1)>>shift != 0; shift += 8 { // a radix sort, a byte at a time
		var next [256]int32
		for _, p := range s.pairs {
			next[byte(p>>(32+shift))]++
		}
		var start int32
		for digit, count := range &next {
			next[digit], start = start, start+count
		}
		for _, p := range s.pairs {
			digit := byte(p >> (32 + shift))
			s.spare[next[digit]] = p
			next[digit]++
		}
		s.pairs, s.spare = s.spare, s.pairs
	}
	return s.pairs
}
