package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// word is a general register, numbered from 1 so that 0 means none.
type word int

// arguments is the base of a function's own arguments.
const arguments word = -1

// address is base + index·scale + offset, in bytes.
type address struct {
	base, index   word
	scale, offset int
	name          string // of an argument
}

func (a address) argument() string { return fmt.Sprintf("%s+%d(FP)", a.name, a.offset) }

func (a address) plus(bytes int) address {
	a.offset += bytes
	return a
}

// value is a vector. It lives in a register unless it has a home.
type value = *valueInfo

type valueInfo struct {
	home      *home
	isMask    bool // a mask in a register file of its own
	invariant bool // it may be loaded once, at the function's start
}

// home is where a value is loaded from.
type home struct {
	constant []uint32 // repeated to fill a vector, or nil
	at       address
	element  int // the bytes that are copied to every lane, or 0 for a whole vector
}

// operand is a value as an instruction gets it.
type operand struct {
	register int
	home     *home // if not nil, the instruction reads memory
}

// step is one instruction, or a few that need no further vector register.
type step struct {
	out value
	in  []value
	// overwrites lists the inputs of which out must replace one, and fromMemory those of which one
	// may stay in memory.
	overwrites, fromMemory []int
	broadcasts             int // the bytes of a lone number that it can read from memory for all lanes, or 0
	write                  func(out operand, in []operand)
}

// program is a function's steps, before its vectors have registers.
type program struct {
	steps []step
	loops [][2]int // the first and last step of each
	lines []string
}

// plain adds a step that touches no vector.
func (p *program) plain(write func()) {
	p.steps = append(p.steps, step{write: func(operand, []operand) { write() }})
}

// stage names the steps that follow, in a comment.
func (p *program) stage(format string, args ...any) {
	p.plain(func() { p.comment(fmt.Sprintf(format, args...)) })
}

// comment takes the place of one just before it, whose stage has no instruction in this function.
func (p *program) comment(text string) {
	const start = "\n\t// "
	if last := len(p.lines) - 1; last >= 0 && strings.HasPrefix(p.lines[last], start) {
		p.lines = p.lines[:last]
	}
	p.lines = append(p.lines, start+text)
}

// result adds a step, and gives it a new value to write unless it has one.
func (p *program) result(s step) value {
	s.out = cmp.Or(s.out, new(valueInfo))
	p.steps = append(p.steps, s)
	return s.out
}

// lastUses returns the step after which each value's register is free.
func (p *program) lastUses() map[value]int {
	first, last := map[value]int{}, map[value]int{}
	for i, s := range p.steps {
		for _, v := range append(slices.Clone(s.in), s.out) {
			if _, seen := first[v]; !seen {
				first[v] = i
			}
			last[v] = i
		}
	}
	for _, loop := range p.loops {
		for v := range first {
			if first[v] < loop[0] && last[v] >= loop[0] {
				last[v] = max(last[v], loop[1])
			}
		}
	}
	return last
}

// worthHolding returns the invariants that are used more than once, the busiest first.
func (p *program) worthHolding() []value {
	uses := map[value]int{}
	var order []value
	for i, s := range p.steps {
		weight := 1
		for _, loop := range p.loops {
			if loop[0] <= i && i <= loop[1] {
				weight *= 16
			}
		}
		for _, v := range s.in {
			if !v.invariant {
				continue
			}
			if uses[v] == 0 {
				order = append(order, v)
			}
			uses[v] += weight
		}
	}
	slices.SortStableFunc(order, func(a, b value) int { return uses[b] - uses[a] })
	return slices.DeleteFunc(order, func(v value) bool { return uses[v] < 2 })
}

// allocator hands out the registers of one pass over a program.
type allocator struct {
	target
	last      map[value]int
	registers map[value]int
	exhausted bool
}

// write turns the steps into lines, with the held values in registers throughout. It reports
// whether the registers sufficed. The first steps, which set up addresses, come before all loads.
func (p *program) write(t target, setUp int, held []value) bool {
	a := &allocator{target: t, last: p.lastUses(), registers: map[value]int{}}
	p.lines = nil
	for i, s := range p.steps {
		if i == setUp {
			p.comment("Load the arguments, and the constants that stay in registers.")
			for _, v := range held {
				a.last[v] = len(p.steps)
				t.load(v.home, a.take(v))
			}
		}
		if a.writeStep(i, s); a.exhausted {
			return false
		}
	}
	return true
}

func (a *allocator) take(v value) int {
	first, end := 0, a.shape().registers
	if v.isMask {
		first, end = 1, 8
	}
	var taken [32]bool
	for other, register := range a.registers {
		taken[register] = taken[register] || other.isMask == v.isMask
	}
	for register := first; register < end; register++ {
		if !taken[register] {
			a.registers[v] = register
			return register
		}
	}
	a.exhausted = true
	return 0
}

func (a *allocator) writeStep(now int, s step) {
	in, values := make([]operand, len(s.in)), slices.Clone(s.in)
	// copyInput gives an input a register of its own for this step.
	copyInput := func(i int) {
		values[i] = new(valueInfo)
		a.last[values[i]] = now
		register := a.take(values[i])
		if in[i].home != nil {
			a.load(in[i].home, register)
		} else {
			a.move(in[i].register, register)
		}
		in[i] = operand{register: register}
	}
	memoryUsed := false
	for i, v := range slices.Backward(s.in) {
		if register, loaded := a.registers[v]; loaded || v.home == nil {
			in[i].register = register
		} else if in[i].home = v.home; memoryUsed || v.home.element != 0 && v.home.element != s.broadcasts || !slices.Contains(s.fromMemory, i) {
			copyInput(i)
		} else {
			memoryUsed = true
		}
	}
	register, updates := a.registers[s.out]
	if len(s.overwrites) > 0 && !updates {
		spare := slices.IndexFunc(s.overwrites, func(i int) bool { return in[i].home == nil && a.last[values[i]] == now })
		if spare < 0 {
			spare = max(0, slices.IndexFunc(s.overwrites, func(i int) bool { return in[i].home != nil }))
			copyInput(s.overwrites[spare])
		}
		register = in[s.overwrites[spare]].register
	}
	maps.DeleteFunc(a.registers, func(v value, _ int) bool { return a.last[v] <= now })
	if s.out != nil && !updates {
		if len(s.overwrites) > 0 {
			a.registers[s.out] = register
		} else {
			register = a.take(s.out)
		}
	}
	s.write(operand{register: register}, in)
}
