package sinr

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Pair is one reception.
type Pair struct {
	Receiver, Sender int32 // slots
	Station          int32 // the receiver's number
}

// Sorter puts receptions in the order of their receivers' numbers, which depends neither on the index nor on
// the workers. It keeps its memory between calls.
type Sorter struct{ pairs, spare []Pair }

// Sort returns the receptions of a round that was not anonymous, valid until the next call.
func (s *Sorter) Sort(tree *kd.Tree, heard []Heard) []Pair {
	s.pairs = s.pairs[:0]
	for i := range heard {
		from := heard[i].From
		for _, hit := range heard[i].Hits {
			for slot := range kd.Slots(hit.Tile, hit.Lanes) {
				s.pairs = append(s.pairs, Pair{slot, from[0], tree.StationAt[slot]})
				from = from[1:]
			}
		}
	}
	if len(s.pairs) < 24 {
		slices.SortFunc(s.pairs, func(a, b Pair) int { return int(a.Station - b.Station) })
		return s.pairs
	}
	s.spare = slices.Grow(s.spare[:0], len(s.pairs))[:len(s.pairs)]
	for shift := 0; (tree.Len()-1)>>shift != 0; shift += 8 { // a radix sort, a byte at a time
		var next [256]int32
		for _, p := range s.pairs {
			next[byte(p.Station>>shift)]++
		}
		var start int32
		for digit, count := range &next {
			next[digit], start = start, start+count
		}
		for _, p := range s.pairs {
			digit := byte(p.Station >> shift)
			s.spare[next[digit]] = p
			next[digit]++
		}
		s.pairs, s.spare = s.spare, s.pairs
	}
	return s.pairs
}
