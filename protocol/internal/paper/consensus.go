package paper

import (
	"fmt"
	"math"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
)

// Consensus has all stations decide the smallest input.
func Consensus(r *runner.Run) {
	most, inputs := runner.Value{Low: r.Options.MaxInput}, make([]runner.Value, r.Slots)
	draws := random.New(r.Seed, "input")
	for i, v := range r.Everyone {
		if r.Options.Inputs != nil {
			inputs[v].Low = r.Options.Inputs[i]
		} else {
			inputs[v] = runner.DrawValue(&draws, most)
		}
	}
	agree(r, inputs, most.BitLen(), r.Options.Wake, r.Options.WakeTimes)
}

// agree wakes the stations and then finds the smallest input, a bit at a time. A station that starts
// afresh after the last coloring has begun has no color, and cannot decide.
func agree(r *runner.Run, inputs []runner.Value, bits int, adversary string, wakeTimes []int64) {
	// One phase more than wakeup has, so that the last to wake are in the last coloring.
	phases := r.Diameter + 1
	signal := r.NewNews()
	r.NewAdversary(adversary, wakeTimes, int64(phases)*r.Phase()).NextSlot(signal)
	colors := playPhases(signal, 0, phases, math.MaxInt, playToTheEnd)
	signal.Release()
	if r.Err == nil && wakeTimes != nil && r.Roster == nil && signal.Missing == r.Reachable {
		r.Err = usage.Errorf("consensus begins with the first waking, which is outside the source's component; choose a --source that wakes first")
	}
	if colors == nil {
		colors = make([]float64, r.Slots)
	}

	r.Watch(func(v int32, start bool) {
		if start {
			signal.HeardAt[v] = runner.Never
		}
	})

	prefix := make([]runner.Value, r.Slots) // each station's own belief
	raisers := huge.Make[int32](r.N)
	defer huge.Release(raisers)
	for bit := bits - 1; bit >= 0 && r.Err == nil; bit-- {
		raisers = raisers[:0]
		for _, v := range r.Everyone {
			if colors[v] > 0 && inputs[v].From(bit) == prefix[v] { // the prefix, followed by 0
				raisers = append(raisers, v)
			}
		}
		zero := alertAll(r, raisers, colors)
		for v := range prefix {
			if !zero.Has(int32(v)) {
				prefix[v] = prefix[v].WithBit(bit)
			}
		}
		zero.Release()
		huge.Release(zero.HeardAt)
	}

	decided := make([]bool, r.Slots)
	for v, color := range colors {
		decided[v] = color > 0 && r.Err == nil && r.Runs(int32(v))
	}
	r.Table = runner.Table{Color: colors, InformedRound: signal.HeardAt, Input: inputs, Decision: prefix, Decided: decided}
	r.Out.InputBits = bits
	for _, v := range r.Running(r.Everyone) {
		if signal.HeardAt[v] != runner.Never {
			r.Out.Informed++
		}
	}
	judgeAgreement(r)
}

// judgeAgreement wants the component's smallest input. A smaller one that crossed over from another
// component, or is that of a station that has stopped, will do, if all agree on it.
func judgeAgreement(r *runner.Run) {
	s, witness := &r.Table, r.Witness()
	want := s.Input[witness]
	for v := range r.Judged() {
		if s.Input[v].Compare(want) < 0 {
			want = s.Input[v]
		}
	}
	for _, v := range r.Everyone {
		if input := s.Input[v]; input == s.Decision[witness] && input.Compare(want) < 0 {
			want = input
		}
	}
	blameUndecided(r)
	r.Blame(fmt.Sprintf("did not decide the smallest input, %s", want), func(v int32) bool { return s.Decision[v] != want })
}
