package replay

import (
	"cmp"
	"encoding/binary"

	"github.com/sinrsim/sinrsim/kernel"
)

// maxEvents bounds a page's sends and receptions, and with them its size.
const maxEvents = 1_500_000

// Traffic is who sent and who heard in a stretch of rounds. The zero value is empty.
type Traffic struct {
	skipped       int64 // the last round before the stretch
	cutOff        int64 // the first round after it, or 0
	untracedAbove int
	rounds        []int64
	events        int
	words         []byte // for each round: the lengths of a Round's lists, and then the lists
}

// Round is the traffic of a round.
type Round struct {
	Number   int64
	Sent     []int
	Heard    []kernel.Reception
	Channels []int // of each sender, or empty
	Jamming  []int // the jammers that sent
}

// Skip says that the stretch begins after a round.
func (t *Traffic) Skip(round int64) { t.skipped = round }

// Untraced says that there is no traffic, as the run had more than so many stations.
func (t *Traffic) Untraced(above int) { t.untracedAbove = above }

// Add adds the next round in which anybody sent, unless there is no room.
func (t *Traffic) Add(round Round) {
	if t.events += 1 + len(round.Sent) + len(round.Heard) + len(round.Jamming); t.Full() {
		t.cutOff = cmp.Or(t.cutOff, round.Number)
		return
	}
	t.rounds = append(t.rounds, round.Number)
	t.put(len(round.Sent), 2*len(round.Heard), len(round.Channels), len(round.Jamming))
	t.put(round.Sent...)
	for _, r := range round.Heard {
		t.put(r.Receiver, r.Sender)
	}
	t.put(round.Channels...)
	t.put(round.Jamming...)
}

// Full reports whether Add has found no room.
func (t *Traffic) Full() bool { return t.events > maxEvents }

func (t *Traffic) put(words ...int) {
	for _, word := range words {
		t.words = binary.LittleEndian.AppendUint32(t.words, uint32(word))
	}
}

// packedTraffic is the PackedTraffic of web/traffic.js.
type packedTraffic struct {
	Skipped int64  `json:"skipped"`
	Rounds  column `json:"rounds"`
	Words   string `json:"words"`
}

// addTo gives a page the traffic, and the rounds that it takes to show it.
func (t *Traffic) addTo(p *payload) {
	if t == nil {
		return
	}
	if p.CutOff, p.UntracedAbove = t.cutOff, t.untracedAbove; len(t.rounds) == 0 {
		return
	}
	p.Traffic = &packedTraffic{t.skipped, exactColumn(t.rounds), pack(t.words)}
	p.End = max(p.End, t.rounds[len(t.rounds)-1])
}
