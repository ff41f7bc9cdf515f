#include "textflag.h"

// AT turns a slot into the place of its x among the coordinates. Its y is 512 bytes on.
#define AT(r) \
	MOVL r, R8;    \
	ANDL $-64, R8; \
	ADDQ R8, r

// The second cache can wait for several times as many lines as the first, so the lines go there.
#define AHEAD 128

TEXT ·planarXY(SB), NOSPLIT, $0-40
	MOVQ xs+0(FP), DI
	MOVQ ys+8(FP), BX
	MOVQ coords+16(FP), AX
	MOVQ slots+24(FP), SI
	MOVQ n+32(FP), CX
	XORL R9, R9          // the next slot to ask for
	MOVQ $-AHEAD, R10    // and to copy

next:
	CMPQ       R9, CX
	JGE        copy
	MOVL       (SI)(R9*4), DX
	AT(DX)
	PREFETCHT1 (AX)(DX*8)
	PREFETCHT1 512(AX)(DX*8)
	INCQ       R9

copy:
	TESTQ R10, R10
	JL    step
	MOVL  (SI)(R10*4), DX
	AT(DX)
	MOVQ  (AX)(DX*8), R8
	MOVQ  512(AX)(DX*8), DX
	MOVQ  R8, (DI)(R10*8)
	MOVQ  DX, (BX)(R10*8)

step:
	INCQ R10
	CMPQ R10, CX
	JL   next
	RET
