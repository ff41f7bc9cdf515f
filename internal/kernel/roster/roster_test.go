package roster

import (
	"math"
	"slices"
	"testing"
)

func picture(r *Roster, station int, rounds int64) (text string) {
	for round := int64(1); round <= rounds; round++ {
		r.GoTo(round)
		text += map[bool]string{true: "#", false: "."}[r.Runs(station)]
	}
	return text
}

func TestEventsTakeEffectAfterTheirRound(t *testing.T) {
	r := New(Plan{
		Events:   []Event{{1, 5, true}, {1, 2, false}, {2, 3, true}, {3, 0, false}, {4, 1, false}, {4, 3, true}},
		Presence: []Event{{4, 2, true}, {4, 5, false}, {5, 0, false}}, Wakings: []Event{{6, 1, true}, {4, 1, true}},
	}, 7, 1)
	for station, want := range []string{"#######", "##...##", "...####", ".......", "...##..", ".......", ".######"} {
		if got := picture(r, station, 7); got != want {
			t.Errorf("station %d runs %s, not %s", station, got, want)
		}
	}
}

func TestAStepReportsWhatIsLeftOfItsEvents(t *testing.T) {
	r := New(Plan{Events: []Event{
		{2, 0, true}, {2, 4, true}, // anew
		{0, 0, false}, {0, 4, true}, {0, 4, false}, // undone
		{1, 4, false}, {1, 4, false},
	}}, 3, 1)
	if got, want := r.Step(), []Event{{1, 4, false}, {2, 4, false}, {2, 4, true}}; !slices.Equal(got, want) || r.Next() != Never {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRatesAreChancesInEachRound(t *testing.T) {
	const n, rounds = 2000, 200
	r := New(Plan{StopRate: 0.03, StartRate: 0.4}, n, 7)
	var tries, switches [2]float64
	for round := int64(1); round <= rounds; round++ {
		before := slices.Clone(r.lacks)
		r.GoTo(round + 1)
		for station, was := range before {
			if tries[was]++; r.lacks[station] != was {
				switches[was]++
			}
		}
	}
	for state, rate := range []float64{0.03, 0.4} {
		if got := switches[state] / tries[state]; math.Abs(got-rate) > 4*math.Sqrt(rate/tries[state]) {
			t.Errorf("a rate of %g came out as %g", rate, got)
		}
	}
	// Neither the other stations nor the way to a round have a say.
	if few := New(Plan{StopRate: 0.03, StartRate: 0.4}, 6, 7); picture(few, 5, rounds) != picture(r, 5, rounds) {
		t.Error("a station's rounds depend on more than its number")
	}
	if got := picture(New(Plan{StopRate: 1, StartRate: 1, Events: []Event{{0, 2, false}}}, 1, 1), 0, 6); got != "#..#.#" {
		t.Errorf("at the rate 1, with a stop after round 2: %s", got)
	}
}
