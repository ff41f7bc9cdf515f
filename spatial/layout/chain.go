package layout

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

// chain puts Hops+1 relays on a line, and at each relay but the last a chain of stations that
// closes in on it, each gap Ratio times the one before. The diameter thus stays about Hops while
// the granularity grows. Chains run sideways from the line, where the relay's coordinate is 0 and
// float64 has a thousand halvings; on a line they run along it.
func chain(s Spec, points spatial.Points, _ *random.Stream) {
	hop, ratio := s.hop(), s.chainRatio()
	for relay := 0; relay <= s.Hops; relay++ {
		points.X[relay] = float64(relay) * hop
	}
	links := s.chainLinks()
	for station := s.Hops + 1; station < s.N; station++ {
		relay, link := (station-s.Hops-1)%s.Hops, (station-s.Hops-1)/s.Hops
		share := portable.Pow(ratio, float64(link))
		if ratio == 1 {
			share = float64(links-link) / float64(links)
		}
		distance := float64(float64(hop/2) * share)
		if points.X[station] = points.X[relay]; s.Dim == 1 {
			points.X[station] += distance
		} else {
			points.Y[station] = distance
		}
	}
}

// chainLinks returns the number of stations in the longest chain.
func (s Spec) chainLinks() int { return (s.N - 2) / s.Hops }

// chainOctaves returns how often a chain's distance can halve before its stations merge.
func (s Spec) chainOctaves() float64 {
	if s.Dim == 1 && s.Hops > 1 {
		return 48 - math.Ceil(portable.Log2(float64(s.Hops))) - math.Ceil(portable.Log2(float64(s.chainLinks()+1)))
	}
	return 1000
}

func (s Spec) chainRatio() float64 {
	if s.Ratio != 0 {
		return s.Ratio
	}
	return max(0.5, portable.Exp2(-s.chainOctaves()/float64(s.chainLinks()+1)))
}

func (s Spec) validateChain() error {
	if s.N <= s.Hops {
		return usage.Errorf("a chain with --hops %d needs more than %d stations; raise --n or lower --hops", s.Hops, s.Hops)
	}
	if -portable.Log2(s.chainRatio())*float64(s.chainLinks()-1) > s.chainOctaves() {
		return usage.Errorf("%d gaps that shrink by --ratio %g become too small for float64; lower --n, or leave --ratio out to get the steepest that fits",
			s.chainLinks(), s.Ratio)
	}
	return nil
}
