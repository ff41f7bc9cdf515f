package ballwalk

import (
	"math"
	"slices"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/spatial/kd"
	"github.com/sinrsim/sinrsim/spatial"
)

// ball holds some of a round's senders: one, or all of those under a node of the index.
type ball struct {
	radius      float64 // 0 only if they share one spot
	mean        float64 // of their distances from the center, weighted by power and rounded up
	total, most float64 // of their powers
	first       int32   // of its parts, or the slot of its one sender
	parts       int32
	senders     int32
}

// A ball of up to fewSenders has no parts but the senders.
const fewSenders = 16

// cover is a round's tree of balls, with the root first.
type cover struct {
	balls   []ball
	centers []spatial.Point // by ball

	space     *kd.Space
	slots     []int32 // of the senders, in order
	at        []spatial.Point
	powers    []float64
	distances []float64
}

// build costs in proportion to the senders, as it skips the nodes that have none.
func (c *cover) build(sending *kd.Set, powers []float64) {
	space := c.space
	c.slots, c.at, c.powers = c.slots[:0], c.at[:0], c.powers[:0]
	for tile, lanes := range sending.Tiles() {
		for slot := range kd.Slots(tile, lanes) {
			power := 1.0
			if powers != nil {
				power = powers[slot]
			}
			c.slots, c.at, c.powers = append(c.slots, slot), append(c.at, c.space.At(slot)), append(c.powers, power)
		}
	}
	most := len(c.slots) + min(len(c.slots), len(space.Nodes)) // as every ball that has parts has several
	c.balls, c.centers, c.distances = resized(c.balls, most)[:1], resized(c.centers, most), resized(c.distances, len(c.slots))
	c.form(0, &space.Nodes[0], 0, len(c.slots))
}

// form makes a ball of a stretch of the senders, which are all of those under the node.
func (c *cover) form(id int32, node *kd.Node, from, to int) {
	b := &c.balls[id]
	if to-from == 1 {
		*b, c.centers[id] = ball{total: c.powers[from], most: c.powers[from], first: c.slots[from], senders: 1}, c.at[from]
		return
	}
	type share struct {
		node     *kd.Node
		from, to int
	}
	shares := make([]share, 0, 8)
	for child, next := node.FirstChild, from; !node.IsTile() && next < to; child++ {
		if n := int(bitwise.CountBelow(c.slots[next:to], c.space.Nodes[child].EndTile*kd.Lanes)); n > 0 {
			shares, next = append(shares, share{&c.space.Nodes[child], next, next + n}), next+n
		}
	}
	if len(shares) == 1 {
		c.form(id, shares[0].node, from, to)
		return
	}
	parts, singly := len(shares), node.IsTile() || to-from <= fewSenders
	if singly {
		parts = to - from
	}
	*b = ball{first: int32(len(c.balls)), parts: int32(parts), senders: int32(to - from)}
	center := &c.centers[id]
	center[0], center[1], center[2] = node.Center()
	c.measure(b, center, from, to)
	c.balls = c.balls[:len(c.balls)+parts]
	for i := range parts {
		if part := b.first + int32(i); singly {
			c.form(part, node, from+i, from+i+1)
		} else {
			c.form(part, shares[i].node, shares[i].from, shares[i].to)
		}
	}
}

// measure finds how a ball's senders lie around its center.
func (c *cover) measure(b *ball, center *spatial.Point, from, to int) {
	c.space.Distances(c.distances[from:to], center, c.at[from:to])
	oneSpot, moment := true, 0.0
	for i := from; i < to; i++ {
		d, power := c.distances[i], c.powers[i]
		b.radius, b.total, b.most, moment = bitwise.Max(b.radius, d), b.total+power, bitwise.Max(b.most, power), moment+power*d
		oneSpot = oneSpot && c.at[i] == c.at[from]
	}
	if oneSpot {
		*center, b.radius = c.at[from], 0
		return
	}
	b.radius = bitwise.Max(b.radius, math.SmallestNonzeroFloat64)
	b.mean = bitwise.Min(b.radius, (moment+0x1p-1040)/b.total*(1+0x1p-22)+0x1p-1000) // the sums have up to 2^28 terms, which may underflow
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
