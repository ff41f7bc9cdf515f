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
	metric  spatial.Metric
	slack   kd.Slack
	falloff *falloff
	balls   []ball
	task    *kd.Node
	share   float64

	stack  []seen // the lists of the nodes from the root down
	tiers  []tier
	listed []int32 // a tile's balls of several senders, by tier
	// A tile's single senders, by tier:
	singles    Arrivals
	measured   Arrivals
	unopened   []seen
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
	b := &ballWalk{worker: w, metric: r.Law.Metric, slack: r.Space.Slack(), falloff: r.falloff}
	b.nobody = Arrivals{law: r.Law, Noise: 1, Unit: 1, Strongest: -1}
	return b
}

// resolve decides the listeners under one node.
func (b *ballWalk) resolve(node *kd.Node) {
	round := b.round
	b.balls, b.task, b.stack = round.cover.balls, node, append(b.stack[:0], seen{})
	b.everywhere = question{sense: round.Sense, draw: leastDraw, senders: len(round.Senders)}
	if b.share = heardShare; round.Sense > 0 {
		b.share = levelShare
	}
	b.visit(&b.nodes[0], 0, gains{}, 0)
}

// see bounds a ball's gains at the stations within a radius of a center.
func (b *ballWalk) see(id int32, center *spatial.Point, radius float64) seen {
	ball := &b.balls[id]
	least, most := b.slack.Apart(b.metric.Distance(*center, ball.center), radius+ball.radius)
	high := b.falloff.at(least)
	return seen{gains{ball.total * smaller(b.falloff.at(most), 1e20*mostGain), ball.total * high, ball.most * high}, id}
}

// visit decides the task's listeners under a node. Each sender is in the folded gains or in one ball
// of the stack from list on. Every station there gets the floor at least.
func (b *ballWalk) visit(node *kd.Node, list int, folded gains, floor float64) {
	if node.EndTile <= b.task.FirstTile || node.FirstTile >= b.task.EndTile || !b.round.Listeners.AnyIn(node) {
		return
	}
	center, radius := b.r.Space.Cover(node)
	own, all := len(b.stack), folded
	for i := list; i < own; i++ {
		s := b.see(b.stack[i].ball, &center, radius)
		b.stack, all = append(b.stack, s), all.plus(s.gains)
	}
	switch floor = larger(floor, all.low); {
	case b.settleAll(node, all):
	case floor > mostGain:
		b.eachTile(node, func(tile int32) { b.decideEach(tile, b.listeners(tile), b.openUp) })
	default:
		// The few large nodes are the most careful, so that the errors of all levels stay near a tile's.
		share := b.share / math.Sqrt(float64(node.EndTile-node.FirstTile))
		folded, floor = b.sortOut(own, &center, radius, share, folded, floor)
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
func (b *ballWalk) sortOut(list int, center *spatial.Point, radius, share float64, folded gains, floor float64) (gains, float64) {
	kept, noise := list, 1/b.r.Law.Beta
	for i := list; i < len(b.stack); i++ {
		s := b.stack[i]
		floor = larger(floor, s.low)
		switch ball := &b.balls[s.ball]; {
		case !s.vague(share, noise+floor):
			folded = folded.plus(s.gains)
		case ball.radius > widestKept*radius && floor <= mostGain:
			for part := ball.first; part < ball.first+ball.parts; part++ {
				b.stack = append(b.stack, b.see(part, center, radius))
			}
		default:
			b.stack[kept] = s
			kept++
		}
	}
	b.stack = b.stack[:kept]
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
		later, rest := list[:0], folded
		for _, s := range list {
			switch ball := &b.balls[s.ball]; {
			case share > 2*b.share && !s.vague(share, scale):
				later, rest = append(later, s), rest.plus(s.gains)
			case ball.parts > 0:
				b.listed = append(b.listed, s.ball)
			default:
				a.At, a.Powers, a.slots = append(a.At, ball.center), append(a.Powers, ball.total), append(a.slots, ball.first)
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
	a, at, q := &b.singles, b.r.Space.At(slot), b.ask(slot)
	a.Strongest = -1
	var done tier
	strongest := -1.0
	for _, t := range b.tiers {
		a.Distances, a.Gains = a.Distances[:t.singles], a.Gains[:t.singles]
		for i := done.singles; i < t.singles; i++ {
			d := b.metric.Distance(at, a.At[i])
			gain := a.Powers[i] * b.falloff.at(d)
			if a.Distances[i], a.Gains[i] = d, gain; gain > strongest {
				a.Strongest, strongest = i, gain
			}
		}
		for _, id := range b.listed[done.listed:t.listed] {
			done.rest = done.rest.plus(b.see(id, &at, 0).gains)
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
