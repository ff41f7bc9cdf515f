package protocol

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

type token struct{}

type flooder = Station[token, token]

var registered int

// register gives the handlers a name that is free however often the tests run.
func register[State, Message any](p Handlers[State, Message]) string {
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

func TestSentFollowsTheTrace(t *testing.T) {
	points := generate(t, "uniform", 3000, 1, 1)
	var calls [][2]int64
	name := register(Handlers[token, token]{
		Start: func(s *flooder) { // each kind of sending replaces the other
			if s.SendOnce(1, token{}); s.ID()%100 != 0 {
				s.Send(0.02, token{})
			} else if s.ID() > 0 {
				s.Send(1, token{})
				s.SendOnce(0.2, token{})
			}
		},
		Sent: func(s *flooder) { calls = append(calls, [2]int64{s.Round(), int64(s.ID())}) },
	})
	trace, short := map[int64]TracedRound{}, func(o *Options) { o.MaxRounds = 200 }
	play(t, newNetwork(t, points, oneWorker), name, short, record(trace))
	var want [][2]int64
	sends := make([]int, points.Len())
	for round := range int64(201) {
		for _, v := range trace[round].Sent {
			want, sends[v] = append(want, [2]int64{round, int64(v)}), sends[v]+1
		}
	}
	for v := 0; v < len(sends); v += 100 {
		if sends[v] != 1 || want[0] != [2]int64{1, 0} || len(want) < 10_000 {
			t.Fatalf("station %d sent %d times, among %d sends that begin with %v", v, sends[v], len(want), want[0])
		}
	}
	for workers := range 3 { // first the traced run, and then those with shortcuts
		if workers > 0 {
			calls = nil
			play(t, newNetwork(t, points, kernel.Options{Workers: workers}), name, short)
		}
		if !slices.Equal(calls, want) {
			t.Errorf("%d workers: Sent was called %d times for %d sends, or out of order", workers, len(calls), len(want))
		}
	}
}

func TestSendOnceNeedsNoHandler(t *testing.T) {
	got := play(t, newNetwork(t, pair, oneWorker), register(Handlers[token, token]{Start: func(s *flooder) { s.SendOnce(0.01, token{}) }}))
	if got.Transmissions != 2 || got.Rounds > 5000 {
		t.Errorf("%d transmissions in %d rounds", got.Transmissions, got.Rounds)
	}
}

func TestRegisterRefusesWhatWouldBeAmbiguous(t *testing.T) {
	zero := func(*token) float64 { return 0 }
	for name, p := range map[string]Handlers[token, token]{
		register(Handlers[token, token]{}): {},
		"twice":                            {Outputs: []Output[token]{{"a", zero}, {"a", zero}}},
		"column":                           {Outputs: []Output[token]{{"color", zero}}},
		"comma":                            {Outputs: []Output[token]{{"a,b", zero}}},
		"input":                            {Inputs: []Input{{}}},
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s was accepted", name)
				}
			}()
			Register(name, p)
		}()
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
		{Start: func(s *flooder) { s.SendOnce(2, token{}) }},
		{Start: func(s *flooder) { s.Input("x") }},
		{Judge: func(r *review) { r.Fail("a stranger", 2) }},
		{Outputs: []Output[token]{{"huge", func(*token) float64 { return math.Inf(1) }}}},
		{Start: func(s *flooder) { s.Parameter("undeclared") }},
		{Start: func(s *flooder) { s.Parameter("") }},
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

func TestParametersCanBeAskedForInAnyOrder(t *testing.T) {
	var got []float64
	name := register(Handlers[token, token]{Start: func(*flooder) {}}) + "-own" // a name that no other run of the test has
	a, b := name+"-a", name+"-b"
	Register(name, Handlers[token, token]{
		Parameters: []Parameter{{Name: a, Default: 1}, {Name: b, Default: 2}},
		Start:      func(s *flooder) { got = append(got, s.Parameter(a), s.Parameter(b), s.Parameter(b)) },
	})
	play(t, newNetwork(t, pair, oneWorker), name)
	if want := []float64{1, 2, 2, 1, 2, 2}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// No station here replaces a running timer, and all are due at once.
func TestATimerCanBeSetAgainAndAgain(t *testing.T) {
	points := generate(t, "uniform", 3000, 1, 1)
	again := func(s *flooder) {
		if s.Count("calls", 1); s.Round() < 10 {
			s.SetTimer(2)
		}
	}
	name := register(Handlers[token, token]{Start: again, Timer: again, Parallel: true})
	for workers := 1; workers <= 3; workers++ {
		if got := play(t, newNetwork(t, points, kernel.Options{Workers: workers}), name); got.Rounds != 10 || got.Counts["calls"] != 6*3000 {
			t.Errorf("%d workers: %v in %d rounds", workers, got.Counts, got.Rounds)
		}
	}
}
