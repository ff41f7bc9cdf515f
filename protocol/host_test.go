package protocol

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/kernel"
)

type restless = Station[uint64, uint64]

// fidget does all that a station could do in the first release, at random, and several times over.
func fidget(s *restless, heard uint64) {
	*s.State = *s.State*31 + heard + uint64(s.Round())
	for range 3 {
		switch x := s.Random(); {
		case x < 0.2:
			s.Send(x/4, *s.State) // more probabilities than there are groups
		case x < 0.3:
			s.Send(1./32, *s.State)
		case x < 0.4:
			s.Silence()
		case x < 0.5:
			s.Listen(x < 0.47)
		case x < 0.6:
			s.Count("sum", x)
		case x < 0.61:
			s.Finish()
		default:
			s.SetTimer(int64(x*100) % 4)
		}
	}
	s.SetColor(float64(*s.State % 1000))
}

func fidgeting() Handlers[uint64, uint64] {
	alone := func(s *restless) { fidget(s, uint64(s.ID())) }
	return Handlers[uint64, uint64]{Start: alone, Hear: fidget, Timer: alone}
}

func digestOf(o *Outcome) string {
	text, _ := json.Marshal([]any{o.Rounds, o.Transmissions, o.Counts, o.Stations})
	return fmt.Sprintf("%.8x", sha256.Sum256(text))
}

// The digest is the first release's, which applied each effect at once.
func TestAUsersProtocolKeepsItsResultOnAnyWorkers(t *testing.T) {
	points := generate(t, "uniform", 12_000, 1, 1)
	for _, parallel := range []bool{false, true} {
		p := fidgeting()
		p.Parallel = parallel
		name := register(p)
		for _, workers := range []int{1, 3} {
			got := play(t, newNetwork(t, points, kernel.Options{Workers: workers}), name, func(o *Options) { o.MaxRounds = 8 })
			if want := "7ae13a4a0f196b0b"; digestOf(got) != want {
				t.Errorf("parallel %v, %d workers: the digest is %s, want %s", parallel, workers, digestOf(got), want)
			}
		}
	}
}

func TestHandlersRunOneAtATimeUnlessParallel(t *testing.T) {
	next := 0
	play(t, newNetwork(t, generate(t, "uniform", 12_000, 1, 1), kernel.Options{Workers: 3}), register(Handlers[token, token]{
		Start: func(s *flooder) {
			if s.ID() == next {
				next++
			}
		},
	}))
	if next != 12_000 {
		t.Errorf("station %d started out of turn", next)
	}
}

func TestParallelHandlersFailAsOthersDo(t *testing.T) {
	network, o := newNetwork(t, generate(t, "uniform", 12_000, 1, 1), kernel.Options{Workers: 3}), DefaultOptions()
	o.Protocol = register(Handlers[token, token]{Parallel: true, Start: func(s *flooder) { s.Send(float64(s.ID()/3000), token{}) }})
	if _, err := network.Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), "station 6000 the probability 2") {
		t.Errorf("got %v, want the first mistake", err)
	}
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "my own") || !strings.Contains(cause, "host_test.go") {
			t.Errorf("the caller got the panic %q", cause)
		}
		play(t, network, "decay", func(o *Options) { o.MaxRounds = 10 })
	}()
	play(t, network, register(Handlers[token, token]{Parallel: true, Start: func(*flooder) { panic("my own") }}))
}
