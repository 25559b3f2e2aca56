package interior

// This file shares loops over the variables among the cores. The strips depend only on the
// program, and their results are joined in order, so the number of cores changes no bit.

import "github.com/nadir-opt/nadir/internal/cores"

const (
	// A strip has about this many entries and variables, which take some tens of microseconds.
	stripSize = 1 << 15
	// leastShared strips repay waking a thread.
	leastShared = 6
)

// A strip is a run of variables, either all columns or all rows, with their sides.
type strip struct {
	first, end, firstSide, endSide int
	ofRows                         bool
}

func (s strip) variablesOf(x []float64) []float64 { return x[s.first:s.end] }

func (s strip) sidesOf(x []float64) []float64 { return x[s.firstSide:s.endSide] }

// rowsOf returns the strip's part of a vector by row, which for columns is empty.
func (f *form) rowsOf(s strip, x []float64) []float64 {
	return x[max(s.first-f.n, 0):max(s.end-f.n, 0)]
}

func (f *form) cutStrips() {
	const perVariable = 4 // entries that take as long
	var s strip
	size := 0
	for v := range f.n + f.m {
		if s.ofRows = v >= f.n; s.ofRows {
			size += int(f.rows.Start[v-f.n+1] - f.rows.Start[v-f.n])
		} else {
			size += int(f.columns.Start[v+1] - f.columns.Start[v] + f.coupling.Start[v+1] - f.coupling.Start[v])
		}
		for s.endSide < len(f.sides) && int(f.sides[s.endSide].variable) == v {
			s.endSide++
		}
		if s.end, size = v+1, size+perVariable; size >= stripSize || s.end == f.n || s.end == f.n+f.m {
			f.strips = append(f.strips, s)
			s.first, s.firstSide, size = s.end, s.endSide, 0
		}
	}
}

func (f *form) each(do func(strip)) {
	cores.Each(f.threads, len(f.strips), func(k int) { do(f.strips[k]) })
}

// gather returns a result for each strip.
func gather[T any](f *form, result func(strip) T) []T {
	results := make([]T, len(f.strips))
	cores.Each(f.threads, len(f.strips), func(k int) { results[k] = result(f.strips[k]) })
	return results
}
