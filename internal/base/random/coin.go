package random

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/portable"
)

// Coin tosses a biased coin for each of many candidates, at a cost that follows the number of
// heads: the gaps between heads are geometric, and it draws those.
type Coin struct {
	meanGap float64 // 1/-ln(1-p)
	stepper Stepper
}

// NewCoin returns a coin that shows heads with probability p, clamped to [0, 1].
func NewCoin(p float64) Coin {
	switch {
	case p >= 1:
		return Coin{}
	case !(p > 1e-300):
		return Coin{meanGap: 1e300}
	}
	return Coin{meanGap: -1 / portable.Log1p(-p)}
}

// Heads appends the candidates in [from, to) whose toss shows heads, in order.
func (c Coin) Heads(heads []int32, s Stream, from, to int) []int32 {
	if c.suitsSteps(to - from) {
		return c.headsBySteps(heads, s, from, to)
	}
	for at := from; ; at++ {
		if c.meanGap < longestChordGap {
			var found int
			found, at = c.followChords(heads[len(heads):cap(heads)], &s, at, to)
			heads = heads[:len(heads)+found]
		}
		gap := exponential(s.Uint64()) * c.meanGap
		if gap >= float64(to-at) {
			return heads
		}
		at += int(gap)
		heads = append(heads, int32(at))
	}
}

// followChords fills heads for as long as the chords tell the whole part of each gap, and the
// candidates last. It leaves the stream before the gap that it stops at.
func (c Coin) followChords(heads []int32, s *Stream, at, to int) (found, next int) {
	state, table := s.state, chords
	for ; found < len(heads); found++ {
		ahead := state + Increment
		top := scramble(ahead) >> chordShift
		chord := &table[top>>(64-chordShift-chordBits)]
		most := (chord.start - chord.slope*float64(int64(top))) * c.meanGap
		gap := int(most)
		if gap != int(most-chord.sag*c.meanGap) || at+gap >= to {
			break
		}
		heads[found], state = int32(at+gap), ahead
		at += gap + 1
	}
	s.state = state
	return found, at
}

const (
	chordBits = 10
	// chordShift drops the bits of a word that scramble leaves unfinished.
	chordShift = 33
	// With longer gaps, the chords are too coarse to tell many.
	longestChordGap = 1 << 18
)

// chord bounds exponential on one slice of the words: it lies between start − slope·top, where top
// is the word's upper bits, and sag less than that.
type chord struct{ start, slope, sag float64 }

// chords rests on −ln u being convex: on [a, a+h] it is below its chord, by at most h²/8a². The bits
// below top move u by less than 2^-31, and so −ln u by less than 2^-31/a. That also dwarfs
// exponential's own error and all rounding, fused or not.
var chords = func() *[1 << chordBits]chord {
	const h, grain = 1. / (1 << chordBits), 1. / (1 << (64 - chordShift))
	table := [1 << chordBits]chord{{start: 64, sag: 64}}
	for i := 1; i < len(table); i++ {
		a := float64(i) * h
		slope, blur := portable.Log1p(h/a)/h, 2*grain/a
		table[i] = chord{slope*a - portable.Log(a) + blur, slope * grain, h*h/(8*a*a) + 2*blur}
	}
	return &table
}()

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
