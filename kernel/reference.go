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
	senders, arrivals, err := locate(points, model, round)
	if err != nil {
		return nil, err
	}
	var receptions []Reception
	draws := rule.Draws(round.Seed, round.Number)
	for station := range points.Len() {
		if _, sends := slices.BinarySearch(senders, station); sends {
			continue
		}
		arrivals.Measure(points.At(station))
		if i := arrivals.Heard(rule.Draw(draws, int32(station))); i >= 0 {
			receptions = append(receptions, Reception{station, senders[i]})
		}
	}
	return receptions, nil
}

// ReferenceLevels returns what [Resolver.Levels] does, from the plain formula.
func ReferenceLevels(points spatial.Points, model Model, round Round) ([]int16, error) {
	senders, arrivals, err := locate(points, model, round)
	if err != nil {
		return nil, err
	}
	if model.NoNoise {
		return nil, errNoLevels
	}
	levels := make([]int16, points.Len())
	for _, station := range senders {
		levels[station] = NoLevel
	}
	for station, level := range levels {
		if level != NoLevel {
			arrivals.Measure(points.At(station))
			levels[station] = int16(arrivals.Level())
		}
	}
	return levels, nil
}

// locate checks a round and returns its senders that are not silent, in station order, with their positions and powers.
func locate(points spatial.Points, model Model, round Round) (senders []int, arrivals rule.Arrivals, err error) {
	if err := cmp.Or(model.Validate(), points.Validate()); err != nil {
		return nil, arrivals, err
	}
	arrivals.Law, senders = model.law(), slices.Sorted(slices.Values(round.Senders))
	for i, station := range senders {
		if station < 0 || station >= points.Len() || i > 0 && station == senders[i-1] {
			return nil, arrivals, badSender(station, points.Len())
		}
		arrivals.At = append(arrivals.At, points.At(station))
	}
	if err := round.checkPowerCount(points.Len()); err != nil || round.Powers == nil {
		return senders, arrivals, err
	}
	if err := round.checkPowers(); err != nil {
		return nil, arrivals, err
	}
	senders, arrivals.At = slices.DeleteFunc(senders, round.isSilent), arrivals.At[:0]
	for _, station := range senders {
		arrivals.At, arrivals.Powers = append(arrivals.At, points.At(station)), append(arrivals.Powers, round.Powers[station])
	}
	return senders, arrivals, nil
}

func badSender(station, n int) error {
	if station < 0 || station >= n {
		return usage.Errorf("sender %d is not among the %d stations", station, n)
	}
	return usage.Errorf("sender %d is listed twice", station)
}
