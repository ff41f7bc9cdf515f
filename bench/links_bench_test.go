package bench_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/sinrsim/sinrsim/internal/harness/scene"
	"github.com/sinrsim/sinrsim/kernel"
	"github.com/sinrsim/sinrsim/spatial"
)

// linkScene has one link to a unit of space, whose receiver is within 0.3 of its sender on each axis.
type linkScene struct {
	name           string
	links, asked   int // the links are at most scene.Stations()
	dim            int
	alpha          float64
	metric         func(side float64) spatial.Metric
	tolerance      float64
	decibels       float64 // σ of the log-normal powers
	clustered, few bool    // with few, only the links that are asked send
}

func (s linkScene) build(b *testing.B) (*kernel.Resolver, kernel.Round, []kernel.Link) {
	n, rng := min(s.links, scene.Stations()), rand.New(rand.NewPCG(1, 0))
	side, points, model := math.Pow(float64(n), 1/float64(s.dim)), spatial.NewPoints(2*n, s.dim), kernel.DefaultModel()
	if model.Alpha = s.alpha; s.metric != nil {
		model.Metric = s.metric(side)
	}
	for _, axis := range points.Axes() {
		for i := range n {
			scale := 1.0
			if axis[i] = side * rng.Float64(); s.clustered && i >= 100 { // 100 clusters, of four densities
				scale = math.Pow(10, -float64(i%4))
				axis[i] = axis[i%100] + scale*side/100*rng.NormFloat64()
			}
			if axis[n+i] = axis[i] + 0.3*scale*(2*rng.Float64()-1); s.metric != nil {
				axis[n+i] = math.Mod(axis[n+i]+side, side)
			}
		}
	}
	var round kernel.Round
	var links []kernel.Link
	for i := range n {
		round.Senders, links = append(round.Senders, i), append(links, kernel.Link{Sender: i, Receiver: n + i})
	}
	for range 2 * n {
		round.Powers = append(round.Powers, math.Pow(10, s.decibels*rng.NormFloat64()/10))
	}
	if links = links[:min(n, s.asked)]; s.few {
		round.Senders = round.Senders[:len(links)]
	}
	r, err := kernel.NewResolver(points, model, kernel.Options{Workers: 1, SIMD: os.Getenv("SINRSIM_BENCH_SIMD")})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(r.Close)
	return r, round, links
}

// BenchmarkLinks times the queries on one worker. python/measure_links.py times them from Python, beside numpy.
func BenchmarkLinks(b *testing.B) {
	const all = math.MaxInt
	with := func(name string, change func(*linkScene)) linkScene {
		s := linkScene{name: name, links: 1 << 17, asked: all, dim: 2, alpha: 3, tolerance: kernel.DefaultTolerance}
		change(&s)
		return s
	}
	for _, s := range []linkScene{
		with("links100", func(s *linkScene) { s.links = 100 }),
		with("links2000", func(s *linkScene) { s.links = 2000 }),
		with("links32k", func(s *linkScene) { s.links = 1 << 15 }),
		with("links1m", func(s *linkScene) { s.links = 1 << 20 }),
		with("few-senders", func(s *linkScene) { s.links, s.asked, s.few = 1<<20, 100, true }),
		with("few-links", func(s *linkScene) { s.links, s.asked = 1<<20, 100 }),
		with("even", func(*linkScene) {}),
		with("clustered", func(s *linkScene) { s.clustered = true }),
		with("wide-powers", func(s *linkScene) { s.decibels = 20 }),
		with("alpha3.5-links", func(s *linkScene) { s.alpha = 3.5 }),
		with("fine", func(s *linkScene) { s.tolerance = kernel.LeastTolerance }),
		with("space", func(s *linkScene) { s.dim, s.alpha = 3, 4 }),
		with("wrapped", func(s *linkScene) {
			s.metric = func(side float64) spatial.Metric { return spatial.Torus{Period: spatial.Point{side, side}} }
		}),
		with("blocks", func(s *linkScene) { s.metric = func(float64) spatial.Metric { return spatial.Manhattan{} } }),
	} {
		for _, query := range []string{"sinr", "decodes", "success"} {
			if query != "sinr" && s.name != "even" {
				continue
			}
			b.Run(fmt.Sprintf("scene=%s/query=%s", s.name, query), func(b *testing.B) {
				r, round, links := s.build(b)
				ask := map[string]func(){
					"sinr":    func() { r.SINR(round, links, s.tolerance) },
					"decodes": func() { r.Decodes(round, links, []float64{1}) },
					"success": func() { r.Success(round, links, []float64{1}, s.tolerance) },
				}[query]
				if _, err := r.Decodes(round, links, []float64{1}); err != nil { // and takes the memory
					b.Fatal(err)
				}
				for b.Loop() {
					ask()
				}
				perItem(b, len(links), "ns/link")
			})
		}
	}
}
