package protocol

import (
	"fmt"
	"math"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
)

// consensus has all stations decide the smallest input.
func consensus(r *run) {
	most, inputs := Value{Low: r.options.MaxInput}, make([]Value, r.slots)
	draws := random.New(r.options.Seed, "input")
	for i, v := range r.everyone {
		if r.options.Inputs != nil {
			inputs[v].Low = r.options.Inputs[i]
		} else {
			inputs[v] = drawValue(&draws, most)
		}
	}
	r.agree(inputs, most.bitLen(), r.options.Wake, r.options.WakeTimes)
}

// agree wakes the stations and then finds the smallest input, a bit at a time.
func (r *run) agree(inputs []Value, bits int, adversary string, wakeTimes []int64) {
	// One phase more than wakeup has, so that the last to wake are in the last coloring.
	phases := r.diameter + 1
	signal := r.newNews()
	r.newAdversary(adversary, wakeTimes, int64(phases)*r.phase()).nextSlot(signal)
	colors := signal.phases(0, phases, math.MaxInt, playToTheEnd)
	if r.Err == nil && wakeTimes != nil && signal.missing == r.measures.Reachable {
		r.Err = usage.Errorf("consensus begins with the first waking, which is outside the source's component; choose a --source that wakes first")
	}
	if colors == nil {
		colors = make([]float64, r.slots)
	}

	prefix := make([]Value, r.slots) // each station's own belief
	for bit := bits - 1; bit >= 0 && r.Err == nil; bit-- {
		var raisers []int32
		for _, v := range r.everyone {
			if colors[v] > 0 && inputs[v].from(bit) == prefix[v] { // the prefix, followed by 0
				raisers = append(raisers, v)
			}
		}
		zero := r.alertAll(raisers, colors)
		for v := range prefix {
			if !zero.has(int32(v)) {
				prefix[v] = prefix[v].withBit(bit)
			}
		}
	}

	decided := make([]bool, r.slots)
	for v, color := range colors {
		decided[v] = color > 0 && r.Err == nil
	}
	r.table = StationTable{Color: colors, InformedRound: signal.heardAt, Input: inputs, Decision: prefix, Decided: decided}
	r.out.Informed, r.out.InputBits = len(signal.holders), bits
	r.judgeAgreement()
}

// judgeAgreement wants the component's smallest input. A smaller one that crossed over from another
// component will do, if all agree on it.
func (r *run) judgeAgreement() {
	s := &r.table
	want := s.Input[r.source]
	for v := range r.judged() {
		if s.Input[v].compare(want) < 0 {
			want = s.Input[v]
		}
	}
	for _, v := range r.everyone {
		if input := s.Input[v]; input == s.Decision[r.source] && input.compare(want) < 0 {
			want = input
		}
	}
	r.blameUndecided()
	r.blame(fmt.Sprintf("did not decide the smallest input, %s", want), func(v int32) bool { return s.Decision[v] != want })
}
