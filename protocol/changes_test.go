package protocol

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

func TestStationsLearnWhatAPlainLoopTellsThem(t *testing.T) {
	n, rounds := heavy.Size(150, 600), heavy.Size[int64](130, 400)
	wakeTimes := make([]int64, n)
	for v := range wakeTimes {
		wakeTimes[v] = []int64{0, 0, Never, int64(v % 50)}[v%4]
	}
	for _, w := range worlds(t, n, rounds) {
		want := w.roamPlainly(wakeTimes, rounds)
		for _, why := range []string{"start", "hear", "sense", "sent", "timer"} {
			if strings.Count(fmt.Sprint(want), ", "+why) < n/2 {
				t.Errorf("%s hardly tests %s", w.name, why)
			}
		}
		for _, options := range []kernel.Options{oneWorker, {Workers: 3}, {Workers: 2, Reference: true}} {
			got := make([][]string, n)
			play(t, networkUnder(t, w.points, w.model, options), register(roaming(options.Workers == 3, got)), w.apply, func(o *Options) {
				o.MaxRounds, o.WakeTimes, o.StartOnWake = rounds, wakeTimes, true
			})
			for v := range got {
				if !slices.Equal(want[v], got[v]) {
					t.Fatalf("%s, %+v, station %d:\n%.2000s", w.name, options, v, cmp.Diff(want[v], got[v]))
				}
			}
		}
	}
}

// plainly checks each traced round against the world's own.
func (w world) plainly(t *testing.T) func(*Options) {
	air := w.open(nil)
	return func(o *Options) {
		also := o.Trace
		o.Trace = func(r TracedRound) error {
			air.goTo(r.Round)
			var senders []plainSender
			for _, v := range r.Sent {
				if senders = append(senders, plainSender{v, 0, w.power(v)}); !air.roster.Runs(v) {
					t.Fatalf("%s: station %d sends in round %d, and has stopped", w.name, v, r.Round)
				}
			}
			var want []kernel.Reception
			for v := range w.points.Len() {
				if air.roster.Runs(v) && !slices.Contains(r.Sent, v) {
					if heard, _ := air.listen(v, 0, senders); heard >= 0 {
						want = append(want, kernel.Reception{Receiver: v, Sender: heard})
					}
				}
			}
			if !slices.Equal(want, r.Heard) || !slices.Equal(air.jamming, r.Jamming) {
				t.Fatalf("%s, round %d: heard %v with the jammers %v, want %v with %v", w.name, r.Round, r.Heard, r.Jamming, want, air.jamming)
			}
			if also != nil {
				return also(r)
			}
			return nil
		}
	}
}

func TestEveryProtocolPlaysThePlainRoundsWhateverChanges(t *testing.T) {
	for i, name := range builtIn {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			brief := func(o *Options) {
				o.MaxRounds, o.Wake, o.MaxInput, o.DiameterBound = heavy.Size[int64](2500, 10000), "one", 3, 2
				if !lookup(name).colors {
					o.MaxRounds /= 10
				}
			}
			events := int64(150)
			if lookup(name).colors {
				events = 1500
			}
			all := worlds(t, 130, events)
			for _, w := range heavy.Size([]world{all[i%2], all[2+i%6]}, all) {
				want := play(t, networkUnder(t, w.points, w.model, oneWorker), name, quick, brief, w.apply, w.plainly(t))
				for _, options := range []kernel.Options{oneWorker, {Workers: 3}, {Workers: 1, Reference: true}}[:heavy.Size(2, 3)] {
					if diff := cmp.Diff(want, play(t, networkUnder(t, w.points, w.model, options), name, quick, brief, w.apply)); diff != "" {
						t.Errorf("%s, %+v: the shortcuts change the outcome:\n%.2000s", w.name, options, diff)
					}
				}
			}
		})
	}
}

func recordEvents(events map[int64][]Event) func(*Options) {
	return func(o *Options) { o.OnEvent = func(e Event) { events[e.Round] = append(events[e.Round], e) } }
}

func TestABroadcastEndsOnceAllThatRunHaveIt(t *testing.T) {
	const n = 130
	successes := 0
	for _, name := range append([]string{"sbroadcast", "nosbroadcast", "wakeup"}, baselines...) {
		for _, w := range worlds(t, n, 600)[:2] {
			w.changes.Events = append(slices.Clip(w.changes.Events), Event{0, 20, false}, Event{0, 40, true})
			trace, events := map[int64]TracedRound{}, map[int64][]Event{}
			got := play(t, networkUnder(t, w.points, w.model, oneWorker), name, quick, w.apply, record(trace), recordEvents(events), func(o *Options) {
				o.Source, o.MaxRounds, o.Wake = 0, 3000, "one"
			})
			lastStart, informed, runs := int64(0), slices.Repeat([]int64{Never}, n), slices.Repeat([]bool{true}, n)
			for _, e := range slices.Concat(w.changes.Events, w.changes.Presence) {
				if e.Start {
					lastStart = max(lastStart, e.Round)
				}
			}
			informed[0] = 0
			done := false
			for round := int64(0); round <= got.Rounds; round++ {
				if done {
					t.Fatalf("%s, %s: done before round %d, and ended in %d", name, w.name, round, got.Rounds)
				}
				if r := trace[round]; r.Stage == "spread" {
					if slices.ContainsFunc(r.Sent, func(v int) bool { return informed[v] == Never }) {
						t.Fatalf("%s, %s: a station spreads in round %d what it does not have", name, w.name, round)
					}
					for _, h := range r.Heard {
						if informed[h.Receiver] == Never {
							informed[h.Receiver] = round
						}
					}
				}
				for _, e := range events[round] {
					if runs[e.Station] = e.Start; e.Start && e.Station == 0 && name != "wakeup" {
						informed[0] = round
					} else if e.Start {
						informed[e.Station] = Never
					}
				}
				done = round >= lastStart
				for v := range runs {
					done = done && (!runs[v] || informed[v] != Never)
				}
			}
			if done != got.Success || !slices.Equal(informed, got.Stations.InformedRound) || !slices.Equal(runs, got.Stations.Running) {
				t.Errorf("%s, %s: done is %v by the trace, but: %q\n%s", name, w.name, done, got.Failure, cmp.Diff(informed, got.Stations.InformedRound))
			}
			if done {
				successes++
			}
		}
	}
	if successes < 6 {
		t.Errorf("only %d runs succeeded", successes)
	}
}

func TestAStationThatStartsJoinsTheColoringAfresh(t *testing.T) {
	const n, logNu = 256, 8
	w, trace, events := worlds(t, n, 800)[0], map[int64]TracedRound{}, map[int64][]Event{}
	got := play(t, networkUnder(t, w.points, w.model, oneWorker), "coloring", quick, w.apply, record(trace), recordEvents(events))
	c, colors, round := got.Constants, make([]float64, n), int64(0)
	runs, active := slices.Repeat([]bool{true}, n), make([]bool, n)
	settle := func() {
		for _, e := range events[round] {
			runs[e.Station], active[e.Station], colors[e.Station] = e.Start, false, 0
		}
	}
	test := func(length, need float64) func(v int) bool {
		counts := make([]float64, n)
		for range int(math.Ceil(length * logNu)) {
			round++
			for _, v := range trace[round].Sent {
				if counts[v]++; !active[v] {
					t.Fatalf("station %d sends in round %d, and takes no part", v, round)
				}
			}
			for _, r := range trace[round].Heard {
				counts[r.Receiver]++
			}
			settle()
		}
		return func(v int) bool { return active[v] && counts[v] >= math.Ceil(need*logNu) }
	}
	settle()
	for p := c.C1 / (2 * n); p < c.PMax; p *= 2 {
		for range c.Repeats {
			for v := range active {
				active[v] = runs[v] && colors[v] == 0
			}
			density, playoff := test(c.DensityLength, c.DensityNeed), test(c.PlayoffLength, c.PlayoffNeed)
			for v := range colors {
				if density(v) && playoff(v) {
					colors[v] = p
				}
			}
		}
	}
	for v := range colors {
		if colors[v] == 0 && runs[v] {
			colors[v] = 2 * c.PMax
		}
	}
	if !slices.Equal(colors, got.Stations.Color) || got.Audit.Colors < 2 || *got.Starts < 10 {
		t.Errorf("with %d starts and %d colors:\n%s", *got.Starts, got.Audit.Colors, cmp.Diff(colors, got.Stations.Color))
	}
}

var line = spatial.Points{X: []float64{0, 0.6, 1.2, 1.8}}

func withEvents(events ...Event) func(*Options) {
	return func(o *Options) { o.Source, o.Wake, o.MaxInput, o.Changes.Events = 0, "one", 3, events }
}

func TestSuccessCountsTheStationsThatRun(t *testing.T) {
	network := newNetwork(t, line, oneWorker)
	for _, name := range builtIn {
		if got := play(t, network, name, withEvents(Event{3, 0, false})); !got.Success || got.Informed != 3 || *got.Judged != 3 || *got.Stops != 0 {
			t.Errorf("%s without the last station: %d informed; %s", name, got.Informed, got.Failure)
		}
		if got := play(t, network, name, func(o *Options) { o.Changes.StopRate = 1 }, withColoring); got.Success || *got.Running != 0 || *got.Stops != 4 {
			t.Errorf("%s succeeds although all stop after round 1", name)
		}
	}
	for _, name := range []string{"sbroadcast", "nosbroadcast", "wakeup", "decay"} {
		got := play(t, network, name, withEvents(Event{1, 0, false}), func(o *Options) { o.MaxRounds = 1e5 })
		if !strings.Contains(got.Failure, "2 of 3 running stations") || !slices.Equal(got.Culprits, []int{2, 3}) {
			t.Errorf("%s across a gap: %q", name, got.Failure)
		}
		// The last ones that lack the message stop, in whatever stage.
		if got = play(t, network, name, withColoring, withEvents(Event{1, 0, false}, Event{2, 5, false}, Event{3, 7, false})); !got.Success || got.Rounds != 7 {
			t.Errorf("%s ends in round %d: %s", name, got.Rounds, got.Failure)
		}
	}
}

func TestAFloodEndsOnceItIsCutOff(t *testing.T) {
	network := newNetwork(t, line, oneWorker)
	// The last station hears its neighbor up to this power of a jammer that is one range away.
	bearable := math.Pow(line.X[3]-line.X[2], -3) - 1
	jam := func(j kernel.Jammer) func(*Options) {
		j.At = spatial.Point{2.8}
		return func(o *Options) {
			o.Source, o.Changes.Jammers, o.AlohaP, o.MaxRounds = 0, []kernel.Jammer{j}, 2e-4, 1e7
		}
	}
	lastLink := func(o *Options) {
		o.Source, o.AlohaP, o.Changes.Events = 2, 1e-5, []Event{{0, 0, false}, {1, 0, false}}
	}
	for _, name := range baselines {
		got := play(t, network, name, jam(kernel.Jammer{Power: bearable * 1.001, Duty: 1}))
		if !strings.Contains(got.Failure, "cut off") || !slices.Equal(got.Culprits, []int{3}) || got.Rounds > 1e6 {
			t.Errorf("%s ends in round %d: %q", name, got.Rounds, got.Failure)
		}
	}
	for name, changes := range map[string][]func(*Options){
		"a jammer just weak enough": {jam(kernel.Jammer{Power: bearable * (1 - 1e-12), Duty: 1}), lastLink},
		"a jammer that pauses":      {jam(kernel.Jammer{Power: 100, Duty: 0.9})},
		"another channel's jammer":  {jam(kernel.Jammer{Power: 100, Duty: 1, Channel: 1})},
		"a relay that comes back":   {jam(kernel.Jammer{Power: 1}), withEvents(Event{1, 1e5, true})},
		"a giant":                   {jam(kernel.Jammer{Power: 1}), withEvents(Event{1, 0, false}), withPowers([]float64{2, 1, 1, 1})},
	} {
		if got := play(t, network, "aloha", changes...); !got.Success || got.Rounds < 2048 {
			t.Errorf("with %s, round %d ends the run: %q", name, got.Rounds, got.Failure)
		}
	}
}

func TestAFloodIsCutOffWhereThePathsEnd(t *testing.T) {
	for gap, reached := range map[float64]bool{1: true, 1.5: false} {
		apart := spatial.Points{X: []float64{0, gap + 8}}
		got := play(t, newNetwork(t, apart, oneWorker), "aloha", func(o *Options) { o.Changes.Paths, o.AlohaP = closeIn{apart, 4}, 1e-5 })
		if got.Success != reached || (got.Rounds == 1024) == reached {
			t.Errorf("with a gap of %g, round %d ends the run: %q", gap, got.Rounds, got.Failure)
		}
	}
}

func TestALongerScheduleIsHintedOnlyWhereItCanHelp(t *testing.T) {
	network := newNetwork(t, line, oneWorker)
	for name, c := range map[string]struct {
		changes Changes
		helps   bool
	}{
		"all stop":         {Changes{StopRate: 1}, false},
		"the source stops": {Changes{Events: []Event{{Station: 0}}}, false},
		"a jammer":         {Changes{Jammers: []kernel.Jammer{{Power: 1e9, Duty: 0.999999}}}, true},
	} {
		got := play(t, network, "sbroadcast", func(o *Options) { o.Changes = c.changes })
		if got.Success || (got.Hint != "") != c.helps || c.helps && !strings.Contains(got.Hint, "lengthens") {
			t.Errorf("%s: the failure %q has the hint %q", name, got.Failure, got.Hint)
		}
	}
}

func TestARunWaitsForPlannedStarts(t *testing.T) {
	network := newNetwork(t, line, oneWorker)
	for _, name := range []string{"sbroadcast", "nosbroadcast", "decay", "grid"} {
		if got := play(t, network, name, withEvents(Event{0, 1e9, true}), func(o *Options) { o.MaxRounds = 1e10 }); !got.Success || got.Stations.InformedRound[0] != 1e9 {
			t.Errorf("%s with a late source: %s", name, got.Failure)
		}
	}
	if got := play(t, network, "sbroadcast", withEvents(Event{3, 1e9, true})); !got.Success || !strings.Contains(got.Hint, "before the last start") {
		t.Errorf("a start after the schedule gives the hint %q: %s", got.Hint, got.Failure)
	}
	late := withEvents(Event{3, 5000, true})
	if got := play(t, network, "decay", late); !got.Success || got.Rounds <= 5000 {
		t.Errorf("decay ends in round %d: %s", got.Rounds, got.Failure)
	}
	if got := play(t, network, "decay", late, func(o *Options) { o.MaxRounds = 4999 }); !got.Success || got.Rounds > 1000 {
		t.Errorf("decay waits to round %d for a start past the limit", got.Rounds)
	}
}

func TestAWakingIsLostOnAStationThatDoesNotRun(t *testing.T) {
	network := newNetwork(t, line, oneWorker)
	for events, want := range map[*[]Event]bool{
		{{0, 5, false}, {0, 10, true}}: true, {{0, 5, false}, {0, 11, true}}: false, {{0, 0, true}, {0, 11, true}}: false,
	} {
		got := play(t, network, "wakeup", withEvents(*events...), func(o *Options) { o.WakeTimes = []int64{10, Never, Never, Never} })
		if got.Success != want || !want && got.Informed > 0 {
			t.Errorf("with the events %v, %d woke", *events, got.Informed)
		}
	}
}

func TestALeaderMustStillRun(t *testing.T) {
	network := newNetwork(t, line, oneWorker)
	whole := play(t, network, "leader", withEvents())
	if got := play(t, network, "leader", withEvents(Event{*whole.Leader, whole.Rounds, false})); !strings.Contains(got.Failure, "has stopped") {
		t.Errorf("the leader stops: %q", got.Failure)
	}
	other := (*whole.Leader + 1) % 4
	if got := play(t, network, "leader", withEvents(Event{other, 0, true}, Event{other, whole.Rounds - 1, true})); !slices.Equal(got.Culprits, []int{other}) {
		t.Errorf("a station starts afresh, and still decides: %q", got.Failure)
	}
}

// approach has the second of two stations come from 10 ranges away, at 0.25 a round.
type approach struct{ mobility.Paths }

func (approach) Len() int                     { return 2 }
func (approach) Next(round int64) int64       { return round + 1 }
func (approach) Drift(from, to int64) float64 { return float64(to-from) / 4 }

func (approach) At(round int64, into spatial.Points, from, to int) {
	for v := from; v < to; v++ {
		into.Set(v, spatial.Point{float64(v) * max(0.25, 10-float64(round-1)/4)})
	}
}

func TestMovementJoinsWhatWasApart(t *testing.T) {
	network := newNetwork(t, spatial.Points{X: []float64{0, 10}}, oneWorker)
	moving := func(o *Options) { o.Changes.Paths, o.AlohaP = approach{}, 1 }
	if got := play(t, network, "aloha", moving); !got.Success || got.Rounds != 37 || *got.Judged != 2 || got.Outside != "movement" {
		t.Errorf("aloha ends in round %d with %d judged: %s", got.Rounds, *got.Judged, got.Failure)
	}
	if got := play(t, network, "grid", moving); !got.Success {
		t.Error(got.Failure)
	}
	met := play(t, network, register(Handlers[token, token]{
		Start:   func(s *flooder) { s.Send(1, token{}) },
		Observe: func(r *Review[token], _ TracedRound) bool { return len(r.Neighbors(0)) == 1 && r.Distance(0, 1) == 0.5 },
	}), moving, func(o *Options) { o.MaxRounds = 100 })
	if met.Rounds != 39 {
		t.Errorf("the observer sees them as neighbors in round %d", met.Rounds)
	}
}

func TestPathsThatWrapUnderAMetricThatDoesNot(t *testing.T) {
	points, inMeters := spatial.NewPoints(3000, 1), spatial.NewPoints(3000, 1)
	for v := range points.X {
		points.X[v], inMeters.X[v] = float64(v)/32, float64(v)/8
	}
	var runs [2]*Outcome
	for i, reference := range []bool{false, true} {
		paths, err := mobility.Direction(inMeters, mobility.Spec{Speed: mobility.Interval{Low: 0.04, High: 0.04}, Period: spatial.Point{375}})
		if err != nil {
			t.Fatal(err)
		}
		runs[i] = play(t, newNetwork(t, points, kernel.Options{Workers: 1, Reference: reference}), "aloha", func(o *Options) {
			o.Changes.Paths, o.AlohaP, o.MaxRounds = mobility.Every(2, mobility.InUnits(4, paths)), 0.02, 150
		})
	}
	if runs[0].Transmissions != runs[1].Transmissions || runs[0].Rounds != runs[1].Rounds {
		t.Errorf("%d transmissions in %d rounds, and the reference has %d in %d", runs[0].Transmissions, runs[0].Rounds, runs[1].Transmissions, runs[1].Rounds)
	}
}

// closeIn has two stations on a line each make one step towards the other, after round 1.
type closeIn struct {
	spatial.Points
	step float64
}

func (c closeIn) Drift(from, to int64) float64 { return c.step }
func (closeIn) Next(round int64) int64 {
	return map[bool]int64{true: 2, false: math.MaxInt64}[round < 2]
}

func (c closeIn) At(round int64, into spatial.Points, from, to int) {
	for v := from; v < to; v++ {
		if into.X[v] = c.X[v]; round > 1 {
			into.X[v] += c.step * float64(1-2*v)
		}
	}
}

// Each needs the other's transmissions to pass a test, and they come just within range.
func TestATestFollowsStationsThatMeet(t *testing.T) {
	for _, step := range []float64{1, 100} {
		apart := spatial.Points{X: []float64{0, 1 + 2*step}}
		got := play(t, newNetwork(t, apart, oneWorker), "coloring", func(o *Options) {
			o.Constants = Constants{C1: 1, PMax: 0.3, PlayoffBoost: 1, Repeats: 1, DensityLength: 1000, DensityNeed: 350, PlayoffLength: 1000, PlayoffNeed: 350}
			o.Changes.Paths = closeIn{apart, step}
		})
		if *got.Quitters != 2 || got.Audit.Lemma1Max != 0.5 {
			t.Errorf("after a step of %g, %d stations quit, and the audit finds a total of %g", step, *got.Quitters, got.Audit.Lemma1Max)
		}
	}
}

func TestAJammerAloneWakesAStation(t *testing.T) {
	jammers := []kernel.Jammer{{At: spatial.Point{0.25}, Power: 1, Duty: 0.01}}
	got := play(t, newNetwork(t, pair, oneWorker), register(Handlers[token, token]{
		Start: func(s *flooder) { s.SetThreshold(1) },
		Sense: func(s *flooder, _ int) { s.Finish() },
	}), func(o *Options) { o.Changes.Jammers = jammers })
	air := world{points: pair, changes: Changes{Jammers: jammers}}.open(nil)
	for air.jamming == nil {
		air.goTo(air.round + 1)
	}
	if !got.Success || got.Rounds != air.round {
		t.Errorf("the run ends in round %d, and the jammer first sends in %d: %s", got.Rounds, air.round, got.Failure)
	}
}

func TestARestartOpensAWholeWindow(t *testing.T) {
	network := newNetwork(t, line, oneWorker)
	window := play(t, network, "sbroadcast").Window
	var last int64
	got := play(t, network, "sbroadcast", withEvents(Event{2, 0, false}, Event{1, 0, true}, Event{1, window / 2, true}), func(o *Options) {
		o.Trace = func(r TracedRound) error {
			if slices.Contains(r.Sent, 1) {
				last = r.Round
			}
			return nil
		}
	})
	if again := got.Stations.InformedRound[1]; again <= window/2 || got.Rounds != again+window || last < again+window*3/4 {
		t.Errorf("informed again in round %d, it sends up to %d of %d; a window is %d", again, last, got.Rounds, window)
	}
}

func TestAJudgeSeesOnlyStationsThatRun(t *testing.T) {
	var seen string
	play(t, newNetwork(t, line, oneWorker), register(Handlers[token, token]{
		Judge: func(r *Review[token]) { seen = fmt.Sprint(slices.Collect(r.Stations()), r.Neighbors(1), r.Runs(2)) },
	}), withEvents(Event{2, 0, false}))
	if seen != "[0 1 3] [0] false" {
		t.Errorf("the judge saw %s", seen)
	}
}

func TestBadChangesAreRefused(t *testing.T) {
	network := newNetwork(t, line, oneWorker)
	for want, c := range map[string]Changes{
		"--stop-rate": {StopRate: 2}, "--start-rate": {StartRate: math.NaN()}, "2 paths": {Paths: approach{}},
		"station 4": {Events: []Event{{4, 1, false}}}, "round -1": {Presence: []Event{{0, -1, true}}},
		"power 0": {Jammers: []kernel.Jammer{{}}}, "duty": {Jammers: []kernel.Jammer{{Power: 1, Duty: 2}}},
		"no position": {Jammers: []kernel.Jammer{{At: spatial.Point{math.NaN()}}}}, "channel -2": {Jammers: []kernel.Jammer{{Power: 1, Channel: -2}}},
	} {
		o := DefaultOptions()
		o.Changes = c
		if _, err := network.Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	o := DefaultOptions()
	o.Protocol = register(Handlers[token, token]{Start: func(s *flooder) { s.SetChannel(-1) }})
	if _, err := network.Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), "channel -1") {
		t.Errorf("a negative channel gives %v", err)
	}
}
