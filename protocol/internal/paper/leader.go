package paper

import (
	"fmt"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Leader elects the station with the smallest of ids drawn from 1..ν³.
func Leader(r *runner.Run) {
	most, ids := runner.Cube(uint64(r.Nu)), make([]runner.Value, r.Slots)
	draws := random.New(r.Seed, "id")
	for _, v := range r.Everyone {
		for ids[v] == (runner.Value{}) {
			ids[v] = runner.DrawValue(&draws, most)
		}
	}
	agree(r, ids, most.BitLen(), "all", nil)
	if r.Out.Failure == "" && r.Reachable > 0 {
		judgeLeader(r)
	}
}

func judgeLeader(r *runner.Run) {
	var leaders []int
	for i, v := range r.Everyone {
		if id := r.Table.Input[v]; id == *r.Out.Decision && r.Table.Decision[v] == id && r.Table.Decided[v] {
			leaders = append(leaders, i)
		}
	}
	// The winner may be outside the source's component, but a namesake there is no rival.
	if inside := slices.DeleteFunc(slices.Clone(leaders), func(i int) bool { return !r.IsJudged(r.Everyone[i]) }); len(inside) > 0 {
		leaders = inside
	}
	if len(leaders) == 0 {
		r.Out.Failure = fmt.Sprintf("the station with the elected id, %s, has stopped or started afresh", r.Out.Decision)
		return
	}
	if len(leaders) == 1 {
		r.Out.Leader = &leaders[0]
		return
	}
	r.Out.Failure = fmt.Sprintf("%d stations drew the smallest id, %s, and each takes itself for the leader", len(leaders), r.Out.Decision)
	r.Out.Culprits = leaders
}
