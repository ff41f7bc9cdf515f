package pointsum

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/sinrsim/sinrsim/internal/base/pool"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// These set the speed alone.
const (
	linksPerTask, linksPerTaskByPairs = 4096, 512
	// With no more senders or links than these, all pairs cost less than proxies. Without the loop, it is a 16th.
	fewSenders, fewLinks = 4096, 256
	// decodes starts as if it had this tolerance.
	verdictTolerance = 1e-4
)

// Link goes from one station to another.
type Link struct{ Sender, Receiver int }

// Factor multiplies the gain from one station at another.
type Factor struct {
	Sender, Receiver int
	Times            float64
}

// CompareFactors orders factors by receiver, and then by sender.
func CompareFactors(a, b Factor) int {
	return cmp.Or(cmp.Compare(a.Receiver, b.Receiver), cmp.Compare(a.Sender, b.Sender))
}

// Round is what is on the air. The caller has checked it, and the links.
type Round struct {
	Senders []int     // distinct stations
	Powers  []float64 // by station, from 0 to 2^50; nil if all are 1
	Factors []Factor  // of distinct pairs, from 0 to 2^50, in the order of CompareFactors
	Noise   float64   // at most 1
}

func (r *Round) power(station int) float64 {
	if r.Powers == nil {
		return 1
	}
	return r.Powers[station]
}

func (r *Round) factorsAt(receiver int) []Factor {
	if len(r.Factors) == 0 {
		return nil
	}
	first, _ := slices.BinarySearchFunc(r.Factors, receiver, func(f Factor, receiver int) int { return f.Receiver - receiver })
	end := first
	for end < len(r.Factors) && r.Factors[end].Receiver == receiver {
		end++
	}
	return r.Factors[first:end]
}

// Summer answers queries on one network, one at a time. Each fills in one answer for each link or station.
type Summer struct {
	medium  *medium
	workers *pool.Pool
	schemes [greatestOrder + 1]*scheme
	senders senders
	query   query
	tasks   []task // by worker

	fewSenders, fewLinks int // tests lower these
}

// query is what the workers share.
type query struct {
	Round
	units
	question
	links              []Link // nil if the sums are at stations
	reference, byPairs bool

	order          bySlot // the links
	slots          []int32
	branches       []branch
	inStationOrder func() []int
}

// senderOf returns the sender of the link with some index, or −1.
func (q *query) senderOf(index int) int {
	if q.links == nil {
		return -1
	}
	return q.links[index].Sender
}

// New returns a summer for the gains d^-α in a space. The reference gives every answer from the plain terms.
func New(space *kd.Space, alpha float64, workers *pool.Pool, reference bool) *Summer {
	s := &Summer{medium: newMedium(space, alpha), workers: workers, tasks: make([]task, workers.Size()), fewSenders: fewSenders, fewLinks: fewLinks}
	s.query.reference, s.query.rounding = reference, s.medium.fine
	for i := range s.tasks {
		s.tasks[i].medium, s.tasks[i].senders = s.medium, &s.senders
	}
	return s
}

// SINR finds each link's ratio of signal to noise and interference, within a relative error.
func (s *Summer) SINR(answers []float64, r Round, links []Link, tolerance float64) {
	s.askLinks(r, links, sinrQuestion{units: &s.query.units, tolerance: tolerance, answers: answers}, tolerance)
}

// Decodes finds whether the reference's SINR reaches a threshold. There is one for each link, or one for all.
func (s *Summer) Decodes(answers []bool, r Round, links []Link, thresholds []float64) {
	s.askLinks(r, links, decodesQuestion{units: &s.query.units, thresholds: thresholds, answers: answers}, verdictTolerance)
}

// Success finds the chance of that under Rayleigh fading, within an absolute error.
func (s *Summer) Success(answers []float64, r Round, links []Link, thresholds []float64, tolerance float64) {
	s.askLinks(r, links, successQuestion{&s.query.units, thresholds, tolerance, answers}, tolerance)
}

// Received finds the sum of the other senders' gains at some stations, within a relative error.
func (s *Summer) Received(answers []float64, r Round, at []int, tolerance float64) {
	s.query.order.reset()
	for i, station := range at {
		s.query.order.add(s.medium.SlotOf[station], i)
	}
	r.Noise = 0
	s.ask(r, nil, receivedQuestion{units: &s.query.units, tolerance: tolerance, answers: answers}, tolerance)
}

func (s *Summer) askLinks(r Round, links []Link, asked question, tolerance float64) {
	s.query.order.reset()
	for i, l := range links {
		s.query.order.add(s.medium.SlotOf[l.Receiver], i)
	}
	s.ask(r, links, asked, tolerance)
}

// ask answers the links that are in the query's order.
func (s *Summer) ask(r Round, links []Link, asked question, tolerance float64) {
	q, m := &s.query, s.medium
	if q.slots = q.order.sort(m.Tree, q.slots); len(q.slots) == 0 {
		return
	}
	q.Round, q.links, q.question = r, links, asked
	q.inStationOrder = sync.OnceValue(func() []int { return slices.Sorted(slices.Values(q.Senders)) })
	q.shift, q.noise = 0, r.Noise
	if most := max(s.senders.gather(m.Tree, &r), r.Noise); most < 0x1p-50 {
		q.shift = -widen(most).e
	}
	q.scaledNoise = math.Ldexp(r.Noise, int(q.shift))

	pairCost := 1
	if m.loop.Near == nil {
		pairCost = 16
	}
	q.byPairs = len(s.senders.slots) <= s.fewSenders/pairCost || len(q.slots) <= s.fewLinks/pairCost
	s.senders.build(q.shift, s.schemeFor(tolerance), s.workers)
	q.branches = q.branches[:0]
	s.share(whole(len(q.slots)))
	s.workers.Each(len(q.branches), func(worker, i int) { s.tasks[worker].answer(q, q.branches[i]) })
}

// schemeFor returns the interpolation that is about the fastest for a tolerance, or nil for none.
func (s *Summer) schemeFor(tolerance float64) *scheme {
	if s.query.byPairs || s.query.reference || s.medium.norm == unknown {
		return nil
	}
	order := min(max(int(math.Round(1.2-1.2*math.Log10(tolerance))), 3), greatestOrder)
	if s.schemes[order] == nil {
		s.schemes[order] = newScheme(order, s.medium.alpha)
	}
	return s.schemes[order]
}

// share cuts the links into tasks.
func (s *Summer) share(b branch) {
	q := &s.query
	if b.len() <= linksPerTaskByPairs || b.len() <= linksPerTask && !q.byPairs {
		q.branches = append(q.branches, b)
		return
	}
	left, right := b.halves(s.medium.Tree, q.slots)
	s.share(left)
	s.share(right)
}
