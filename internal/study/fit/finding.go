package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Shares of the value, at the top of a range, that a faster term makes up.
const (
	risingShare  = 0.1  // the least at which data/law counts as rising,
	bendingShare = 0.25 // and as rising more than lower-order terms explain
	maxShare     = 0.5  // what a consistent verdict must rule out
)

// margins are numbers of standard errors. A verdict needs several tests, so their levels are not its
// error rates, which TestErrorRates measures.
type margins struct{ sure, likely float64 }

func newMargins(freedom float64) margins {
	student := distuv.StudentsT{Sigma: 1, Nu: freedom}
	return margins{student.Quantile(0.975), student.Quantile(0.85)}
}

// finding is the evidence along one scale.
type finding struct {
	suspects []suspect
	margins
}

// most is the largest that a share can be.
func (f finding) most(s share) float64 { return s.value + f.sure*s.err }

// room is the largest share that all of some views allow.
func (f finding) room(shares []share) float64 {
	return f.most(slices.MinFunc(shares, by(f.most)))
}

func by(measure func(share) float64) func(a, b share) int {
	return func(a, b share) int { return cmp.Compare(measure(a), measure(b)) }
}

// shows reports, by some margins, that data/law still rises at the top of the range and does not bend enough.
func (f finding) shows(s suspect, riseMargin, bendMargin float64) bool {
	rises := slices.ContainsFunc(s.rises[1:], func(r share) bool { return r.value-riseMargin*r.err > risingShare }) &&
		f.room(s.rises[len(s.rises)-1:]) > bendingShare
	return rises && !slices.ContainsFunc(s.bends, func(b share) bool { return !(b.value-bendMargin*b.err > bendingShare) })
}

// doubtful is a weaker showing: one of the two signs is likely, and the other is there.
func (f finding) doubtful(s suspect) bool { return f.shows(s, f.likely, 0) || f.shows(s, 0, f.likely) }

// clearing returns the views that may clear a suspect. One of a narrow part of the range must be precise: the
// more noisy views there are, the likelier it is that one falls by chance.
func (f finding) clearing(s suspect) []share {
	narrow := slices.DeleteFunc(slices.Clone(s.rises[2:]), func(r share) bool { return r.err > maxShare })
	return slices.Concat(s.rises[:2], narrow, s.bends)
}

// turnsFlat reports that a rise seems to end before the range does.
func (s suspect) turnsFlat() bool {
	return slices.ContainsFunc(s.rises[2:], func(top share) bool { return top.value < bendingShare && top.pull != nil })
}

func (f finding) verdictOn(s suspect) Verdict {
	switch {
	case f.shows(s, f.sure, f.sure) && !s.turnsFlat():
		return Exceeds
	case !f.doubtful(s) && f.room(f.clearing(s)) < maxShare:
		return Consistent
	}
	return Inconclusive
}

func (f finding) verdict() Verdict {
	verdicts := make([]Verdict, len(f.suspects))
	for i, s := range f.suspects {
		verdicts[i] = f.verdictOn(s)
	}
	return worst(verdicts)
}

// rulesOut reports whether no faster term can have a share without the help of lower-order terms.
func (f finding) rulesOut(share float64) bool {
	return !slices.ContainsFunc(f.suspects, func(s suspect) bool { return f.room(s.rises) >= share })
}

// shortfall returns the measure on which a suspect's case hangs, and by what factor the rows must grow
// to settle it, if the measures stay as they are. Below 1 it is settled.
func (f finding) shortfall(s suspect) (hinge share, factor float64) {
	need := func(m share, gap float64) float64 { return math.Pow(f.sure*m.err/max(gap, 0), 2) }
	toClear := func(m share) float64 { return need(m, maxShare-m.value) }
	toRise := func(m share) float64 { return need(m, m.value-risingShare) }
	toBend := func(m share) float64 { return need(m, m.value-bendingShare) }
	clearing := slices.MinFunc(f.clearing(s), by(toClear))
	rising, bending := slices.MinFunc(s.rises[1:], by(toRise)), slices.MaxFunc(s.bends, by(toBend))
	switch toShow := max(toRise(rising), toBend(bending)); {
	case !f.doubtful(s) && toClear(clearing) < toShow:
		return clearing, toClear(clearing)
	case toBend(bending) == toShow:
		return bending, toShow
	default:
		return rising, toShow
	}
}

// lack is the largest shortfall of an open case, and at least 2. It also says whether repeats can make
// it up, which they cannot where the noise is shared by all rows of a cell.
func (f finding) lack() (factor float64, repeatsHelp bool) {
	factor, repeatsHelp = 2, true
	for _, s := range f.suspects {
		if f.verdictOn(s) == Inconclusive {
			hinge, shortfall := f.shortfall(s)
			factor, repeatsHelp = max(factor, shortfall), repeatsHelp && hinge.sharedErr*math.Sqrt(shortfall) < hinge.err
		}
	}
	return factor, repeatsHelp
}
