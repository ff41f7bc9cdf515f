package protocol

import (
	"fmt"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/random"
)

// leader elects the station with the smallest of ids drawn from 1..ν³.
func leader(r *run) {
	most, ids := cube(uint64(r.nu)), make([]Value, r.slots)
	draws := random.New(r.options.Seed, "id")
	for _, v := range r.everyone {
		for ids[v] == (Value{}) {
			ids[v] = drawValue(&draws, most)
		}
	}
	r.agree(ids, most.bitLen(), "all", nil)
	if r.out.Failure == "" {
		r.judgeLeader()
	}
}

func (r *run) judgeLeader() {
	var leaders []int
	for i, v := range r.everyone {
		if id := r.table.Input[v]; id == *r.out.Decision && r.table.Decision[v] == id {
			leaders = append(leaders, i)
		}
	}
	// The winner may be outside the source's component, but a namesake there is no rival.
	if inside := slices.DeleteFunc(slices.Clone(leaders), func(i int) bool { return !r.isJudged(r.everyone[i]) }); len(inside) > 0 {
		leaders = inside
	}
	if len(leaders) == 1 {
		r.out.Leader = &leaders[0]
		return
	}
	r.out.Failure = fmt.Sprintf("%d stations drew the smallest id, %s, and each takes itself for the leader", len(leaders), r.out.Decision)
	r.out.Culprits = leaders
}
