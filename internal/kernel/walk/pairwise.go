package walk

import "github.com/sinrsim/sinrsim/internal/spatial/kd"

// Pairwise is the walk that gives every listener the reference. It takes any round, under any metric.
type Pairwise struct {
	tree    *kd.Tree
	workers []pairwiseWorker
}

type pairwiseWorker struct {
	plan  pairwisePlan // the round that it took last
	judge Judge
	_     [64]byte
}

type pairwisePlan struct {
	Round
	walk *Pairwise
}

// NewPairwise returns that walk.
func NewPairwise(n Network) *Pairwise {
	w := &Pairwise{tree: n.Tree, workers: make([]pairwiseWorker, n.Pool.Size())}
	for i := range w.workers {
		w.workers[i].plan.walk, w.workers[i].judge = w, NewJudge(n)
	}
	return w
}

// Take implements Walk.
func (w *Pairwise) Take(worker int, round Round, _ *Team) Plan {
	p := &w.workers[worker].plan
	p.Round = round
	return p
}

// Refit implements Walk. It keeps nothing of the index.
func (w *Pairwise) Refit() {}

// Path implements Walk.
func (w *Pairwise) Path() Path { return Reference }

// Stats implements Walk. It has no stages, so it counts nothing.
func (w *Pairwise) Stats() Stats { return Stats{} }

func (p *pairwisePlan) Join(worker int) { p.walk.workers[worker].judge.Begin(&p.Round) }

func (p *pairwisePlan) Answer(worker int, node int32, answers *Answers) {
	w, n := &p.walk.workers[worker], &p.walk.tree.Nodes[node]
	for tile := n.FirstTile; tile < n.EndTile; tile++ {
		answers.AddEach(&p.Round, tile, w.judge.Answer)
	}
}
