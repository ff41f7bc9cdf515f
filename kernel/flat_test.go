package kernel_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/heavy"
	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// Under a flat law, one with a small α, no distance is so large that its gain is negligible. A stand-in
// for "infinitely far", or a quotient of distances that leaves float64, then changes verdicts.

// flatRound is a few heaps of stations at scales from 1e-320 to 1e149, of which a few send.
type flatRound struct {
	points spatial.Points
	model  kernel.Model
	kernel.Round
}

func drawFlatRound(rng *rand.Rand) flatRound {
	between := func(low, high float64) float64 { return math.Pow(10, low+(high-low)*rng.Float64()) }
	var at []spatial.Point
	dim := 1 + rng.IntN(3)
	r := flatRound{Round: kernel.Round{Seed: rng.Uint64(), Number: 1}}
	for heap := range 1 + rng.IntN(4) {
		width := []float64{between(-320, -290), between(-320, 149), between(20, 149), between(-3, 1)}[(heap+rng.IntN(2)*rng.IntN(4))%4]
		size, senders := []int{1, 3, 70, 200}[rng.IntN(4)], []int{0, 1, 1, 2, 30}[rng.IntN(5)]
		offset := width * []float64{0, 0, 3}[rng.IntN(3)]
		for i := range size {
			var p spatial.Point
			for axis := range dim {
				p[axis] = offset + width*(2*rng.Float64()-1)
			}
			if at = append(at, p); i < senders {
				r.Senders = append(r.Senders, len(at)-1)
			}
		}
	}
	r.points = spatial.NewPoints(len(at), dim)
	for i, p := range at {
		r.points.Set(i, p)
	}
	_, high := r.points.Bounds()
	r.model = kernel.Model{
		Alpha:  []float64{0.01, between(-4, -2), between(-2, 0)}[rng.IntN(3)],
		Beta:   []float64{1, between(0, 1), between(0, 15)}[rng.IntN(3)],
		Fading: []kernel.Fading{kernel.NoFading, kernel.Rayleigh}[rng.IntN(2)],
		Metric: []spatial.Metric{spatial.Euclidean{}, spatial.Euclidean{}, spatial.Manhattan{}, spatial.Torus{Period: spatial.Point{2 * math.Abs(high[0])}}}[rng.IntN(4)],
	}
	if decades := []float64{0, 0, r.model.Alpha, 15}[rng.IntN(4)]; decades > 0 {
		for range at {
			r.Powers = append(r.Powers, between(-decades, decades))
		}
	}
	return r
}

// logGains returns the natural logarithm of each sender's gain at a station, with no quotient on the way.
func (r flatRound) logGains(station int) (logs []float64) {
	for _, sender := range r.Senders {
		mantissa, exponent := math.Frexp(r.model.Metric.Distance(r.points.At(station), r.points.At(sender)))
		log := -r.model.Alpha * (math.Log(mantissa) + math.Ln2*float64(exponent))
		if r.Powers != nil {
			log += math.Log(r.Powers[sender])
		}
		logs = append(logs, log)
	}
	return logs
}

// checkReference holds the reference's reasons at a station against those logarithms.
func (r flatRound) checkReference(t *testing.T, station int) {
	e, _ := kernel.ExplainRound(r.points, r.model, r.Round, station)
	logs := r.logGains(station)
	if e.Sends || e.Sender < 0 || math.IsInf(slices.Max(logs), 1) {
		return
	}
	own := slices.Index(r.Senders, e.Sender)
	noise, others, logOdds := math.Exp(-logs[own]), 0.0, 0.0 // over the sender's gain
	for i, log := range logs {
		if ratio := r.model.Beta * math.Exp(log-logs[own]); i != own {
			others, logOdds = others+ratio, logOdds+math.Log1p(ratio)
		}
	}
	level := 10 * math.Log10(1+(others+r.model.Beta)/noise)
	switch chance := math.Exp(-noise - logOdds); {
	case r.model.Fading == kernel.Rayleigh && math.Abs(e.Chance-chance) > 1e-9*chance+1e-300:
		t.Fatalf("%+v: station %d has the chance %g, want %g", r.model, station, e.Chance, chance)
	case r.model.Fading == kernel.NoFading && math.Abs(noise+others-1) > 1e-9 && e.Hears != (noise+others < 1):
		t.Fatalf("%+v: station %d hears: %t, with %g times its signal against it", r.model, station, e.Hears, noise+others)
	case level < kernel.MostLevel && math.Abs(float64(e.Level)+0.5-level) > 0.5+1e-9:
		t.Fatalf("%+v: station %d has the level %d, want %g", r.model, station, e.Level, level)
	}
}

// checkResolvers holds every instruction set against the reference, and returns the number of receptions.
func (r flatRound) checkResolvers(t *testing.T) int {
	want, err := kernel.ReferenceRound(r.points, r.model, r.Round)
	if err != nil {
		t.Fatal(err)
	}
	wantLevels, _ := kernel.ReferenceLevels(r.points, r.model, r.Round)
	for _, set := range simd.Available() {
		resolver, _ := kernel.NewResolver(r.points, r.model, kernel.Options{Workers: 1, SIMD: set.String()})
		got, _ := resolver.ResolveRound(r.Round)
		count, _ := resolver.CountRound(r.Round)
		levels, _ := resolver.Levels(r.Round)
		if resolver.Close(); !slices.Equal(got, want) || count != len(want) || !slices.Equal(levels, wantLevels) {
			t.Fatalf("simd %s, %T %+v, powers %t, %d senders: %d receptions and a count of %d, want %d; the levels agree: %t",
				set, r.model.Metric, r.model, r.Powers != nil, len(r.Senders), len(got), count, len(want), slices.Equal(levels, wantLevels))
		}
	}
	return len(want)
}

func TestFlatLawsAtAnyScale(t *testing.T) {
	seeds, receptions := heavy.Size[uint64](120, 1500), 0
	for seed := range seeds {
		t.Run("", func(t *testing.T) {
			r := drawFlatRound(rand.New(rand.NewPCG(seed, 20)))
			for station := 0; station < r.points.Len(); station += 1 + station/2 {
				r.checkReference(t, station)
			}
			receptions += r.checkResolvers(t)
		})
	}
	if receptions < int(10*seeds) {
		t.Errorf("only %d receptions were checked", receptions)
	}
}

func TestALoneSenderFadesUnderAFlatLaw(t *testing.T) {
	r := flatRound{points: spatial.NewPoints(1000, 1), Round: kernel.Round{Senders: []int{0}, Number: 1}}
	r.model = kernel.Model{Alpha: 0.01, Beta: 1, Fading: kernel.Rayleigh}
	for i := range r.points.X {
		r.points.X[i] = 0.5 + float64(i)/500
	}
	if heard := r.checkResolvers(t); heard < 330 || heard > 410 { // each hears with a chance of about 1/e
		t.Errorf("%d of 999 hear", heard)
	}
}

// The far sender is 1e330 times as far as the near one, and still has 1/2000 of its gain.
func TestAFarSenderJamsUnderAFlatLaw(t *testing.T) {
	r := flatRound{points: spatial.Points{X: []float64{1e-300, 1e30}}, Round: kernel.Round{Senders: []int{0, 1}}}
	for i := range 200 {
		r.points.X = append(r.points.X, -1e-300*float64(i))
	}
	for _, r.model.Metric = range []spatial.Metric{spatial.Euclidean{}, spatial.Manhattan{}} {
		for beta, want := range map[float64]int{1e4: 0, 1e3: 200} {
			r.model.Alpha, r.model.Beta = 0.01, beta
			if heard := r.checkResolvers(t); heard != want {
				t.Errorf("%T, β = %g: %d hear, want %d", r.model.Metric, beta, heard, want)
			}
		}
	}
}
