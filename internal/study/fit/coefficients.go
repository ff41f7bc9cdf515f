package fit

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

// model is a law fitted to a sample by gamma regression with coefficients of at least 0.
// That fit needs only a count and a sum for each point, the rows with equal terms.
type model struct {
	law          law.Law
	y            []float64
	point        []int       // for each row
	terms        [][]float64 // for each point
	coefficients []float64
}

// tally is the rows of one point.
type tally struct{ count, sum float64 }

func newModel(s *sample, l law.Law) (*model, error) {
	rows, err := evaluate(s.used, l)
	if err != nil {
		return nil, err
	}
	m := &model{law: l, y: s.y}
	seen := map[[maxTerms]float64]int{}
	for i, terms := range rows {
		if !usable(terms) {
			return nil, usage.Errorf("%s:%d: %s is missing or not positive", s.used.Name, s.used.Rows[i].Line, l)
		}
		var key [maxTerms]float64
		copy(key[:], terms)
		if _, ok := seen[key]; !ok {
			seen[key] = len(m.terms)
			m.terms = append(m.terms, terms)
		}
		m.point = append(m.point, seen[key])
	}
	m.coefficients = m.solve(m.tally(func(i int) int { return i }))
	if !positive(1 + m.scatter()) {
		return nil, usage.Errorf("the values of %s are too large or too small to be fitted", l)
	}
	return m, nil
}

func (m *model) tally(pick func(int) int) []tally {
	tallies := make([]tally, len(m.terms))
	for i := range m.y {
		row := pick(i)
		tallies[m.point[row]].count++
		tallies[m.point[row]].sum += m.y[row]
	}
	return tallies
}

// even returns coefficients that give every term the same weight.
func (m *model) even() []float64 {
	c := make([]float64, len(m.law))
	for _, terms := range m.terms {
		floats.Add(c, terms)
	}
	for j, sum := range c {
		if sum > 0 {
			c[j] = float64(len(m.terms)) / sum
		}
	}
	return c
}

// solve runs reweighted least squares, halving any step that does not lower the loss.
func (m *model) solve(tallies []tally) []float64 {
	c := m.even()
	scale := 0.0
	for p, t := range tallies {
		scale += t.sum / floats.Dot(c, m.terms[p])
	}
	floats.Scale(scale/float64(len(m.y)), c)
	if len(c) == 1 {
		return c
	}
	loss := m.loss(c, tallies)
	for range 100 {
		next := nonNegative(m.normalEquations(c, tallies))
		nextLoss := m.loss(next, tallies)
		for halvings := 0; !(nextLoss <= loss) && halvings < 20; halvings++ {
			floats.Add(next, c)
			floats.Scale(0.5, next)
			nextLoss = m.loss(next, tallies)
		}
		if !(nextLoss <= loss) {
			break
		}
		gain := loss - nextLoss
		c, loss = next, nextLoss
		if gain < 1e-10*float64(len(m.y)) {
			break
		}
	}
	return c
}

// loss is the negative gamma log-likelihood, up to constants.
func (m *model) loss(c []float64, tallies []tally) float64 {
	loss := 0.0
	for p, t := range tallies {
		mean := floats.Dot(c, m.terms[p])
		loss += t.sum/mean + t.count*math.Log(mean)
	}
	return loss
}

func (m *model) normalEquations(c []float64, tallies []tally) (*mat.SymDense, []float64) {
	k := len(c)
	gram, right := make([]float64, k*k), make([]float64, k)
	for p, t := range tallies {
		mean := floats.Dot(c, m.terms[p])
		for i, a := range m.terms[p] {
			right[i] += a / mean * t.sum / mean
			floats.AddScaled(gram[i*k:(i+1)*k], t.count*a/mean/mean, m.terms[p])
		}
	}
	return mat.NewSymDense(k, gram), right
}

// nonNegative solves least squares with no coefficient below 0: the best of the subsets of
// terms whose free solution has none.
func nonNegative(gram *mat.SymDense, right []float64) []float64 {
	best, most := make([]float64, len(right)), 0.0
	all := 1<<len(right) - 1
	for subset := all; subset > 0; subset-- {
		c, ok := solveSubset(gram, right, subset)
		if !ok || slices.Min(c) < 0 {
			continue
		}
		if subset == all {
			return c
		}
		// The slack keeps rounding from choosing among terms that cannot be told apart.
		if explained := floats.Dot(c, right); explained > most*(1+1e-12) {
			best, most = c, explained
		}
	}
	return best
}

func solveSubset(gram *mat.SymDense, right []float64, subset int) ([]float64, bool) {
	var members []int
	var norms []float64
	for j := range right {
		if subset>>j&1 == 1 {
			members, norms = append(members, j), append(norms, math.Sqrt(gram.At(j, j)))
		}
	}
	if !positive(floats.Min(norms)) {
		return nil, false
	}
	a, b := mat.NewSymDense(len(members), nil), mat.NewVecDense(len(members), nil)
	for i, row := range members {
		b.SetVec(i, right[row]/norms[i])
		for j, column := range members {
			a.SetSym(i, j, gram.At(row, column)/norms[i]/norms[j])
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(a) || cholesky.Cond() > 1e10 || cholesky.SolveVecTo(b, b) != nil {
		return nil, false
	}
	c := make([]float64, len(right))
	for i, j := range members {
		c[j] = b.AtVec(i) / norms[i]
	}
	return c, true
}

// identified reports whether only one set of coefficients fits best.
func (m *model) identified() bool {
	gram, right := m.normalEquations(m.coefficients, m.tally(func(i int) int { return i }))
	_, ok := solveSubset(gram, right, 1<<len(right)-1)
	return ok
}

// bootstrap returns percentile intervals from refitting to rows drawn with replacement.
func (m *model) bootstrap(resamples int, seed uint64) []Interval {
	random := rand.New(rand.NewPCG(seed, 0))
	draws := make([][]float64, len(m.law))
	for range resamples {
		for j, c := range m.solve(m.tally(func(int) int { return random.IntN(len(m.y)) })) {
			draws[j] = append(draws[j], c)
		}
	}
	intervals := make([]Interval, len(draws))
	for j, d := range draws {
		slices.Sort(d)
		intervals[j] = Interval{m.coefficients[j], stat.Quantile((1-confidence)/2, stat.Empirical, d, nil), stat.Quantile((1+confidence)/2, stat.Empirical, d, nil)}
	}
	return intervals
}

// predict returns the law's value for each row.
func (m *model) predict(c []float64) []float64 {
	values := make([]float64, len(m.y))
	for i, p := range m.point {
		values[i] = floats.Dot(c, m.terms[p])
	}
	return values
}

// scatter is the root of the mean gamma deviance: for small noise, its relative size.
func (m *model) scatter() float64 {
	deviance := 0.0
	for i, mean := range m.predict(m.coefficients) {
		ratio := m.y[i] / mean
		deviance += 2 * (ratio - 1 - math.Log(ratio))
	}
	return math.Sqrt(max(deviance, 0) / float64(len(m.y)))
}
