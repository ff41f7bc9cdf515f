package sinr

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Pair is one reception.
type Pair struct {
	Receiver, Sender int32 // slots
	Station          int32 // the receiver's number
}

// Sorter puts receptions in the order of their receivers' numbers, which depends neither on the index nor on
// the workers. It keeps its memory between calls.
type Sorter struct {
	pairs, spare []Pair
	senderOf     []int32  // by station
	receivers    []uint64 // a bit per station
}

// From one reception in this many stations, a table of all stations is faster than sorting.
const stationsPerTabled = 16

// Sort returns the receptions of a round that was not anonymous, valid until the next call.
func (s *Sorter) Sort(tree *kd.Tree, heard []Heard) []Pair {
	count := 0
	for i := range heard {
		count += len(heard[i].From)
	}
	if s.pairs = huge.Grow(s.pairs[:0], count); count*stationsPerTabled >= tree.Len() {
		return s.sortByTable(tree, heard)
	}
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

func (s *Sorter) sortByTable(tree *kd.Tree, heard []Heard) []Pair {
	if len(s.senderOf) != tree.Len() {
		s.senderOf, s.receivers = make([]int32, tree.Len()), make([]uint64, (tree.Len()+63)/64)
	}
	pairs, senderOf, receivers := s.pairs, s.senderOf, s.receivers
	for i := range heard {
		from := heard[i].From
		for _, hit := range heard[i].Hits {
			for slot := range kd.Slots(hit.Tile, hit.Lanes) {
				station := tree.StationAt[slot]
				senderOf[station], from = from[0], from[1:]
				receivers[station>>6] |= 1 << (station & 63)
			}
		}
	}
	for i, word := range receivers {
		for station := range kd.Slots(int32(i), word) {
			pairs = append(pairs, Pair{tree.SlotOf[station], senderOf[station], station})
		}
	}
	clear(receivers)
	return pairs
}
