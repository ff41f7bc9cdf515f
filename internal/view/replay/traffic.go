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
	words         []byte // for each round: its counts of sends and receptions, the senders, and receiver-sender pairs
}

// Skip says that the stretch begins after a round.
func (t *Traffic) Skip(round int64) { t.skipped = round }

// Untraced says that there is no traffic, as the run had more than so many stations.
func (t *Traffic) Untraced(above int) { t.untracedAbove = above }

// Add adds the next round in which anybody sent, unless there is no room.
func (t *Traffic) Add(round int64, sent []int, heard []kernel.Reception) {
	if t.events += 1 + len(sent) + len(heard); t.Full() {
		t.cutOff = cmp.Or(t.cutOff, round)
		return
	}
	t.rounds = append(t.rounds, round)
	t.put(len(sent), len(heard))
	t.put(sent...)
	for _, r := range heard {
		t.put(r.Receiver, r.Sender)
	}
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
