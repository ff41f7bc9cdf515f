package kernel

import (
	"cmp"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/spatial"
)

// Reception says that one station heard another. Both are station numbers.
type Reception struct{ Receiver, Sender int }

// Reference returns a round's receptions, ordered by receiver, from the plain formula. It uses no
// index and takes time proportional to stations times senders. Under fading it is round 1 of seed 0.
func Reference(points spatial.Points, model Model, senders []int) ([]Reception, error) {
	return ReferenceRound(points, model, Round{Senders: senders, Number: 1})
}

// ReferenceRound is Reference for a round with its own powers and draws.
func ReferenceRound(points spatial.Points, model Model, round Round) ([]Reception, error) {
	air, err := locate(points, model, round)
	if err != nil {
		return nil, err
	}
	var receptions []Reception
	draws := rule.Draws(round.Seed, round.Number)
	for station := range points.Len() {
		if air.listens(station) {
			if sender := air.at(station).Answer(rule.Query{Draw: rule.Draw(draws, int32(station))}); sender != rule.None {
				receptions = append(receptions, Reception{station, int(sender)})
			}
		}
	}
	return receptions, nil
}

// ReferenceLevels returns what [Resolver.Levels] does, from the plain formula.
func ReferenceLevels(points spatial.Points, model Model, round Round) ([]int16, error) {
	air, err := locate(points, model, round)
	if err != nil {
		return nil, err
	}
	if model.NoNoise {
		return nil, errNoLevels
	}
	levels := make([]int16, points.Len())
	for station := range levels {
		if levels[station] = NoLevel; air.listens(station) {
			levels[station] = int16(air.at(station).Level())
		}
	}
	return levels, nil
}

// plainAir is what is on the air in a round, without an index.
type plainAir struct {
	Round
	jamming
	points   spatial.Points
	senders  map[int32][]int // by channel, in station order, and without the silent ones
	arrivals rule.Arrivals
	tuned    int32 // the channel whose senders those have
}

// locate checks a round and finds what it puts on the air.
func locate(points spatial.Points, model Model, round Round) (*plainAir, error) {
	if err := cmp.Or(model.Validate(), points.Validate()); err != nil {
		return nil, err
	}
	round.Senders = slices.Sorted(slices.Values(round.Senders))
	for i, station := range round.Senders {
		if station < 0 || station >= points.Len() || i > 0 && station == round.Senders[i-1] {
			return nil, badSender(station, points.Len())
		}
	}
	if err := round.check(points.Len()); err != nil {
		return nil, err
	}
	if err := round.checkPowers(); err != nil {
		return nil, err
	}
	a := &plainAir{Round: round, points: points, senders: round.sendersByChannel(), arrivals: rule.Arrivals{Law: model.law()}, tuned: NoChannel}
	a.draw(round)
	return a, nil
}

// sendersByChannel keeps the senders' order, and leaves out the silent ones.
func (r Round) sendersByChannel() map[int32][]int {
	senders := map[int32][]int{}
	for _, station := range r.Senders {
		if !r.isSilent(station) {
			senders[r.channel(station)] = append(senders[r.channel(station)], station)
		}
	}
	return senders
}

func (a *plainAir) listens(station int) bool {
	_, sends := slices.BinarySearch(a.senders[a.channel(station)], station)
	return !sends && a.channel(station) != NoChannel
}

// at measures what reaches a station that is on. The senders' slots are their numbers, and a jammer's is rule.None.
func (a *plainAir) at(station int) *rule.Arrivals {
	arrivals := &a.arrivals
	if channel := a.channel(station); channel != a.tuned {
		a.tuned, arrivals.At, arrivals.Slots, arrivals.Powers = channel, arrivals.At[:0], arrivals.Slots[:0], arrivals.Powers[:0]
		add := func(slot int32, at spatial.Point, power float64) {
			if arrivals.Slots, arrivals.At = append(arrivals.Slots, slot), append(arrivals.At, at); a.Powers != nil || len(a.sending) > 0 {
				arrivals.Powers = append(arrivals.Powers, power)
			}
		}
		for _, sender := range a.senders[channel] {
			add(int32(sender), a.points.At(sender), a.power(sender))
		}
		for _, i := range a.sending {
			if j := &a.jammers[i]; j.Jams(channel) {
				add(rule.None, j.At, j.Power)
			}
		}
	}
	arrivals.Measure(a.points.At(station))
	return arrivals
}

func badSender(station, n int) error {
	if station < 0 || station >= n {
		return usage.Errorf("sender %d is not among the %d stations", station, n)
	}
	return usage.Errorf("sender %d is listed twice", station)
}
