package ballwalk

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/bitwise"
	"github.com/sinrsim/sinrsim/internal/kernel/rule"
)

// Only the opener scales its gains. A listener that gets more than mostGain needs that, and goes there.
const mostGain = 1e250

// inward takes a lower bound on the distances from the ball's senders, and an upper one on their mean.
// It returns a share of the way from the first to the second that their mean has surely come.
func (b *ball) inward(least, most float64) float64 {
	if least > 0 && b.radius > b.mean && most <= math.MaxFloat64 {
		return (b.radius - b.mean) / (most - least) * (1 - 0x1p-22)
	}
	return 0
}

// gains takes the nominal gains at those two bounds. As a gain is convex in the distance, the senders'
// mean gain is at least the far one, and lies under the chord between the two.
func (b *ball) gains(near, far, inward float64) gains {
	return gains{b.total * far, b.total * ((1-inward)*near + inward*far), b.most * near}
}

// gains bounds what some senders bring to some listeners.
type gains struct{ low, high, loudest float64 }

func (g gains) plus(other gains) gains {
	return gains{g.low + other.low, g.high + other.high, bitwise.Max(g.loudest, other.loudest)}
}

func (g gains) asRest(farther bool) rule.Rest {
	return rule.Rest{Low: g.low, High: g.high, Loudest: g.loudest, Farther: farther}
}

// tolerance says how loose a ball's bounds may be.
type tolerance struct{ width, loudest float64 }

// toleranceOf returns the tolerance for a share of the noise and interference. One loud sender is beyond
// it however well it is known: it may be the one heard, and under fading its square counts.
func toleranceOf(share, scale float64) tolerance {
	return tolerance{share * scale, math.Sqrt(share) * scale}
}

func (g gains) within(t tolerance) bool { return g.high-g.low <= t.width && g.loudest <= t.loudest }

// seen is a ball with its gains at some listeners.
type seen struct {
	gains
	ball int32
}
