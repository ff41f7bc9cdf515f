package random

import "slices"

// Stepper finds a coin's next gaps side by side, for the stream with the given state. Each step is one more than
// the whole part of a gap, or at least UnknownStep where float32 cannot tell that. The count is a multiple of 16.
type Stepper func(steps *int32, count int, state uint64, meanGap float32)

// UnknownStep is beyond any range of candidates that a Stepper is asked about.
const UnknownStep = 1 << 30

// StepError bounds the error of a Stepper's binary logarithm, with the roundings after it.
const StepError = 0x1p-15

const (
	// With longer gaps, too many steps are unknown. With fewer heads, most of a vector is wasted.
	longestSteppedGap, fewestStepped = 1 << 12, 4
	stepsAtOnce                      = 256
)

// By returns the coin with a stepper, which may be nil. It shows the same heads, sooner.
func (c Coin) By(stepper Stepper) Coin { return Coin{c.meanGap, stepper} }

func (c Coin) suitsSteps(candidates int) bool {
	return c.stepper != nil && c.meanGap < longestSteppedGap && float64(candidates) > fewestStepped*c.meanGap && candidates < UnknownStep
}

func (c Coin) headsBySteps(heads []int32, s Stream, from, to int) []int32 {
	for last := from - 1; ; {
		count := min(int(float64(to-last)/(c.meanGap+0.5))&^15+16, stepsAtOnce)
		heads = slices.Grow(heads, count)
		steps := heads[len(heads):][:count]
		c.stepper(&steps[0], count, s.state, float32(c.meanGap))
		for i := 0; i < count; i++ {
			if i, last = takeSteps(steps, i, last, to); i == count {
				break
			}
			own := s.After(uint64(i))
			gap := exponential(own.Uint64()) * c.meanGap
			if gap >= float64(to-last-1) {
				return heads[:len(heads)+i]
			}
			last += 1 + int(gap)
			steps[i] = int32(last)
		}
		heads, s = heads[:len(heads)+count], s.After(uint64(count))
	}
}

// takeSteps replaces steps by the heads that they lead to, from the i-th on, until one would pass the end.
func takeSteps(steps []int32, i, last, to int) (next, _ int) {
	for ; i+4 <= len(steps); i += 4 {
		four := (*[4]int32)(steps[i : i+4 : i+4])
		a := last + int(four[0])
		b := a + int(four[1])
		c := b + int(four[2])
		d := c + int(four[3])
		if d >= to {
			break
		}
		four[0], four[1], four[2], four[3], last = int32(a), int32(b), int32(c), int32(d), d
	}
	for ; i < len(steps) && last+int(steps[i]) < to; i++ {
		last += int(steps[i])
		steps[i] = int32(last)
	}
	return i, last
}
