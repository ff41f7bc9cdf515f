package kernel_test

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

func ExampleResolver_Move() {
	resolver, err := kernel.NewResolver(spatial.Points{X: []float64{0, 0.5, 2}}, kernel.DefaultModel(), kernel.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer resolver.Close()

	if err := resolver.Move(spatial.Points{X: []float64{0, 0.5, -0.75}}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(resolver.ResolveRound(kernel.Round{Senders: []int{0}}))
	fmt.Println(resolver.ResolveRound(kernel.Round{Senders: []int{0}, Channels: []int32{6, 1, 6}}))
	jammer := kernel.Jammer{At: spatial.Point{-1}, Power: 1, Duty: 1, Channel: kernel.EveryChannel}
	fmt.Println(resolver.ResolveRound(kernel.Round{Senders: []int{0}, Jammers: []kernel.Jammer{jammer}}))
	// Output:
	// [{1 0} {2 0}] <nil>
	// [{2 0}] <nil>
	// [{1 0}] <nil>
}

// changingRound draws a round with all that may change. A jammer always sends or never does.
func changingRound(rng *rand.Rand, points spatial.Points, jammers []kernel.Jammer) kernel.Round {
	n := points.Len()
	round := kernel.Round{Senders: rng.Perm(n)[:rng.IntN(n/8)], Seed: rng.Uint64()}
	if rng.IntN(2) == 0 {
		round.Powers = randomPowers(rng, n, 20)
		round.Powers[rng.IntN(n)] = 0
	}
	for i, count, least := 0, []int{0, 1, 2, 5}[rng.IntN(4)], -rng.IntN(2); count > 0 && i < n; i++ {
		round.Channels = append(round.Channels, int32(least+rng.IntN(count-least)))
	}
	if rng.IntN(3) > 0 {
		round.Jammers = slices.Clone(jammers)
		for i := range round.Jammers {
			j := &round.Jammers[i]
			j.Power, j.Duty, j.Channel = scene.LogUniform(rng, 0.01, 100), float64(min(1, rng.IntN(4))), int32(rng.IntN(3)-1)
		}
	}
	return round
}

// textbook returns the signal of a link, and the gains of all else at its receiver.
func textbook(points spatial.Points, model kernel.Model, round kernel.Round, l kernel.Link) (signal float64, others []float64) {
	channel := func(station int) int32 {
		if round.Channels == nil {
			return 0
		}
		return round.Channels[station]
	}
	gain := func(from spatial.Point) float64 {
		return math.Pow(model.Metric.Distance(from, points.At(l.Receiver)), -model.Alpha)
	}
	station := func(w int) float64 {
		switch {
		case channel(w) != channel(l.Receiver) || channel(w) == kernel.NoChannel:
			return 0
		case round.Powers != nil:
			return round.Powers[w] * gain(points.At(w))
		}
		return gain(points.At(w))
	}
	for _, w := range round.Senders {
		if w != l.Sender && w != l.Receiver {
			others = append(others, station(w))
		}
	}
	for _, j := range round.Jammers {
		if own := channel(l.Receiver); j.Duty == 1 && own != kernel.NoChannel && (j.Channel == kernel.EveryChannel || j.Channel == own) {
			others = append(others, j.Power*gain(j.At))
		}
	}
	return station(l.Sender), others
}

func total(gains []float64) (sum float64) {
	for _, gain := range gains {
		sum += gain
	}
	return sum
}

// changingStory calls a check for each round on some stations that move, jump, and are jammed.
func changingStory(t *testing.T, seed uint64, n int, check func(*rand.Rand, *kernel.Resolver, spatial.Points, kernel.Model, kernel.Round)) {
	rng := rand.New(rand.NewPCG(seed, 24))
	points, model := spatial.NewPoints(n, 1+rng.IntN(3)), randomModel(rng)
	side := math.Pow(float64(n)/8, 1/float64(points.Dim()))
	anywhere := func() (at spatial.Point) {
		for axis := range points.Dim() {
			at[axis] = side * rng.Float64()
		}
		return at
	}
	for i := range n {
		points.Set(i, anywhere())
	}
	if model.Metric, model.Fading = scene.RandomMetric(rng, points), kernel.Fading(seed%2); seed%5 == 4 {
		model.Metric = scene.Foreign{Metric: model.Metric}
	}
	r, err := kernel.NewResolver(points, model, kernel.Options{Workers: 1 + rng.IntN(3)})
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	var jammers []kernel.Jammer
	for number := range 6 {
		if number%3 == 1 {
			jammers = []kernel.Jammer{{At: anywhere()}, {At: anywhere()}, {At: spatial.Point{0, 0, float64(number - 1)}}}
		}
		check(rng, r, points, model, changingRound(rng, points, jammers))
		for i, jumping := 0, []float64{0, 0.02, 1}[rng.IntN(3)]; i < n; i++ {
			if points.X[i] += 0.2 * rng.NormFloat64(); rng.Float64() < jumping {
				points.Set(i, anywhere())
			}
		}
		if err := r.Move(points); err != nil {
			t.Fatal(err)
		}
	}
}

func TestChangingRoundsFollowTheTextbook(t *testing.T) {
	heard := 0
	for seed := range heavy.Size[uint64](10, 60) {
		changingStory(t, seed, 200, func(_ *rand.Rand, r *kernel.Resolver, points spatial.Points, model kernel.Model, round kernel.Round) {
			want, _ := kernel.ReferenceRound(points, model, round)
			wantLevels, _ := kernel.ReferenceLevels(points, model, round)
			count, _ := r.CountRound(round)
			levels, _ := r.Levels(round)
			if got, err := r.ResolveRound(round); err != nil || !slices.Equal(got, want) || count != len(want) || !slices.Equal(levels, wantLevels) {
				t.Fatalf("seed %d: the resolver differs from the reference (%v)", seed, err)
			}
			heard += len(want)
			for station, sender := range byReceiver(points.Len(), want) {
				e, _ := kernel.ExplainRound(points, model, round, station)
				listens := !e.Sends && !e.Off
				if e.Hears != (sender >= 0) || e.Hears && e.Sender != sender || listens != (levels[station] != kernel.NoLevel) || listens && e.Level != int(levels[station]) {
					t.Fatalf("seed %d: station %d hears %d at level %d, but the explanation is %+v", seed, station, sender, levels[station], e)
				}
				for i := 0; listens && model.Fading == kernel.NoFading && i < len(round.Senders); i++ {
					if v := round.Senders[i]; v != station {
						signal, others := textbook(points, model, round, kernel.Link{Sender: v, Receiver: station})
						if margin := signal / (1 + model.Beta*total(others)); math.Abs(margin-1) > 1e-9 && margin > 1 != (sender == v) {
							t.Fatalf("seed %d: station %d hears %d, and %d has the margin %g", seed, station, sender, v, margin)
						}
					}
				}
			}
		})
	}
	if heard < 500 {
		t.Errorf("only %d stations heard", heard)
	}
}

func TestLinksSeeMovesChannelsAndJammers(t *testing.T) {
	for seed := range heavy.Size[uint64](6, 30) {
		// The first has so many senders and links that it does not sum all pairs.
		n, count := 300, 40
		if seed == 0 && heavy.On() {
			n, count = 80000, 600
		}
		changingStory(t, seed, n, func(rng *rand.Rand, r *kernel.Resolver, points spatial.Points, model kernel.Model, round kernel.Round) {
			links, at, thresholds := make([]kernel.Link, count), make([]int, count), make([]float64, count)
			for i := range links {
				at[i], thresholds[i] = rng.IntN(n), scene.LogUniform(rng, 1e-6, 1)
				links[i] = kernel.Link{Sender: (at[i] + 1 + rng.IntN(n-1)) % n, Receiver: at[i]}
			}
			sinr, err := r.SINR(round, links, 1e-5)
			if err != nil {
				t.Fatal(err)
			}
			decodes, _ := r.Decodes(round, links, thresholds)
			success, _ := r.Success(round, links, thresholds, 1e-5)
			received, _ := r.Received(round, at, 1e-5)
			for i, l := range links {
				signal, others := textbook(points, model, round, l)
				want, chance, sum := signal/(1/model.Beta+total(others)), math.Exp(-thresholds[i]/model.Beta/signal), total(others)
				for j := 0; signal > 0 && j < len(others); j++ {
					chance /= 1 + thresholds[i]*others[j]/signal
				}
				if slices.Contains(round.Senders, l.Sender) {
					sum += signal
				}
				if !(math.Abs(sinr[i]-want) <= 1e-5*want && decodes[i] == (want >= thresholds[i]) && math.Abs(success[i]-chance) <= 1e-5 && math.Abs(received[i]-sum) <= 1e-5*sum) {
					t.Fatalf("seed %d, %v: got %g, %t, %g and %g, want %g, %g and %g", seed, l, sinr[i], decodes[i], success[i], received[i], want, chance, sum)
				}
			}
		})
	}
}

func TestBadChannelsAndJammersAreNamed(t *testing.T) {
	r, points := resolverOn(t, false, false, 0, 0.5), spatial.Points{X: []float64{0, 0.5}}
	for want, round := range map[string]kernel.Round{
		"1 channels for 2 stations":   {Channels: []int32{0}},
		"station 1 has the channel":   {Channels: []int32{0, -2}},
		"jammer 0 stands at":          {Jammers: []kernel.Jammer{{At: spatial.Point{0, math.NaN()}, Power: 1}}},
		"jammer 1 has the power 0":    {Jammers: []kernel.Jammer{{Power: 1}, {}}},
		"jammer 0 has the duty 1.5":   {Jammers: []kernel.Jammer{{Power: 1, Duty: 1.5}}},
		"jammer 0 has the channel -2": {Jammers: []kernel.Jammer{{Power: 1, Channel: -2}}},
	} {
		_, resolving := r.ResolveRound(round)
		_, summing := r.Received(round, []int{0}, 0.01)
		_, plain := kernel.ReferenceRound(points, kernel.DefaultModel(), round)
		for _, err := range []error{resolving, summing, plain} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
}
