package protocol

import (
	"slices"
)

// Handlers is a protocol, written from one station's point of view. State is what a station
// remembers and Message what it sends. Any handler may be nil.
//
// Handlers run between rounds, one at a time unless they are Parallel: first Hear, then Sense, Sent and
// Timer. What they change holds from the next round on. The run ends in the round in which the last
// station of the source's component calls Finish, or when nobody sends and no timer is set, or at the
// round limit, or when Observe ends it. Without a Judge, only the first and the last are a success. With
// [Changes], the stations that run count, and the run waits for starts that are planned.
//
// A sweep plays several runs at once, so handlers keep their data in State, not in variables.
type Handlers[State, Message any] struct {
	// Start is called for each station before round 1. A station starts silent and listening. One that starts
	// later or afresh gets the call after that round's other handlers, with a zero State.
	Start func(s *Station[State, Message])
	// Hear is called for each listening station that heard in the round just played.
	Hear func(s *Station[State, Message], m Message)
	// Timer is called when a station's timer runs out.
	Timer func(s *Station[State, Message])
	// Rhythm multiplies every station's probability in a round by a factor between 0 and 1. Unlike
	// a timer in every round, it costs nothing for each station.
	Rhythm func(round int64, setup Setup) float64

	Parameters []Parameter

	// Sent is called for each station that sent in the round just played. It does not learn who heard.
	Sent func(s *Station[State, Message])
	// Judge is called after the last round, however the run ended, and alone decides its success.
	Judge func(r *Review[State])
	// Sourceless says that the task is every station's, in all components. The run then waits for all
	// of them to finish, and its summary and pictures show no source.
	Sourceless bool
	// Inputs are what each station knows of itself from the start.
	Inputs []Input
	// Outputs are what each station has computed in the end.
	Outputs []Output[State]
	// Counts names sums that a result has even if nobody called Count for them.
	Counts []string
	// Parallel promises that a handler changes nothing but its own station's State: no variable, and
	// nothing that a message points to. Those of different stations may then run at once, with the same
	// result on any number of workers.
	Parallel bool

	// Sense is called for each station that did not send in the round just played, and whose level
	// was at least the threshold that it gave to [Station.SetThreshold].
	Sense func(s *Station[State, Message], level int)
	// Levels lets handlers call [Station.Level]. Each of their calls then costs a measurement.
	Levels bool

	// Bound is the law that the rounds should stay within, such as "diameter*log(n)^2". The commands
	// verify and report judge it.
	Bound string

	// Observe watches the run from the judge's side. It gets the same rounds as Options.Trace: each in which
	// anybody sent, and no silent one, with the receptions of all stations, listening or not. It is called
	// after that round's handlers, never beside one, and ends the run in that round by returning true.
	//
	// Stations learn nothing through it, so it must not change what a state or a message points to. As with a
	// trace, each round is resolved for all stations, so they save no time by not listening.
	Observe func(r *Review[State], round TracedRound) (end bool)
}

// Output is a number for each station. It becomes a column of the station table, and a map in
// pictures and replays.
type Output[State any] struct {
	// Name is lower-case letters, digits and '_', and none of id, x, y, z, color and informed_round.
	Name string
	// Value is called with each station's final state. NaN stands for no value.
	Value func(state *State) float64
}

// Outputs returns the names of a protocol's outputs.
func Outputs(protocol string) []string {
	if d := lookup(protocol); d != nil {
		return slices.Clone(d.outputs)
	}
	return nil
}
