package main

import (
	"math"

	"github.com/sinrsim/sinrsim/internal/base/random"
)

var stepsSignature = signature{"steps", "(steps *int32, count int, state uint64, meanGap float32)", 28}

// A word of at least 2^-coarseBelow loses less than 2^-20 of itself with its lower 33 bits. A smaller one only
// bounds its gap from above.
const stepError, coarseBelow = random.StepError, 11

// coinSteps is a random.Stepper. NEON has no product of 64 bits, and so no such loop.
func (l *loop) coinSteps() {
	t, left := l.target.(*x86), l.word()
	l.loadWord(argument(1, "count"), left)
	l.stage("The stream's states, for the even draws and for the odd ones.")
	states := each(make([]value, 2), func(odd int, _ value) value {
		var ahead []uint64
		for draw := odd; draw < l.lanes(); draw += 2 {
			ahead = append(ahead, uint64(1+draw)*random.Increment)
		}
		return l.apply(nil, opAddInt64, l.everywhere(argument(2, "state"), 8), constant64(ahead...))
	})
	perBit := l.mul(l.everywhere(argument(3, "meanGap"), 4), l.number(-math.Ln2))
	stride := constant64(uint64(l.lanes()) * random.Increment)
	l.repeat("draws", func() {
		l.stage("Scramble them, and keep the upper 31 bits.")
		words := each(states, func(_ int, z value) value {
			z = t.times64(l.apply(nil, opXor, z, l.shiftRight64(z, 30)), random.FirstFactor)
			return t.times64(l.apply(nil, opXor, z, l.shiftRight64(z, 27)), random.SecondFactor)
		})
		top := l.splice(l.shiftRight64(words[1], 1), constant(0, 1<<31-1), l.shiftRight64(words[0], 33))

		l.stage("Bound each gap from both sides.")
		log := law{loop: l}.log2(l.mul(l.apply(nil, opToFloat, top), l.number(0x1p-31)), fine)
		most := l.mul(l.sub(log, l.number(stepError)), perBit)
		least := l.mul(l.apply(nil, opMax, l.add(log, l.number(stepError)), l.number(stepError-coarseBelow)), perBit)

		l.stage("The step is one more than the gap's whole part, unless that is in doubt.")
		whole := l.apply(nil, opToInt, most)
		doubt := l.only(l.less(least, l.apply(nil, opToFloat, whole)), l.pattern(random.UnknownStep))
		l.store(l.apply(nil, opAddInt, l.apply(nil, opAddInt, whole, l.pattern(1)), doubt), address{base: l.args})

		l.stage("Next vector of draws.")
		for _, state := range states {
			l.apply(state, opAddInt64, state, stride)
		}
		l.point(l.args, address{base: l.args, offset: 4 * l.lanes()})
		l.countDown(left, l.lanes(), "draws")
	})
}
