package kernel

import (
	"cmp"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/kernel/pointsum"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

const (
	// DefaultTolerance suits most queries on links. Any from LeastTolerance to MostTolerance will do.
	DefaultTolerance, LeastTolerance, MostTolerance = 1e-4, 1e-9, 0.1
	// MostLinks bounds the links, the stations and the factors of one query.
	MostLinks = 1 << 28
	// MostFactor, which is 150 dB, bounds a factor.
	MostFactor = 1e15
)

// Link goes from one station to another.
type Link struct{ Sender, Receiver int }

// Factor multiplies the gain from one station at another, in that direction alone. It may stand for an antenna,
// a wall or shadowing. A query lists each pair at most once.
type Factor struct {
	Sender, Receiver int
	Times            float64 // from 0 to MostFactor
}

// SINR returns each link's ratio of signal to noise and interference, within a relative error.
// With the mean gains g = power·factor·d^-α at its receiver, that is
//
//	g(its sender) / (1/β + Σ g(w)), where w runs over the round's senders but the link's two stations.
//
// So a link's sender counts as sending whether or not the round lists it, and its power is read. A link without a
// signal has 0, and one with a signal and nothing else +Inf. The sum has only the senders on the receiver's channel,
// and the jammers that send there. A link between two channels has no signal. docs/links.md has the details and the method.
func (r *Resolver) SINR(round Round, links []Link, tolerance float64, factors ...Factor) ([]float64, error) {
	if err := cmp.Or(r.prepare(round, links, factors), checkTolerance(tolerance)); err != nil {
		return nil, err
	}
	return onEachChannel(r, round, r.links.links, round.channelOfLink, nil, func(answers []float64, air pointsum.Round, links []pointsum.Link, _ []float64) {
		r.links.summer.SINR(answers, air, links, tolerance)
	}), nil
}

// Decodes returns whether each link's [Resolver.SINR] is at least a threshold, exactly as the plain formula in
// float64 has it. The thresholds are above 0: one for each link, or one for all.
func (r *Resolver) Decodes(round Round, links []Link, thresholds []float64, factors ...Factor) ([]bool, error) {
	if err := cmp.Or(r.prepare(round, links, factors), checkThresholds(thresholds, len(links))); err != nil {
		return nil, err
	}
	return onEachChannel(r, round, r.links.links, round.channelOfLink, thresholds, r.links.summer.Decodes), nil
}

// Success returns each link's chance to reach its threshold θ under Rayleigh fading, within an absolute error.
// Whatever the model's fading, it is exp(−θ/(β·g)) / Π (1 + θ·g(w)/g), for the signal g of [Resolver.SINR].
func (r *Resolver) Success(round Round, links []Link, thresholds []float64, tolerance float64, factors ...Factor) ([]float64, error) {
	if err := cmp.Or(r.prepare(round, links, factors), checkThresholds(thresholds, len(links)), checkTolerance(tolerance)); err != nil {
		return nil, err
	}
	return onEachChannel(r, round, r.links.links, round.channelOfLink, thresholds, func(answers []float64, air pointsum.Round, links []pointsum.Link, thresholds []float64) {
		r.links.summer.Success(answers, air, links, thresholds, tolerance)
	}), nil
}

// Received returns the sum of the senders' mean gains at each of some stations, within a relative error.
// It leaves out the noise and the station's own.
func (r *Resolver) Received(round Round, at []int, tolerance float64, factors ...Factor) ([]float64, error) {
	if err := cmp.Or(r.prepare(round, nil, factors), checkTolerance(tolerance), checkCount(len(at), "stations")); err != nil {
		return nil, err
	}
	for _, station := range at {
		if uint(station) >= uint(r.core.Len()) {
			return nil, usage.Errorf("station %d is not among the %d stations", station, r.core.Len())
		}
	}
	return onEachChannel(r, round, at, round.channel, nil, func(answers []float64, air pointsum.Round, at []int, _ []float64) {
		r.links.summer.Received(answers, air, at, tolerance)
	}), nil
}

// linkQueries is what a resolver keeps for queries on links. The first one makes the summer.
type linkQueries struct {
	reference bool
	summer    *pointsum.Summer
	space     *kd.Space // the summer's
	ofBalls   bool
	links     []pointsum.Link
	powers    []float64 // of the stations and then the jammers
	factors   []pointsum.Factor
}

// prepare checks what all queries have, keeps the links and the factors, and draws the jammers.
func (r *Resolver) prepare(round Round, links []Link, factors []Factor) error {
	r.core.Pool.Label("links")
	q, n := &r.links, r.core.Len()
	_, err := r.slotsOf(round.Senders)
	if err := cmp.Or(err, round.check(n), checkCount(len(links), "links"), checkCount(len(factors), "factors")); err != nil {
		return err
	}
	if err := cmp.Or(round.checkPowers(), q.takeLinks(links, round.Powers, n), q.takeFactors(factors, n)); err != nil {
		return err
	}
	r.jam(round)
	if space := r.medium.Space(); space != q.space || space.OfBalls() != q.ofBalls {
		q.summer, q.space, q.ofBalls = pointsum.New(space, r.core.Law.Alpha, r.core.Pool, q.reference), space, space.OfBalls()
	}
	return nil
}

func (q *linkQueries) takeLinks(links []Link, powers []float64, n int) error {
	q.links = slices.Grow(q.links[:0], len(links))
	for i, l := range links {
		if !l.isValid(n) {
			return l.refusal("link", i, n)
		}
		if powers != nil && !isPower(powers[l.Sender]) {
			return badPower(l.Sender, powers[l.Sender])
		}
		q.links = append(q.links, pointsum.Link(l))
	}
	return nil
}

func (q *linkQueries) takeFactors(factors []Factor, n int) error {
	q.factors = slices.Grow(q.factors[:0], len(factors))
	for i, f := range factors {
		if pair := (Link{f.Sender, f.Receiver}); !pair.isValid(n) {
			return pair.refusal("factor", i, n)
		}
		if !(f.Times >= 0 && f.Times <= MostFactor) {
			return usage.Errorf("factor %d is %g; it must be from 0 to %g", i, f.Times, MostFactor)
		}
		q.factors = append(q.factors, pointsum.Factor(f))
	}
	slices.SortFunc(q.factors, pointsum.CompareFactors)
	for i := 1; i < len(q.factors); i++ {
		if f := q.factors[i]; pointsum.CompareFactors(q.factors[i-1], f) == 0 {
			return usage.Errorf("the pair from station %d to %d has two factors; give their product once", f.Sender, f.Receiver)
		}
	}
	return nil
}

func (l Link) isValid(n int) bool {
	return uint(l.Sender) < uint(n) && uint(l.Receiver) < uint(n) && l.Sender != l.Receiver
}

func (l Link) refusal(kind string, index, n int) error {
	for _, station := range []int{l.Sender, l.Receiver} {
		if uint(station) >= uint(n) {
			return usage.Errorf("%s %d has station %d, which is not among the %d stations", kind, index, station, n)
		}
	}
	return usage.Errorf("%s %d goes from station %d to itself", kind, index, l.Sender)
}

func checkCount(count int, things string) error {
	if count > MostLinks {
		return usage.Errorf("a query takes at most %d %s, not %d", MostLinks, things, count)
	}
	return nil
}

func checkTolerance(tolerance float64) error {
	if !(tolerance >= LeastTolerance && tolerance <= MostTolerance) {
		return usage.Errorf("the tolerance must be from %g to %g, not %g", LeastTolerance, MostTolerance, tolerance)
	}
	return nil
}

func checkThresholds(thresholds []float64, links int) error {
	if len(thresholds) != 1 && len(thresholds) != links {
		return usage.Errorf("there are %d thresholds for %d links; give one for each, or one for all", len(thresholds), links)
	}
	for _, threshold := range thresholds {
		if !(threshold > 0 && threshold <= math.MaxFloat64) {
			return usage.Errorf("a threshold must be a ratio above 0, not %g", threshold)
		}
	}
	return nil
}
