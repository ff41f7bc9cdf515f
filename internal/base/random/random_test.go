package random

import (
	"math"
	"testing"
)

// within reports whether a count is within 4.5 standard deviations of a binomial's mean.
func within(count, trials int, p float64) bool {
	return math.Abs(float64(count)-float64(trials)*p) <= 4.5*math.Sqrt(float64(trials)*p*(1-p))
}

func TestCoinTreatsCandidatesAlikeAndApart(t *testing.T) {
	const rounds, from, to = 100_000, 5, 25
	for _, p := range []float64{0, 0.001, 0.1, 0.5, 0.97, 1} {
		var counts [to]int
		neighbors := 0
		for round := range uint64(rounds) {
			heads := NewCoin(p).Heads(nil, New(1, "test").With(round), from, to)
			for _, candidate := range heads {
				counts[candidate]++
			}
			if len(heads) > 1 && heads[1] == from+1 {
				neighbors++
			}
		}
		for candidate, count := range counts {
			if candidate < from && count > 0 || candidate >= from && !within(count, rounds, p) {
				t.Errorf("p = %g: candidate %d had heads %d times in %d", p, candidate, count, rounds)
			}
		}
		if !within(neighbors, rounds, p*p) {
			t.Errorf("p = %g: the first two both had heads %d times in %d", p, neighbors, rounds)
		}
	}
}

func TestDistributions(t *testing.T) {
	const trials = 200_000
	s := New(7, "test")
	for _, c := range []struct {
		name  string
		p     float64
		event func() bool
	}{
		{"Float64", 0.3, func() bool { return s.Float64() < 0.3 }},
		{"Below", 1. / 3, func() bool { return s.Below(3<<62) < 1<<62 }},
		{"Normal", 0.158655, func() bool { return s.Normal() > 1 }},
		{"InBall", 0.15625, func() bool { return s.InBall(3)[2] > 0.5 }},
	} {
		count := 0
		for range trials {
			if c.event() {
				count++
			}
		}
		if !within(count, trials, c.p) {
			t.Errorf("%s: %d in %d, want a share of %g", c.name, count, trials, c.p)
		}
	}
}

func TestKeysGiveDistinctStreams(t *testing.T) {
	seen := map[uint64]bool{}
	for key := range uint64(40 * 40 * 40) {
		s := New(key%40, "test").With(key / 40 % 40).With(key / 1600)
		seen[s.Uint64()], seen[s.Uint64()] = true, true
	}
	if len(seen) != 2*40*40*40 {
		t.Errorf("only %d values are distinct", len(seen))
	}
}
