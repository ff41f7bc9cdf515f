package main

import "fmt"

func (t *x86) word(w word) string {
	return []string{1: "AX", "BX", "CX", "DX", "SI", "DI", "R8", "R9", "R10", "R11", "R12", "R13", "R14"}[w]
}

func (t *x86) address(a address) string {
	switch {
	case a.base == arguments:
		return a.argument()
	case a.index == 0:
		return fmt.Sprintf("%d(%s)", a.offset, t.word(a.base))
	}
	return fmt.Sprintf("%d(%s)(%s*%d)", a.offset, t.word(a.base), t.word(a.index), a.scale)
}

func (t *x86) enter(argument string, first, slots word) {
	t.instruction("MOVQ %s+0(FP), %s", argument, t.word(first))
	if size := 4 * t.form.lanes; slots != 0 {
		t.instruction("LEAQ %d(SP), %s", size-1, t.word(slots))
		t.instruction("ANDQ $-%d, %s", size, t.word(slots))
	}
}

func (t *x86) leave() {
	t.instruction("VZEROUPPER")
	t.instruction("RET")
}

func (t *x86) storeResult(from word, offset int) {
	t.instruction("MOVQ %s, ret+%d(FP)", t.word(from), offset)
}

func (t *x86) loadWord(at address, into word) {
	t.instruction("MOVQ %s, %s", t.address(at), t.word(into))
}

func (t *x86) storeWord(from word, at address) {
	t.instruction("MOVQ %s, %s", t.word(from), t.address(at))
}

func (t *x86) point(into word, at address) { t.instruction("LEAQ %s, %s", t.address(at), t.word(into)) }
func (t *x86) clear(w word)                { t.instruction("XORL %[1]s, %[1]s", t.word(w)) }
func (t *x86) subtract(w, amount word)     { t.instruction("SUBQ %s, %s", t.word(amount), t.word(w)) }

func (t *x86) shift(from word, amount int, into word) {
	if from != into {
		t.instruction("MOVQ %s, %s", t.word(from), t.word(into))
	}
	if amount > 0 {
		t.instruction("SHLQ $%d, %s", amount, t.word(into))
	} else if amount < 0 {
		t.instruction("SHRQ $%d, %s", -amount, t.word(into))
	}
}

func (t *x86) orShifted(from, amount, into word) {
	if amount != 0 {
		t.instruction("SHLXQ %s, %[2]s, %[2]s", t.word(amount), t.word(from))
	}
	t.instruction("ORQ %s, %s", t.word(from), t.word(into))
}

func (t *x86) takeLowest(from, into word) {
	t.instruction("TZCNTQ %s, %s", t.word(from), t.word(into))
	t.instruction("BTRQ %s, %s", t.word(into), t.word(from))
}

func (t *x86) countDown(counter word, amount int, label string) {
	t.instruction("SUBQ $%d, %s", amount, t.word(counter))
	t.instruction("JG %s", label)
}

func (t *x86) jumpIf(w word, zero bool, label string) {
	t.instruction("TESTQ %[1]s, %[1]s", t.word(w))
	t.instruction("%s %s", map[bool]string{true: "JZ", false: "JNZ"}[zero], label)
}

func (t *x86) prefetch(at address) { t.instruction("PREFETCHT0 %s", t.address(at)) }
