// Package walk is the contract between those who ask a round's question and the methods that answer it.
// A [Walk] takes a [Round] and leaves [Answers], all in terms of the index's slots.
//
// The simplest walk is here too: [Pairwise] puts every sender and listener to the rule.
package walk

import (
	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// Network is what stays the same from round to round, or until a Refit.
type Network struct {
	kd.Space
	Law  rule.Law
	Pool *pool.Pool
}

// Walk is one method of answering rounds on a network. All give the reference's answers. A walk has
// memory for each of the pool's workers, so calls for different workers may overlap.
type Walk interface {
	// Take prepares a round that has senders, in a worker's memory. A team may help, unless it is nil.
	// Take returns nil if the round is beyond this walk.
	Take(worker int, round Round, team *Team) Plan
	// Refit follows an index that has changed in place, between rounds. The walk must still suit it.
	Refit()
	Path() Path
	// Stats returns the counts of all rounds so far.
	Stats() Stats
}

// Plan is a prepared round. It is valid until the worker that took it takes another.
type Plan interface {
	// Join turns a worker to this round. Any number may join.
	Join(worker int)
	// Answer has a worker that has joined add the answers under a node, in the order of their tiles.
	Answer(worker int, node int32, answers *Answers)
}

// Team is all workers, with tasks for them: nodes that hold each station once, in the order of their tiles.
type Team struct {
	Pool  *pool.Pool
	Tasks []int32
}

// Path is a walk's name in the output: Fast is fieldwalk, Slow is ballwalk, and Reference is Pairwise.
type Path int

// The paths, from the fastest to the slowest.
const (
	Fast Path = iota
	Slow
	Reference
)

func (p Path) String() string { return [...]string{"fast", "slow", "reference"}[p] }

// Stats counts the listeners that reached each stage, and the work done for them.
type Stats struct {
	Near      int64 // the field walk's first stage
	Climb     int64 // its second
	Refine    int64 // its third
	Retries   int64 // further tries in the third, which may be several for a listener
	Opened    int64 // the ball walk's listeners that opened balls by themselves
	Reference int64 // those that either walk left unsure to the end

	// A term is what one sender, group or ball brings to one place. The reference's terms are not counted.
	VectorTerms, ScalarTerms int64
}

// Add adds other counts.
func (s *Stats) Add(more Stats) {
	s.Near += more.Near
	s.Climb += more.Climb
	s.Refine += more.Refine
	s.Retries += more.Retries
	s.Opened += more.Opened
	s.Reference += more.Reference
	s.VectorTerms += more.VectorTerms
	s.ScalarTerms += more.ScalarTerms
}
