package protocol

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

func networkUnder(t *testing.T, points spatial.Points, model kernel.Model, options kernel.Options) *Network {
	t.Helper()
	network, err := NewNetwork(points, model, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(network.Close)
	return network
}

func withPowers(powers []float64) func(*Options) { return func(o *Options) { o.Powers = powers } }

// spreadPowers spreads n powers over 10 dB, and makes one a giant.
func spreadPowers(n int) []float64 {
	powers, rng := make([]float64, n), rand.New(rand.NewPCG(1, 1))
	for i := range powers {
		powers[i] = math.Pow(10, rng.Float64()-0.5)
	}
	powers[n/2] = 1000
	return powers
}

func TestEveryProtocolGetsTheReferencesOutcomeUnderEveryRadio(t *testing.T) {
	points := generate(t, "uniform", 130, 1, 1)
	_, high := points.Bounds()
	for i, name := range builtIn {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			plain := play(t, newNetwork(t, points, oneWorker), name, quick)
			if ones := play(t, newNetwork(t, points, oneWorker), name, quick, withPowers(slices.Repeat([]float64{1}, 130))); !cmp.Equal(plain, ones) || ones.Outside != "" {
				t.Errorf("powers of 1 change the outcome, which is outside the model by %q", ones.Outside)
			}
			for outside, powers := range map[string][]float64{
				"fading": nil, "powers other than the nominal": spreadPowers(130), "powers other than the nominal, fading": spreadPowers(130),
			} {
				model := kernel.DefaultModel()
				if strings.HasSuffix(outside, "fading") {
					model.Fading = kernel.Rayleigh
				}
				if i%3 == 0 {
					model.Metric = spatial.Torus{Period: spatial.Point{high[0] + 0.1, high[1] + 0.1}}
				}
				want := play(t, networkUnder(t, points, model, kernel.Options{Workers: 1, Reference: true}), name, quick, withPowers(powers))
				got := play(t, networkUnder(t, points, model, kernel.Options{Workers: 1 + i%3}), name, quick, withPowers(powers))
				if diff := cmp.Diff(want, got); diff != "" {
					t.Errorf("%s: the outcome is not the reference's:\n%.2000s", outside, diff)
				}
				if got.Outside != outside || got.Audit != nil && got.Audit.Outside != outside || digestOf(got) == digestOf(plain) {
					t.Errorf("%s changed nothing, or is reported as %q", outside, got.Outside)
				}
			}
		})
	}
}

// A curious station notes all that it can learn, and changes its power and threshold at random.
type curious struct {
	notes     []string
	threshold int
	// thresholds has, by round, the one that was set after it.
	thresholds map[int64]int
}

type prober = Station[curious, token]

func probing(parallel bool, notes *[][]string, thresholds *[]map[int64]int) Handlers[curious, token] {
	act := func(s *prober, what string) {
		s.State.notes = append(s.State.notes, fmt.Sprint(s.Round(), " ", what, " ", s.Level()))
		switch x := s.Random(); {
		case x < 0.3:
			if s.SetPower(math.Pow(100, s.Random()-0.5)); s.Power() == 1 {
				s.Count("stale_powers", 1)
			}
		case x < 0.6:
			s.State.threshold = max(0, int(20*s.Random())-8)
			s.SetThreshold(s.State.threshold)
		default:
			s.SetTimer(1 + int64(3*s.Random()))
		}
		s.State.thresholds[s.Round()] = s.State.threshold
	}
	return Handlers[curious, token]{
		Start: func(s *prober) {
			s.State.thresholds = map[int64]int{}
			s.Send(0.02, token{})
			act(s, "start")
		},
		Hear:  func(s *prober, _ token) { act(s, fmt.Sprintf("hear=%.6f", s.Strength())) },
		Sense: func(s *prober, level int) { act(s, fmt.Sprint("sense=", level)) },
		Sent:  func(s *prober) { act(s, "sent") },
		Timer: func(s *prober) { act(s, "timer") },
		Judge: func(r *Review[curious]) {
			for v := range r.N() {
				*notes, *thresholds = append(*notes, r.State(v).notes), append(*thresholds, r.State(v).thresholds)
			}
		},
		Levels: true, Parallel: parallel,
	}
}

// What the stations learn is worked out again from the trace, by the definitions.
func TestStationsLearnWhatTheTraceImplies(t *testing.T) {
	const n, rounds = 2500, 8
	points, model := generate(t, "uniform", n, 1, 1), kernel.DefaultModel()
	model.Beta, model.Fading = 1.5, kernel.Rayleigh
	probe := func(workers int, changes ...func(*Options)) (notes [][]string, thresholds []map[int64]int) {
		changes = append(changes, withPowers(spreadPowers(n)), func(o *Options) { o.MaxRounds = rounds })
		got := play(t, networkUnder(t, points, model, kernel.Options{Workers: workers}), register(probing(workers > 2, &notes, &thresholds)), changes...)
		if want := "powers other than the nominal, fading, carrier sense, signal strength"; got.Outside != want || got.Counts != nil {
			t.Errorf("the run is outside the model by %q, and counts %v", got.Outside, got.Counts)
		}
		return notes, thresholds
	}
	trace := map[int64]TracedRound{}
	notes, thresholds := probe(1, record(trace))
	for workers := 1; workers <= 3; workers++ {
		if again, _ := probe(workers); !slices.EqualFunc(notes, again, slices.Equal) {
			t.Errorf("%d workers learn something else", workers)
		}
	}
	for v := range n {
		want, threshold := []string{"0 start -1"}, thresholds[v][0]
		for round := int64(1); round <= rounds; round++ {
			played, total := trace[round], 1.0
			strength := func(i int) float64 {
				return model.Beta * played.Powers[i] * math.Pow(model.Metric.Distance(points.At(v), points.At(played.Sent[i])), -model.Alpha)
			}
			for i := range played.Sent {
				total += strength(i)
			}
			level := NoLevel
			if !slices.Contains(played.Sent, v) {
				level = int(10 * math.Log10(total))
			}
			note := func(what string) { want = append(want, fmt.Sprint(round, " ", what, " ", level)) }
			if i := slices.IndexFunc(played.Heard, func(r kernel.Reception) bool { return r.Receiver == v }); i >= 0 {
				note(fmt.Sprintf("hear=%.6f", 10*math.Log10(strength(slices.Index(played.Sent, played.Heard[i].Sender)))))
			}
			if threshold > 0 && level >= threshold {
				note(fmt.Sprint("sense=", level))
			} else if level == NoLevel {
				note("sent")
			}
			if slices.ContainsFunc(notes[v], func(n string) bool { return strings.HasPrefix(n, fmt.Sprint(round, " timer")) }) {
				note("timer")
			}
			if set, ok := thresholds[v][round]; ok {
				threshold = set
			}
		}
		if !slices.Equal(notes[v], want) {
			t.Fatalf("station %d learned\n%q, want\n%q", v, notes[v], want)
		}
	}
}

func TestAChosenPowerHoldsFromTheNextRound(t *testing.T) {
	var heard []string
	got := play(t, newNetwork(t, spatial.Points{X: []float64{0, 2, 0}}, oneWorker), register(Handlers[token, token]{
		Start: func(s *flooder) {
			if s.IsSource() {
				s.Send(1, token{})
			}
		},
		Sent: func(s *flooder) { s.SetPower(2 * s.Power()) },
		Hear: func(s *flooder, _ token) {
			heard = append(heard, fmt.Sprintf("%d at %.2f dB", s.Round(), s.Strength()))
			s.Listen(false)
			s.Finish()
		},
	}), func(o *Options) { o.MaxRounds = 9 })
	if want := []string{"1 at +Inf dB", "4 at 0.00 dB"}; !slices.Equal(heard, want) || !strings.HasPrefix(got.Outside, "powers") {
		t.Errorf("got %q, want %q; outside the model: %q", heard, want, got.Outside)
	}
}

// No listener hears here, so only the level can end the engine's play; and the silence after it has level 0.
func TestALevelWakesADeafStation(t *testing.T) {
	var calls []string
	play(t, newNetwork(t, pair, oneWorker), register(Handlers[token, token]{
		Start: func(s *flooder) {
			if s.Listen(false); s.IsSource() {
				s.Send(0.01, token{})
			} else {
				s.SetThreshold(9)
			}
		},
		Sense: func(s *flooder, level int) {
			calls = append(calls, fmt.Sprint(level, s.Level()))
			s.SetThreshold(10)
			s.SetTimer(1)
		},
		Timer:  func(s *flooder) { calls = append(calls, fmt.Sprint(s.Level())) },
		Levels: true,
	}), func(o *Options) { o.MaxRounds = 5000 })
	if want := []string{"9 9", "0"}; !slices.Equal(calls, want) { // 1 + 0.5^-3 is 9.5 dB
		t.Errorf("got %q, want %q", calls, want)
	}
}

func TestAMisusedRadioIsAnError(t *testing.T) {
	sense := func(*flooder, int) {}
	for want, c := range map[string]struct {
		Handlers[token, token]
		powers []float64
	}{
		"2 stations have 1 powers":    {powers: []float64{1}},
		"station 1 has the power 0,":  {powers: []float64{1, 0}},
		"station 0 has the power NaN": {powers: []float64{math.NaN(), 1}},
		"the power -3,":               {Handlers: Handlers[token, token]{Start: func(s *flooder) { s.SetPower(-3) }}},
		"the power 1e+16,":            {Handlers: Handlers[token, token]{Start: func(s *flooder) { s.SetPower(1e16) }}},
		"outside Hear":                {Handlers: Handlers[token, token]{Start: func(s *flooder) { s.Strength() }}},
		"does not set Levels":         {Handlers: Handlers[token, token]{Start: func(s *flooder) { s.Level() }, Sense: sense}},
		"has no handler Sense":        {Handlers: Handlers[token, token]{Start: func(s *flooder) { s.SetThreshold(3) }}},
		"the threshold -1,":           {Handlers: Handlers[token, token]{Start: func(s *flooder) { s.SetThreshold(-1) }, Sense: sense}},
		"the threshold 3001,":         {Handlers: Handlers[token, token]{Start: func(s *flooder) { s.SetThreshold(3001) }, Sense: sense}},
	} {
		o := DefaultOptions()
		o.Protocol, o.Powers = register(c.Handlers), c.powers
		if _, err := newNetwork(t, pair, oneWorker).Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
