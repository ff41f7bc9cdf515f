package protocol

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/spatial"
)

type token struct{}

type flooder = Station[token, token]

var registered int

// register gives the handlers a name that is free however often the tests run.
func register(p Handlers[token, token]) string {
	registered++
	name := fmt.Sprint("test-", registered)
	Register(name, p)
	return name
}

var pair = spatial.Points{X: []float64{0, 0.5}}

func TestHandlersRunInOrder(t *testing.T) {
	var calls []string
	note := func(s *flooder, what string) { calls = append(calls, fmt.Sprint(s.Round(), ":", what, s.ID())) }
	got := play(t, newNetwork(t, pair, oneWorker), register(Handlers[token, token]{
		Start: func(s *flooder) {
			s.SetTimer(3) // replaced at once
			s.SetTimer(1e12 + int64(s.ID()))
		},
		Timer: func(s *flooder) {
			if note(s, "timer"); s.IsSource() && s.Round() == 1e12 {
				s.Send(1, token{})
				s.SetTimer(1)
			} else {
				s.Silence()
			}
		},
		Hear: func(s *flooder, _ token) { note(s, "hear"); s.Finish() },
	}))
	want := []string{"1000000000000:timer0", "1000000000001:hear1", "1000000000001:timer1", "1000000000001:timer0"}
	if slices.Equal(calls, want) || !strings.Contains(got.Failure, "limit of 10000000 rounds") {
		t.Errorf("a protocol without an end was not stopped: %q", got.Failure)
	}
	got = play(t, newNetwork(t, pair, oneWorker), fmt.Sprint("test-", registered), func(o *Options) { o.MaxRounds = 1e15 })
	if !slices.Equal(calls, want) || got.Rounds != 1e12+1 || !slices.Equal(got.Culprits, []int{0}) {
		t.Errorf("the calls were %v, and the run ended in round %d: %q", calls, got.Rounds, got.Failure)
	}
}

func TestPrivateDrawsFollowTheSeed(t *testing.T) {
	name := register(Handlers[token, token]{Start: func(s *flooder) { s.SetColor(s.Random() - s.Random()) }})
	network := newNetwork(t, pair, oneWorker)
	first, again, other := play(t, network, name), play(t, network, name), play(t, network, name, func(o *Options) { o.Seed++ })
	if c := first.Stations.Color; c[0] == c[1] || !slices.Equal(c, again.Stations.Color) || slices.Equal(c, other.Stations.Color) {
		t.Errorf("got %v, %v and %v", c, again.Stations.Color, other.Stations.Color)
	}
}

func TestABadNumberIsAnError(t *testing.T) {
	for _, p := range []Handlers[token, token]{
		{Start: func(s *flooder) { s.Send(math.NaN(), token{}) }},
		{Start: func(s *flooder) { s.Parameter("undeclared") }},
		{Start: func(s *flooder) { s.Count("sum", math.MaxFloat64) }},
		{Start: func(s *flooder) { s.Send(1, token{}) }, Rhythm: func(int64, Setup) float64 { return 2 }},
	} {
		o := DefaultOptions()
		o.Protocol = register(p)
		if _, err := newNetwork(t, pair, oneWorker).Run(t.Context(), o); err == nil || !strings.HasPrefix(err.Error(), o.Protocol) {
			t.Errorf("got %v", err)
		}
	}
}
