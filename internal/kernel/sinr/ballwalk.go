package sinr

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

const (
	// A tile folds the balls whose bounds are this close, as a share of its noise and interference. A
	// level has many more edges to be near than a verdict, and so wants closer ones.
	heardShare, levelShare = 1e-3, 1e-4
	// A node opens the balls that are wider than this share of itself.
	widestKept = 0.5
	// A tile also opens those with up to so many senders.
	openedInTile = 16
	// A listener measures its tile's senders in tiers, each this much less vague than the last.
	tierStep = 8
	// The walk's gains are not scaled. Beyond this one, a listener needs a unit of its own.
	mostGain  = 1e250
	leastDraw = 0x1p-53
)

// ballWalk resolves rounds under any metric and radio, by the triangle inequality alone. It walks down
// the index with a list of balls of senders. A node folds the balls whose gains are about the same for
// all its stations into one interval, and opens those that are large beside itself.
type ballWalk struct {
	*worker
	slack   kd.Slack
	falloff *falloff
	cover   *cover
	task    *kd.Node
	share   float64
	at      spatial.Point // the listener, or the center of the node, that balls are seen from

	stack     []seen // the lists of the nodes from the root down
	places    []spatial.Point
	distances []float64
	tiers     []tier
	listed    []seen   // a tile's balls of several senders, by tier
	singles   Arrivals // and its single senders

	measured Arrivals // by one listener that opens balls
	unopened []seen

	nobody     Arrivals
	everywhere question // what a silent node is asked: the draw that is the most likely to hear
}

// tier is where some of a tile's singles and listed balls end, with the gains of all that come later.
type tier struct {
	singles, listed int
	rest            gains
}

func newBallWalk(w *worker) *ballWalk {
	r := w.r
	b := &ballWalk{worker: w, slack: r.Space.Slack(), falloff: r.falloff}
	b.nobody = Arrivals{law: r.Law, Noise: 1, Unit: 1, Strongest: -1}
	return b
}

// resolve decides the listeners under one node.
func (b *ballWalk) resolve(node *kd.Node) {
	round := b.round
	b.cover, b.task, b.stack = &round.cover, node, append(b.stack[:0], seen{})
	b.everywhere = question{sense: round.Sense, draw: leastDraw, senders: len(round.Senders)}
	if b.share = heardShare; round.Sense > 0 {
		b.share = levelShare
	}
	b.visit(&b.nodes[0], 0, gains{}, 0)
}

// distancesTo returns the distances from b.at to some places, valid until the next call.
func (b *ballWalk) distancesTo(places []spatial.Point) []float64 {
	if len(places) > len(b.distances) {
		b.distances = make([]float64, 2*len(places))
	}
	b.r.Space.Distances(b.distances, &b.at, places)
	return b.distances[:len(places)]
}

// see bounds the gains of some balls at the stations within a radius of b.at, and returns their sum.
func (b *ballWalk) see(list []seen, radius float64) (sum gains) {
	places := resized(b.places, len(list))
	for i := range list {
		places[i] = b.cover.centers[list[i].ball]
	}
	b.places = places
	balls, slack, falloff := b.cover.balls, b.slack, b.falloff
	for i, d := range b.distancesTo(places) {
		ball := &balls[list[i].ball]
		least, _ := slack.Apart(d, radius+ball.radius)
		_, most := slack.Apart(d, radius+ball.mean)
		near, far, inward := falloff.at(least), falloff.at(most), ball.inward(least, most)
		if far > 1e20*mostGain { // a lower bound must not overflow
			far, inward = 1e20*mostGain, 0
		}
		g := ball.gains(near, far, inward)
		list[i].gains, sum = g, sum.plus(g)
	}
	return sum
}

// visit decides the task's listeners under a node. Each sender is in the folded gains or in one ball
// of the stack from list on. Every station there gets the floor at least.
func (b *ballWalk) visit(node *kd.Node, list int, folded gains, floor float64) {
	if node.EndTile <= b.task.FirstTile || node.FirstTile >= b.task.EndTile || !b.round.Listeners.AnyIn(node) {
		return
	}
	own, radius := len(b.stack), 0.0
	b.at, radius = b.r.Space.Cover(node)
	b.stack = append(b.stack, b.stack[list:]...)
	all := folded.plus(b.see(b.stack[own:], radius))
	switch floor = larger(floor, all.low); {
	case b.settleAll(node, all):
	case floor > mostGain:
		b.eachTile(node, func(tile int32) { b.decideEach(tile, b.listeners(tile), b.openUp) })
	default:
		folded, floor = b.sortOut(node, own, radius, folded, floor)
		if node.IsTile() {
			b.resolveTile(node, b.stack[own:], folded, floor)
		}
		for child := node.FirstChild; child < node.EndChild; child++ {
			b.visit(&b.nodes[child], own, folded, floor)
		}
	}
	b.stack = b.stack[:own]
}

// sortOut folds, opens or keeps each ball of the stack from list on, and the parts of those opened.
func (b *ballWalk) sortOut(node *kd.Node, list int, radius float64, folded gains, floor float64) (gains, float64) {
	// The few large nodes are the most careful, so that the errors of all levels stay near a tile's.
	share, fewest := b.share/math.Sqrt(float64(node.EndTile-node.FirstTile)), int32(0)
	if node.IsTile() {
		fewest = openedInTile
	}
	stack, kept := b.stack, list
	for from, to := list, len(stack); from < to; from, to = to, len(stack) {
		limit := toleranceOf(share, 1/b.r.Law.Beta+floor)
		for _, s := range stack[from:to] {
			switch ball := &b.cover.balls[s.ball]; {
			case s.within(limit):
				folded = folded.plus(s.gains)
			case (ball.radius > widestKept*radius || ball.radius > 0 && ball.senders <= fewest) && floor <= mostGain:
				for part := ball.first; part < ball.first+ball.parts; part++ {
					stack = append(stack, seen{ball: part})
				}
			default:
				stack[kept] = s
				kept++
			}
		}
		floor = larger(floor, b.see(stack[to:], radius).low)
	}
	b.stack = stack[:kept]
	return folded, floor
}

// settleAll decides a node at once if nobody there hears, or all have one level.
func (b *ballWalk) settleAll(node *kd.Node, all gains) (sure bool) {
	level, sure := b.nobody.settle(b.everywhere, all.unmeasured(false))
	if sure && level >= 0 {
		b.eachTile(node, func(tile int32) {
			b.heard.add(tile, b.listeners(tile), b.round.Anonymous, func(int) int32 { return int32(level) })
		})
	}
	return sure
}

// eachTile visits the task's tiles under a node.
func (b *ballWalk) eachTile(node *kd.Node, visit func(tile int32)) {
	for tile := max(node.FirstTile, b.task.FirstTile); tile < min(node.EndTile, b.task.EndTile); tile++ {
		visit(tile)
	}
}

func (b *ballWalk) resolveTile(node *kd.Node, list []seen, folded gains, floor float64) {
	all := folded
	for i := range list {
		all = all.plus(list[i].gains)
	}
	if listeners := b.listeners(node.FirstTile); listeners != 0 && !b.settleAll(node, all) {
		b.arrange(list, folded, 1/b.r.Law.Beta+larger(floor, all.low))
		b.decideEach(node.FirstTile, listeners, b.hearInTile)
	}
}

// arrange puts a tile's list into tiers, the vaguest balls first. It uses up the list.
func (b *ballWalk) arrange(list []seen, folded gains, scale float64) {
	a := &b.singles
	a.At, a.Powers, a.slots, b.listed, b.tiers = a.At[:0], a.Powers[:0], a.slots[:0], b.listed[:0], b.tiers[:0]
	for share := 0.5; len(b.tiers) == 0 || len(list) > 0; share /= tierStep {
		later, rest, limit := list[:0], folded, toleranceOf(share, scale)
		for _, s := range list {
			switch ball := &b.cover.balls[s.ball]; {
			case share > 2*b.share && s.within(limit):
				later, rest = append(later, s), rest.plus(s.gains)
			case ball.parts > 0:
				b.listed = append(b.listed, s)
			default:
				a.At, a.Powers, a.slots = append(a.At, b.cover.centers[s.ball]), append(a.Powers, ball.total), append(a.slots, ball.first)
			}
		}
		if len(later) < len(list) || len(list) == 0 {
			b.tiers = append(b.tiers, tier{len(a.At), len(b.listed), rest})
		}
		list = later
	}
	a.law, a.Noise, a.Unit, a.stationAt = b.r.Law, 1, 1, b.r.Space.StationAt
	a.Distances, a.Gains = resized(a.Distances, len(a.At)), resized(a.Gains, len(a.At))
}

// hearInTile answers for a listener of the arranged tile, from as few tiers as will do.
func (b *ballWalk) hearInTile(slot int32) int32 {
	a, at, q := &b.singles, &b.at, b.ask(slot)
	at[0], at[1], at[2] = b.r.Space.XYZ(slot)
	a.Strongest = -1
	var done tier
	strongest := -1.0
	for _, t := range b.tiers {
		a.Distances, a.Gains = a.Distances[:t.singles], a.Gains[:t.singles]
		b.r.Space.Distances(a.Distances[done.singles:], at, a.At[done.singles:t.singles])
		gains, powers := a.Gains, a.Powers[:t.singles]
		for i, d := range a.Distances[done.singles:] {
			i += done.singles
			gain := powers[i] * b.falloff.at(d)
			if gains[i] = gain; gain > strongest {
				a.Strongest, strongest = i, gain
			}
		}
		if t.listed > done.listed {
			done.rest = done.rest.plus(b.see(b.listed[done.listed:t.listed], 0))
		}
		if done.singles, done.listed = t.singles, t.listed; strongest > mostGain {
			break
		}
		if answer, sure := a.settle(q, done.rest.plus(t.rest).unmeasured(false)); sure {
			return b.named(a, answer)
		}
	}
	return b.openUp(slot)
}

// named turns what settle answers into what a round does.
func (b *ballWalk) named(a *Arrivals, answer int) int32 {
	if answer < 0 || b.round.Sense > 0 {
		return int32(answer)
	}
	return a.slots[answer]
}
