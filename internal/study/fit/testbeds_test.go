package fit

import (
	"math"
	"math/rand/v2"
	"slices"
)

// family is a law, with terms that it bounds and terms that outgrow it.
type family struct {
	law                  string
	lower, byLog, byMore []string
}

// setting is one point of a grid, with its number of rows.
type setting struct {
	n, d, k float64
	rows    int
}

// jitter returns a factor of mean 1 for a row. The row's point has a normal draw of its own, and
// a size from 0 to 1 that follows the log of its value.
type jitter func(r *rand.Rand, size, shared float64) float64

// testbed is what the simulated data sets are drawn from.
type testbed struct {
	families []family
	grids    map[string]func(*rand.Rand) []setting
	noises   map[string]jitter
}

func grid(ns, ds []float64, rows int) func(*rand.Rand) []setting {
	return func(*rand.Rand) (all []setting) {
		for _, n := range ns {
			for _, d := range ds {
				all = append(all, setting{n, d, 1, rows})
			}
		}
		return all
	}
}

func lognormal(size, normal float64) float64 { return math.Exp(size*normal - size*size/2) }

func steady(size float64) jitter {
	return func(r *rand.Rand, _, _ float64) float64 { return lognormal(size, r.NormFloat64()) }
}

// tuning is what the shapes and levels were chosen on.
var tuning = testbed{
	families: []family{
		{"D*log(n) + log(n)^2", []string{"D", "log(n)", "1", "sqrt(D)*log(n)", "sqrt(D)*log(n)^1.5"}, []string{"D*log(n)^2", "log(n)^3", "D*log(D)*log(n)"}, []string{"D^2", "D^1.5*log(n)", "sqrt(n)", "D*n^0.25"}},
		{"D*log(n)", []string{"D", "log(n)", "1", "sqrt(D)*log(n)"}, []string{"D*log(n)^2", "D*log(D)*log(n)", "log(n)^2"}, []string{"D^1.4*log(n)", "D^2", "D*sqrt(n)", "n"}},
		{"D*log(n)^2", []string{"D*log(n)", "D", "log(n)^2"}, []string{"D*log(n)^3", "D*log(D)*log(n)^2"}, []string{"D^2*log(n)", "D*n^0.5"}},
		{"n*D", []string{"n", "D", "sqrt(n)*D", "n*D/log(n)"}, []string{"n*log(n)*D", "n*D*log(D)"}, []string{"n^1.2*D", "n^2*D", "n*D^3"}},
		{"1", []string{"1/log(n)", "1/D", "1/sqrt(n)"}, []string{"log(n)", "log(D)"}, []string{"D", "n^0.3"}},
		{"D*log(n)^2 + log(n)^3", []string{"D*log(n)", "log(n)^2", "D", "log(n)"}, []string{"D*log(n)^3", "log(n)^4", "D*log(D)*log(n)^2"}, []string{"D^2*log(n)", "n^0.4", "D^1.3*log(n)^2"}},
		{"D + log(n)", []string{"1", "sqrt(D)", "log(log(n))", "sqrt(D*log(n))"}, []string{"D*log(n)", "log(n)^2", "D*log(D)"}, []string{"D^1.5", "n^0.2"}},
		{"n*log(n) + D^2", []string{"n", "D", "sqrt(n)*D", "n^0.7"}, []string{"n*log(n)^2", "D^2*log(D)"}, []string{"n^1.5", "n*D", "D^3"}},
		{"sqrt(n)*log(D)", []string{"sqrt(n)", "log(n)*log(D)", "1"}, []string{"sqrt(n)*log(n)*log(D)", "sqrt(n)*log(D)^2"}, []string{"n^0.75*log(D)", "sqrt(n*D)"}},
		{"D^2 + D*log(n) + 1", []string{"D", "log(n)", "D^1.5"}, []string{"D^2*log(n)", "D*log(n)^2"}, []string{"D^2.5", "exp(D/40)", "n^0.3*D"}},
		{"k*D + k*log(n)^2", []string{"k", "D", "log(n)^2", "k*log(n)"}, []string{"k*D*log(n)", "k*log(k)*D", "k*log(n)^3"}, []string{"k^2*D", "k*D^2"}},
	},
	grids: map[string]func(*rand.Rand) []setting{
		"7×7, 20 rows a point": grid(doublings(1<<10, 1<<22, 4), doublings(8, 512, 2), 20),
		"8×5, 5 rows":          grid(doublings(1<<8, 1<<22, 4), doublings(8, 128, 2), 5),
		"8×5, 1 row":           grid(doublings(1<<8, 1<<22, 4), doublings(8, 128, 2), 1),
		"3×3, 1 row":           grid(doublings(1<<10, 1<<14, 4), doublings(8, 32, 2), 1),
		"3×4, 10 rows":         grid(doublings(1<<10, 1<<14, 4), doublings(4, 32, 2), 10),
		"7 of n, 10 rows":      grid(doublings(1<<8, 1<<20, 4), []float64{16}, 10),
		"8 of D, 1 row":        grid([]float64{4096}, doublings(4, 512, 2), 1),
		"D = √n, 10 rows": func(*rand.Rand) (all []setting) {
			for _, n := range doublings(1<<8, 1<<22, 4) {
				all = append(all, setting{n, math.Sqrt(n), 1, 10})
			}
			return all
		},
		"5×6, 8 rows a point":       grid(doublings(100, 1e6, 10), doublings(2, 500, 3), 8),
		"6×6 in even steps, 4 rows": grid([]float64{1000, 2000, 3000, 4000, 5000, 6000}, []float64{10, 20, 30, 40, 50, 60}, 4),
		"5×5, 2 rows":               grid(doublings(512, 1<<21, 8), doublings(6, 96, 2), 2),
		"5 of n, 30 rows":           grid(doublings(1000, 1e7, 10), []float64{40}, 30),
		"6 of D, 3 rows":            grid([]float64{1e5}, doublings(5, 160, 2), 3),
		"a cross, 20 rows or 3": func(r *rand.Rand) []setting {
			return slices.Concat(grid([]float64{1 << 15}, doublings(8, 512, 2), 20)(r),
				grid(doublings(1<<10, 1<<16, 2), []float64{32}, 20)(r), grid(doublings(1<<18, 1<<20, 4), []float64{32}, 3)(r))
		},
		"400 random points": func(r *rand.Rand) (all []setting) {
			for range 400 {
				all = append(all, setting{math.Round(math.Exp2(9 + 12*r.Float64())), math.Round(math.Exp2(2 + 6*r.Float64())), 1, 1})
			}
			return all
		},
		"4×4×3 with k, 5 rows": func(r *rand.Rand) (all []setting) {
			for _, s := range grid(doublings(256, 1<<20, 16), doublings(4, 256, 4), 5)(r) {
				for _, s.k = range doublings(2, 32, 4) {
					all = append(all, s)
				}
			}
			return all
		},
	},
	noises: map[string]jitter{
		"lognormal, 2%": steady(0.02), "lognormal, 10%": steady(0.1), "lognormal, 30%": steady(0.3),
		"exponential":            func(r *rand.Rand, _, _ float64) float64 { return r.ExpFloat64() },
		"falling from 40% to 5%": func(r *rand.Rand, size, _ float64) float64 { return lognormal(0.4-0.35*size, r.NormFloat64()) },
		"10%, and 5% for whole points": func(r *rand.Rand, _, shared float64) float64 {
			return lognormal(0.1, r.NormFloat64()) * lognormal(0.05, shared)
		},
		"none":          steady(0),
		"uniform, ±25%": func(r *rand.Rand, _, _ float64) float64 { return 0.75 + r.Float64()/2 },
		"gamma, 50%": func(r *rand.Rand, _, _ float64) float64 {
			return (r.ExpFloat64() + r.ExpFloat64() + r.ExpFloat64() + r.ExpFloat64()) / 4
		},
		"rising from 3% to 25%": func(r *rand.Rand, size, _ float64) float64 { return lognormal(0.03+0.22*size, r.NormFloat64()) },
		"5%, with 1 row in 50 tripled": func(r *rand.Rand, _, _ float64) float64 {
			if r.IntN(50) == 0 {
				return 3 / 1.04
			}
			return lognormal(0.05, r.NormFloat64()) / 1.04
		},
		"15%, and 8% for whole points": func(r *rand.Rand, _, shared float64) float64 {
			return lognormal(0.15, r.NormFloat64()) * lognormal(0.08, shared)
		},
	},
}

// heldOut shares no law, grid or noise with tuning, and had no part in those choices. Keep it so.
var heldOut = testbed{
	families: []family{
		{"D*log(D) + log(n)^2", []string{"D", "log(n)", "log(D)", "1"}, []string{"D*log(D)^2", "log(n)^3", "D*log(D)*log(n)"}, []string{"D^1.6", "n^0.35", "D^2*log(n)"}},
		{"n + D*log(n)", []string{"sqrt(n)", "D", "n/log(n)", "log(n)"}, []string{"n*log(n)", "D*log(n)^2", "n*log(D)"}, []string{"n^1.3", "D^2", "n*sqrt(D)"}},
		{"log(n)", []string{"1", "sqrt(log(n))", "log(log(n))", "log(n)/D"}, []string{"log(n)^2", "log(n)*log(D)"}, []string{"n^0.25", "sqrt(D)*log(n)", "D"}},
		{"D^2*log(n)", []string{"D^2", "D*log(n)", "D^1.5", "1"}, []string{"D^2*log(n)^2", "D^2*log(D)*log(n)"}, []string{"D^3", "D^2*n^0.3", "n"}},
		{"n*log(n)^2/D + n", []string{"n*log(n)/D", "n^0.8", "log(n)^2"}, []string{"n*log(n)^3/D", "n*log(D)"}, []string{"n^1.4/D", "n*D", "n^2"}},
		{"k + D*log(n)^3", []string{"D*log(n)^2", "sqrt(k)", "log(n)^3", "D"}, []string{"D*log(n)^4", "k*log(k)", "k*log(n)"}, []string{"k^2", "D^1.5*log(n)^3"}},
	},
	grids: map[string]func(*rand.Rand) []setting{
		"6×7, 12 rows a point": grid(doublings(300, 1e6, 5), doublings(5, 320, 2), 12),
		"4×4, 6 rows":          grid(doublings(2000, 2e6, 10), doublings(7, 200, 3), 6),
		"10×3, 3 rows":         grid(doublings(1<<7, 1<<16, 2), doublings(10, 160, 4), 3),
		"9×6, 1 row":           grid(doublings(200, 2e6, 3), doublings(12, 384, 2), 1),
		"12 of n, 4 rows":      grid(doublings(1<<9, 1<<20, 2), []float64{25}, 4),
		"5 of D, 25 rows":      grid([]float64{50_000}, doublings(3, 768, 4), 25),
		"D measured, 5×5, 4 rows": func(r *rand.Rand) (all []setting) {
			for _, s := range grid(doublings(1<<9, 1<<21, 8), doublings(16, 256, 2), 1)(r) {
				for range 4 {
					all = append(all, setting{s.n, math.Round(s.d * lognormal(0.05, r.NormFloat64())), 1, 1})
				}
			}
			return all
		},
		"3×3×4 with k, 10 rows": func(r *rand.Rand) (all []setting) {
			for _, s := range grid(doublings(1000, 1e7, 100), doublings(5, 320, 8), 10)(r) {
				for _, s.k = range doublings(4, 500, 5) {
					all = append(all, s)
				}
			}
			return all
		},
	},
	noises: map[string]jitter{
		"lognormal, 5%":                   steady(0.05),
		"normal, 20%":                     func(r *rand.Rand, _, _ float64) float64 { return 1 + max(min(0.2*r.NormFloat64(), 0.9), -0.9) },
		"a floor, and an exponential 30%": func(r *rand.Rand, _, _ float64) float64 { return 0.7 + 0.3*r.ExpFloat64() },
		"two speeds": func(r *rand.Rand, _, _ float64) float64 {
			return oneOf(r, []float64{0.85, 1.15}) * lognormal(0.03, r.NormFloat64())
		},
		"largest in the middle, 35%": func(r *rand.Rand, size, _ float64) float64 { return lognormal(0.05+1.2*size*(1-size), r.NormFloat64()) },
		"4%, and 4% for whole points": func(r *rand.Rand, _, shared float64) float64 {
			return lognormal(0.04, r.NormFloat64()) * lognormal(0.04, shared)
		},
	},
}
