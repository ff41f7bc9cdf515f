package replay

import (
	"cmp"
	"encoding/binary"
	"math"

	"github.com/sinrsim/sinrsim/spatial"
)

// Changes is what happened to the network during a run. The zero value is a network that stood still.
type Changes struct {
	// At returns the positions during a round. It is asked in rising rounds, and is nil if nobody moves.
	At     func(round int64) spatial.Points
	Every  int64         // the positions change only after every so many rounds
	Period spatial.Point // of the axes on which the paths wrap

	events    []byte // for each stop or start: the rounds since the last, and twice the station, plus 1 for a start
	count     int
	lastRound int64
	cutOff    int64 // the first round whose stopped stations are not known, or 0
}

// maxSwitches bounds a page's stops and starts, past those that say who does not run at first.
const maxSwitches = 500_000

// Switch adds the next stop or start, which takes effect after its round, unless there is no room.
func (c *Changes) Switch(station int, round int64, start bool) {
	if round > 0 {
		c.count++
	}
	if c.count > maxSwitches {
		c.cutOff = cmp.Or(c.cutOff, round+1)
		return
	}
	word := 2 * uint64(station)
	if start {
		word++
	}
	c.events, c.lastRound = binary.AppendUvarint(binary.AppendUvarint(c.events, uint64(round-c.lastRound)), word), round
}

// maxPositions bounds the stations times the frames, and with them a page's size. A network gets at least leastFrames.
const maxPositions, leastFrames, mostFrames = 1_000_000, 3, 4000

// packedMovement is the PackedMovement of web/changes.js.
type packedMovement struct {
	First  int64        `json:"first"`
	Stride int64        `json:"stride"`
	Every  int64        `json:"every"`
	Last   int64        `json:"last"`
	Frames int          `json:"frames"`
	Axes   []packedAxis `json:"axes"`
}

// packedAxis has whole numbers of steps from Origin, station after station and frame after frame. Each is
// stored less what the two before it foretell, which leaves next to nothing of a straight run.
type packedAxis struct {
	Origin float64 `json:"origin"`
	Step   float64 `json:"step"`
	Period float64 `json:"period"`
	Packed string  `json:"packed"`
}

const stepsAcross = 1 << 18

// movement samples the positions in evenly spaced rounds, and in the last.
func (c *Changes) movement(n int, start, end int64) *packedMovement {
	every := max(c.Every, 1)
	held := func(round int64) int64 { return max(round, 1) - max(round-1, 0)%every }
	m := &packedMovement{First: held(start), Every: every, Last: held(end)}
	changes, room := (m.Last-m.First)/every, int64(min(max(maxPositions/n, leastFrames), mostFrames))
	m.Stride = every * max((changes+room-2)/(room-1), 1)
	m.Frames = int((m.Last-m.First+m.Stride-1)/m.Stride) + 1
	var frames []spatial.Points
	for k := range int64(m.Frames) {
		frames = append(frames, c.At(min(m.First+k*m.Stride, m.Last)))
	}
	for a := range frames[0].Dim() {
		m.Axes = append(m.Axes, packAxis(frames, a, c.Period[a]))
	}
	return m
}

func packAxis(frames []spatial.Points, a int, period float64) packedAxis {
	low, high := math.Inf(1), math.Inf(-1)
	for _, frame := range frames {
		from, to := spatial.Points{X: frame.Axes()[a]}.Bounds()
		low, high = min(low, from[0]), max(high, to[0])
	}
	axis := packedAxis{Origin: low, Step: (high - low) / stepsAcross, Period: period}
	var raw []byte
	for i := range frames[0].Len() {
		var last, pace int64
		for k, frame := range frames {
			steps := int64(math.Round((frame.Axes()[a][i] - low) / cmp.Or(axis.Step, 1)))
			if raw = binary.AppendVarint(raw, steps-last-pace); k > 0 {
				pace = steps - last
			}
			last = steps
		}
	}
	axis.Packed = pack(raw)
	return axis
}

// addTo gives a page that knows its rounds the changes.
func (c *Changes) addTo(p *payload, n int) {
	if c == nil {
		return
	}
	if c.At != nil {
		p.Movement = c.movement(n, p.Start, p.End)
	}
	if c.events != nil {
		p.Switches, p.SwitchesCutOff = pack(c.events), c.cutOff
	}
}
