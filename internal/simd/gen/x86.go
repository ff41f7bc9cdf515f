package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// x86 is AVX2, or AVX-512 with its F, DQ and VL parts. Operands are in Go's order: sources first,
// reversed, and the destination last.
type x86 struct{ assembler }

var (
	avx2   = &x86{assembler{form: shape{"AVX2", "amd64", 8, 16}}}
	avx512 = &x86{assembler{form: shape{"AVX512", "amd64", 16, 32}}}
)

func (t *x86) wide() bool { return t.form.lanes == 16 }

// vector names a whole register, or a place in memory.
func (t *x86) vector(o operand) string {
	switch {
	case o.home == nil && t.wide():
		return fmt.Sprint("Z", o.register)
	case o.home == nil:
		return fmt.Sprint("Y", o.register)
	case o.home.constant != nil:
		return fmt.Sprintf("constants<>+%d(SB)", t.constantOffset(o.home.constant))
	}
	return t.address(o.home.at)
}

func (t *x86) mask(o operand) string {
	if t.wide() {
		return fmt.Sprint("K", o.register)
	}
	return t.vector(o)
}

func (t *x86) load(from *home, register int) {
	name := map[int]string{0: "VMOVUPS", 4: "VBROADCASTSS", 8: "VBROADCASTSD"}[from.element]
	t.line("%s %s, %s", name, t.vector(operand{home: from}), t.vector(operand{register: register}))
}

func (t *x86) move(from, to int) {
	t.line("VMOVAPS %s, %s", t.vector(operand{register: from}), t.vector(operand{register: to}))
}

var x86Names = map[operation]string{
	opAdd: "VADDPS", opSub: "VSUBPS", opMul: "VMULPS", opMin: "VMINPS", opMax: "VMAXPS", opAnd: "VANDPS",
	opAddInt: "VPADDD", opSubInt: "VPSUBD", opAdd64: "VADDPD", opSub64: "VSUBPD", opMul64: "VMULPD", opMin64: "VMINPD", opMax64: "VMAXPD",
	opAddInt64: "VPADDQ", opXor: "VXORPS", opToFloat: "VCVTDQ2PS", opToInt: "VCVTTPS2DQ",
}

func (t *x86) apply(into value, op operation, in ...value) value {
	return t.named(into, x86Names[op], !slices.Contains([]operation{opSub, opSubInt, opSub64}, op), in...)
}

func (t *x86) named(into value, name string, commutes bool, in ...value) value {
	fromMemory := []int{len(in) - 1}
	if commutes {
		fromMemory = append(fromMemory, 0)
	}
	return t.result(step{out: into, in: in, fromMemory: fromMemory, broadcasts: t.broadcasts(name), write: func(out operand, in []operand) {
		if in[0].home == nil {
			slices.Reverse(in)
		}
		text := name + suffix(in...)
		for _, o := range in {
			text += " " + t.vector(o) + ","
		}
		t.line("%s %s", text, t.vector(out))
	}})
}

// broadcasts returns the bytes of an instruction's lanes, if it can fill them from one number in memory.
func (t *x86) broadcasts(name string) int {
	switch {
	case !t.wide():
		return 0
	case strings.HasSuffix(name, "PD") || strings.HasSuffix(name, "Q") && !strings.HasPrefix(name, "VCVT"):
		return 8
	}
	return 4
}

// suffix marks an instruction that does so.
func suffix(in ...operand) string {
	if slices.ContainsFunc(in, func(o operand) bool { return o.home != nil && o.home.element != 0 }) {
		return ".BCST"
	}
	return ""
}

func (t *x86) fma(into, a, b, addend value) value {
	all := []int{2, 1, 0}
	return t.result(step{out: into, in: []value{a, b, addend}, overwrites: all, fromMemory: all, broadcasts: t.broadcasts("PS"), write: func(out operand, in []operand) {
		a, b, addend := in[0], in[1], in[2]
		if a.home != nil || b == out {
			a, b = b, a
		}
		switch {
		case addend == out:
			t.line("VFMADD231PS%s %s, %s, %s", suffix(in...), t.vector(b), t.vector(a), t.vector(out))
		case b.home != nil:
			t.line("VFMADD132PS%s %s, %s, %s", suffix(in...), t.vector(b), t.vector(addend), t.vector(out))
		default:
			t.line("VFMADD213PS%s %s, %s, %s", suffix(in...), t.vector(addend), t.vector(b), t.vector(out))
		}
	}})
}

func (t *x86) splice(a, mask, b value) value {
	if !t.wide() {
		return t.named(nil, "VORPS", true, t.apply(nil, opAnd, a, mask), b)
	}
	return t.result(step{in: []value{a, mask, b}, overwrites: []int{0}, write: func(out operand, in []operand) {
		t.line("VPTERNLOGD $0xea, %s, %s, %s", t.vector(in[2]), t.vector(in[1]), t.vector(out))
	}})
}

func (t *x86) inverseRoot(a value) value {
	if t.wide() {
		return t.named(nil, "VRSQRT14PS", false, a)
	}
	return t.named(nil, "VRSQRTPS", false, a)
}

// partly adds a step whose format picks from the numbers of its registers, the result's first.
func (t *x86) partly(format string, in ...value) value {
	return t.result(step{in: in, write: func(out operand, in []operand) {
		t.line(format, out.register, in[0].register, in[len(in)-1].register)
	}})
}

func (t *x86) shiftRight64(a value, bits int) value { return t.shift64("VPSRLQ", a, bits) }

func (t *x86) shift64(name string, a value, bits int) value {
	return t.result(step{in: []value{a}, write: func(out operand, in []operand) {
		t.line("%s $%d, %s, %s", name, bits, t.vector(in[0]), t.vector(out))
	}})
}

// times64 multiplies lanes of 64 bits. AVX2 does so by halves.
func (t *x86) times64(a value, factor uint64) value {
	if t.wide() {
		return t.named(nil, "VPMULLQ", true, a, constant64(factor))
	}
	halves := func(a value, half uint64) value { return t.named(nil, "VPMULUDQ", true, a, constant64(half)) }
	upper := t.apply(nil, opAddInt64, halves(a, factor>>32), halves(t.shiftRight64(a, 32), factor))
	return t.apply(nil, opAddInt64, halves(a, factor), t.shift64("VPSLLQ", upper, 32))
}

func (t *x86) narrow(low, high value) value {
	convert, join := "VCVTPD2PSY Y%[2]d, X%[1]d", "VINSERTF128 $1, X%[3]d, Y%[2]d, Y%[1]d"
	if t.wide() {
		convert, join = "VCVTPD2PS Z%[2]d, Y%[1]d", "VINSERTF32X8 $1, Y%[3]d, Z%[2]d, Z%[1]d"
	}
	return t.partly(join, t.partly(convert, low), t.partly(convert, high))
}

func (t *x86) store(v value, at address) {
	t.use(v, func(o operand) { t.line("VMOVUPS %s, %s", t.vector(o), t.address(at)) })
}

func (t *x86) compare(instruction string, a, b value) value {
	return t.result(step{out: &valueInfo{isMask: t.wide()}, in: []value{a, b}, fromMemory: []int{1}, write: func(out operand, in []operand) {
		t.line("%s, %s, %s, %s", instruction, t.vector(in[1]), t.vector(in[0]), t.mask(out))
	}})
}

func (t *x86) less(a, b value) value { return t.compare("VCMPPS $0x11", a, b) }

func (t *x86) only(mask, v value) value {
	if !t.wide() {
		return t.apply(nil, opAnd, mask, v)
	}
	return t.partly("VMOVAPS.Z Z%[3]d, K%[2]d, Z%[1]d", mask, v)
}

func (t *x86) without(mask, v value) value {
	if !t.wide() {
		return t.named(nil, "VANDNPS", false, mask, v)
	}
	return t.result(step{in: []value{mask, v}, overwrites: []int{1}, write: func(out operand, in []operand) {
		t.line("VXORPS Z%[1]d, Z%[1]d, K%[2]d, Z%[1]d", out.register, in[0].register)
	}})
}

func (t *x86) bits(mask value, into word) { t.maskToWord("VMOVMSKPS", mask, into) }

func (t *x86) maskToWord(narrowName string, mask value, into word) {
	name := narrowName
	if t.wide() {
		name = "KMOVW"
	}
	t.use(mask, func(o operand) { t.line("%s %s, %s", name, t.mask(o), t.word(into)) })
}

func (t *x86) bitsAtMost64(low, high, limit value, into, scratch word) {
	t.maskToWord("VMOVMSKPD", t.compare("VCMPPD $0x12", low, limit), into)
	t.maskToWord("VMOVMSKPD", t.compare("VCMPPD $0x12", high, limit), scratch)
	t.shift(scratch, t.form.lanes/2, scratch)
	t.instruction("ORQ %s, %s", t.word(scratch), t.word(into))
}

func (t *x86) applyWhere64(into value, op operation, x, y, a, b value) value {
	mask := t.compare("VCMPPD $0x12", a, b)
	if !t.wide() {
		return t.apply(into, op, x, t.only(mask, y))
	}
	return t.result(step{out: into, in: []value{mask, y, x}, overwrites: []int{2}, write: func(out operand, in []operand) {
		t.line("%s Z%d, Z%[4]d, K%[3]d, Z%[4]d", x86Names[op], in[1].register, in[0].register, out.register)
	}})
}

func (t *x86) pack(mask value, columns []value, to []address, table, count word) {
	t.bits(mask, count)
	// Compressing straight to memory is microcoded on some processors.
	order, format := mask, "VCOMPRESSPS.Z Z%[3]d, K%[2]d, Z%[1]d"
	if !t.wide() {
		format = "VPERMPS Y%[3]d, Y%[2]d, Y%[1]d"
		order = t.result(step{write: func(out operand, _ []operand) {
			t.line("VPMOVZXBD %s, %s", t.address(address{base: table, index: count, scale: 8}), t.vector(out))
		}})
	}
	for i, column := range columns {
		t.store(t.partly(format, order, column), to[i])
	}
	t.instruction("POPCNTL %[1]s, %[1]s", t.word(count))
}

func (t *x86) packTable(into word) {
	if t.packs = !t.wide(); t.packs {
		t.instruction("LEAQ pack<>(SB), %s", t.word(into))
	}
}

// writeData adds, for AVX2, the table that stands in for VCOMPRESSPS: for each mask, a byte per set lane.
func (t *x86) writeData(w io.Writer) {
	if !t.writeConstants(w) {
		return
	}
	table := make([]uint64, 256)
	for mask := range table {
		for lane := 7; lane >= 0; lane-- {
			if mask>>lane&1 != 0 {
				table[mask] = table[mask]<<8 | uint64(lane)
			}
		}
	}
	writeTable(w, "pack", table)
}

// toQuarter combines the parts of v into four lanes.
func (t *x86) toQuarter(name string, v value) value {
	extract := "VEXTRACTF128 $1, Y%[2]d, X%[1]d"
	if t.wide() {
		v = t.partly(name+" Y%[3]d, Y%[2]d, Y%[1]d", v, t.partly("VEXTRACTF32X8 $1, Z%[2]d, Y%[1]d", v))
		extract = "VEXTRACTF32X4 $1, Y%[2]d, X%[1]d"
	}
	return t.partly(name+" X%[3]d, X%[2]d, X%[1]d", v, t.partly(extract, v))
}

func (t *x86) storeTotals(four []value, at address) {
	merge := func(kind string, a, b value) value {
		return t.apply(nil, opAdd, t.named(nil, "VUNPCKL"+kind, false, a, b), t.named(nil, "VUNPCKH"+kind, false, a, b))
	}
	totals := t.toQuarter("VADDPS", merge("PD", merge("PS", four[0], four[1]), merge("PS", four[2], four[3])))
	t.use(totals, func(o operand) { t.line("VMOVUPS X%d, %s", o.register, t.address(at)) })
}

func (t *x86) storeLeast(v value, at address) {
	v = t.toQuarter("VMINPS", v)
	for _, order := range []string{"$0x4e", "$0xb1"} {
		v = t.partly("VMINPS X%[3]d, X%[2]d, X%[1]d", v, t.partly("VPERMILPS "+order+", X%[2]d, X%[1]d", v))
	}
	t.use(v, func(o operand) { t.line("VMOVSS X%d, %s", o.register, t.address(at)) })
}
