package mobility

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

// Trace is recorded movement. A station goes straight and evenly from each of its waypoints to the next.
// It stands at its first until then, and at its last for ever. Two waypoints of one time are a jump.
type Trace struct {
	// Waypoints are those of station 0, then those of station 1, and so on. Times has the time of each,
	// and Ends says where each station's end.
	Waypoints spatial.Points
	Times     []float64
	Ends      []int
	// Start is the time of round 1.
	Start float64
	// Stays are the times in which the stations are there, by station and then in order. Without any,
	// all are always there.
	Stays []Stay
}

// Stay says that a station is there from one time until just before another, which may be +Inf.
type Stay struct {
	Station     int
	From, Until float64
}

// farFuture is a time in rounds that no run reaches, and that an int64 holds.
const farFuture = 1 << 62

// inRounds returns the rounds from Start to a time. One that rounding alone parts from a whole number
// is that number, so that with rounds of 0.1 the waypoint at 0.7 is met exactly.
func (t *Trace) inRounds(time, roundTime float64) float64 {
	rounds := (time - t.Start) / roundTime
	rounding := min(0x1p-50*max(math.Abs(time), math.Abs(t.Start))/roundTime, 0x1p-8)
	if whole := math.Round(rounds); math.Abs(rounds-whole) <= rounding {
		return whole
	}
	return rounds
}

// Round returns the first round that is not before a time, if each takes roundTime, or math.MaxInt64.
func (t *Trace) Round(time, roundTime float64) int64 { return roundFrom(t.inRounds(time, roundTime)) }

func roundFrom(time float64) int64 {
	if !(time < farFuture) {
		return math.MaxInt64
	}
	return int64(math.Ceil(max(time, 0))) + 1
}

func (t *Trace) validate(roundTime float64) error {
	if err := t.Waypoints.Validate(); err != nil {
		return err
	}
	if n := t.Waypoints.Len(); len(t.Times) != n || len(t.Ends) == 0 || t.Ends[len(t.Ends)-1] != n {
		return usage.Errorf("a trace needs a time and a station for each of its %d waypoints", n)
	}
	from := 0
	for station, end := range t.Ends {
		if end <= from || end > len(t.Times) || !slices.IsSorted(t.Times[from:end]) {
			return usage.Errorf("station %d of a trace needs waypoints in the order of time", station)
		}
		if last := t.Times[end-1]; !(roundTime > 0 && math.Abs(t.inRounds(t.Times[from], roundTime))+math.Abs(t.inRounds(last, roundTime)) <= math.MaxFloat64) {
			return usage.Errorf("--round-time %g cannot count the rounds from the time %g to %g", roundTime, t.Start, last)
		}
		from = end
	}
	return nil
}

// Paths plays the trace, with roundTime of its time in each round. They keep the trace, which must not
// change, and take memory in proportion to its waypoints.
func (t *Trace) Paths(roundTime float64) (Paths, error) {
	if err := t.validate(roundTime); err != nil {
		return nil, err
	}
	p := &played{trace: t, times: make([]float64, len(t.Times))}
	for i, time := range t.Times {
		p.times[i] = t.inRounds(time, roundTime)
	}
	p.stretches = newStretches(len(t.Ends), Spec{}.boxAround(t.Waypoints), false, p.stretchAt)
	p.survey()
	return p, nil
}

// played are the paths of a trace. Their times are in rounds.
type played struct {
	stretches
	trace   *Trace
	times   []float64
	moves   []Interval // in which some station moves or jumps; in order, and apart
	jumps   []float64  // in order
	fastest float64
}

func (p *played) waypointsOf(station int) (from, to int) {
	if station > 0 {
		from = p.trace.Ends[station-1]
	}
	return from, p.trace.Ends[station]
}

// after returns the stretch from a waypoint to the next. One that is too short to have a speed is a jump.
func (p *played) after(i int) (s stretch, jumps bool) {
	s = stretch{begin: p.times[i], end: p.times[i+1], origin: p.trace.Waypoints.At(i)}
	next := p.trace.Waypoints.At(i + 1)
	if s.end-s.begin < 1e-100 || next == s.origin {
		return s, next != s.origin
	}
	for a, x := range next {
		s.velocity[a] = (x - s.origin[a]) / (s.end - s.begin)
	}
	return s, false
}

func (p *played) stretchAt(station int, now float64) stretch {
	from, to := p.waypointsOf(station)
	switch next := from + sort.Search(to-from, func(i int) bool { return p.times[from+i] > now }); next {
	case from:
		return stretch{end: p.times[from], origin: p.trace.Waypoints.At(from)}
	case to:
		return stretch{begin: p.times[to-1], end: math.Inf(1), origin: p.trace.Waypoints.At(to - 1)}
	default:
		s, _ := p.after(next - 1)
		return s
	}
}

// survey finds when and how fast the stations move.
func (p *played) survey() {
	for station := range p.trace.Ends {
		from, to := p.waypointsOf(station)
		for i := from; i < to-1; i++ {
			s, jumps := p.after(i)
			if jumps {
				p.jumps = append(p.jumps, s.end)
			} else if s.velocity == (spatial.Point{}) {
				continue
			}
			p.fastest, p.moves = max(p.fastest, length(s.velocity)), join(p.moves, Interval{s.begin, s.end})
		}
	}
	slices.Sort(p.jumps)
	slices.SortFunc(p.moves, func(a, b Interval) int { return cmp.Compare(a.Low, b.Low) })
	var apart []Interval
	for _, move := range p.moves {
		apart = join(apart, move)
	}
	p.moves = apart
}

// join appends an interval, or widens the last if it begins within that.
func join(list []Interval, v Interval) []Interval {
	if last := len(list) - 1; last >= 0 && list[last].Low <= v.Low && v.Low <= list[last].High {
		list[last].High = max(list[last].High, v.High)
		return list
	}
	return append(list, v)
}

func (p *played) Next(round int64) int64 {
	i := sort.Search(len(p.moves), func(i int) bool { return p.moves[i].High > float64(round-1) })
	if i == len(p.moves) || round == math.MaxInt64 {
		return math.MaxInt64
	}
	return max(round+1, roundFrom(p.moves[i].Low))
}

func (p *played) Drift(from, to int64) float64 {
	if p.Next(from) > to {
		return 0
	}
	if i := sort.Search(len(p.jumps), func(i int) bool { return p.jumps[i] > float64(from-1) }); i < len(p.jumps) && p.jumps[i] <= float64(to-1) {
		return math.Inf(1)
	}
	return p.fastest * float64(to-from)
}
