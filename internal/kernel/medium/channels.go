package medium

import (
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// parts are a round's members, sorted by channel and then by slot. Each channel that has a sender is a part, from
// 1 on. Part 0 has the listeners of all others, who can only sense the jammers of every channel.
type parts struct {
	table []tuning // open addressing, by channel
	shift int
	of    []int32 // by member: its part, and then its place in all
	ends  []int32 // by part, in all
	sends []int32 // by part: how many do
	// These are in live slots. An entry's tag is twice the seat, plus 1 if it sends.
	all   kd.List
	every kd.List // the jammers that are in each part, though in none's list
}

type tuning struct{ channel, part int32 }

// golden is 2^32 over the golden ratio. Its multiples lie far apart in their top bits.
const golden = 0x9e3779b9

// find returns a channel's place in the table, or else the empty one for it.
func (p *parts) find(channel int32) *tuning {
	for i := uint32(channel) * golden >> p.shift; ; i++ {
		if e := &p.table[int(i)&(len(p.table)-1)]; e.channel == channel || e.part == 0 {
			return e
		}
	}
}

func (p *parts) members(part int) kd.List {
	if part == 0 {
		return p.all.Between(0, int(p.ends[0]))
	}
	return p.all.Between(int(p.ends[part-1]), int(p.ends[part]))
}

func (m *Medium) channelOf(slot int32) int32 {
	switch seat := m.seatOf(slot); {
	case seat < 0:
		return m.jammers[^seat].Channel
	case m.round.Channels != nil:
		return m.round.Channels[seat]
	}
	return 0
}

// sortMembers makes the parts.
func (m *Medium) sortMembers() {
	p := &m.parts
	width := bits.Len(uint(2 * len(m.senders)))
	p.table, p.shift, p.sends = resized(p.table, 1<<width), 32-width, append(p.sends[:0], 0)
	p.every = p.every.Between(0, 0)
	clear(p.table)
	for _, slot := range m.senders {
		if channel := m.channelOf(slot); channel == Every {
			p.every.Slots, p.every.Entries = append(p.every.Slots, slot), append(p.every.Entries, kd.Entry{})
			m.enter(&p.every.Entries[len(p.every.Slots)-1], slot)
		} else if e := p.find(channel); e.part == 0 {
			*e, p.sends = tuning{channel, int32(len(p.sends))}, append(p.sends, 1)
		} else {
			p.sends[e.part]++
		}
	}
	p.of, p.ends = resized(p.of, len(m.members)), resized(p.ends, len(p.sends))
	m.first.Pool.Spans(len(m.members), 1<<13, func(_, from, to int) {
		for i, slot := range m.members[from:to] {
			if channel := m.channelOf(slot); channel == Every {
				p.of[from+i] = -1
			} else {
				p.of[from+i] = p.find(channel).part
			}
		}
	})
	clear(p.ends)
	for _, part := range p.of {
		if part >= 0 {
			p.ends[part]++
		}
	}
	start := int32(0)
	for part, count := range p.ends {
		p.ends[part], start = start, start+count
	}
	for i, part := range p.of {
		if part >= 0 {
			p.of[i] = p.ends[part]
			p.ends[part]++
		}
	}
	// One pass in the order of the index reads all that the rooms need, since each would miss the cache for it.
	p.all.Slots, p.all.Entries = roomy(p.all.Slots, int(start)), roomy(p.all.Entries, int(start))
	m.first.Pool.Spans(len(m.members), 1<<13, func(_, from, to int) {
		for i, slot := range m.members[from:to] {
			if place := p.of[from+i]; place >= 0 {
				p.all.Slots[place] = slot
				m.enter(&p.all.Entries[place], slot)
			}
		}
	})
}

func (m *Medium) enter(e *kd.Entry, slot int32) {
	seat := m.seatOf(slot)
	e.Station, e.Tag = m.live.StationAt[slot], 2*seat+int32(bitwise.Bit(m.sending.Has(slot)))
	if m.behind && seat >= 0 {
		e.At = m.points.At(int(e.Station))
	} else {
		e.At[0], e.At[1], e.At[2] = m.live.XYZ(slot)
	}
}

// answerMembers answers each part. The workers share the large ones, and take one each of the others.
func (m *Medium) answerMembers() {
	m.work.members += len(m.members)
	m.sortMembers()
	p, workers := &m.parts, m.first.Pool
	m.small = m.small[:0]
	for part, sends := range p.sends {
		count := len(p.members(part).Slots)
		listeners, senders := count-int(sends), int(sends)+len(p.every.Slots)
		switch {
		case listeners == 0 || senders == 0 || part == 0 && m.round.Asks != rule.Level:
		case int64(listeners)*int64(senders) <= fewPairs:
			m.small = append(m.small, int32(part))
		case !m.hasBoxes() || !m.behind && 2*count > m.first.Len():
			m.room(workers.Size()).answerInPlace(part)
		case workers.Size() > 1 && count >= fewestShared && 2*count*workers.Size() > len(p.all.Slots):
			m.room(workers.Size()).answer(part, &m.answers[0])
		default:
			m.small = append(m.small, int32(part))
		}
	}
	workers.Each(len(m.small), func(worker, i int) { m.room(worker).answer(int(m.small[i]), &m.answers[worker]) })
}
