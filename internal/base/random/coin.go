package random

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
)

// Coin tosses a biased coin for each of many candidates, at a cost that follows the number of
// heads: the gaps between heads are geometric, and it draws those.
type Coin struct {
	meanGap float64 // 1/-ln(1-p)
}

// NewCoin returns a coin that shows heads with probability p, clamped to [0, 1].
func NewCoin(p float64) Coin {
	switch {
	case p >= 1:
		return Coin{}
	case !(p > 1e-300):
		return Coin{1e300}
	}
	return Coin{-1 / portable.Log1p(-p)}
}

// Heads appends the candidates in [from, to) whose toss shows heads, in order.
func (c Coin) Heads(heads []int32, s Stream, from, to int) []int32 {
	limit := float64(to)
	for at := from; ; at++ {
		gap := exponential(s.Uint64()) * c.meanGap
		if gap >= limit {
			return heads
		}
		if at += int(gap); at >= to {
			return heads
		}
		heads = append(heads, int32(at))
	}
}

const logTableBits = 9

// logTable holds, for each slice of [1, 2), the inverse and the logarithm of its middle.
var logTable = func() (table [1 << logTableBits]struct{ inverse, log float64 }) {
	for i := range table {
		middle := 1 + float64((float64(i)+0.5)/(1<<logTableBits))
		table[i].inverse, table[i].log = 1/middle, portable.Log(middle)
	}
	return table
}()

// exponential turns 64 random bits into -ln(u) for a uniform u, to within 2^-40.
func exponential(word uint64) float64 {
	u := math.Float64bits(float64(int64(word>>1 | 1)))
	entry := &logTable[u>>(52-logTableBits)%(1<<logTableBits)]
	t := float64(math.Float64frombits(u&(1<<52-1)|1023<<52)*entry.inverse) - 1
	coarse := float64(float64(1023+63-int64(u>>52))*math.Ln2) - entry.log
	return math.Abs(coarse - t + float64(t*t*(0.5-float64(t*(1./3)))))
}
