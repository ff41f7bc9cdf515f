package fit

import (
	"maps"
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/study/law"
)

// maxPoints is how many points the verdict and the ranking look at.
const maxPoints = 20_000

// grouping sorts items into groups, which are numbered in order of appearance.
type grouping struct {
	of    []int32 // for each item
	first []int32 // for each group
}

// groupBy groups the items that agree in all columns. Past maxPoints groups that no longer pays,
// and each item stands alone.
func groupBy(items int, columns [][]float64) grouping {
	type key struct{ group, value uint64 }
	g := grouping{make([]int32, items), make([]int32, min(items, 1))}
	for _, column := range columns {
		seen, last, group := map[key]int32{}, key{group: math.MaxUint64}, int32(0)
		g.first = g.first[:0]
		for i, x := range column {
			if k := (key{uint64(g.of[i]), math.Float64bits(x)}); k != last {
				var known bool
				if group, known = seen[k]; !known {
					group, g.first = int32(len(seen)), append(g.first, int32(i))
					seen[k] = group
				}
				last = k
			}
			if g.of[i] = group; len(g.first) > maxPoints {
				for i := range g.of {
					g.of[i] = int32(i)
				}
				return grouping{g.of, g.of}
			}
		}
	}
	return g
}

// groupByBins cuts the range of each column into bins of equal ratio, and groups by those.
func groupByBins(items int, logs [][]float64, bins int) grouping {
	binned := make([]float64, items)
	for _, column := range logs {
		low := slices.Min(column)
		scale := float64(bins) / (slices.Max(column) - low + 1e-9)
		for i, x := range column {
			binned[i] = binned[i]*float64(bins) + math.Floor((x-low)*scale)
		}
	}
	return groupBy(items, [][]float64{binned})
}

func pick[T any](all []T, at []int32) []T {
	if len(at) == len(all) {
		return all
	}
	picked := make([]T, len(at))
	for i, j := range at {
		picked[i] = all[j]
	}
	return picked
}

// columns has the values of some columns, by name.
type columns map[string][]float64

// at keeps the items at some positions, which must rise.
func (c columns) at(positions []int32) columns {
	kept := columns{}
	for name, values := range c {
		kept[name] = pick(values, positions)
	}
	return kept
}

func (c columns) grouped(items int) grouping { return groupBy(items, slices.Collect(maps.Values(c))) }

// evaluate returns each of the law's terms for each item.
func (c columns) evaluate(l law.Law, items int) [][]float64 {
	terms := make([][]float64, len(l))
	names := l.Columns()
	values := make([][]float64, len(names))
	for k, name := range names {
		values[k] = c[name]
	}
	inParallel(len(l), func(j int) {
		i := 0
		item := func(name string) float64 { return values[slices.Index(names, name)][i] }
		terms[j] = make([]float64, items)
		for i = range items {
			terms[j][i] = l[j].Eval(item)
		}
	})
	return terms
}

// points has all that a fit needs of a sample's rows. A point is the rows that agree in every
// column that matters, so the work follows the size of the grid and not its repeats.
type points struct {
	columns
	grouping
	count, mean []float64
	// These are sums over the point's rows, with r = y/mean: of (r − 1)², of log r and of log² r.
	squares, logs, logSquares []float64
}

func newPoints(c columns, y []float64, g grouping) *points {
	zeros := func() []float64 { return make([]float64, len(g.first)) }
	p := &points{c.at(g.first), g, zeros(), zeros(), zeros(), zeros(), zeros()}
	for row, i := range g.of {
		p.count[i]++
		p.mean[i] += y[row]
	}
	for i, count := range p.count {
		p.mean[i] /= count
	}
	for row, i := range g.of {
		if ratio := y[row] / p.mean[i]; ratio != 1 {
			log := math.Log(ratio)
			p.squares[i] += (ratio - 1) * (ratio - 1)
			p.logs[i] += log
			p.logSquares[i] += log * log
		}
	}
	return p
}

func (p *points) size() int { return len(p.count) }
func (p *points) rows() int { return len(p.of) }

// thinned returns at most about maxPoints points. Of more, it takes as many from each part of the
// range, as the few large runs tell more about growth than one more small one.
func (p *points) thinned() *points {
	if p.size() <= maxPoints {
		return p
	}
	const parts = 150
	var logs [][]float64
	var kept []int32
	for _, name := range slices.Sorted(maps.Keys(p.columns)) {
		if c := newSwept(name, p.columns[name]); c.logs != nil && c.from < c.to {
			logs = append(logs, c.logs)
			kept = append(kept, int32(slices.Index(c.values, c.from)), int32(slices.Index(c.values, c.to)))
		}
	}
	bins := groupByBins(p.size(), logs, int(math.Pow(parts, 1/float64(max(len(logs), 1)))))
	sizes, credits := make([]int, len(bins.first)), make([]int, len(bins.first))
	for _, bin := range bins.of {
		sizes[bin]++
	}
	for row, bin := range bins.of {
		if credits[bin] += (maxPoints - 2*len(logs)) / len(sizes); credits[bin] >= sizes[bin] {
			kept, credits[bin] = append(kept, int32(row)), credits[bin]-sizes[bin]
		}
	}
	slices.Sort(kept)
	kept = slices.Compact(kept)
	c := p.columns.at(kept)
	return newPoints(c, pick(p.mean, kept), c.grouped(len(kept)))
}
