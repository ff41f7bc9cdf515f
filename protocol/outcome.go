package protocol

import (
	"math/big"
	"strconv"

	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Outcome is how a run went. Only the source's component has to succeed, unless the protocol is
// Sourceless or stations move. Of those, the stations that run at the end count.
type Outcome struct {
	Success bool `json:"success"`
	// Failure says in one sentence what went wrong, and Culprits are the stations that it speaks of.
	Failure  string `json:"failure"`
	Culprits []int  `json:"-"`

	// Informed counts the stations that got the message, woke, or finished their task. A message can
	// cross a gap longer than an edge, so some may be outside the source's component. None has stopped.
	Informed int `json:"informed"`
	// Rounds is the round in which the task was done or the run ended: the sum of the next three.
	Rounds         int64 `json:"rounds"`
	ColoringRounds int64 `json:"coloring_rounds"`
	SpreadRounds   int64 `json:"spread_rounds"`
	IdleRounds     int64 `json:"idle_rounds"`   // spent waiting for a slot to begin
	Transmissions  int64 `json:"transmissions"` // up to Rounds

	Nu            int64     `json:"nu"`
	DiameterBound int       `json:"diameter_bound"`
	Window        int64     `json:"window"`                // rounds for which a station spreads
	SlotRounds    int64     `json:"slot_rounds,omitempty"` // T of the wake-up or the alert
	FirstWake     *int64    `json:"first_wake,omitempty"`  // rounds played before any station woke
	InputBits     int       `json:"input_bits,omitempty"`
	Decision      *Value    `json:"decision,omitempty"` // the source's
	Leader        *int      `json:"-"`                  // the elected station
	Constants     Constants `json:"constants"`
	Audit         *Audit    `json:"-"`

	// A registered protocol's parameters, and the sums of what its stations gave to Count.
	Parameters map[string]float64 `json:"parameters,omitempty"`
	Counts     map[string]float64 `json:"counts,omitempty"`

	Stations StationTable `json:"-"`

	// Achieved is the reason that a protocol's judge gave for a success.
	Achieved    string `json:"achieved,omitempty"`
	DegreeBound int    `json:"degree_bound,omitempty"` // if the options gave one

	// ConstantSet and Quitters are for the paper's protocols. Quitters counts the stations that quit in
	// any coloring: with none, the run has not tested the coloring.
	ConstantSet string `json:"constant_set,omitempty"`
	Quitters    *int   `json:"quitters,omitempty"`
	// Hint says what may mend a failure, or a lemma that the audit found broken.
	Hint string `json:"hint,omitempty"`
	// RoundsSinceWake is Rounds less FirstWake, which is how the paper counts.
	RoundsSinceWake *int64 `json:"rounds_since_wake,omitempty"`
	// Stations do not know when the task is done, and go on to the end of their schedule. EndRounds and
	// EndTransmissions count up to there, if the run got there or Options.ToTheEnd asked for it.
	EndRounds        *int64 `json:"end_rounds,omitempty"`
	EndTransmissions *int64 `json:"end_transmissions,omitempty"`
	// AtLimit says that the round limit ended a run which its judge found a success.
	AtLimit bool `json:"at_limit,omitempty"`
	// Outside lists what the run had that the paper's model lacks, such as "fading, carrier sense".
	Outside string `json:"outside_model,omitempty"`

	// If stations move, stop or start, Judged counts those that had the task at the end. GraphRound is then 1:
	// the network's Measures, and the bounds that stations take from them, are of that round's positions, with
	// all stations, running or not.
	Judged     *int `json:"judged,omitempty"`
	GraphRound int  `json:"graph_round,omitempty"`
	// If stations can stop or start, Running counts those that run at the end. Stops and Starts count from round 1 on.
	Running *int   `json:"running,omitempty"`
	Stops   *int64 `json:"stops,omitempty"`
	Starts  *int64 `json:"starts,omitempty"`
}

// StationTable holds a value for each station. A slice is nil if the protocol has no such value.
type StationTable struct {
	Color         []float64 // from the last coloring that was kept; 0 for a station that has none
	InformedRound []int64   // 0 for the source; Never for a station that was not informed
	Input         []Value
	Decision      []Value
	Decided       []bool   // whether Decision holds one
	Outputs       []Column `json:",omitempty"` // of a registered protocol, in the order in which it declares them
	// Running says who runs at the end, if stations can stop or start. A stopped one keeps its last values.
	Running []bool `json:",omitempty"`
}

// Column is a named number for each station. NaN stands for no value.
type Column struct {
	Name   string
	Values []float64
}

// Audit holds what the paper's two lemmas bound, measured on the closed balls around every station
// that has a color. A unit ball centered elsewhere can hold more.
type Audit struct {
	Colors int `json:"colors"`
	// Lemma1Max is the largest total of one color within distance 1 of a station.
	Lemma1Max     float64 `json:"lemma1_max"`
	Lemma1Station int     `json:"-"`
	// Lemma2Min is the smallest, over stations, of the largest total of one color within ε/2.
	Lemma2Min     float64 `json:"lemma2_min"`
	Lemma2Station int     `json:"-"`
	// Lemma2Ratio is Lemma2Min over 2·p_max, the total of a lone station.
	Lemma2Ratio float64 `json:"lemma2_ratio"`
	// Holds says that Lemma1Max is at most 1 and Lemma2Ratio at least 1/4.
	Holds bool `json:"lemmas_hold"`
	// Outside is the outcome's. Unless it is empty, the paper does not claim the lemmas.
	Outside string `json:"outside_model,omitempty"`
}

// Value is a whole number of 128 bits: an input of consensus, or a leader's id, for which 64
// bits are too few from ν = 2,642,246 on.
type Value struct{ High, Low uint64 }

// String returns the number in decimal.
func (v Value) String() string { return runner.Value(v).String() }

// MarshalJSON writes the value as a number with all its digits.
func (v Value) MarshalJSON() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalJSON reads what MarshalJSON writes.
func (v *Value) UnmarshalJSON(text []byte) error {
	n, ok := new(big.Int).SetString(string(text), 10)
	if !ok || n.Sign() < 0 || n.BitLen() > 128 {
		return &strconv.NumError{Func: "Value", Num: string(text), Err: strconv.ErrSyntax}
	}
	v.Low = n.Uint64()
	v.High = n.Rsh(n, 64).Uint64()
	return nil
}
