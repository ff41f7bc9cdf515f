package medium

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/dispatch"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Round is a round in seats.
type Round struct {
	walk.Round
	// Channels has, by seat, the channel on which a station sends or listens, from 0 on. Nil puts all on 0.
	Channels []int32
	// Jamming has the numbers of the jammers that send, as from [Jamming].
	Jamming []int32
}

// Medium resolves rounds one at a time, on the first resolver's workers.
type Medium struct {
	index
	following

	// The round at hand, in the slots of the live index.
	round   Round
	senders []int32 // sorted, with the jammers that matter
	sending kd.Set  // the same
	taking  kd.Set  // those who take part: the senders, and the listeners that may have an answer
	members []int32 // the same, sorted
	powers  []float64
	weighs  bool // some power is not the nominal one

	search  search
	parts   parts
	small   []int32 // the parts that take one worker each
	rooms   []*room // by worker, and one for all workers together
	answers []walk.Answers
}

// New returns the medium of a resolver's stations, where they stand, and of some jammers. Until it moves,
// a round without channels and jammers costs what the resolver's does.
func New(first *dispatch.Resolver, reference bool, jammers []Jammer) *Medium {
	size := first.Pool.Size()
	m := &Medium{search: search{seekers: make([]seeker, size)}, rooms: make([]*room, size+1), answers: make([]walk.Answers, size)}
	m.index, m.placed = index{first: first, live: first, reference: reference}, 1
	m.SetJammers(jammers)
	return m
}

// Resolve answers a round in seats. Jammers alone give levels. The result is valid until the next call. Its hits
// are in no order, and one tile may have several.
func (m *Medium) Resolve(round Round) []walk.Answers {
	if m.live == m.first && !m.behind && round.Channels == nil {
		m.firstServed = true
		return m.first.Resolve(round.Round)
	}
	for i := range m.answers {
		m.answers[i].Reset()
	}
	if len(round.Senders) == 0 && (round.Asks != rule.Level || len(round.Jamming) == 0) || !round.Listeners.AnyIn(&m.first.Nodes[0]) {
		return m.answers
	}
	m.round = round
	if m.behind && m.fetchMembers() {
		m.charge(m.shareOfDense())
		m.answerMembers()
		return m.answers
	}
	m.catchUp()
	m.tighten(m.shareOfDense())
	m.takeSenders()
	if round.Channels == nil {
		m.answerAll()
		return m.answers
	}
	if !m.takeNearby(0, excerptCost, math.Inf(1)) {
		m.takeListeners()
	}
	m.listMembers()
	m.answerMembers()
	return m.answers
}

// shareOfDense estimates what the round costs, beside one in which everybody is near a sender.
func (m *Medium) shareOfDense() float64 {
	if m.round.Asks == rule.Level || m.live.Law.NoNoise {
		return 1
	}
	return min(1, float64(len(m.round.Senders))*stationsPerSender/float64(m.first.Len()))
}

// takeSenders begins the round on the live index.
func (m *Medium) takeSenders() {
	round, live := &m.round, m.live
	if m.seat(); m.reslotted {
		m.sending.Reset(live.Tree)
		m.taking.Reset(live.Tree)
		m.reslotted = false
	}
	m.sending.Clear()
	m.taking.Clear()
	m.weighs = round.Powers != nil || slices.ContainsFunc(round.Jamming, func(i int32) bool { return m.jammers[i].Power != 1 })
	if m.weighs {
		m.powers = resized(m.powers, len(live.StationAt))
	}
	// Each loop does one thing, so that its cache misses overlap.
	m.senders = append(m.senders[:0], round.Senders...)
	for i := 0; m.moving != nil && i < len(m.senders); i++ {
		m.senders[i] = m.slotOf[m.senders[i]]
	}
	for i := 0; m.weighs && i < len(round.Senders); i++ {
		m.powers[m.senders[i]] = m.powerAt(round.Senders[i])
	}
	for _, i := range round.Jamming {
		if j, slot := &m.jammers[i], live.SlotOf[m.first.Len()+int(i)]; round.Channels != nil || j.Jams(0) {
			if m.senders = append(m.senders, slot); m.weighs {
				m.powers[slot] = j.Power
			}
		}
	}
	for _, slot := range m.senders {
		m.sending.Add(slot)
	}
	m.sending.List(m.senders, 0, int32(live.Tiles()))
}

// powerAt returns the power of the sender that has a seat, or of the jammer that stands for one.
func (m *Medium) powerAt(seat int32) float64 {
	switch {
	case seat < 0:
		return m.jammers[^seat].Power
	case m.round.Powers == nil:
		return 1
	}
	return m.round.Powers[seat]
}

// takeListeners has all of the round's listeners take part. Where they are most stations, it goes by the others.
func (m *Medium) takeListeners() {
	listeners := m.round.Listeners
	if 2*listeners.Len() < m.first.Len() {
		for tile, lanes := range listeners.Tiles() {
			for seat := range kd.Slots(tile, lanes) {
				m.taking.Add(m.slotOf[seat])
			}
		}
		return
	}
	m.taking.CopyFrom(&m.everyone)
	for tile, lanes := range m.first.Occupied {
		for seat := range kd.Slots(int32(tile), lanes&^listeners.Tile(int32(tile))) {
			m.taking.Remove(m.slotOf[seat])
		}
	}
}

// listMembers lists the senders with the listeners that were taken.
func (m *Medium) listMembers() {
	for tile, lanes := range m.sending.Tiles() {
		m.taking.SetTile(tile, m.taking.Tile(tile)|lanes)
	}
	m.members = resized(m.members, m.taking.Len())
	m.taking.List(m.members, 0, int32(m.live.Tiles()))
}

// answerAll answers a round without channels on the live index.
func (m *Medium) answerAll() {
	cost := seatingCost
	if len(m.senders) > len(m.round.Senders) { // the walk would answer all who are near a jammer
		cost += answerCost * min(1, float64(len(m.senders)-len(m.round.Senders))*stationsPerSender/float64(m.first.Len()))
	}
	if !m.takeNearby(0, cost, math.Inf(1)) {
		m.takeListeners()
	}
	m.answerInPlace(m.senders, &m.sending, &m.taking)
}

// answerInPlace answers some listeners on the live index.
func (m *Medium) answerInPlace(senders []int32, sending, listeners *kd.Set) {
	round := m.ask(senders, sending, listeners, m.powers)
	answers := m.live.Resolve(round)
	m.firstServed = m.firstServed || m.live == m.first
	m.first.Pool.Each(deliveries(answers), func(_, i int) { m.deliver(&m.answers[i], answers[i:i+1], round.Asks, m.seatAt) })
}

// deliveries returns how many of the workers' answers there are up to the last that is not empty.
func deliveries(answers []walk.Answers) int {
	for len(answers) > 0 && len(answers[len(answers)-1].Hits) == 0 {
		answers = answers[:len(answers)-1]
	}
	return len(answers)
}

// ask returns the round's question for some sorted senders of any index.
func (m *Medium) ask(senders []int32, sending, listeners *kd.Set, powers []float64) walk.Round {
	round := walk.Round{Question: m.round.Question, Draws: m.round.Draws, Senders: senders, Sending: sending, InOrder: true, Listeners: listeners}
	if m.weighs {
		round.Powers = powers
	}
	if round.Asks == rule.Whether && len(m.round.Jamming) > 0 { // to tell a jammer from a station
		round.Asks = rule.Who
	}
	return round
}

// deliver adds some answers in seats, but for those who hear a jammer.
func (m *Medium) deliver(to *walk.Answers, answers []walk.Answers, asked rule.Asks, seatAt []int32) {
	if asked == rule.Whether {
		for i := range answers {
			for _, hit := range answers[i].Hits {
				for slot := range kd.Slots(hit.Tile, hit.Lanes) {
					to.AddOne(asked, seatAt[slot], 0)
				}
			}
		}
		return
	}
	asks := m.round.Asks
	for slot, answer := range walk.All(answers) {
		if asked == rule.Who {
			answer = seatAt[answer]
		}
		if answer >= 0 {
			to.AddOne(asks, seatAt[slot], answer)
		}
	}
}

// Space returns an index of the stations where they stand now, and after them of the jammers. It is valid until
// the next call of any method.
func (m *Medium) Space() *kd.Space {
	m.catchUp()
	m.tighten(1)
	return &m.live.Space
}

// Paths is that of a dispatch.Resolver, for the rounds since New.
func (m *Medium) Paths() (fastest, slowest walk.Path) {
	if paths := m.record().paths; paths != 0 {
		return walk.Path(bits.TrailingZeros(paths)), walk.Path(bits.Len(paths) - 1)
	}
	return m.live.Paths()
}

// record sums up what all resolvers have done.
func (m *Medium) record() record {
	all := m.retired
	if m.firstServed {
		all.add(m.first)
	}
	if m.live != m.first {
		all.add(m.live)
	}
	for _, r := range m.rooms {
		if r != nil {
			all.join(r.record())
		}
	}
	return all
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// roomy is resized for a large array whose contents do not matter. It leaves room for the next round's.
func roomy[T any](s []T, n int) []T {
	if n > cap(s) {
		s = huge.Remake(s, n+n/8)
	}
	return s[:n]
}
