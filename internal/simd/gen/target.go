package main

import (
	"fmt"
	"io"
	"slices"
)

// operation is done on each lane. Those ending in 64 take lanes of 64 bits.
type operation int

const (
	opAdd operation = iota
	opSub
	opMul
	opMin
	opMax
	opAnd
	opAddInt
	opSubInt
	opAdd64
	opSub64
	opMul64
	opMin64
	opMax64
	opAddInt64
	opXor
	opToFloat
	opToInt
)

// shape is what the loops need to know of an instruction set.
type shape struct {
	name, architecture string
	lanes, registers   int
}

// target is an instruction set. Its methods add steps to the program that begin was last given.
type target interface {
	shape() shape
	begin(*program)
	vectorOperations
	wordOperations

	// load and move write their instruction at once, for the allocator.
	load(from *home, register int)
	move(from, to int)
	writeData(io.Writer)
}

type vectorOperations interface {
	// apply and fma write into the value given first, or a new one if that is nil.
	apply(into value, op operation, in ...value) value
	fma(into, a, b, addend value) value
	// splice takes the bits of a where mask has a 1, and those of b, which has none there, elsewhere.
	splice(a, mask, b value) value
	// inverseRoot estimates 1/√a, within the error that simd.For states. It gives 0 for infinity.
	inverseRoot(a value) value
	shiftRight64(a value, bits int) value
	// narrow rounds two vectors of float64 to one of float32.
	narrow(low, high value) value
	copyOf(v value) value
	store(v value, at address)

	// less is false where either is NaN.
	less(a, b value) (mask value)
	only(mask, v value) value
	without(mask, v value) value
	bits(mask value, into word)
	// bitsAtMost64 has a bit for each lane of low and then of high.
	bitsAtMost64(low, high, limit value, into, scratch word)
	// applyWhere64 is apply in the lanes where a is at most b. The operation must keep x as it is if y is 0.
	applyWhere64(into value, op operation, x, y, a, b value) value
	// pack stores the masked lanes of each column side by side, and then some that mean nothing. It
	// leaves their number in count. The table is from packTable.
	pack(mask value, columns []value, to []address, table, count word)
	packTable(into word)

	storeTotals(four []value, at address)
	storeLeast(v value, at address)
}

type wordOperations interface {
	// enter loads the first argument, and points slots, if any, at the frame's room for vectors.
	enter(argument string, first, slots word)
	leave()
	storeResult(from word, offset int)
	loadWord(at address, into word)
	storeWord(from word, at address)
	point(into word, at address)
	prefetch(at address)
	clear(w word)
	subtract(w, amount word)
	// shift goes left for a positive amount, and right for a negative one.
	shift(from word, amount int, into word)
	// orShifted sets into |= from << amount, where no word means 0. It may destroy from.
	orShifted(from, amount, into word)
	// takeLowest clears the lowest set bit of a word, and leaves its number in another.
	takeLowest(from, into word)
	label(name string)
	// countDown subtracts from the counter, and jumps if some is left.
	countDown(counter word, amount int, label string)
	jumpIf(w word, zero bool, label string)
}

// assembler is what the targets have in common.
type assembler struct {
	*program
	form      shape
	constants [][]uint32
	packs     bool // whether the file needs the table for pack
}

func (a *assembler) shape() shape     { return a.form }
func (a *assembler) begin(p *program) { a.program = p }

func (a *assembler) line(format string, args ...any) {
	a.lines = append(a.lines, "\t"+fmt.Sprintf(format, args...))
}

// instruction adds a step of one line that touches no vector.
func (a *assembler) instruction(format string, args ...any) {
	a.plain(func() { a.line(format, args...) })
}

// use adds a step that reads a register and writes none.
func (a *assembler) use(v value, write func(operand)) {
	a.steps = append(a.steps, step{in: []value{v}, write: func(_ operand, in []operand) { write(in[0]) }})
}

func (a *assembler) copyOf(v value) value {
	return a.result(step{in: []value{v}, overwrites: []int{0}, write: func(operand, []operand) {}})
}

func (a *assembler) label(name string) { a.plain(func() { a.lines = append(a.lines, name+":") }) }

// constantOffset returns a constant's place in the file's table of whole vectors.
func (a *assembler) constantOffset(pattern []uint32) int {
	i := slices.IndexFunc(a.constants, func(c []uint32) bool { return slices.Equal(c, pattern) })
	if i < 0 {
		i, a.constants = len(a.constants), append(a.constants, pattern)
	}
	return 4 * a.form.lanes * i
}

// writeConstants ends a file, and reports whether it needs the table for pack.
func (a *assembler) writeConstants(w io.Writer) (packs bool) {
	var table []uint64
	for _, pattern := range a.constants {
		for lane := 0; lane < a.form.lanes; lane += 2 {
			table = append(table, uint64(pattern[lane%len(pattern)])|uint64(pattern[(lane+1)%len(pattern)])<<32)
		}
	}
	writeTable(w, "constants", table)
	packs, a.constants, a.packs = a.packs, nil, false
	return packs
}

func writeTable(w io.Writer, name string, table []uint64) {
	fmt.Fprintln(w)
	for i, entry := range table {
		fmt.Fprintf(w, "DATA %s<>+%d(SB)/8, $%#016x\n", name, 8*i, entry)
	}
	fmt.Fprintf(w, "GLOBL %s<>(SB), RODATA|NOPTR, $%d\n", name, 8*len(table))
}

func constant64(pattern ...uint64) value {
	var halves []uint32
	for _, x := range pattern {
		halves = append(halves, uint32(x), uint32(x>>32))
	}
	return constant(halves...)
}

func constant(pattern ...uint32) value {
	return &valueInfo{home: &home{constant: pattern}, invariant: true}
}
