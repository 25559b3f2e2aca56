//go:build !purego

#include "textflag.h"

#define REQUIRE_VECTORS(portable) \
	CMPB ·vectorised(SB), $0 \
	JNE  2(PC)               \
	JMP  portable(SB)

// BEGIN_LISTING sets AX, the count, and X12, the first lane's place, to zero. Y14
// becomes the mask of a magnitude, X13 fours, R10 the packings and CX the end of x.
#define BEGIN_LISTING \
	XORQ     AX, AX             \
	VPXOR    X12, X12, X12      \
	VPCMPEQQ Y14, Y14, Y14      \
	VPSRLD   $31, X14, X13      \
	VPSLLD   $2, X13, X13       \
	VPSRLQ   $1, Y14, Y14       \
	LEAQ     ·packings(SB), R10 \
	LEAQ     (SI)(CX*8), CX

// LIST_FOUR loads Y0 from SI, and marks in Y1 its lanes that are not within the floor Y11. It
// leaves their places in X2, their number in DX and their packing's offset in BX.
#define LIST_FOUR \
	VMOVUPD   (SI), Y0                \
	VANDPD    Y0, Y14, Y1             \
	VCMPPD    $6, Y11, Y1, Y1         \
	VMOVMSKPD Y1, BX                  \
	POPCNTL   BX, DX                  \
	SHLL      $6, BX                  \
	VPADDD    32(R10)(BX*1), X12, X2  \
	VPADDD    X13, X12, X12

// func pack(index []int32, value, x []float64, floor float64) int
TEXT ·pack(SB), NOSPLIT, $0-88
	REQUIRE_VECTORS(·packGo)
	MOVQ         index_base+0(FP), DI
	MOVQ         value_base+24(FP), R8
	MOVQ         x_base+48(FP), SI
	MOVQ         x_len+56(FP), CX
	VBROADCASTSD floor+72(FP), Y11
	VPXOR        Y10, Y10, Y10
	BEGIN_LISTING
	JMP          test

four:
	LIST_FOUR
	VMOVDQU (R10)(BX*1), Y3
	VPERMPS Y0, Y3, Y0
	VMOVUPD Y10, (SI)
	VMOVDQU X2, (DI)(AX*4)
	VMOVUPD Y0, (R8)(AX*8)
	ADDQ    DX, AX
	ADDQ    $32, SI

test:
	CMPQ SI, CX
	JCS  four
	MOVQ AX, ret+80(FP)
	VZEROUPPER
	RET

// func list(index []int32, x []float64, floor float64) int
TEXT ·list(SB), NOSPLIT, $0-64
	REQUIRE_VECTORS(·listGo)
	MOVQ         index_base+0(FP), DI
	MOVQ         x_base+24(FP), SI
	MOVQ         x_len+32(FP), CX
	VBROADCASTSD floor+48(FP), Y11
	BEGIN_LISTING
	JMP          test

four:
	LIST_FOUR
	VANDPD  Y0, Y1, Y0
	VMOVUPD Y0, (SI)
	VMOVDQU X2, (DI)(AX*4)
	ADDQ    DX, AX
	ADDQ    $32, SI

test:
	CMPQ SI, CX
	JCS  four
	MOVQ AX, ret+56(FP)
	VZEROUPPER
	RET

// func addLines(x []float64, start, index []int32, value []float64, lines []int32, multiples []float64)
TEXT ·addLines(SB), NOSPLIT, $0-144
	REQUIRE_VECTORS(·addLinesGo)
	MOVQ x_base+0(FP), DI
	MOVQ start_base+24(FP), R8
	MOVQ index_base+48(FP), R9
	MOVQ value_base+72(FP), R10
	MOVQ lines_base+96(FP), SI
	MOVQ lines_len+104(FP), R12
	MOVQ multiples_base+120(FP), R11
	LEAQ (SI)(R12*4), R12

line:
	CMPQ     SI, R12
	JCC      done
	MOVL     (SI), BX
	ADDQ     $4, SI
	VMOVDDUP (R11)(BX*8), X0
	MOVL     (R8)(BX*4), AX
	MOVL     4(R8)(BX*4), CX
	DECQ     CX
	CMPQ     AX, CX
	JGE      last

	// A line has each index once, so two may be loaded before either is stored.
two:
	MOVL        (R9)(AX*4), BX
	MOVL        4(R9)(AX*4), DX
	VMOVSD      (DI)(BX*8), X1
	VMOVHPD     (DI)(DX*8), X1, X1
	VFMADD231PD (R10)(AX*8), X0, X1
	VMOVSD      X1, (DI)(BX*8)
	VMOVHPD     X1, (DI)(DX*8)
	ADDQ        $2, AX
	CMPQ        AX, CX
	JLT         two

last:
	JGT         line
	MOVL        (R9)(AX*4), BX
	VMOVSD      (DI)(BX*8), X1
	VFMADD231SD (R10)(AX*8), X0, X1
	VMOVSD      X1, (DI)(BX*8)
	JMP         line

done:
	RET

// ELIMINATE applies the entry at an address.
#define ELIMINATE(index, line, value) \
	MOVL         index, AX           \
	MOVL         line, BX            \
	VMOVSD       value, X0           \
	VMOVSD       (DI)(AX*8), X1      \
	VFNMADD231SD (DI)(BX*8), X0, X1  \
	VMOVSD       X1, (DI)(AX*8)

// func eliminate(x []float64, entries []Entry, backward bool)
TEXT ·eliminate(SB), NOSPLIT, $0-49
	REQUIRE_VECTORS(·eliminateGo)
	MOVQ  x_base+0(FP), DI
	MOVQ  entries_base+24(FP), SI
	MOVQ  entries_len+32(FP), CX
	TESTQ CX, CX
	JEQ   done
	MOVQ  $16, DX
	CMPB  backward+48(FP), $0
	JEQ   entry
	NEGQ  DX
	LEAQ  (CX)(CX*1), AX
	LEAQ  -16(SI)(AX*8), SI

	PCALIGN $32

entry:
	ELIMINATE((SI), 4(SI), 8(SI))
	ADDQ DX, SI
	DECQ CX
	JNE  entry

done:
	RET
