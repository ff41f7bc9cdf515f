package main

import (
	"go/types"
	"log"
	"math"
	"slices"
)

const anyAlpha = 0

// The kinds of loops, as in package simd.
const (
	plain = iota
	weighted
	wrapped
)

// loop is one function being described. Its methods are the language of the descriptions.
type loop struct {
	target
	*program
	axes, alpha, kind int
	// spills is how many long-lived vectors must stay in memory for the registers to suffice.
	spills int

	args       word
	argType    types.Type
	slots      word
	words      word
	slotsTaken int
	invariants map[any]value
}

func (l *loop) lanes() int { return l.shape().lanes }

func (l *loop) word() word {
	l.words++
	return l.words
}

// member returns the address of a field of the struct at base, or of the i-th element in it.
func member(base word, t types.Type, name string, i int) (address, types.Type) {
	_, path, _ := types.LookupFieldOrMethod(t, false, nil, name)
	if path == nil {
		log.Fatalf("%s has no field %s", t, name)
	}
	sizes, at := types.SizesFor("gc", "amd64"), address{base: base}
	for _, step := range path {
		fields := slices.Collect(t.Underlying().(*types.Struct).Fields())
		at, t = at.plus(int(sizes.Offsetsof(fields)[step])), fields[step].Type()
	}
	if array, ok := t.Underlying().(*types.Array); ok {
		t = array.Elem()
	}
	return at.plus(i * int(sizes.Sizeof(t))), t
}

func (l *loop) field(name string, i int) address {
	at, _ := member(l.args, l.argType, name, i)
	return at
}

func (l *loop) integer(name string) word {
	w := l.word()
	l.loadWord(l.field(name, 0), w)
	return w
}

// param returns copies of a number among the arguments.
func (l *loop) param(name string, i int) value {
	at, t := member(l.args, l.argType, name, i)
	return l.everywhere(at, int(types.SizesFor("gc", "amd64").Sizeof(t)))
}

// everywhere returns copies of a number that does not change during the call.
func (l *loop) everywhere(at address, bytes int) value {
	if l.invariants[at] == nil {
		l.invariants[at] = &valueInfo{home: &home{at: at, element: bytes}, invariant: true}
	}
	return l.invariants[at]
}

func (l *loop) number(x float32) value { return l.pattern(math.Float32bits(x)) }

func (l *loop) pattern(bits uint32) value {
	if l.invariants[bits] == nil {
		l.invariants[bits] = constant(bits)
	}
	return l.invariants[bits]
}

// vectorAt and scalarAt are read wherever they are used.
func vectorAt(at address) value { return &valueInfo{home: &home{at: at}} }
func scalarAt(at address) value { return &valueInfo{home: &home{at: at, element: 4}} }

// stash moves a value to the frame.
func (l *loop) stash(v value) value {
	at := address{base: l.slots, offset: 4 * l.lanes() * l.slotsTaken}
	l.slotsTaken++
	l.store(v, at)
	return vectorAt(at)
}

// widen makes whole vectors of some parameters, where instructions cannot read a lone number from
// memory and the registers are too few to hold them.
func (l *loop) widen(name string, places ...int) {
	for _, i := range places {
		if l.shape().registers == 16 {
			l.stage("Copy %s[%d] to every lane of a vector in the frame.", name, i)
			l.invariants[l.field(name, i)] = l.stash(l.param(name, i))
		}
	}
}

// longLived keeps a value in a register, or in the frame if some must go there.
func (l *loop) longLived(v value) value {
	if l.spills > 0 {
		l.spills--
		return l.stash(v)
	}
	return l.copyOf(v)
}

// repeat describes a loop whose body ends with the jump to its label.
func (l *loop) repeat(label string, body func()) {
	first := len(l.steps)
	l.label(label)
	body()
	l.loops = append(l.loops, [2]int{first, len(l.steps) - 1})
}

// lags reports whether loops run their last stage a turn late. That needs registers to spare.
func (l *loop) lags() bool { return l.lanes() == 16 && l.alpha != anyAlpha && l.kind == plain }

// lagging returns a stage on some vectors as it is to run in a loop, a turn late, and its last turn after the loop. A
// processor then need not wait for the inverse roots before it. The stage must do nothing for zeros.
func (l *loop) lagging(vectors int, stage func([]value)) (turn func([]value), last func()) {
	held := make([]value, vectors)
	for i := range held {
		held[i] = l.copyOf(l.number(0))
	}
	return func(vs []value) {
		stage(held)
		l.stage("Hold this turn's values for the next.")
		for i, v := range vs {
			l.result(step{out: held[i], in: []value{v}, write: func(out operand, in []operand) { l.move(in[0].register, out.register) }})
		}
	}, func() { stage(held) }
}

func (l *loop) add(a, b value) value       { return l.apply(nil, opAdd, a, b) }
func (l *loop) sub(a, b value) value       { return l.apply(nil, opSub, a, b) }
func (l *loop) mul(a, b value) value       { return l.apply(nil, opMul, a, b) }
func (l *loop) abs(a value) value          { return l.apply(nil, opAnd, a, l.pattern(1<<31-1)) }
func (l *loop) positivePart(a value) value { return l.apply(nil, opMax, a, l.number(0)) }

// plusProduct returns sum + a·b, where a nil sum is 0.
func (l *loop) plusProduct(sum, a, b value) value {
	if sum == nil {
		return l.mul(a, b)
	}
	return l.fma(nil, a, b, sum)
}

// accumulate adds a term, or the product of two, to a long-lived sum.
func (l *loop) accumulate(sum value, factors ...value) {
	into := sum
	if sum.home != nil {
		into = nil
	}
	if len(factors) == 1 {
		into = l.apply(into, opAdd, factors[0], sum)
	} else {
		into = l.fma(into, factors[0], factors[1], sum)
	}
	if sum.home != nil {
		l.store(into, sum.home.at)
	}
}

// each applies one step to several vectors in turn. Side by side, their chains of dependent
// instructions overlap better than one after the other.
func each(vs []value, step func(i int, v value) value) (results []value) {
	for i, v := range vs {
		results = append(results, step(i, v))
	}
	return results
}
