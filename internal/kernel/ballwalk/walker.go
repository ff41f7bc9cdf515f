package ballwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
	"github.com/sinrsim/sinrsim/internal/kernel/walk"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// These set the speed alone.
const (
	// A tile folds the balls whose bounds are this close, as a share of its noise and interference. A
	// level has many more edges to be near than a verdict, and so wants closer ones.
	heardShare, levelShare = 1e-3, 1e-4
	// A node opens the balls that are wider than this share of itself.
	widestKept = 0.5
	// A tile also opens those with up to so many senders.
	openedInTile = 16
)

// walker is one worker's walk down the index, with a list of balls. A node folds the balls whose gains are
// about the same for all its stations into one interval, and opens those that are large beside itself.
type walker struct {
	sight
	stack  []seen        // the lists of the nodes from the root down
	nobody rule.Arrivals // no sender is measured for a whole node

	round   *walk.Round
	share   float64 // heardShare or levelShare
	task    *kd.Node
	answers *walk.Answers

	tiers  tiers
	opener opener
	judge  walk.Judge
	stats  walk.Stats
	_      [64]byte
}

func newWalker(n *walk.Network, falloff *rule.Falloff) *walker {
	s := sight{space: &n.Space, slack: n.Slack(), falloff: falloff}
	none := rule.Arrivals{Law: n.Law, StationAt: n.StationAt, Noise: n.Law.Noise(1), Unit: 1, Strongest: -1}
	return &walker{
		sight: s, nobody: none,
		tiers: tiers{sight: s, singles: none}, opener: opener{sight: s, measured: none}, judge: walk.NewJudge(*n),
	}
}

func (w *walker) begin(round *walk.Round, c *cover) {
	w.round, w.cover, w.tiers.cover, w.opener.cover = round, c, c, c
	if w.share = heardShare; round.Asks == rule.Level {
		w.share = levelShare
	}
	w.judge.Begin(round)
}

func (w *walker) answerUnder(task int32, answers *walk.Answers) {
	w.task, w.answers, w.stack = &w.space.Nodes[task], answers, append(w.stack[:0], seen{})
	w.visit(&w.space.Nodes[0], 0, gains{}, 0)
}

// visit answers the task's listeners under a node. Each sender is in the folded gains or in one ball
// of the stack from list on. Every station there gets the floor at least.
func (w *walker) visit(node *kd.Node, list int, folded gains, floor float64) {
	if node.EndTile <= w.task.FirstTile || node.FirstTile >= w.task.EndTile || !w.round.Listeners.AnyIn(node) {
		return
	}
	own, radius := len(w.stack), 0.0
	w.from, radius = w.space.Cover(node)
	w.stack = append(w.stack, w.stack[list:]...)
	all := folded.plus(w.see(w.stack[own:], radius))
	switch floor = bitwise.Max(floor, all.low); {
	case w.answerAlike(node, all):
	case floor > mostGain:
		w.eachTile(node, func(tile int32) { w.answers.AddEach(w.round, tile, w.answerAlone) })
	default:
		folded, floor = w.sortOut(node, own, radius, folded, floor)
		if node.IsTile() {
			w.answerTile(node, w.stack[own:], folded, floor)
		}
		for child := node.FirstChild; child < node.EndChild; child++ {
			w.visit(&w.space.Nodes[child], own, folded, floor)
		}
	}
	w.stack = w.stack[:own]
}

// scale returns the noise and interference that a station has at least, if it gets some floor of gain.
func (w *walker) scale(floor float64) float64 { return w.nobody.Noise/w.nobody.Law.Beta + floor }

// sortOut folds, opens or keeps each ball of the stack from list on, and the parts of those opened.
func (w *walker) sortOut(node *kd.Node, list int, radius float64, folded gains, floor float64) (gains, float64) {
	// The few large nodes are the most careful, so that the errors of all depths stay near a tile's.
	share, fewest := w.share/math.Sqrt(float64(node.EndTile-node.FirstTile)), int32(0)
	if node.IsTile() {
		fewest = openedInTile
	}
	stack, kept := w.stack, list
	for from, to := list, len(stack); from < to; from, to = to, len(stack) {
		limit := toleranceOf(share, w.scale(floor))
		for _, s := range stack[from:to] {
			switch ball := &w.cover.balls[s.ball]; {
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
		floor = bitwise.Max(floor, w.see(stack[to:], radius).low)
	}
	w.stack = stack[:kept]
	return folded, floor
}

// answerAlike answers a whole node at once if nobody there hears, or all have one level.
func (w *walker) answerAlike(node *kd.Node, all gains) (sure bool) {
	// Under fading, the least draw is the most likely to hear.
	anyone := rule.Query{Question: w.round.Question, Draw: rule.LeastDraw, Senders: len(w.round.Senders)}
	answer, sure := w.nobody.Settle(anyone, all.asRest(false))
	if sure && answer != rule.None {
		w.eachTile(node, func(tile int32) { w.answers.AddAlike(w.round, tile, answer) })
	}
	return sure
}

// eachTile visits the task's tiles under a node.
func (w *walker) eachTile(node *kd.Node, visit func(tile int32)) {
	for tile := max(node.FirstTile, w.task.FirstTile); tile < min(node.EndTile, w.task.EndTile); tile++ {
		visit(tile)
	}
}

func (w *walker) answerTile(node *kd.Node, list []seen, folded gains, floor float64) {
	all := folded
	for i := range list {
		all = all.plus(list[i].gains)
	}
	if w.round.ListenersIn(node.FirstTile) != 0 && !w.answerAlike(node, all) {
		w.tiers.arrange(list, folded, w.scale(bitwise.Max(floor, all.low)), w.share)
		w.answers.AddEach(w.round, node.FirstTile, w.answerInTile)
	}
}

func (w *walker) answerInTile(slot int32) int32 {
	if answer, sure := w.tiers.answer(slot, w.judge.Query(slot)); sure {
		return answer
	}
	return w.answerAlone(slot)
}

func (w *walker) answerAlone(slot int32) int32 {
	w.stats.Opened++
	if answer, sure := w.opener.answer(slot, w.judge.Query(slot)); sure {
		return answer
	}
	w.stats.Reference++
	return w.judge.Answer(slot)
}
