package runner

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Stations mostly set a timer when theirs has run out. Odd requests are rare, as the first replaced timer
// ends the shortcut for the others.
func TestTimersRunOutAsInAPlainTable(t *testing.T) {
	const stations = 150
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		timers, want, oddity := timers{slots: stations}, map[int32]int64{}, 2<<rng.IntN(12)
		for now := range int64(60) {
			expired := timers.due(now)
			var due []int32
			for v := range int32(stations) {
				if round, running := want[v]; running && round == now {
					due = append(due, v)
					delete(want, v)
				}
			}
			if got := slices.Sorted(slices.Values(expired)); !slices.Equal(got, due) {
				t.Fatalf("seed %d, round %d: due are %v, want %v", seed, now, got, due)
			}
			for some := range slices.Chunk(expired, 1+rng.IntN(20)) {
				var asked batches[int64]
				for _, v := range some {
					for rounds, times := int64(2), 1-rng.IntN(30)/29+rng.IntN(oddity)/(oddity-1); times > 0; times-- {
						if rng.IntN(8) == 0 {
							rounds = rng.Int64N(4)
						}
						ask(&asked, want, v, now, rounds)
					}
				}
				timers.apply(some, &asked, now)
			}
			var asked batches[int64]
			for v := range int32(stations) { // as on hearing
				if _, running := want[v]; !running && rng.IntN(4) == 0 || rng.IntN(8*oddity) == 0 {
					ask(&asked, want, v, now, 1+rng.Int64N(3))
				}
			}
			if timers.apply(nil, &asked, now); timers.running != len(want) {
				t.Fatalf("seed %d, round %d: %d timers run, want %d", seed, now, timers.running, len(want))
			}
		}
	}
}

func ask(asked *batches[int64], table map[int32]int64, v int32, now, rounds int64) {
	asked.add(v, rounds)
	if delete(table, v); rounds > 0 {
		table[v] = now + rounds
	}
}
