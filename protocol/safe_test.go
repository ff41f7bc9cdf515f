package protocol

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

func safe(o *Options) { o.ConstantSet = SafeConstants }

func trapNetwork(t *testing.T, model kernel.Model, dim, n int, groups string) *Network {
	t.Helper()
	points, err := layout.Generate(layout.Spec{Kind: "trap", N: n, Dim: dim, Density: 1, Hops: 3, Epsilon: model.Epsilon, Groups: groups, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	network, err := NewNetwork(points, model, oneWorker)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(network.Close)
	return network
}

func TestSafeConstantsHoldWhereTheDefaultsBreak(t *testing.T) {
	for _, c := range []struct {
		lemma, groups string
		n, nu         int
	}{
		{"Lemma 2", "share=1,x=-0.153,r=0.0005 share=30,x=-0.99,r=0.0005", 6307, 8192},
		{"Lemma 1", "x=-0.99,copies=5", 3206, 4096},
	} {
		network := trapNetwork(t, kernel.DefaultModel(), 2, c.n, c.groups)
		broken := 0
		for seed := range uint64(5) {
			seeded := func(o *Options) { o.Nu, o.Seed = int64(c.nu), seed }
			if got := play(t, network, "coloring", seeded); strings.HasPrefix(got.Failure, c.lemma) && strings.Contains(got.Hint, "--constants safe") {
				broken++
			}
			if got := play(t, network, "coloring", seeded, safe); !got.Success || got.Hint != "" || got.ConstantSet != "safe" {
				t.Errorf("%s, safe: failure %q, hint %q", c.groups, got.Failure, got.Hint)
			}
		}
		if broken < 3 {
			t.Errorf("%s breaks %s, with a hint, for only %d of 5 seeds", c.groups, c.lemma, broken)
		}
	}
}

// A relay with a group at ε/2 and a crowd a range away must stay on the ladder with the derived c_ε,
// and quit with an eighth of it. So the formula is right to within that factor in every regime.
func TestTheBoostIsWhatDrownsAGroupAtHalfEpsilon(t *testing.T) {
	for _, c := range []struct {
		alpha, beta, epsilon float64
		dim                  int
	}{{3, 1, 0.3, 2}, {1.5, 1, 0.1, 1}, {2.5, 1, 0.2, 2}, {4, 1, 0.5, 2}, {3, 2, 0.2, 2}, {3.5, 1, 0.5, 3}} {
		model := kernel.DefaultModel()
		model.Alpha, model.Beta, model.Epsilon = c.alpha, c.beta, c.epsilon
		derived := Constants{}.WithSet(SafeConstants, model, float64(c.dim), 1<<40)
		mass := derived.DensityNeed / derived.DensityLength
		for _, factor := range []float64{1, 1. / 8} {
			// The ladder has one rung, on which the crowd just passes DensityTest and the group has one sender in Playoff.
			boost, group := derived.PlayoffBoost*factor, max(8, math.Ceil(derived.PlayoffLength))
			crowd := math.Ceil(1.3 * mass * boost * group)
			n, p := int(crowd+group)+4, 1/(boost*group)
			network := trapNetwork(t, model, c.dim, n, fmt.Sprintf("share=%g,x=%g,r=1e-4 share=%g,x=-0.99", group, -0.505*c.epsilon, crowd))
			got := play(t, network, "coloring", safe, func(o *Options) {
				o.Constants = Constants{C1: 2 * float64(n) * p, PlayoffBoost: boost, PMax: 1.5 * p}
			})
			if quit := got.Stations.Color[2] < got.Constants.PMax; quit != (factor < 1) || *got.Quitters < int(crowd)/2 {
				t.Errorf("%+v with %g of c_ε: the relay quit: %t; %d of %d quit", c, factor, quit, *got.Quitters, n)
			}
		}
	}
}

func TestASingleConstantOverridesItsSet(t *testing.T) {
	model := kernel.DefaultModel()
	want := Constants{}.WithSet(SafeConstants, model, 2, 1e5)
	want.K = 7
	if got := (Constants{K: 7}).WithSet(SafeConstants, model, 2, 1e5); got != want || got.PlayoffBoost < 2304 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestTheSpreadFailsOnKnotsWithoutTheColoring(t *testing.T) {
	network := newNetwork(t, generate(t, "knots", 32768, 4, 1), oneWorker)
	with, without := play(t, network, "sbroadcast"), play(t, network, "sbroadcast-uncolored")
	if !with.Success || without.Success || without.ColoringRounds != 0 || *without.Quitters != 0 || without.Hint != "" {
		t.Errorf("with the coloring: %q; without: %q, hint %q", with.Failure, without.Failure, without.Hint)
	}
	quitters := 0
	for _, color := range with.Stations.Color {
		if color < with.Constants.PMax {
			quitters++
		}
	}
	if *with.Quitters != quitters || quitters == 0 {
		t.Errorf("%d quitters are reported, and %d have a low color", *with.Quitters, quitters)
	}
}

func TestGoingOnToTheEndChangesNothingElse(t *testing.T) {
	network := newNetwork(t, generate(t, "strip", 300, 4, 1), oneWorker)
	for _, name := range papers {
		want, got := play(t, network, name, quick), play(t, network, name, quick, func(o *Options) { o.ToTheEnd = true })
		if got.EndRounds == nil || *got.EndRounds < got.Rounds || *got.EndTransmissions < got.Transmissions {
			t.Fatalf("%s: %+v", name, got)
		}
		if got.FirstWake != nil && *got.RoundsSinceWake != got.Rounds-*got.FirstWake {
			t.Errorf("%s: %d rounds since the waking after round %d, of %d", name, *got.RoundsSinceWake, *got.FirstWake, got.Rounds)
		}
		if phases := int64(got.DiameterBound) * (int64(got.Constants.Plan(got.Nu).ColoringRounds) + got.Window); name == "nosbroadcast" && *got.EndRounds != phases {
			t.Errorf("%s ends after %d rounds, want %d", name, *got.EndRounds, phases)
		}
		if want.EndRounds == nil {
			want.EndRounds, want.EndTransmissions = got.EndRounds, got.EndTransmissions
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}

	// With no ladder, each station sends a·ln ν times in its window.
	got := play(t, network, "sbroadcast", func(o *Options) { o.ToTheEnd = true })
	if want := 300 * got.Constants.A * math.Log(300); math.Abs(float64(*got.EndTransmissions)/want-1) > 0.06 || *got.EndRounds != got.Rounds+got.Window {
		t.Errorf("%d transmissions in %d rounds, want about %.0f in %d", *got.EndTransmissions, *got.EndRounds, want, got.Rounds+got.Window)
	}
}

func TestKnockoutIsSilentUntilTheNextEpoch(t *testing.T) {
	const n, epoch = 256, 4 * 8
	trace := map[int64]TracedRound{}
	got := play(t, newNetwork(t, generate(t, "knots", n, 16, 1), oneWorker), "knockout", record(trace))
	out, chances, sends := map[int]bool{}, 0, 0
	for round := int64(1); round <= got.Rounds; round++ {
		if round%epoch == 1 {
			clear(out)
		}
		for v, informed := range got.Stations.InformedRound {
			if informed < round && !out[v] {
				chances++
			}
		}
		for _, v := range trace[round].Sent {
			if sends++; out[v] {
				t.Fatalf("station %d sends in round %d, after it was knocked out", v, round)
			}
		}
		for _, heard := range trace[round].Heard {
			if got.Stations.InformedRound[heard.Receiver] < round {
				out[heard.Receiver] = true
			}
		}
	}
	if share := float64(sends) / float64(chances); !got.Success || math.Abs(share-0.25) > 0.02 {
		t.Errorf("stations sent in %.3f of their %d chances; %s", share, chances, got.Failure)
	}
}
