package protocol

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// NoLevel, which is -1, is the [Station.Level] of a station that sent, and of all in Start.
const NoLevel = runner.NoLevel

// radio is what stations opt in to beyond the paper's model. It holds nothing until they do.
type radio struct {
	senses, measures bool // the protocol has Sense, or Levels
	readStrength     atomic.Bool
	// chosen has the powers by slot once any is set. The engine's own follow only after the handlers.
	chosen     atomic.Pointer[[]float64]
	makeChosen sync.Once
}

// extras names what the stations have opted in to.
func (r *radio) extras() (extras []string) {
	if r.senses || r.measures {
		extras = append(extras, "carrier sense")
	}
	if r.readStrength.Load() {
		extras = append(extras, "signal strength")
	}
	return extras
}

func (h *hosting) power(v int32) float64 {
	if chosen := h.chosen.Load(); chosen != nil {
		return (*chosen)[v]
	}
	return h.givenPower(v)
}

func (h *hosting) givenPower(v int32) float64 {
	if given := h.run.options.Powers; given != nil {
		return given[h.Number(v)]
	}
	return 1
}

func (h *hosting) letChoose() {
	chosen := huge.Make[float64](h.Slots)
	for _, v := range h.Everyone {
		chosen[v] = h.power(v)
	}
	h.chosen.Store(&chosen)
}

// Power returns the station's power, as a ratio to the nominal one. It starts as the run's options say.
func (s *Station[_, _]) Power() float64 { return s.host.power(s.slot) }

// SetPower sets the station's power, as a ratio to the nominal one from 1e-15 to 1e15. Alone and without
// fading, it is then heard up to the distance ratio^(1/α). The communication graph does not change.
func (s *Station[_, _]) SetPower(ratio float64) {
	if h := s.host; !isPower(ratio) {
		s.effects.Refuse(h.mistake("gave station %d after round %d the power %g, %s", s.ID(), s.Round(), ratio, notAPower))
	} else if ratio != h.power(s.slot) {
		h.makeChosen.Do(h.letChoose)
		(*h.chosen.Load())[s.slot] = ratio
		s.effects.SetPower(s.slot, ratio)
	}
}

// SetChannel sets the channel on which the station sends or listens, from 0 to 2^31−1. All start on 0. Stations on
// different channels neither hear nor disturb each other.
func (s *Station[_, _]) SetChannel(channel int) {
	if channel < 0 || channel > math.MaxInt32 {
		s.effects.Refuse(s.host.mistake("gave station %d after round %d the channel %d, which is not from 0 to 2^31-1", s.ID(), s.Round(), channel))
		return
	}
	s.effects.SetChannel(s.slot, int32(channel))
}

// Strength returns, in Hear, the received power of the message in decibels over the noise:
// 10·log10(β·q·d^-α) for the sender's power q and distance d. It is the mean, without any fading, and
// +Inf on the sender's own spot.
func (s *Station[_, _]) Strength() float64 {
	h := s.host
	if s.sender == nobody {
		return s.checked(0, h.mistake("asks for the strength of a message outside Hear"))
	}
	if !h.readStrength.Load() {
		h.readStrength.Store(true)
	}
	distance := h.Model.Metric.Distance(h.At(s.slot), h.At(s.sender))
	if distance == 0 {
		return math.Inf(1)
	}
	const decibelsPerOctave = 10 * math.Ln2 / math.Ln10
	return decibelsPerOctave * (portable.Log2(h.Model.Beta*h.power(s.sender)) - float64(h.Model.Alpha*portable.Log2(distance)))
}

// Level returns the total power that the station received in the round just played, noise included, in
// whole decibels over the noise: ⌊10·log10(1 + β·Σ q·d^-α)⌋ over all senders and jammers on its channel, without any fading, and at
// most 3000. It is 0 after silence, or NoLevel. The protocol must set [Handlers.Levels].
func (s *Station[_, _]) Level() int {
	if !s.host.measures {
		s.effects.Refuse(s.host.mistake("asks for a level, and does not set Levels in its handlers"))
		return NoLevel
	}
	return s.host.Level(s.slot)
}

// SetThreshold has Sense called after each round in which the station does not send and its level is at
// least the given one, whether it listens or not. 0 ends that.
func (s *Station[_, _]) SetThreshold(level int) {
	switch h := s.host; {
	case !h.senses:
		s.effects.Refuse(h.mistake("sets a threshold, and has no handler Sense"))
	case level < 0 || level > rule.MostLevel:
		s.effects.Refuse(h.mistake("gave station %d the threshold %d, which is not a level from 1 to %d, or 0 for none", s.ID(), level, rule.MostLevel))
	default:
		s.effects.Sense(s.slot, level)
	}
}
