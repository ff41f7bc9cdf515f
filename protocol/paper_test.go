package protocol

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/protocol/internal/runner"
	"github.com/sinrsim/sinrsim/spatial"
)

// withColoring gives a small network a coloring of more than 0 rounds.
func withColoring(o *Options) { o.Nu = 2048 }

// record keeps a run's trace by round.
func record(rounds map[int64]TracedRound) func(*Options) {
	return func(o *Options) {
		o.Trace = func(r TracedRound) error {
			rounds[r.Round] = TracedRound{r.Round, r.Stage, slices.Clone(r.Sent), slices.Clone(r.Heard), slices.Clone(r.Messages), slices.Clone(r.Powers), slices.Clone(r.Channels), slices.Clone(r.Jamming)}
			return nil
		}
	}
}

// TestColorsFollowFromWhatWasHeard plays StabilizeProbability for each station on the trace.
func TestColorsFollowFromWhatWasHeard(t *testing.T) {
	const n, logNu = 1024, 10
	trace := map[int64]TracedRound{}
	got := play(t, newNetwork(t, generate(t, "knots", n, 4, 1), oneWorker), "coloring", record(trace), func(o *Options) { o.Constants.PMax = 1. / 512 })
	c, colors, round := got.Constants, make([]float64, n), int64(0)
	test := func(stage string, length, need float64) func(v int) bool {
		counts := make([]float64, n)
		for range int(math.Ceil(length * logNu)) {
			round++
			for _, v := range trace[round].Sent {
				if counts[v]++; colors[v] != 0 || trace[round].Stage != stage {
					t.Fatalf("round %d of %s: station %d of color %g sends in %s", round, stage, v, colors[v], trace[round].Stage)
				}
			}
			for _, r := range trace[round].Heard {
				counts[r.Receiver]++
			}
		}
		return func(v int) bool { return counts[v] >= math.Ceil(need*logNu) }
	}
	for p := c.C1 / (2 * n); p < c.PMax; p *= 2 {
		for range c.Repeats {
			density, playoff := test("density", c.DensityLength, c.DensityNeed), test("playoff", c.PlayoffLength, c.PlayoffNeed)
			for v := range colors {
				if colors[v] == 0 && density(v) && playoff(v) {
					colors[v] = p
				}
			}
		}
	}
	for v := range colors {
		if colors[v] == 0 {
			colors[v] = 2 * c.PMax
		}
	}
	if round != got.Rounds || !slices.Equal(colors, got.Stations.Color) || got.Audit.Colors < 2 {
		t.Errorf("the trace gives other colors in %d rounds than the run's %d in %d", round, got.Audit.Colors, got.Rounds)
	}
}

func TestABroadcastTravelsByReceptions(t *testing.T) {
	network := newNetwork(t, generate(t, "strip", 500, 6, 1), oneWorker)
	for _, name := range append([]string{"sbroadcast", "nosbroadcast", "nosbroadcast-retire"}, baselines...) {
		trace := map[int64]TracedRound{}
		got := play(t, network, name, record(trace), withColoring)
		informed, sent := slices.Repeat([]int64{Never}, 500), int64(0)
		informed[0] = 0
		for round := int64(1); round <= got.Rounds; round++ {
			r := trace[round]
			if sent += int64(len(r.Sent)); name == "sbroadcast" && r.Stage != "spread" {
				continue
			}
			if slices.ContainsFunc(r.Sent, func(v int) bool { return informed[v] == Never }) {
				t.Fatalf("%s: somebody sends in round %d without the message", name, round)
			}
			for _, heard := range r.Heard {
				if informed[heard.Receiver] == Never && r.Stage == "spread" {
					informed[heard.Receiver] = round
				}
			}
		}
		if !slices.Equal(informed, got.Stations.InformedRound) || slices.Max(informed) != got.Rounds || sent != got.Transmissions {
			t.Errorf("%s: the outcome does not follow from the trace", name)
		}
	}
}

func TestOnlyThoseWhoRaiseAnAlertColorAgain(t *testing.T) {
	trace := map[int64]TracedRound{}
	got := play(t, newNetwork(t, generate(t, "strip", 300, 4, 1), oneWorker), "alert", record(trace), withColoring, func(o *Options) { o.Wake = "one" })
	length, own := int64(got.Constants.Plan(got.Nu).ColoringRounds), 0
	for round := length + 1; round <= 2*length; round++ {
		if own += len(trace[round].Sent); slices.ContainsFunc(trace[round].Sent, func(v int) bool { return v != 0 }) {
			t.Fatalf("round %d of the raiser's coloring has the senders %v", round, trace[round].Sent)
		}
	}
	if own == 0 || got.ColoringRounds != 2*length {
		t.Errorf("the raiser sent %d times, in %d rounds of coloring", own, got.ColoringRounds)
	}
}

func TestSmallNetworksAgree(t *testing.T) {
	for _, n := range heavy.Size([]int{2, 4, 10}, []int{2, 4, 10, 30}) {
		network, failed := newNetwork(t, generate(t, "knots", n, n-1, 1), oneWorker), 0
		for seed := range uint64(50) {
			if !play(t, network, "consensus", func(o *Options) { o.Seed = seed }).Success {
				failed++
			}
		}
		if failed > 1 {
			t.Errorf("%d stations on a line fail %d times in 50", n, failed)
		}
	}
}

func TestOtherComponentsDecideNothingForTheSources(t *testing.T) {
	network := newNetwork(t, spatial.Points{X: []float64{0, 100}}, oneWorker)
	for seed := range uint64(50) { // some of which draw one id twice
		if got := play(t, network, "leader", func(o *Options) { o.Seed = seed }); !got.Success || *got.Leader != 0 {
			t.Fatalf("seed %d: %s", seed, got.Failure)
		}
	}
	o := DefaultOptions()
	o.Protocol, o.WakeTimes = "consensus", []int64{1, 0}
	if _, err := network.Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), "outside the source's component") {
		t.Errorf("got %v", err)
	}
}

func TestARetiredStationStaysSilent(t *testing.T) {
	heavy.Only(t) // it keeps the whole trace of 40 phases
	network, phases := newNetwork(t, generate(t, "knots", 300, 40, 1), oneWorker), map[string]int64{}
	for _, name := range []string{"nosbroadcast", "nosbroadcast-retire"} {
		trace := map[int64]TracedRound{}
		got := play(t, network, name, record(trace), withColoring)
		for round, r := range trace {
			if slices.Contains(r.Sent, 0) {
				phases[name] = max(phases[name], 1+(round-1)/(int64(got.Constants.Plan(got.Nu).ColoringRounds)+got.Window))
			}
		}
	}
	if phases["nosbroadcast"] < 10 || phases["nosbroadcast-retire"] != 1 {
		t.Errorf("the source last sends in the phases %v", phases)
	}
}

func TestWakeUpTakesAtMostTwoSlots(t *testing.T) {
	network := newNetwork(t, generate(t, "strip", 400, 6, 1), oneWorker)
	for _, name := range []string{"wakeup", "wakeup-colored"} {
		for _, adversary := range []string{"one", "all", "random", "late"} {
			got := play(t, network, name, withColoring, func(o *Options) { o.Wake = adversary })
			took := got.Rounds - *got.FirstWake
			if !got.Success || took > 2*got.SlotRounds || adversary == "late" && took < got.SlotRounds || adversary == "all" && took != 0 {
				t.Errorf("%s, %s: %d rounds with slots of %d; %s", name, adversary, took, got.SlotRounds, got.Failure)
			}
		}
	}
}

func TestAnAlertIsNeverInvented(t *testing.T) {
	network := newNetwork(t, generate(t, "strip", 400, 6, 1), oneWorker)
	for adversary, want := range map[string]uint64{"none": 0, "one": 1} {
		got := play(t, network, "alert", withColoring, func(o *Options) { o.Wake = adversary })
		if !got.Success || slices.ContainsFunc(got.Stations.Decision, func(d Value) bool { return d.Low != want }) {
			t.Errorf("--wake %s: not all decide %d; %s", adversary, want, got.Failure)
		}
	}
}

func TestConsensusFindsTheSmallestInput(t *testing.T) {
	network := newNetwork(t, generate(t, "strip", 400, 6, 1), oneWorker)
	for _, least := range []uint64{0, 0xa5, math.MaxUint64 - 1} {
		inputs := slices.Repeat([]uint64{least + 1}, 400)
		inputs[399] = least
		got := play(t, network, "consensus", withColoring, func(o *Options) { o.Inputs, o.MaxInput = inputs, least+1 })
		if !got.Success || slices.ContainsFunc(got.Stations.Decision, func(d Value) bool { return d != Value{Low: least} }) {
			t.Errorf("not all decide %d; %s", least, got.Failure)
		}
	}
}

func TestLeaderIdsPass64Bits(t *testing.T) {
	heavy.Only(t) // each of 90 bits takes an alert
	const nu = 1 << 30
	got := play(t, newNetwork(t, generate(t, "strip", 60, 2, 1), oneWorker), "leader", func(o *Options) { o.Nu = nu })
	ids := make([]*big.Int, 60)
	for v, id := range got.Stations.Input {
		ids[v], _ = new(big.Int).SetString(id.String(), 10)
	}
	least, most := slices.MinFunc(ids, (*big.Int).Cmp), slices.MaxFunc(ids, (*big.Int).Cmp)
	if !got.Success || ids[*got.Leader] != least || got.Decision.String() != least.String() || least.BitLen() <= 64 || most.BitLen() != 90 {
		t.Errorf("ids run from %v to %v, and %v was decided; %s", least, most, got.Decision, got.Failure)
	}
	for _, n := range []uint64{1, 2_642_245, 2_642_246, 10_000_019, maxNu} {
		draws, want := random.New(n, "test"), new(big.Int).Exp(new(big.Int).SetUint64(n), big.NewInt(3), nil)
		if runner.Cube(n).String() != want.String() || runner.Cube(n).BitLen() != want.BitLen() || runner.DrawValue(&draws, runner.Cube(n)).Compare(runner.Cube(n)) > 0 {
			t.Errorf("%d³ is %v, want %v", n, runner.Cube(n), want)
		}
	}
}

func TestTwoEqualSmallestIdsAreAFailure(t *testing.T) {
	network, ties := newNetwork(t, spatial.Points{X: []float64{0, 0.5}}, oneWorker), 0
	for seed := range uint64(100) { // two ids from 1..8 are equal now and then
		got := play(t, network, "leader", func(o *Options) { o.Seed, o.Constants.A = seed, 30 })
		tie := got.Stations.Input[0] == got.Stations.Input[1]
		if tie {
			ties++
		}
		if got.Success == tie || tie && !strings.HasPrefix(got.Failure, "2 stations drew the smallest id") {
			t.Fatalf("seed %d: the ids are %v; %q", seed, got.Stations.Input, got.Failure)
		}
	}
	if ties == 0 {
		t.Error("no seed drew a tie")
	}
}

func TestConstantsFollowTheModel(t *testing.T) {
	base := Constants{}.WithDefaults(kernel.DefaultModel(), 2, 512)
	hard := Constants{K: 5}.WithDefaults(kernel.Model{Alpha: 3, Beta: 10, Epsilon: 0.1}, 2, 8)
	if math.Abs(hard.PlayoffLength/base.PlayoffLength-math.Pow(10, 2./3)) > 0.01 || hard.PlayoffBoost != 9*base.PlayoffBoost || hard.K != 5 || base.A != 2 || hard.A != 6 {
		t.Errorf("got %+v beside %+v", hard, base)
	}
	if p, ok := ProofPlan(kernel.DefaultModel(), 2, 2); !ok || p.DoublingRounds < 1e15 || p.DoublingRounds > 1e16 {
		t.Errorf("a doubling in the proofs takes %g·log n rounds", p.DoublingRounds)
	}
	for model, warns := range map[kernel.Model]bool{
		{Alpha: 2.5, Beta: 10, Epsilon: 0.1}: false, {Alpha: 6, Beta: 1, Epsilon: 0.5}: false,
		{Alpha: 2.4, Beta: 1, Epsilon: 0.3}: true, {Alpha: 3, Beta: 11, Epsilon: 0.3}: true, {Alpha: 3, Beta: 1, Epsilon: 0.6}: true,
	} {
		if got := Caveat(model, 2); got != "" != warns {
			t.Errorf("%+v: the caveat is %q", model, got)
		}
	}
}
