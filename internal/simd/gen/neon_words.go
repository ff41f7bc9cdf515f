package main

import (
	"fmt"
	"math/bits"
)

// The loops' own words are R1 to R13.
const (
	addressRegister   = "R14"
	constantsRegister = "R15"
)

func (t *arm64) word(w word) string { return fmt.Sprint("R", int(w)) }

// address returns an operand for a load or store, after any instruction that it needs.
func (t *arm64) address(a address) string {
	if a.base == arguments {
		return a.argument()
	}
	offset := a.offset
	a.offset = 0
	return fmt.Sprintf("%d(%s)", offset, t.pointer(a))
}

// pointer returns a register that holds the address.
func (t *arm64) pointer(a address) string {
	if a.index == 0 && a.offset == 0 {
		return t.word(a.base)
	}
	t.compute(a, addressRegister)
	return addressRegister
}

func (t *arm64) compute(a address, into string) {
	if a.base == arguments {
		t.line("MOVD $%s, %s", a.argument(), into)
		return
	}
	from := t.word(a.base)
	if a.index != 0 {
		t.line("ADD %s<<%d, %s, %s", t.word(a.index), bits.TrailingZeros(uint(a.scale)), from, into)
		from = into
	}
	if a.offset != 0 || from != into {
		t.line("ADD $%d, %s, %s", a.offset, from, into)
	}
}

func (t *arm64) enter(argument string, first, slots word) {
	t.instruction("MOVD %s+0(FP), %s", argument, t.word(first))
	t.instruction("MOVD $constants<>(SB), %s", constantsRegister)
	if slots != 0 {
		t.instruction("ADD $16, RSP, %s", t.word(slots))
	}
}

func (t *arm64) leave() { t.instruction("RET") }

func (t *arm64) storeResult(from word, offset int) {
	t.instruction("MOVD %s, ret+%d(FP)", t.word(from), offset)
}

func (t *arm64) loadWord(at address, into word) {
	t.plain(func() { t.line("MOVD %s, %s", t.address(at), t.word(into)) })
}

func (t *arm64) storeWord(from word, at address) {
	t.plain(func() { t.line("MOVD %s, %s", t.word(from), t.address(at)) })
}

func (t *arm64) point(into word, at address) { t.plain(func() { t.compute(at, t.word(into)) }) }
func (t *arm64) clear(w word)                { t.instruction("MOVD ZR, %s", t.word(w)) }
func (t *arm64) subtract(w, amount word)     { t.instruction("SUB %s, %s", t.word(amount), t.word(w)) }

func (t *arm64) shift(from word, amount int, into word) {
	if amount < 0 {
		t.instruction("LSR $%d, %s, %s", -amount, t.word(from), t.word(into))
	} else if amount > 0 || from != into {
		t.instruction("LSL $%d, %s, %s", amount, t.word(from), t.word(into))
	}
}

func (t *arm64) orShifted(from, amount, into word) {
	if amount != 0 {
		t.instruction("LSL %s, %s", t.word(amount), t.word(from))
	}
	t.instruction("ORR %s, %s", t.word(from), t.word(into))
}

func (t *arm64) takeLowest(from, into word) {
	t.instruction("RBIT %s, %s", t.word(from), t.word(into))
	t.instruction("CLZ %[1]s, %[1]s", t.word(into))
	t.instruction("SUB $1, %s, %s", t.word(from), addressRegister)
	t.instruction("AND %s, %s", addressRegister, t.word(from))
}

func (t *arm64) countDown(counter word, amount int, label string) {
	t.instruction("SUBS $%d, %s", amount, t.word(counter))
	t.instruction("BGT %s", label)
}

func (t *arm64) jumpIf(w word, zero bool, label string) {
	t.instruction("%s %s, %s", map[bool]string{true: "CBZ", false: "CBNZ"}[zero], t.word(w), label)
}

func (t *arm64) prefetch(at address) {
	t.plain(func() { t.line("PRFM (%s), PLDL1KEEP", t.pointer(at)) })
}
