package kernel

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/sinr"
	"github.com/sinrsim/sinrsim/spatial"
)

// Reception says that one station heard another. Both are station numbers.
type Reception struct{ Receiver, Sender int }

// Reference returns a round's receptions, ordered by receiver, from the plain formula. It uses no
// index and takes time proportional to stations times senders.
func Reference(points spatial.Points, model Model, senders []int) ([]Reception, error) {
	senders, positions, err := locate(points, model, senders)
	if err != nil {
		return nil, err
	}
	var receptions []Reception
	law, arrivals := model.law(), sinr.Arrivals{At: positions}
	for station := range points.Len() {
		if _, sends := slices.BinarySearch(senders, station); sends {
			continue
		}
		arrivals.Measure(law, points.At(station))
		if i := arrivals.Heard(0); i >= 0 {
			receptions = append(receptions, Reception{station, senders[i]})
		}
	}
	return receptions, nil
}

// locate checks a round and returns its senders in station order, with their positions.
func locate(points spatial.Points, model Model, senders []int) ([]int, []spatial.Point, error) {
	if err := validate(points, model); err != nil {
		return nil, nil, err
	}
	senders = slices.Sorted(slices.Values(senders))
	positions := make([]spatial.Point, len(senders))
	for i, station := range senders {
		if station < 0 || station >= points.Len() || i > 0 && station == senders[i-1] {
			return nil, nil, badSender(station, points.Len())
		}
		positions[i] = points.At(station)
	}
	return senders, positions, nil
}

func validate(points spatial.Points, model Model) error {
	if err := model.Validate(); err != nil {
		return err
	}
	return points.Validate()
}

func badSender(station, n int) error {
	if station < 0 || station >= n {
		return usage.Errorf("sender %d is not among the %d stations", station, n)
	}
	return usage.Errorf("sender %d is listed twice", station)
}
