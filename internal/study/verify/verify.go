// Package verify settles whether a protocol keeps a bound. It designs a sweep in which n and D vary
// apart, and adds to it until the verdicts are firm or the time is up.
//
//   - design.go says which runs to add: first larger networks, and then more seeds.
//   - survey.go sorts the finished runs into cells, with their costs.
//   - answer.go judges the rows, and words.go and figures.go show the answer.
//   - folder.go does the runs as an ordinary sweep.
package verify

import (
	"context"
	"slices"
	"time"

	"github.com/sinrsim/sinrsim/internal/files/table"
	"github.com/sinrsim/sinrsim/internal/study/fit"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

// Question is what to settle.
type Question struct {
	// Claims has the bound that gets the verdict, and then those on its parts.
	Claims []law.Claim
	Budget time.Duration
	Cores  int
}

// lab does runs. Tests have one that takes no time.
type lab interface {
	// allows reports why a cell cannot be run, if so.
	allows(cell) error
	// run does what is missing of a design within a time, and returns the rows of all finished runs.
	run(ctx context.Context, d design, within time.Duration) (*table.Table, error)
	// cellsOf says to which cell each row belongs.
	cellsOf(rows *table.Table) ([]cell, error)
	// elapsed is how much of the budget is spent.
	elapsed() time.Duration
}

const (
	// firstAllowance is the part of the budget, on all cores, that one run may be expected to take.
	firstAllowance = 0.01
	// lastStep is the part of the budget that is too small for another step.
	lastStep = 0.05
)

// inquiry is the state of the procedure.
type inquiry struct {
	Question
	lab
	*survey
	answer    *Answer
	allowance float64 // seconds for one run
	// pace is the time that a step takes for each second of its runs. It learns of busy cores and overhead.
	pace float64
	// tried has the cells that were asked for, so that one which did not finish is not asked for again.
	tried  map[cell]bool
	looked func(*Answer)
}

// settle adds to the rows of earlier runs, if there are any, and judges them all. It calls widened
// once the sizes are chosen, and looked after each step.
func settle(ctx context.Context, question Question, l lab, earlier *table.Table, widened func(*survey) error, looked func(*Answer)) (*Answer, error) {
	q := &inquiry{Question: question, lab: l, pace: 1 / float64(question.Cores), tried: map[cell]bool{}, looked: looked}
	q.allowance = firstAllowance * q.Budget.Seconds() / q.pace
	if err := q.look(earlier); err != nil {
		return nil, err
	}
	if err := q.widen(ctx); err != nil {
		return nil, err
	}
	if err := widened(q.survey); err != nil {
		return nil, err
	}
	for q.hasTime() && !q.answer.Firm {
		if q.needsWidth() {
			q.allowance = min(4*q.allowance, q.left().Seconds()/q.pace/4/firstSeeds)
			if err := q.widen(ctx); err != nil {
				return nil, err
			}
		}
		// Each step doubles the evidence, which keeps the looks at the verdict few.
		seconds := q.left().Seconds() * (1 - lastStep) / q.pace
		if 2*q.cost() < seconds {
			seconds = q.cost()
		}
		d := q.deeper(q.answer.doubts(), seconds)
		if d == nil || !q.hasTime() {
			break
		}
		if err := q.step(ctx, d, q.left()); err != nil {
			return nil, err
		}
	}
	q.answer.exhausted = !slices.ContainsFunc(q.judged(), func(c *measured) bool { return c.seeds < mostSeeds }) && q.answer.Runs > 0
	return q.answer, nil
}

// widen grows the grid as far as the allowance lets it.
func (q *inquiry) widen(ctx context.Context) error {
	for q.hasTime() && !q.answer.Firm {
		d, err := q.wider()
		if err != nil || d == nil {
			return err
		}
		// A cell may cost far more than its neighbors foretell, and must leave time for the others.
		if err := q.step(ctx, d, q.left()/2); err != nil {
			return err
		}
	}
	return nil
}

func (q *inquiry) step(ctx context.Context, d design, within time.Duration) error {
	before, start := q.cost(), q.elapsed()
	rows, err := q.run(ctx, d, within)
	if err == nil {
		err = q.look(rows)
	}
	if err != nil {
		return err
	}
	if took := (q.elapsed() - start).Seconds(); took > lastStep*q.Budget.Seconds() && q.cost() > before {
		q.pace = took / (q.cost() - before)
	}
	q.looked(q.answer)
	return nil
}

// left keeps a little of the budget for the last look and the figures.
func (q *inquiry) left() time.Duration { return q.Budget - q.Budget/50 - q.elapsed() }

func (q *inquiry) hasTime() bool { return q.left().Seconds() > 2*lastStep*q.Budget.Seconds() }

// needsWidth reports that the seeds which there is time for would not settle the verdict. A few seeds cannot
// tell that, and a large network would take the time that they need.
func (q *inquiry) needsWidth() bool {
	spent := q.cost() * q.pace
	return spent > q.Budget.Seconds()/4 && (q.answer.Parts[0].mean.MoreSeeds-1)*spent > q.left().Seconds()
}

// look judges the rows. The answer is firm if nothing in it is open, and the first half of each cell's
// seeds gives the verdict too: so a lucky look does not end the search.
func (q *inquiry) look(rows *table.Table) (err error) {
	if q.survey, err = newSurvey(q.lab, rows); err != nil {
		return err
	}
	if q.answer, err = newAnswer(q.survey, q.Claims); err != nil || q.answer.Runs < leastRuns || len(q.answer.open()) > 0 {
		return err
	}
	var half []table.Row
	for _, c := range q.judged() {
		half = slices.Concat(half, c.rows[:(len(c.rows)+1)/2])
	}
	early, err := judge(rows.With(half), q.Claims[0].Of, q.Claims[0].Law)
	q.answer.Firm = err == nil && early.Verdict == q.answer.Parts[0].Verdict && early.Verdict != fit.Inconclusive
	return err
}
