package layout

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
	"github.com/sinrsim/sinrsim/internal/base/random"
	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/spatial"
)

const relaysPerTrap = 6

// trap puts Hops+1 relays on a line, and the same groups around every few of them. The edges are
// all but full, so that a group just beyond ε behind its relay is out of range of the next.
func trap(s Spec, points spatial.Points, draws *random.Stream) {
	hop := float64(0.9999 * (1 - s.Epsilon))
	for relay := 0; relay <= s.Hops; relay++ {
		points.X[relay] = float64(relay) * hop
	}
	groups, _ := s.TrapGroups()
	total := 0.0
	for _, g := range groups {
		total += g.Share
	}
	first, every := min(2, s.Hops-1), s.Every
	if every == 0 {
		every = relaysPerTrap
	}
	sites := (s.Hops-1-first)/every + 1
	station, sum := s.Hops+1, 0.0
	for _, g := range groups {
		sum += g.Share
		count := s.Hops + 1 + int(math.Round(float64(s.N-s.Hops-1)*(sum/total))) - station
		places := sites * max(1, g.Copies)
		for i := range count {
			at := g.member(i%places/sites, i/places, (count+places-1)/places, s.Dim, draws)
			at[0] += points.X[first+i%sites*every]
			points.Set(station, at)
			station++
		}
	}
}

// member places station i of the given number in one copy of the group, relative to the relay.
func (g Group) member(copy, i, size, dim int, draws *random.Stream) spatial.Point {
	at := g.center(copy, dim)
	if g.Octaves == 0 {
		for axis, step := range draws.InBall(dim) {
			at[axis] += float64(g.Radius * step)
		}
		return at
	}
	// A chain runs along y, where a group on the relays' line has all of float64's halvings. Elsewhere
	// it has fewer before its stations merge. The margin covers the relay's own coordinate on a line.
	axis, room := min(1, dim-1), float64(mostOctaves)
	if at[axis] != 0 || axis == 0 {
		room = max(1, 36+portable.Log2(g.Radius/float64(size)))
	}
	at[axis] += float64(g.Radius * portable.Exp2(-min(g.Octaves, room)*float64(i)/float64(size)))
	return at
}

// center spaces copies evenly around the relay: on both sides, on a circle, or on an icosahedron.
func (g Group) center(copy, dim int) spatial.Point {
	switch {
	case copy == 0 && (dim < 3 || g.Copies < 2):
		return g.At
	case dim == 1:
		return spatial.Point{g.At[0] * float64(1-copy%2*2)}
	case dim == 2:
		sin, cos := math.Sincos(2 * math.Pi * float64(copy) / float64(g.Copies))
		sin, cos = math.Round(sin*0x1p20)*0x1p-20, math.Round(cos*0x1p20)*0x1p-20 // alike on every processor
		return spatial.Point{float64(cos*g.At[0]) - float64(sin*g.At[1]), float64(sin*g.At[0]) + float64(cos*g.At[1])}
	}
	var at spatial.Point
	distance := spatial.Euclidean{}.Distance(at, g.At)
	at[copy/4] = distance * 0.850650808 * float64(copy%2*2-1)
	at[(copy/4+1)%3] = distance * 0.525731112 * float64(copy/2%2*2-1)
	return at
}

// TrapGroups returns the groups of a trap. Without Groups, they are a small one just beyond ε of the
// relay, and a crowd just within its range.
func (s Spec) TrapGroups() ([]Group, error) {
	if s.Groups != "" {
		return ParseGroups(s.Groups)
	}
	crowd := spatial.Point{-0.9, 0.4}
	if s.Dim == 1 {
		crowd = spatial.Point{-0.985}
	}
	return []Group{
		{Share: 1, At: spatial.Point{-1.01 * s.Epsilon}, Radius: max(s.Epsilon, 0.01) / 150},
		{Share: 32, At: crowd, Radius: 0.002},
	}, nil
}

func (s Spec) validateTrap() error {
	switch {
	case s.N <= s.Hops:
		return usage.Errorf("a trap with --hops %d needs more than %d stations; raise --n or lower --hops", s.Hops, s.Hops)
	case s.Every < 0:
		return usage.Errorf("--every must be at least 1, not %d", s.Every)
	}
	groups, err := s.TrapGroups()
	for _, g := range groups {
		if s.Dim < 3 && g.At[2] != 0 || s.Dim < 2 && g.At[1] != 0 {
			return usage.Errorf("--groups: %s has more coordinates than --dim %d", g, s.Dim)
		}
	}
	return err
}
