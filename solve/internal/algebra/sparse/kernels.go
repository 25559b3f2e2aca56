package sparse

// This file holds the loops that have a twin in assembly, which runs where
// the processor has AVX2 and FMA, unless the build has the tag purego.

import "math"

// Slack is the room that [Pack] and [Vector.Relist] need past the end of their lists, since they store four places at a time.
const Slack = 4

// Pack lists the places and the values of x that are larger than floor, or NaN, and clears x. It returns their number.
func Pack(index []int32, value, x []float64, floor float64) int {
	whole := len(x) &^ (Slack - 1)
	count := pack(index[:len(x)+Slack], value[:len(x)+Slack], x[:whole], floor)
	return packFrom(whole, count, index, value, x, floor)
}

func packGo(index []int32, value, x []float64, floor float64) int {
	return packFrom(0, 0, index, value, x, floor)
}

func packFrom(first, count int, index []int32, value, x []float64, floor float64) int {
	for i := first; i < len(x); i++ {
		if !(math.Abs(x[i]) <= floor) {
			index[count], value[count] = int32(i), x[i]
			count++
		}
	}
	clear(x[first:])
	return count
}

// Relist rebuilds Index after Value was written directly. Values no larger than floor become zero.
func (v *Vector) Relist(floor float64) {
	index, whole := Sized(v.Index, len(v.Value)+Slack), len(v.Value)&^(Slack-1)
	v.Index = index[:listFrom(whole, list(index, v.Value[:whole], floor), index, v.Value, floor)]
}

func listGo(index []int32, x []float64, floor float64) int { return listFrom(0, 0, index, x, floor) }

func listFrom(first, count int, index []int32, x []float64, floor float64) int {
	for i := first; i < len(x); i++ {
		if math.Abs(x[i]) <= floor {
			x[i] = 0
		} else {
			index[count] = int32(i)
			count++
		}
	}
	return count
}

// AddLines adds the lines that v lists, each times its value there, to the dense vector x, which must reach every index.
func (a *Matrix) AddLines(x []float64, v *Vector) {
	addLines(x, a.Start, a.Index, a.Value, v.Index, v.Value)
}

func addLinesGo(x []float64, start, index []int32, value []float64, lines []int32, multiples []float64) {
	a := Matrix{start, index, value}
	for _, i := range lines {
		a.AddTo(x, int(i), multiples[i])
	}
}

// An Entry is a value in a line of a matrix.
type Entry struct {
	Index, Line int32
	Value       float64
}

// EliminateForward subtracts, for each entry in turn, its value times x at its line from x at its index. x must reach them all.
func EliminateForward(x []float64, entries []Entry) { eliminate(x, entries, false) }

// EliminateBackward is [EliminateForward] from the last entry to the first.
func EliminateBackward(x []float64, entries []Entry) { eliminate(x, entries, true) }

func eliminateGo(x []float64, entries []Entry, backward bool) {
	k, step := 0, 1
	if backward {
		k, step = len(entries)-1, -1
	}
	for ; uint(k) < uint(len(entries)); k += step {
		e := &entries[k]
		x[e.Index] -= e.Value * x[e.Line]
	}
}
