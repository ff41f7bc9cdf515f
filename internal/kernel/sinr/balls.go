package sinr

import (
	"slices"

	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// ball holds some of a round's senders: one, or all of those under a node of the index.
type ball struct {
	center      spatial.Point
	radius      float64
	total, most float64 // of their powers
	first       int32   // of its parts, or the slot of its one sender
	parts       int32
}

// cover is a round's tree of balls, with the root first.
type cover struct {
	balls []ball
	slots []int32
}

// build costs in proportion to the senders, as it skips the nodes that have none.
func (c *cover) build(space kd.Space, sending *kd.Set, powers []float64) {
	c.slots = c.slots[:0]
	for tile, lanes := range sending.Tiles() {
		for slot := range kd.Slots(tile, lanes) {
			c.slots = append(c.slots, slot)
		}
	}
	// Every ball that has parts has several, so no append below moves the others.
	c.balls = slices.Grow(c.balls[:0], len(c.slots)+min(len(c.slots), len(space.Nodes)))[:1]
	c.form(&c.balls[0], &space, &space.Nodes[0], c.slots, powers)
}

// form makes a ball of some sorted slots, which are all of the senders under the node.
func (c *cover) form(b *ball, space *kd.Space, node *kd.Node, slots []int32, powers []float64) {
	if len(slots) == 1 {
		*b = ball{center: space.At(slots[0]), total: 1, most: 1, first: slots[0]}
		if powers != nil {
			b.total, b.most = powers[slots[0]], powers[slots[0]]
		}
		return
	}
	type share struct {
		node  *kd.Node
		slots []int32
	}
	shares, parts := make([]share, 0, 8), len(slots)
	if !node.IsTile() {
		for child, left := node.FirstChild, slots; len(left) > 0; child++ {
			if n := below(left, space.Nodes[child].EndTile*kd.Lanes); n > 0 {
				shares, left = append(shares, share{&space.Nodes[child], left[:n]}), left[n:]
			}
		}
		if parts = len(shares); parts == 1 {
			c.form(b, space, shares[0].node, slots, powers)
			return
		}
	}
	*b = ball{first: int32(len(c.balls)), parts: int32(parts)}
	b.center, b.radius = space.Cover(node)
	c.balls = c.balls[:len(c.balls)+parts]
	for i := range parts {
		part := &c.balls[int(b.first)+i]
		if node.IsTile() {
			c.form(part, space, node, slots[i:i+1], powers)
		} else {
			c.form(part, space, shares[i].node, shares[i].slots, powers)
		}
		b.total, b.most = b.total+part.total, larger(b.most, part.most)
	}
}

// gains bounds what some senders bring to some listeners.
type gains struct{ low, high, loudest float64 }

func (g gains) plus(other gains) gains {
	return gains{g.low + other.low, g.high + other.high, larger(g.loudest, other.loudest)}
}

func (g gains) unmeasured(farther bool) unmeasured {
	return unmeasured{low: g.low, high: g.high, loudest: g.loudest, farther: farther}
}

// vague reports whether the bounds are too loose for a tolerance, which is a share of the noise and
// interference. One loud sender is vague however well it is known: it may be the one heard, and
// under fading its square counts.
func (g gains) vague(share, scale float64) bool {
	return !(g.high-g.low <= share*scale && g.loudest/scale*g.loudest <= share*scale)
}

// seen is a ball with its gains at some listeners.
type seen struct {
	gains
	ball int32
}
