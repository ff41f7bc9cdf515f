package protocol

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
	"github.com/sinrsim/sinrsim/spatial/layout"
)

var (
	papers    = []string{"coloring", "sbroadcast", "nosbroadcast", "nosbroadcast-retire", "wakeup", "wakeup-colored", "alert", "consensus", "leader"}
	baselines = []string{"aloha", "decay", "backoff", "grid", "knockout"}
	builtIn   = slices.Concat(papers, baselines)
)

func generate(t *testing.T, kind string, n, hops int, seed uint64) spatial.Points {
	t.Helper()
	spec := layout.DefaultSpec()
	spec.Kind, spec.N, spec.Hops, spec.Seed = kind, n, hops, seed
	points, err := layout.Generate(spec)
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func newNetwork(t *testing.T, points spatial.Points, options kernel.Options) *Network {
	t.Helper()
	network, err := NewNetwork(points, kernel.DefaultModel(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(network.Close)
	return network
}

// play runs a protocol with the default options, as changed by each of changes.
func play(t *testing.T, network *Network, name string, changes ...func(*Options)) *Outcome {
	t.Helper()
	o := DefaultOptions()
	o.Protocol = name
	for _, change := range changes {
		change(&o)
	}
	outcome, err := network.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	if outcome.Rounds != outcome.ColoringRounds+outcome.SpreadRounds+outcome.IdleRounds || outcome.Success != (outcome.Failure == "") {
		t.Fatalf("%s: the outcome contradicts itself: %+v", name, outcome)
	}
	return outcome
}

var oneWorker = kernel.Options{Workers: 1}

// This is the quick part of results/success.
func TestEveryProtocolSucceedsOnEveryLayout(t *testing.T) {
	if testing.Short() {
		t.Skip("a long test without concurrency")
	}
	for _, kind := range slices.DeleteFunc(layout.Kinds(), func(kind string) bool { return kind == "trap" }) {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			n, hops := heavy.Size(1000, 2000), heavy.Size(4, 16)
			for seed := uint64(1); seed <= heavy.Size[uint64](1, 2); seed++ {
				network := newNetwork(t, generate(t, kind, n, hops, seed), oneWorker)
				for _, name := range builtIn {
					if got := play(t, network, name, func(o *Options) { o.Seed = seed }); !got.Success || got.Informed != n {
						t.Errorf("%s, seed %d: %d informed; %s", name, seed, got.Informed, got.Failure)
					}
				}
			}
		})
	}
}

// quick has short tests, and stations that quit even in a small network.
func quick(o *Options) {
	o.Constants = Constants{DensityLength: 6, DensityNeed: 0.5, PlayoffLength: 3, PlayoffNeed: 0.8, Repeats: 2, PlayoffBoost: 16, PMax: 1. / 128}
	o.MaxInput, o.Audit = 100, lookup(o.Protocol).colors
}

func TestEveryWayOfComputingGivesTheSameOutcome(t *testing.T) {
	for _, name := range builtIn {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			layouts := []spatial.Points{generate(t, "clusters", 300, 1, 1), generate(t, "knots", 260, 5, 1)}
			for _, points := range heavy.Size(layouts[:1], layouts) {
				want := play(t, newNetwork(t, points, kernel.Options{Workers: 1, Reference: true}), name, quick)
				if want.Audit != nil && want.Audit.Colors < 2 && name != "nosbroadcast-retire" { // whose last coloring is of few
					t.Error("nobody quit, so the coloring is not tested")
				}
				traced := func(o *Options) { o.Trace = func(TracedRound) error { return nil } }
				ways := map[string]*Outcome{"a trace": play(t, newNetwork(t, points, oneWorker), name, quick, traced)}
				ways["half a trace"] = play(t, newNetwork(t, points, kernel.Options{Workers: 2}), name, quick, func(o *Options) {
					stopped := false
					o.Trace = func(r TracedRound) error {
						if stopped {
							t.Error("the trace goes on")
						}
						if stopped = r.Round >= want.Rounds/2; stopped {
							return ErrStopTracing
						}
						return nil
					}
				})
				for i, level := range simd.Available() {
					options := kernel.Options{Workers: 1 + i, SIMD: level.String()}
					ways[fmt.Sprint(options)] = play(t, newNetwork(t, points, options), name, quick)
				}
				for way, got := range ways {
					if diff := cmp.Diff(want, got); diff != "" {
						t.Errorf("%s differs from the reference:\n%.2000s", way, diff)
					}
				}
			}
		})
	}
}

// A seed's results are the same on every machine and in every release, so stored sweeps can be repeated.
func TestResultsStayAsTheyWere(t *testing.T) {
	for _, workers := range heavy.Size([]int{3}, []int{1, 3}) {
		digest := sha256.New()
		record := func(o *Outcome) { json.NewEncoder(digest).Encode([]any{o.Rounds, o.Transmissions, o.Stations}) }
		for _, kind := range []string{"chain", "clusters", "knots", "lattice", "strip", "uniform"} {
			network := newNetwork(t, generate(t, kind, 400, 4, 1), kernel.Options{Workers: workers})
			for _, name := range builtIn[:slices.Index(builtIn, "knockout")] {
				record(play(t, network, name))
				record(play(t, network, name, quick))
			}
		}
		want := "a8fc44a3828aa502"
		if heavy.On() { // enough stations for several blocks of draws
			record(play(t, newNetwork(t, generate(t, "clusters", 150_000, 1, 1), kernel.Options{Workers: workers}), "sbroadcast"))
			want = "0af9e50cafd48ae1"
		}
		if got := fmt.Sprintf("%.8x", digest.Sum(nil)); got != want {
			t.Errorf("%d workers: the digest is %s, want %s", workers, got, want)
		}
	}
}

func TestEveryProtocolCanFail(t *testing.T) {
	network := newNetwork(t, generate(t, "knots", 2000, 16, 1), oneWorker)
	for _, name := range builtIn {
		got := play(t, network, name, func(o *Options) {
			o.Wake = "one"
			if slices.Contains(baselines, name) { // these have no constants and no end
				o.MaxRounds = 20
			} else if o.Constants.A = 0.002; name == "coloring" {
				o.Constants.PlayoffBoost, o.Constants.PMax = 1, 1./256
			}
		})
		if got.Success || len(got.Culprits) == 0 {
			t.Errorf("%s did not fail, or blames nobody: %q", name, got.Failure)
		}
		for _, station := range got.Culprits {
			if (strings.HasSuffix(got.Failure, "informed") || strings.HasSuffix(got.Failure, "finished")) && got.Stations.InformedRound[station] != Never {
				t.Fatalf("%s blames station %d, which was informed", name, station)
			}
		}
	}
}

func TestTheRoundLimitAndAnInterruptEndEveryProtocol(t *testing.T) {
	network := newNetwork(t, generate(t, "knots", 1100, heavy.Size(3, 8), 1), oneWorker)
	for _, name := range builtIn {
		limit := play(t, network, name).Rounds - 1
		got := play(t, network, name, func(o *Options) { o.MaxRounds = limit })
		if got.Rounds != limit || !strings.HasPrefix(got.Failure, "the limit of") {
			t.Errorf("%s, limited to %d rounds, played %d: %q", name, limit, got.Rounds, got.Failure)
		}
		if got := play(t, network, name, func(o *Options) { o.MaxRounds = limit + 1 }); !got.Success {
			t.Errorf("%s fails with just enough rounds: %s", name, got.Failure)
		}

		ctx, cancel := context.WithCancel(t.Context())
		o := DefaultOptions()
		o.Protocol, o.Trace = name, func(TracedRound) error { cancel(); return nil }
		if _, err := network.Run(ctx, o); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, interrupted, returned %v", name, err)
		}
	}
}

func TestOnlyTheSourcesComponentIsJudged(t *testing.T) {
	points := generate(t, "strip", 300, 4, 1)
	points.X[0], points.X[1] = 100, 100.1
	network := newNetwork(t, points, oneWorker)
	for _, name := range builtIn {
		if got := play(t, network, name, func(o *Options) { o.Wake = "one" }); !got.Success {
			t.Errorf("%s: %s", name, got.Failure)
		}
	}
	if got := play(t, network, "sbroadcast"); got.Informed != 298 || got.Stations.InformedRound[2] != 0 || got.Stations.Color[0] == 0 {
		t.Errorf("%d are informed, or station 2 is not the source, or the strays have no color", got.Informed)
	}
}
