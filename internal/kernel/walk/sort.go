package walk

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Reply is one listener with its answer.
type Reply struct {
	Receiver int32 // its slot
	answer   int32
	Station  int32 // its number
}

// Sender returns the slot that is heard, in a reply to rule.Who.
func (r Reply) Sender() int32 { return r.answer }

// Level returns the decibels, in a reply to rule.Level.
func (r Reply) Level() int32 { return r.answer }

// Sorter puts answers in the order of their listeners' numbers, which depends neither on the index nor on
// the workers. It keeps its memory between calls.
type Sorter struct {
	replies, spare []Reply
	answerOf       []int32  // by station
	answered       []uint64 // a bit per station
}

// From one answer in this many stations, a table of all stations is faster than sorting.
const stationsPerTabled = 16

// Sort returns the replies to a question other than rule.Whether, valid until the next call.
func (s *Sorter) Sort(tree *kd.Tree, byWorker []Answers) []Reply {
	count := 0
	for i := range byWorker {
		count += len(byWorker[i].values)
	}
	if s.replies = huge.Grow(s.replies[:0], count); count*stationsPerTabled >= tree.Len() {
		return s.sortByTable(tree, byWorker)
	}
	for slot, answer := range All(byWorker) {
		s.replies = append(s.replies, Reply{slot, answer, tree.StationAt[slot]})
	}
	if len(s.replies) < 24 {
		slices.SortFunc(s.replies, func(a, b Reply) int { return int(a.Station - b.Station) })
		return s.replies
	}
	s.spare = slices.Grow(s.spare[:0], len(s.replies))[:len(s.replies)]
	for shift := 0; (tree.Len()-1)>>shift != 0; shift += 8 { // a radix sort, a byte at a time
		var next [256]int32
		for _, r := range s.replies {
			next[byte(r.Station>>shift)]++
		}
		var start int32
		for digit, count := range &next {
			next[digit], start = start, start+count
		}
		for _, r := range s.replies {
			digit := byte(r.Station >> shift)
			s.spare[next[digit]] = r
			next[digit]++
		}
		s.replies, s.spare = s.spare, s.replies
	}
	return s.replies
}

func (s *Sorter) sortByTable(tree *kd.Tree, byWorker []Answers) []Reply {
	if len(s.answerOf) != tree.Len() {
		s.answerOf, s.answered = make([]int32, tree.Len()), make([]uint64, (tree.Len()+63)/64)
	}
	replies, answerOf, answered := s.replies, s.answerOf, s.answered
	for slot, answer := range All(byWorker) {
		station := tree.StationAt[slot]
		answerOf[station] = answer
		answered[station>>6] |= 1 << (station & 63)
	}
	for i, word := range answered {
		for station := range kd.Slots(int32(i), word) {
			replies = append(replies, Reply{tree.SlotOf[station], answerOf[station], station})
		}
	}
	clear(answered)
	return replies
}
