package peers

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/simd"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
)

// grid holds a round's senders by cell, row after row, so that a stretch of a row is one copy.
type grid struct {
	box           kd.Box
	side          float64
	columns, rows int
	starts        []int32
	list          list
}

func (g *grid) column(x float64) int { return min(max(int((x-g.box.Low[0])/g.side), 0), g.columns-1) }
func (g *grid) row(y float64) int    { return min(max(int((y-g.box.Low[1])/g.side), 0), g.rows-1) }

func (g *grid) fill(tree *kd.Tree, senders []int32) {
	cell := func(slot int32) int {
		x, y, _ := tree.XYZ(slot)
		return g.row(y)*g.columns + g.column(x)
	}
	clear(g.starts)
	for _, slot := range senders {
		g.starts[cell(slot)]++
	}
	for i := 1; i < len(g.starts); i++ {
		g.starts[i] += g.starts[i-1]
	}
	g.list.resize(len(senders))
	for _, slot := range senders {
		start := &g.starts[cell(slot)]
		*start--
		g.list.set(int(*start), tree, slot)
	}
}

// cutoff sums, for a tile, the cells that come within the radius of it. So it counts every sender
// within the radius of a listener, and some beyond, which only makes it more often right.
func cutoff(radius float64) func(kd.Space) Method {
	return func(space kd.Space) Method {
		v, g := newVectorLoop(space, simd.For(space.SIMD, 2, 3).Near), grid{box: space.Nodes[0].Box, side: radius / 2}
		g.columns, g.rows = int((g.box.High[0]-g.box.Low[0])/g.side)+1, int((g.box.High[1]-g.box.Low[1])/g.side)+1
		g.starts = make([]int32, g.columns*g.rows+1)
		return Method{Resolve: func(senders, tiles, heard []int32) error {
			g.fill(space.Tree, senders)
			v.list.resize(len(senders))
			for _, tile := range tiles {
				box, n := space.TileBox(tile), 0
				for row, last := g.row(box.Low[1]-radius), g.row(box.High[1]+radius); row <= last; row++ {
					bottom := g.box.Low[1] + float64(row)*g.side
					gap := min(radius, max(0, bottom-box.High[1], box.Low[1]-bottom-g.side))
					reach, starts := math.Sqrt(radius*radius-gap*gap), g.starts[row*g.columns:]
					if from, to := int(starts[g.column(box.Low[0]-reach)]), int(starts[g.column(box.High[0]+reach)+1]); from < to {
						v.list.copyFrom(n, &g.list, from, to)
						n += to - from
					}
				}
				v.resolve(tile, n, heard)
			}
			return nil
		}}
	}
}
