package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/kdtree"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// stationsInRange sets the size of the torus. Those that do not send, listen.
const stationsInRange = 32

// curve is a share of the listeners, against one setting of the field.
type curve struct {
	name       string
	panel      int
	field      func(x float64) field
	closedForm func(f field, missing float64) float64
	count      func(*round) int
}

var settings = [2][]float64{{0.12, 0.24, 0.48, 0.96, 1.92, 3.84}, {0, 3, 6, 9, 12}}

var curves = []*curve{
	{"no fading", 0, oneTier(3, kernel.NoFading), anySender, (*round).all},
	{"Rayleigh", 0, oneTier(3, kernel.Rayleigh), anySender, (*round).all},
	{"Rayleigh, nearest sender", 0, oneTier(3, kernel.Rayleigh), nearestSender, (*round).fromNearest},
	{"Rayleigh, α = 4", 0, oneTier(4, kernel.Rayleigh), anySender, (*round).all},
	{"either tier", 1, twoTiers, anySender, (*round).all},
	{"strong tier", 1, twoTiers, firstTier, (*round).fromFirstTier},
}

func oneTier(alpha float64, fading kernel.Fading) func(float64) field {
	return func(inRange float64) field { return field{alpha, 0, fading, []tier{{inRange, 1}}} }
}

// twoTiers has a few strong senders among eight times as many that are 20 dB weaker. A power of 1 is β
// times the noise at one range, so dividing by β keeps the noise as it is.
func twoTiers(betaDB float64) field {
	f := field{alpha: 4, betaDB: betaDB, fading: kernel.Rayleigh}
	f.tiers = []tier{{0.06, 100 / f.beta()}, {0.48, 1 / f.beta()}}
	return f
}

// point is a measured share, with half the width of its 95% interval.
type point struct {
	curve                  *curve
	x                      float64
	share, margin, onTorus float64
}

// measure draws the stations anew for each field, and the senders anew for each point.
func measure(stations, fields int, seed uint64) ([]point, error) {
	var points []point
	side := math.Sqrt(float64(stations) * math.Pi / stationsInRange)
	for _, c := range curves {
		for _, x := range settings[c.panel] {
			points = append(points, point{curve: c, x: x, onTorus: c.closedForm(c.field(x), c.field(x).beyond(side))})
		}
	}
	t := torus{side: side, rng: rand.New(rand.NewPCG(seed, 0)), points: spatial.NewPoints(stations, 2), powers: make([]float64, stations)}
	defer t.close()
	shares := make([][]float64, len(points))
	for range fields {
		t.scatter()
		for i, p := range points {
			r, err := t.play(p.curve.field(p.x))
			if err != nil {
				return nil, err
			}
			shares[i] = append(shares[i], float64(p.curve.count(r))/float64(stations-len(r.senders)))
		}
	}
	quantile := distuv.StudentsT{Sigma: 1, Nu: float64(fields - 1)}.Quantile(0.975)
	for i := range points {
		mean, deviation := stat.MeanStdDev(shares[i], nil)
		points[i].share, points[i].margin = mean, quantile*deviation/math.Sqrt(float64(fields))
	}
	return points, nil
}

// torus is uniform stations, with the resolver of the latest model.
type torus struct {
	side     float64
	rng      *rand.Rand
	points   spatial.Points
	powers   []float64
	model    kernel.Model
	resolver *kernel.Resolver
}

func (t *torus) metric() spatial.Torus { return spatial.Torus{Period: spatial.Point{t.side, t.side}} }

func (t *torus) close() {
	if t.resolver != nil {
		t.resolver.Close()
	}
	t.resolver = nil
}

func (t *torus) scatter() {
	t.close()
	for i := range t.points.Len() {
		t.points.Set(i, spatial.Point{t.side * t.rng.Float64(), t.side * t.rng.Float64()})
	}
}

// round is one field's senders and who heard them.
type round struct {
	*torus
	senders    []int
	firstPower float64
	heard      []kernel.Reception
}

// play takes a Poisson number of stations for each tier. They stand at random, so any will do.
func (t *torus) play(f field) (r *round, err error) {
	if model := (kernel.Model{Alpha: f.alpha, Beta: f.beta(), Metric: t.metric(), Fading: f.fading}); t.resolver == nil || model != t.model {
		t.close()
		t.model = model
		if t.resolver, err = kernel.NewResolver(t.points, model, kernel.Options{}); err != nil {
			return nil, err
		}
	}
	r = &round{torus: t, firstPower: f.tiers[0].power}
	station := t.rng.IntN(t.points.Len())
	for _, tier := range f.tiers {
		for range int(distuv.Poisson{Lambda: tier.inRange / math.Pi * t.side * t.side, Src: t.rng}.Rand()) {
			station = (station + 1) % t.points.Len()
			r.senders, t.powers[station] = append(r.senders, station), tier.power
		}
	}
	r.heard, err = t.resolver.ResolveRound(kernel.Round{Senders: r.senders, Powers: t.powers, Seed: t.rng.Uint64()})
	return r, err
}

func (r *round) all() int { return len(r.heard) }

func (r *round) fromFirstTier() (count int) {
	for _, h := range r.heard {
		if r.powers[h.Sender] == r.firstPower {
			count++
		}
	}
	return count
}

// fromNearest asks an index that is not the kernel's.
func (r *round) fromNearest() (count int) {
	const farthest = 4 // nobody hears from there, at a nominal power and α ≥ 3
	var images kdtree.Points
	for _, v := range r.senders {
		for shift := range 9 {
			x, y := r.points.X[v]+float64(shift%3-1)*r.side, r.points.Y[v]+float64(shift/3-1)*r.side
			if min(x, y) > -farthest && max(x, y) < r.side+farthest {
				images = append(images, kdtree.Point{x, y})
			}
		}
	}
	tree := kdtree.New(images, false)
	for _, h := range r.heard {
		at := r.points.At(h.Receiver)
		if _, square := tree.Nearest(kdtree.Point(at[:2])); r.metric().Distance(at, r.points.At(h.Sender)) < math.Sqrt(square)+1e-9 {
			count++
		}
	}
	return count
}
