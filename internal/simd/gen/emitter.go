package main

import (
	"fmt"
	"go/types"
	"io"
	"log"
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/ir"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const anyAlpha = 0

// emitter writes the functions of one instruction set and hides how the sets differ.
// Operands are in Go's order: sources first, reversed, and the destination last.
type emitter struct {
	*build.Context
	level       string
	lanes       int
	axes, alpha int
	args        *types.Package
	stubs       io.Writer
	constants   map[uint32]Mem
	packTable   Mem

	// The function being written:
	argType types.Type
	base    reg.Register
	free    []reg.VecPhysical
	spills  reg.Register
	spilled int
}

// scalar is a float32 in memory that stands for a vector of copies.
type scalar struct{ Mem }

type instruction func(...Op) (*ir.Instruction, error)

const maxSpills = 28

func (e *emitter) wide() bool { return e.lanes == 16 }

// begin starts a function and returns its name. Vector registers are handed out here and not by
// avo, which would give AVX2 code registers that only AVX-512 has.
func (e *emitter) begin(stem, signature string) string {
	name := fmt.Sprintf("%s%dD%s", stem, e.axes, e.level)
	e.Function(name)
	e.Attributes(attr.Attribute(0))
	e.Signature(must(gotypes.ParseSignatureInPackage(e.args, "func"+signature)))
	fmt.Fprintf(e.stubs, "//go:noescape\nfunc %s%s\n\n", name, signature)
	e.free, e.spills, e.spilled = nil, nil, 0
	for _, r := range reg.Vector.Registers() {
		if int(r.Size()) == 4*e.lanes && int(r.PhysicalIndex()) < 2*e.lanes {
			e.free = append(e.free, r.(reg.VecPhysical))
		}
	}
	return name
}

// beginWithArgs starts a function whose one parameter points to the named struct.
func (e *emitter) beginWithArgs(stem, argType, result string) string {
	name := e.begin(stem, fmt.Sprintf("(a *%s) %s", argType, result))
	e.argType = e.args.Scope().Lookup(argType).Type()
	e.base = e.Load(e.Param("a"), e.GP64())
	return name
}

func (e *emitter) end() {
	e.VZEROUPPER()
	e.RET()
}

func (e *emitter) stem(name string) string {
	return name + map[int]string{3: "Cube", 4: "Fourth", anyAlpha: "Any"}[e.alpha]
}

// field returns the address of a field of the arguments, or of the i-th 4-byte element in it.
func (e *emitter) field(name string, i int) Mem {
	_, path, _ := types.LookupFieldOrMethod(e.argType, false, e.args, name)
	if path == nil {
		log.Fatalf("%s has no field %s", e.argType, name)
	}
	offset, t := 4*i, e.argType
	for _, step := range path {
		fields := slices.Collect(t.Underlying().(*types.Struct).Fields())
		offset += int(types.SizesFor("gc", "amd64").Offsetsof(fields)[step])
		t = fields[step].Type()
	}
	return Mem{Base: e.base, Disp: offset}
}

func (e *emitter) integer(name string) reg.GPVirtual {
	r := e.GP64()
	e.MOVQ(e.field(name, 0), r)
	return r
}

// param returns a float32 field as a first operand. Call it outside loops.
func (e *emitter) param(name string, i int) Op {
	if e.wide() {
		return scalar{e.field(name, i)}
	}
	slot, v := e.spillSlot(), e.broadcast(e.field(name, i))
	e.VMOVUPS(v, slot)
	e.release(v)
	return slot
}

func (e *emitter) params(name string, n int) (ops []Op) {
	for i := range n {
		ops = append(ops, e.param(name, i))
	}
	return ops
}

// spillSlot returns aligned room for one AVX2 vector.
func (e *emitter) spillSlot() Mem {
	if e.spills == nil {
		e.spills = e.GP64()
		e.LEAQ(e.AllocLocal(32*(maxSpills+1)).Offset(31), e.spills)
		e.ANDQ(I8(-32), e.spills)
	}
	if e.spilled++; e.spilled > maxSpills {
		log.Fatal("out of spill slots")
	}
	return Mem{Base: e.spills, Disp: 32 * (e.spilled - 1)}
}

type vector = reg.VecPhysical

func (e *emitter) vector() vector {
	if len(e.free) == 0 {
		log.Fatalf("out of %s registers for %d axes and α = %d", e.level, e.axes, e.alpha)
	}
	v := e.free[0]
	e.free = e.free[1:]
	return v
}

func (e *emitter) release(vs ...vector) { e.free = slices.Concat(vs, e.free) }

func (e *emitter) zero() vector {
	v := e.vector()
	e.VXORPS(v, v, v)
	return v
}

func (e *emitter) broadcast(m Mem) vector {
	v := e.vector()
	e.VBROADCASTSS(m, v)
	return v
}

// load copies any first operand to a new register.
func (e *emitter) load(op Op) vector {
	if s, ok := op.(scalar); ok {
		return e.broadcast(s.Mem)
	}
	v := e.vector()
	e.VMOVUPS(op, v)
	return v
}

// do emits one instruction, one of whose operands may be a scalar.
func (e *emitter) do(build instruction, ops ...Op) {
	broadcast := false
	for i, op := range ops {
		if s, ok := op.(scalar); ok {
			ops[i], broadcast = s.Mem, true
		}
	}
	inst := must(build(ops...))
	if broadcast {
		inst.Suffixes = append([]string{"BCST"}, inst.Suffixes...)
	}
	e.Instruction(inst)
}

// fresh is do with a new register as the destination.
func (e *emitter) fresh(build instruction, ops ...Op) vector {
	v := e.vector()
	e.do(build, append(ops, v)...)
	return v
}

func (e *emitter) constant(x float32) Op { return e.pattern(math.Float32bits(x)) }

func (e *emitter) pattern(word uint32) Op {
	m, ok := e.constants[word]
	if !ok {
		m = e.StaticGlobal(fmt.Sprintf("x%08x", word))
		e.DataAttributes(attr.RODATA | attr.NOPTR)
		for range 4 {
			e.AppendDatum(U64(uint64(word)<<32 | uint64(word)))
		}
		e.constants[word] = m
	}
	if e.wide() {
		return scalar{m}
	}
	return m
}

// declareData resets the constants and, for AVX2, writes the table that stands in for VCOMPRESSPS:
// for each mask, a byte per set lane.
func (e *emitter) declareData() {
	e.constants = map[uint32]Mem{}
	if e.wide() {
		return
	}
	e.packTable = e.StaticGlobal("pack")
	e.DataAttributes(attr.RODATA | attr.NOPTR)
	for mask := range 256 {
		var lanes uint64
		for lane := 7; lane >= 0; lane-- {
			if mask>>lane&1 != 0 {
				lanes = lanes<<8 | uint64(lane)
			}
		}
		e.AppendDatum(U64(lanes))
	}
}
