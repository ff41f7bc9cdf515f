package protocol

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/kernel"
)

func TestAnObserverSeesTheTraceAndChangesNothing(t *testing.T) {
	const last = 6
	points := generate(t, "uniform", 3000, 1, 1)
	var traced []string
	want := play(t, newNetwork(t, points, oneWorker), register(fidgeting()), func(o *Options) {
		o.MaxRounds, o.Trace = last, func(round TracedRound) error {
			traced = append(traced, fmt.Sprint(round))
			return nil
		}
	})
	for _, c := range []struct {
		kernel.Options
		parallel bool
		trace    func(TracedRound) error
	}{
		{Options: oneWorker},
		{Options: kernel.Options{Workers: 3}},
		{Options: kernel.Options{Workers: 3}, parallel: true},
		{Options: kernel.Options{Workers: 2, Reference: true}},
		{Options: oneWorker, trace: func(TracedRound) error { return nil }},
		{Options: oneWorker, trace: func(TracedRound) error { return ErrStopTracing }},
	} {
		var seen []string
		p := fidgeting()
		p.Parallel = c.parallel
		p.Observe = func(r *Review[uint64], round TracedRound) bool {
			seen = append(seen, fmt.Sprint(round))
			for v := range r.N() {
				*r.State(v) = 0 // must not reach the station
			}
			return round.Round == last
		}
		got := play(t, newNetwork(t, points, c.Options), register(p), func(o *Options) { o.MaxRounds, o.Trace = 2*last, c.trace })
		if len(seen) != last || !slices.Equal(seen, traced) || digestOf(got) != digestOf(want) || !got.Success {
			t.Errorf("%+v: saw %d rounds, as traced: %v; the digest is %s, want %s; %s",
				c, len(seen), slices.Equal(seen, traced), digestOf(got), digestOf(want), got.Failure)
		}
	}
}

// Nobody listens here, so no handler would stop the engine between two rounds.
func TestAnObserverSeesEveryRoundWithASenderAndNoOther(t *testing.T) {
	const silence = 1e12
	var seen, traced []int64
	got := play(t, newNetwork(t, pair, oneWorker), register(Handlers[token, token]{
		Start: func(s *flooder) { s.Listen(false); s.SetTimer(silence) },
		Timer: func(s *flooder) { s.Send(0.1, token{}) },
		Observe: func(r *review, round TracedRound) bool {
			if seen = append(seen, round.Round); r.Round() != round.Round || len(round.Heard) != len(round.Sent)%2 {
				t.Errorf("after round %d it got %v", r.Round(), round)
			}
			return false
		},
	}), func(o *Options) {
		o.MaxRounds, o.Trace = silence+200, func(round TracedRound) error {
			traced = append(traced, round.Round)
			return nil
		}
	})
	if len(seen) < 10 || len(seen) > 100 || !slices.Equal(seen, traced) || got.Success {
		t.Errorf("saw the rounds %v, want %v; %q", seen, traced, got.Failure)
	}
}

func TestTheVerdictOnAnObservedRun(t *testing.T) {
	type counter = Station[int, token]
	// It sees the state that the round's handlers have left.
	untilThird := func(r *Review[int], _ TracedRound) bool {
		calls, _ := r.Notes.(int)
		r.Notes = calls + 1
		return *r.State(1) == 3 && r.FinishedRound(1) == 1
	}
	object := func(r *Review[int], round TracedRound) bool {
		r.Fail(fmt.Sprint("not in round ", round.Round))
		return untilThird(r, round)
	}
	report := func(r *Review[int]) { r.Succeed(fmt.Sprint(r.EndedByObserver(), " after ", r.Notes)) }
	for _, c := range []struct {
		observe func(*Review[int], TracedRound) bool
		judge   func(*Review[int])
		limit   int64
		says    string
	}{
		{untilThird, nil, 9, "the observer ended the run"},
		{untilThird, nil, 2, "the limit of 2 rounds was reached, and 1 of 2 stations never finished"},
		{untilThird, report, 9, "true after 3"},
		{untilThird, report, 3, "true after 3"},
		{untilThird, report, 2, "false after 2"},
		{untilThird, func(r *Review[int]) { r.Fail("too soon") }, 9, "too soon"},
		{object, nil, 9, "not in round 1"},
		{object, report, 9, "not in round 1"},
	} {
		network, name := newNetwork(t, pair, oneWorker), register(Handlers[int, token]{
			Start:   func(s *counter) { s.Send(float64(1-s.ID()), token{}) },
			Hear:    func(s *counter, _ token) { *s.State++; s.Finish() },
			Observe: c.observe, Judge: c.judge,
		})
		for range 2 { // each run has its own notes
			got := play(t, network, name, func(o *Options) { o.MaxRounds = c.limit })
			if got.Failure+got.Achieved != c.says || got.Rounds != min(3, c.limit) || got.Informed != 1 || got.AtLimit != strings.HasPrefix(c.says, "false") {
				t.Errorf("got %q and %q after %d rounds, at the limit: %v; want %q", got.Failure, got.Achieved, got.Rounds, got.AtLimit, c.says)
			}
		}
	}
}

func TestATracesErrorEndsAnObservedRun(t *testing.T) {
	o, full := DefaultOptions(), errors.New("the disk is full")
	o.Trace = func(TracedRound) error { return full }
	o.Protocol = register(Handlers[token, token]{
		Start:   func(s *flooder) { s.Send(1, token{}) },
		Observe: func(*review, TracedRound) bool { return true },
	})
	if _, err := newNetwork(t, pair, oneWorker).Run(t.Context(), o); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}
