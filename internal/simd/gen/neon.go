package main

import (
	"fmt"
	"io"
	"log"
	"math/bits"
)

// arm64 is NEON. Go's assembler lacks most of its arithmetic, so that is written as encodings, each
// with the instruction in the architecture's own syntax. .ci/test-neon checks that the two agree.
type arm64 struct{ assembler }

var neon = &arm64{assembler{form: shape{"NEON", "arm64", 4, 32}}}

// encoding is an instruction with zeros for its registers. Its syntax takes their numbers.
type encoding struct {
	bits   uint32
	syntax string
}

func threeOf(bits uint32, name, lanes string) encoding {
	return encoding{bits, name + " v%[1]d." + lanes + ", v%[2]d." + lanes + ", v%[3]d." + lanes}
}

func twoOf(bits uint32, name string) encoding {
	return encoding{bits, name + " v%[1]d.4s, v%[2]d.4s"}
}

var neonEncodings = map[operation]encoding{
	opAdd: threeOf(0x4e20d400, "fadd", "4s"), opSub: threeOf(0x4ea0d400, "fsub", "4s"), opMul: threeOf(0x6e20dc00, "fmul", "4s"),
	opMin: threeOf(0x4ea0f400, "fmin", "4s"), opMax: threeOf(0x4e20f400, "fmax", "4s"), opAnd: threeOf(0x4e201c00, "and", "16b"),
	opAddInt: threeOf(0x4ea08400, "add", "4s"), opSubInt: threeOf(0x6ea08400, "sub", "4s"),
	opAdd64: threeOf(0x4e60d400, "fadd", "2d"), opSub64: threeOf(0x4ee0d400, "fsub", "2d"), opMul64: threeOf(0x6e60dc00, "fmul", "2d"),
	opAddInt64: threeOf(0x4ee08400, "add", "2d"), opXor: threeOf(0x6e201c00, "eor", "16b"),
	opMin64: threeOf(0x4ee0f400, "fmin", "2d"), opMax64: threeOf(0x4e60f400, "fmax", "2d"),
	opToFloat: twoOf(0x4e21d800, "scvtf"), opToInt: twoOf(0x4ea1b800, "fcvtzs"),
}

func (t *arm64) encode(e encoding, out operand, in []operand) {
	second := 0
	if len(in) > 1 {
		second = in[1].register
	}
	t.line("WORD $%#08x // %s", e.bits|uint32(second<<16|in[0].register<<5|out.register), fmt.Sprintf(e.syntax, out.register, in[0].register, second))
}

func (t *arm64) encoded(into value, e encoding, in ...value) value {
	return t.result(step{out: into, in: in, write: func(out operand, in []operand) { t.encode(e, out, in) }})
}

// updating is encoded for an instruction that also reads its destination, which is the last input.
func (t *arm64) updating(into value, e encoding, in ...value) value {
	last := len(in) - 1
	if into != nil && into != in[last] {
		log.Fatalf("%q can write only into its last input", e.syntax)
	}
	return t.result(step{out: into, in: in, overwrites: []int{last}, write: func(out operand, in []operand) { t.encode(e, out, in[:last]) }})
}

func (t *arm64) load(from *home, register int) {
	lanes := map[int]string{4: "S4", 8: "D2"}[from.element]
	switch {
	case from.constant != nil:
		t.line("FMOVQ %d(%s), F%d", t.constantOffset(from.constant), constantsRegister, register)
	case from.element == 0:
		t.line("FMOVQ %s, F%d", t.address(from.at), register)
	default:
		t.line("VLD1R (%s), [V%d.%s]", t.pointer(from.at), register, lanes)
	}
}

func (t *arm64) move(from, to int) { t.line("VMOV V%d.B16, V%d.B16", from, to) }

func (t *arm64) apply(into value, op operation, in ...value) value {
	return t.encoded(into, neonEncodings[op], in...)
}

func (t *arm64) fma(into, a, b, addend value) value {
	return t.updating(into, threeOf(0x4e20cc00, "fmla", "4s"), a, b, addend)
}

func (t *arm64) splice(a, mask, b value) value {
	return t.updating(nil, threeOf(0x6ee01c00, "bif", "16b"), b, mask, a)
}

// inverseRoot takes one Newton step, as the estimate has only 8 bits. FRSQRTS gives 1.5 for 0·∞.
func (t *arm64) inverseRoot(a value) value {
	r := t.encoded(nil, twoOf(0x6ea1d800, "frsqrte"), a)
	return t.apply(nil, opMul, r, t.encoded(nil, threeOf(0x4ea0fc00, "frsqrts", "4s"), a, t.apply(nil, opMul, r, r)))
}

func (t *arm64) shiftRight64(a value, bits int) value {
	return t.encoded(nil, encoding{0x6f400400 | uint32(64-bits)<<16, "ushr v%[1]d.2d, v%[2]d.2d, #" + fmt.Sprint(bits)}, a)
}

func (t *arm64) narrow(low, high value) value {
	half := t.encoded(nil, encoding{0x0e616800, "fcvtn v%[1]d.2s, v%[2]d.2d"}, low)
	return t.updating(nil, encoding{0x4e616800, "fcvtn2 v%[1]d.4s, v%[2]d.2d"}, high, half)
}

func (t *arm64) store(v value, at address) {
	t.use(v, func(o operand) { t.line("FMOVQ F%d, %s", o.register, t.address(at)) })
}

func (t *arm64) less(a, b value) value {
	return t.encoded(nil, threeOf(0x6ea0e400, "fcmgt", "4s"), b, a)
}
func (t *arm64) only(mask, v value) value { return t.apply(nil, opAnd, mask, v) }

func (t *arm64) without(mask, v value) value {
	return t.encoded(nil, threeOf(0x4e601c00, "bic", "16b"), v, mask)
}

var (
	laneBits = constant(1, 2, 4, 8)
	// packWeights sum to a mask's offset in the table, with its number of lanes in the next byte.
	packWeights = constant(0x110, 0x120, 0x140, 0x180)
)

func (t *arm64) bits(mask value, into word) { t.weigh(mask, laneBits, into) }

func (t *arm64) weigh(mask, weights value, into word) {
	total := t.encoded(nil, encoding{0x4eb1b800, "addv s%[1]d, v%[2]d.4s"}, t.only(mask, weights))
	t.use(total, func(o operand) { t.line("FMOVS F%d, %s", o.register, t.word(into)) })
}

func (t *arm64) atMost64(a, b value) value {
	return t.encoded(nil, threeOf(0x6e60e400, "fcmge", "2d"), b, a)
}

func (t *arm64) bitsAtMost64(low, high, limit value, into, _ word) {
	t.bits(t.encoded(nil, threeOf(0x4e801800, "uzp1", "4s"), t.atMost64(low, limit), t.atMost64(high, limit)), into)
}

func (t *arm64) applyWhere64(into value, op operation, x, y, a, b value) value {
	return t.apply(into, op, x, t.only(t.atMost64(a, b), y))
}

func (t *arm64) pack(mask value, columns []value, to []address, table, count word) {
	t.weigh(mask, packWeights, count)
	order := t.result(step{write: func(out operand, _ []operand) {
		t.line("ADD %s.UXTB, %s, %s", t.word(count), t.word(table), addressRegister)
		t.line("FMOVQ (%s), F%d", addressRegister, out.register)
	}})
	for i, column := range columns {
		t.store(t.encoded(nil, encoding{0x4e000000, "tbl v%[1]d.16b, {v%[2]d.16b}, v%[3]d.16b"}, column, order), to[i])
	}
	t.shift(count, -8, count)
}

func (t *arm64) packTable(into word) {
	t.packs = true
	t.instruction("MOVD $pack<>(SB), %s", t.word(into))
}

// writeData adds, for each mask, the bytes of its lanes.
func (t *arm64) writeData(w io.Writer) {
	if !t.writeConstants(w) {
		return
	}
	table := make([]uint64, 2*16)
	for mask := range uint(16) {
		for place, rest := 0, mask; rest != 0; place, rest = place+1, rest&(rest-1) {
			table[2*int(mask)+place/2] |= uint64(0x03020100+0x04040404*bits.TrailingZeros(rest)) << (32 * (place % 2))
		}
	}
	writeTable(w, "pack", table)
}

func (t *arm64) storeTotals(four []value, at address) {
	pairs := threeOf(0x6e20d400, "faddp", "4s")
	t.store(t.encoded(nil, pairs, t.encoded(nil, pairs, four[0], four[1]), t.encoded(nil, pairs, four[2], four[3])), at)
}

func (t *arm64) storeLeast(v value, at address) {
	least := t.encoded(nil, encoding{0x6eb0f800, "fminv s%[1]d, v%[2]d.4s"}, v)
	t.use(least, func(o operand) { t.line("FMOVS F%d, %s", o.register, t.address(at)) })
}
