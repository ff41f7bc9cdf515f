package fieldwalk

import (
	"math/bits"

	"github.com/sinrsim/sinrsim/internal/base/huge"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// walker is one worker's walk. It visits the nodes, and hands each listener from stage to stage.
type walker struct {
	descent descent
	near    near
	climber climber
	refiner refiner
	judge   walk.Judge

	tree    *kd.Tree
	round   *senders
	answers *walk.Answers
	root    view
	trail   []waypoint // from the root to the last task's parent
	tile    tile
	brood   brood
	late    [kd.Lanes]int32 // the answers of the tile's unsure listeners
	stats   walk.Stats
	_       [64]byte
}

type waypoint struct {
	node int32
	view *view // nil if nobody under the node has an answer
}

func newWalker(n walk.Network, b *bounds) *walker {
	w := &walker{near: newNear(b), judge: walk.NewJudge(n), tree: n.Tree}
	w.brood.init(b)
	s := newScanner(b, &w.stats)
	w.descent, w.climber = descent{scanner: s}, climber{s}
	w.refiner = refiner{
		bounds: b, stats: &w.stats, sifter: sifter{scanner: s}, opener: newOpener(s), descent: descent{scanner: s},
		measured: rule.Arrivals{Falloff: b.falloff, Law: n.Law},
	}
	return w
}

// begin turns all stages to a round.
func (w *walker) begin(round *senders) {
	w.round, w.descent.round, w.climber.round = round, round, round
	w.near.begin(round)
	w.refiner.begin(round)
	w.judge.Begin(&round.Round)
	w.descent.toRoot(&w.root, &w.tree.Nodes[0])
	w.trail = append(w.trail[:0], waypoint{0, &w.root})
}

// answerUnder answers the listeners under a task's node. Each worker walks down to its tasks by itself, so that
// the top of the tree is no serial stage.
func (w *walker) answerUnder(task int32, answers *walk.Answers) {
	w.answers = answers
	if node := &w.tree.Nodes[task]; task == 0 {
		w.answerNode(node, &w.root)
	} else if parent := w.viewOf(node.Parent); parent != nil {
		w.visit(node, parent)
	}
}

// viewOf returns a node's view, reusing the steps that it shares with the last one asked for.
func (w *walker) viewOf(node int32) *view {
	for depth := len(w.trail) - 1; depth >= 0; depth-- {
		if w.trail[depth].node == node {
			w.trail = w.trail[:depth+1]
			return w.trail[depth].view
		}
	}
	n := &w.tree.Nodes[node]
	v := w.viewOf(n.Parent)
	if v != nil {
		v = w.enter(n, v)
	}
	w.trail = append(w.trail, waypoint{node, v})
	return v
}

// enter returns a node's view, which may be the parent's, or nil if nobody there has an answer.
func (w *walker) enter(node *kd.Node, parent *view) *view {
	switch d := &w.descent; {
	case !d.serves(parent, node):
		return d.toNode(parent.below(), node, parent, w.round.Sending.AnyIn(node), w.round.horizonsOf(node, parent))
	case d.inRange(parent, node):
		return parent
	}
	return nil
}

// visit answers the listeners under a node, from its parent's view. Most tiles get there in one step, toTile.
// The others first take a node's step, which can open groups and change the frame.
func (w *walker) visit(node *kd.Node, parent *view) {
	if node.IsTile() {
		listeners := w.round.ListenersIn(node.FirstTile)
		if listeners == 0 || parent.grouped == 0 && w.answerTile(node, listeners, parent, true) {
			return
		}
	} else if w.round.Listeners.AnyIn(node) {
		first := node.FirstChild // the step to the node hides the wait for its children
		huge.Prefetch(w.tree.Nodes, []int32{first, first + 1, first + 2, first + 3, first + 4})
	} else {
		return
	}
	if v := w.enter(node, parent); v != nil {
		w.answerNode(node, v)
	}
}

// answerNode answers the listeners under a node, from the view that enter gave it.
func (w *walker) answerNode(node *kd.Node, v *view) {
	switch {
	case node.Radius == 0:
		w.answerSpot(node, v)
	case node.IsTile() && v.grouped > 0: // too many senders are around it
		w.refineEach(node.FirstTile, v)
	case node.IsTile():
		w.answerTile(node, w.round.ListenersIn(node.FirstTile), v, false)
	case w.brood.suits(node, v, w.round):
		w.answerBrood(node, v)
	default:
		for i := node.FirstChild; i < node.EndChild; i++ {
			w.visit(&w.tree.Nodes[i], v)
		}
	}
}

func (w *walker) answerBrood(node *kd.Node, v *view) {
	members := w.descent.toBrood(&w.brood, node, v)
	for i := range members {
		if m := &members[i]; m.singles.Len > 0 {
			w.answerAt(&m.tile, m.listeners)
		} else if m.listeners != 0 {
			w.visit(&w.tree.Nodes[node.FirstChild+int32(i)], v)
		}
	}
}

// answerTile answers a tile's listeners from a view without groups. It returns false only if it may decline, and
// the tile would gain from a node's step first.
func (w *walker) answerTile(node *kd.Node, listeners uint64, above *view, mayDecline bool) (done bool) {
	end := w.descent.toTile(&w.tile, node, above, mayDecline)
	if end == arrived {
		w.answerAt(&w.tile, listeners)
	}
	return end != declined
}

// answerAt answers a tile's listeners from its own view. Most end here, in near.sum.
func (w *walker) answerAt(t *tile, listeners uint64) {
	count := bits.OnesCount64(listeners)
	w.stats.Near, w.stats.VectorTerms = w.stats.Near+int64(count), w.stats.VectorTerms+int64(count*t.singles.Len)
	if !w.near.sum(t, listeners, count) {
		w.refineEach(t.number, t.parent)
		return
	}
	answered, unsure := w.near.verdicts()
	var late uint64
	for ; unsure != 0; unsure &= unsure - 1 {
		lane := bits.TrailingZeros64(unsure)
		if w.late[lane] = w.answerUnsure(t, w.near.leadOn(t, lane)); w.late[lane] != rule.None {
			late |= 1 << lane
		}
	}
	if answers := w.answers.Add(w.round.Asks, t.number, answered|late); len(answers) > 0 {
		w.fill(answers, t, answered|late, late)
	}
}

// fill writes the answers of some of a tile's lanes, in their order. Those of the late ones are in w.late.
func (w *walker) fill(answers []int32, t *tile, lanes, late uint64) {
	w.near.fill(answers, t, lanes)
	for ; late != 0; late &= late - 1 {
		lane := bits.TrailingZeros64(late)
		answers[bits.OnesCount64(lanes&(1<<lane-1))] = w.late[lane]
	}
}

// answerUnsure takes a listener of which near was unsure through the later stages.
func (w *walker) answerUnsure(t *tile, l lead) (answer int32) {
	from := t.parent
	if w.round.decision != byDraw {
		w.stats.Climb++
		if answer, from = w.climber.climb(t, l); from == nil {
			return answer
		}
	}
	return w.refine(t.number*kd.Lanes+int32(l.lane), from, w.refiner.innerFor(t, l))
}

// refine answers for one listener in float64, and by the reference if it must.
func (w *walker) refine(slot int32, from *view, inner float64) int32 {
	if answer, sure := w.refiner.answer(w.tree.At(slot), w.judge.Query(slot), from, inner); sure {
		return answer
	}
	w.stats.Reference++
	return w.judge.Answer(slot)
}

func (w *walker) refineEach(tile int32, from *view) {
	w.answers.AddEach(&w.round.Round, tile, func(slot int32) int32 { return w.refine(slot, from, 0) })
}

// answerSpot answers a node whose stations share one position, once for all of them.
func (w *walker) answerSpot(node *kd.Node, v *view) {
	// Under fading each has its own draw, but if the least is too large then all are.
	fading, first, least := w.round.decision == byDraw, node.FirstTile*kd.Lanes, 1.0
	for tile := node.FirstTile; tile < node.EndTile && fading; tile++ {
		for slot := range kd.Slots(tile, w.round.ListenersIn(tile)) {
			if draw := w.judge.Query(slot).Draw; draw < least {
				first, least = slot, draw
			}
		}
	}
	answer := w.refine(first, v, 0)
	for tile := node.FirstTile; tile < node.EndTile && answer != rule.None; tile++ {
		if fading {
			w.refineEach(tile, v)
		} else {
			w.answers.AddAlike(&w.round.Round, tile, answer)
		}
	}
}
