package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sinrsim/sinrsim/internal/base/usage"
	"github.com/sinrsim/sinrsim/internal/study/law"
)

// model is a law fitted to points by gamma regression with coefficients of at least 0.
type model struct {
	*points
	law          law.Law
	terms        [][]float64 // each for every point
	coefficients []float64
	fitted       []float64 // for each point
	scatter      float64
	scratch      []float64 // only the fit and its bootstrap may use it
}

// newModel fits a law whose terms are usable at every point. A guess at the coefficients may be nil.
func newModel(p *points, l law.Law, terms [][]float64, guess []float64) (*model, error) {
	m := &model{points: p, law: l, terms: terms, scratch: make([]float64, p.size())}
	if guess == nil || slices.Min(m.predict(guess)) <= 0 {
		guess = m.start()
	}
	m.coefficients = m.solve(p.count, p.mean, guess)
	m.fitted = slices.Clone(m.predict(m.coefficients))
	if m.scatter = p.scatter(m.fitted); !positive(1 + m.scatter) {
		return nil, usage.Errorf("the values of %s are too large or too small to be fitted", l)
	}
	return m, nil
}

// scatter is the root of the mean gamma deviance from some values: for small noise, its relative size.
func (p *points) scatter(values []float64) float64 {
	deviance := 0.0
	for i, value := range values {
		ratio := p.mean[i] / value
		deviance += 2 * (p.count[i]*(ratio-1-math.Log(ratio)) - p.logs[i])
	}
	return math.Sqrt(max(deviance, 0) / float64(p.rows()))
}

// predict returns the law's value at each point. The next call overwrites it.
func (m *model) predict(c []float64) []float64 {
	values := m.scratch
	clear(values)
	for j, term := range m.terms {
		floats.AddScaled(values, c[j], term)
	}
	return values
}

// start returns coefficients that give every term the same weight, and the law the data's size.
func (m *model) start() []float64 {
	c := make([]float64, len(m.law))
	for j, term := range m.terms {
		if sum := floats.Sum(term); sum > 0 {
			c[j] = float64(m.size()) / sum
		}
	}
	return m.rescaled(m.count, m.mean, c)
}

func (m *model) rescaled(count, mean, c []float64) []float64 {
	scale := 0.0
	for i, value := range m.predict(c) {
		scale += count[i] * mean[i] / value
	}
	return floats.ScaleTo(make([]float64, len(c)), scale/float64(m.rows()), c)
}

// solve runs reweighted least squares from c on, halving any step that does not lower the loss.
func (m *model) solve(count, mean, c []float64) []float64 {
	if len(c) == 1 {
		return m.rescaled(count, mean, c)
	}
	fitted := m.predict(c)
	current := loss(count, mean, fitted)
	for range 100 {
		gram, right := normalEquations(m.terms, count, mean, fitted)
		next := nonNegative(gram, right, len(c))
		if step := mat.NewVecDense(len(c), floats.SubTo(right, next, c)); mat.Inner(step, gram, step) < 1e-10*float64(m.rows()) {
			return next
		}
		fitted = m.predict(next)
		nextLoss := loss(count, mean, fitted)
		for halvings := 0; !(nextLoss <= current) && halvings < 20; halvings++ {
			floats.Add(next, c)
			floats.Scale(0.5, next)
			fitted = m.predict(next)
			nextLoss = loss(count, mean, fitted)
		}
		if !(nextLoss <= current) {
			break
		}
		gain := current - nextLoss
		c, current = next, nextLoss
		if gain < 1e-10*float64(m.rows()) {
			break
		}
	}
	return c
}

// loss is the negative gamma log-likelihood, up to constants.
func loss(count, mean, fitted []float64) float64 {
	loss := 0.0
	for i, value := range fitted {
		loss += count[i] * (mean[i]/value + math.Log(value))
	}
	return loss
}

func normalEquations(terms [][]float64, count, mean, fitted []float64) (*mat.SymDense, []float64) {
	k := len(terms)
	gram, right, shares := make([]float64, k*k), make([]float64, k), make([]float64, k)
	for i, value := range fitted {
		inverse := 1 / value
		for a, term := range terms {
			shares[a] = term[i] * inverse
			weighted := count[i] * shares[a]
			right[a] += weighted * mean[i] * inverse
			for b := range a + 1 {
				gram[b*k+a] += weighted * shares[b]
			}
		}
	}
	return mat.NewSymDense(k, gram), right
}

// nonNegative solves least squares with none of the first so many coefficients below 0: the best of the
// subsets of those terms whose free solution has none.
func nonNegative(gram *mat.SymDense, right []float64, first int) []float64 {
	best, most := make([]float64, len(right)), 0.0
	all := 1<<len(right) - 1
	for subset := all; subset > all>>first<<first; subset-- {
		c, ok := solveSubset(gram, right, subset)
		if !ok || slices.Min(c[:first]) < 0 {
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
	if floats.HasNaN(norms) || !positive(floats.Min(norms)) {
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
	gram, right := normalEquations(m.terms, m.count, m.mean, m.fitted)
	_, ok := solveSubset(gram, right, 1<<len(right)-1)
	return ok
}
