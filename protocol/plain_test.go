package protocol

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/kernel/medium"
	"github.com/sinrsim/sinrsim/internal/kernel/roster"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/mobility"
)

// world is a network that changes, and a plain way to tell what happens in it: by station numbers, pair by pair.
type world struct {
	name    string
	points  spatial.Points
	model   kernel.Model
	powers  []float64
	speed   float64
	changes Changes // without Paths
}

// worlds returns some stations under each radio, with each kind of change alone and all together.
// Events fall within some rounds.
func worlds(t *testing.T, n int, rounds int64) (all []world) {
	points, rng := generate(t, "uniform", n, 1, 1).InUnits(0.6), rand.New(rand.NewPCG(2, 4))
	_, high := points.Bounds()
	failures := Changes{StopRate: 0.2 / float64(rounds), StartRate: 2 / float64(rounds)}
	for range n / 5 {
		failures.Events = append(failures.Events, Event{1 + rng.IntN(n/3), rng.Int64N(rounds), rng.IntN(2) == 0})
	}
	failures.Presence = []Event{{n - 1, rounds / 3, true}, {n - 2, 0, true}, {n - 2, rounds / 2, false}}
	jammers := []kernel.Jammer{
		{At: spatial.Point{0.5, 0.5}, Power: 2, Duty: 0.3, Channel: kernel.EveryChannel},
		{At: spatial.Point{high[0] / 2, high[1] / 2}, Power: 0.1, Duty: 1, Channel: 1},
	}
	both, model := failures, kernel.DefaultModel()
	both.Jammers = jammers
	fading, torus, manhattan := model, model, model
	fading.Fading, torus.Metric, manhattan.Metric = kernel.Rayleigh, spatial.Torus{Period: spatial.Point{high[0] + 0.1, high[1] + 0.1}}, spatial.Manhattan{}
	torus.Fading, torus.Alpha = kernel.Rayleigh, 3.5
	return []world{
		{"all changes", points, model, nil, 0.02, both},
		{"failures", points, model, nil, 0, failures},
		{"jammers", points, model, nil, 0, Changes{Jammers: jammers}},
		{"movement", points, model, nil, 0.002, Changes{}},
		{"powers", points, model, spreadPowers(n), 0.3, both},
		{"fading", points, fading, nil, 0.02, both},
		{"torus", points, torus, spreadPowers(n), 0.02, both},
		{"manhattan", points, manhattan, nil, 0.02, both},
	}
}

func (w world) paths() mobility.Paths {
	spec := mobility.Spec{Speed: mobility.Interval{Low: w.speed / 2, High: w.speed}, Pause: mobility.Interval{High: 5}, Seed: 3}
	if torus, ok := w.model.Metric.(spatial.Torus); ok {
		spec.Period = torus.Period
	}
	paths, err := mobility.Direction(w.points, spec)
	if err != nil {
		panic(err)
	}
	return paths
}

func (w world) apply(o *Options) {
	if o.Changes, o.Powers = w.changes, w.powers; w.speed > 0 {
		o.Changes.Paths = w.paths()
	}
}

// plainAir is a world in one round, under the default seed.
type plainAir struct {
	world
	round   int64
	at      spatial.Points
	ways    mobility.Paths
	roster  *roster.Roster
	jamming []int
}

func (w world) open(lateStarts []Event) *plainAir {
	c, n := w.changes, w.points.Len()
	plan := roster.Plan{Events: forRoster(c.Events), Presence: forRoster(c.Presence), Wakings: forRoster(lateStarts), StopRate: c.StopRate, StartRate: c.StartRate}
	a := &plainAir{world: w, at: spatial.NewPoints(n, w.points.Dim()), ways: w.paths(), roster: roster.New(plan, n, 1)}
	a.goTo(1)
	return a
}

func (a *plainAir) goTo(round int64) {
	a.round, a.jamming = round, nil
	a.ways.At(round, a.at, 0, a.at.Len())
	a.roster.GoTo(round)
	var jammers []medium.Jammer
	for _, j := range a.changes.Jammers {
		jammers = append(jammers, medium.Jammer(j))
	}
	for _, i := range medium.Jamming(nil, jammers, 1, round) {
		a.jamming = append(a.jamming, int(i))
	}
}

type plainSender struct {
	station, channel int
	power            float64
}

// listen returns whom a station hears on a channel, or -1, and its level.
func (a *plainAir) listen(v, channel int, senders []plainSender) (heard, level int) {
	m := a.model
	all := rule.Arrivals{Law: rule.Law{Alpha: m.Alpha, Beta: m.Beta, Metric: m.Metric, Fading: m.Fading == kernel.Rayleigh}}
	add := func(name int, at spatial.Point, power float64) {
		all.Slots, all.At, all.Powers = append(all.Slots, int32(name)), append(all.At, at), append(all.Powers, power)
	}
	for _, s := range senders {
		if s.channel == channel {
			add(s.station, a.at.At(s.station), s.power)
		}
	}
	for _, i := range a.jamming {
		if j := a.changes.Jammers[i]; j.Channel == kernel.EveryChannel || int(j.Channel) == channel {
			add(-1, j.At, j.Power)
		}
	}
	all.Measure(a.at.At(v))
	return int(all.Answer(rule.Query{Draw: rule.Draw(rule.Draws(1, a.round), int32(v))})), all.Level()
}

func (w world) power(v int) float64 {
	if w.powers == nil {
		return 1
	}
	return w.powers[v]
}

// controls are what a Station offers to a roamer.
type controls interface {
	ID() int
	Round() int64
	Input(string) float64
	Level() int
	Strength() float64
	Power() float64
	Send(float64, int)
	SendOnce(float64, int)
	Silence()
	Listen(bool)
	SetTimer(int64)
	SetChannel(int)
	SetPower(float64)
	SetThreshold(int)
}

// roam notes all that a station can learn, and lets a hash of that choose what it does. It sends with
// certainty or not at all, so a plain loop can play it.
func roam(s controls, state *uint64, notes [][]string, why string, value int) {
	note := fmt.Sprintf("round %d, %s %d: state %d, level %d, power %g, x %v", s.Round(), why, value, *state, s.Level(), s.Power(), s.Input("x"))
	if why == "hear" {
		note += fmt.Sprintf(", strength %.4f", s.Strength())
	}
	notes[s.ID()] = append(notes[s.ID()], note)
	rng := rand.New(rand.NewPCG(*state+uint64(s.Round())<<20, uint64(s.ID()<<20+value)))
	*state = rng.Uint64N(1 << 20)
	calm := s.Round()/40%2 == 1 // so that there are rounds with jammers alone, and with nothing
	switch choice := rng.IntN(24); {
	case choice == 0 && !calm:
		s.Send(1, s.ID())
	case choice == 1 && !calm:
		s.SendOnce(1, s.ID())
	case choice < 5:
		s.SetChannel(rng.IntN(3))
	case choice == 5:
		s.SetPower(0.5 + rng.Float64())
	case choice < 9:
		s.Listen(choice > 6)
	case choice == 9 && !calm:
		s.SetThreshold(3 + rng.IntN(12))
	case choice == 10 && s.Round()%80 < 50:
		s.SetThreshold(1)
	default:
		s.Silence()
		s.SetThreshold(0)
	}
	s.SetTimer(1 + rng.Int64N(8))
}

func roaming(parallel bool, notes [][]string) Handlers[uint64, int] {
	type station = Station[uint64, int]
	return Handlers[uint64, int]{
		Start:  func(s *station) { roam(s, s.State, notes, "start", 0) },
		Hear:   func(s *station, m int) { roam(s, s.State, notes, "hear", m) },
		Sense:  func(s *station, level int) { roam(s, s.State, notes, "sense", level) },
		Sent:   func(s *station) { roam(s, s.State, notes, "sent", 0) },
		Timer:  func(s *station) { roam(s, s.State, notes, "timer", 0) },
		Levels: true, Parallel: parallel, Inputs: []Input{{Name: "x"}},
	}
}

// plainStation has the controls without an engine.
type plainStation struct {
	plainSender
	air                       *plainAir
	state                     uint64
	round, timer              int64
	sends, once, deaf, asleep bool
	threshold, level          int
	strength                  float64
}

func (s *plainStation) ID() int                { return s.station }
func (s *plainStation) Round() int64           { return s.round }
func (s *plainStation) Input(string) float64   { return s.air.at.X[s.station] }
func (s *plainStation) Level() int             { return s.level }
func (s *plainStation) Strength() float64      { return s.strength }
func (s *plainStation) Power() float64         { return s.power }
func (s *plainStation) Send(float64, int)      { s.sends, s.once = true, false }
func (s *plainStation) SendOnce(float64, int)  { s.sends, s.once = true, true }
func (s *plainStation) Silence()               { s.sends, s.once = false, false }
func (s *plainStation) Listen(on bool)         { s.deaf = !on }
func (s *plainStation) SetTimer(rounds int64)  { s.timer = s.round + rounds }
func (s *plainStation) SetChannel(channel int) { s.channel = channel }
func (s *plainStation) SetPower(power float64) { s.power = power }
func (s *plainStation) SetThreshold(level int) { s.threshold = level }

// roamPlainly plays every round for every station, and returns their notes.
func (w world) roamPlainly(wakeTimes []int64, rounds int64) [][]string {
	var late []Event
	for v, after := range wakeTimes {
		if after > 0 {
			late = append(late, Event{v, after, true})
		}
	}
	air, notes, stations := w.open(late), make([][]string, len(wakeTimes)), make([]plainStation, len(wakeTimes))
	call := func(s *plainStation, why string, value int) { roam(s, &s.state, notes, why, value) }
	start := func(v int, round int64) {
		stations[v] = plainStation{plainSender: plainSender{v, 0, w.power(v)}, air: air, round: round, level: NoLevel, asleep: wakeTimes[v] == Never}
		if !stations[v].asleep {
			call(&stations[v], "start", 0)
		}
	}
	for v := range stations {
		if air.roster.Runs(v) {
			start(v, 0)
		}
	}
	for round := int64(1); round <= rounds; round++ {
		air.goTo(round)
		var senders []plainSender
		for v, s := range stations {
			if s.sends && air.roster.Runs(v) {
				senders = append(senders, s.plainSender)
			}
		}
		for v := range stations {
			s := &stations[v]
			if s.round, s.level = round, NoLevel; !air.roster.Runs(v) {
				continue
			}
			if s.sends {
				s.sends = !s.once
				call(s, "sent", 0)
			} else {
				heard, level := air.listen(v, s.channel, senders)
				hears, senses := heard >= 0 && !s.deaf, s.threshold > 0 && level >= s.threshold
				if hears && s.asleep {
					s.asleep = false
					call(s, "start", 0)
				}
				if s.level = level; hears {
					power := senders[slices.IndexFunc(senders, func(s plainSender) bool { return s.station == heard })].power
					s.strength = 10 * math.Log10(power*math.Pow(w.model.Metric.Distance(air.at.At(v), air.at.At(heard)), -w.model.Alpha))
					call(s, "hear", heard)
				}
				if senses {
					call(s, "sense", level)
				}
			}
			if s.timer == round {
				call(s, "timer", 0)
			}
		}
		if air.roster.Next() == round {
			for _, e := range air.roster.Step() {
				if e.Start {
					start(e.Station, round)
				}
			}
		}
	}
	return notes
}
