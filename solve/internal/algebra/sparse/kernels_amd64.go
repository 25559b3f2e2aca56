//go:build !purego

package sparse

// Each kernel here is in assembly, and jumps to its twin in Go unless vectorised is set.

import "golang.org/x/sys/cpu"

var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA && cpu.X86.HasPOPCNT //nolint:unused // the assembly reads it

// A packing moves the lanes that a mask of four bits names to the front.
type packing struct { //nolint:unused // the assembly reads it
	halves [2 * Slack]int32 // of the values
	lanes  [2 * Slack]int32 // and as many unused, to make the size a power of two
}

var packings = func() (all [1 << Slack]packing) { //nolint:unused // the assembly reads it
	for mask := range all {
		p, count := &all[mask], 0
		for lane := range int32(Slack) {
			if mask>>lane&1 != 0 {
				p.halves[2*count], p.halves[2*count+1], p.lanes[count] = 2*lane, 2*lane+1, lane
				count++
			}
		}
	}
	return all
}()

//go:noescape
func pack(index []int32, value, x []float64, floor float64) int

//go:noescape
func list(index []int32, x []float64, floor float64) int

//go:noescape
func addLines(x []float64, start, index []int32, value []float64, lines []int32, multiples []float64)

//go:noescape
func eliminate(x []float64, entries []Entry, backward bool)
