package trail

// This file traces the level curves of a function by marching squares. gonum's
// plotter.Contour only strokes its curves; filling the feasible set needs them closed and oriented.

import (
	"math"
	"slices"
	"strconv"

	"github.com/nadir-opt/nadir/internal/float"
)

// cells is the number of squares along each side of the window.
const cells = 160

// A Window is the rectangle that the map shows.
type Window struct{ Low, High Point }

func (w Window) at(column, row float64) Point {
	return Point{w.Low.X + (w.High.X-w.Low.X)*column/cells, w.Low.Y + (w.High.Y-w.Low.Y)*row/cells}
}

// A field holds a function's values at the corners of the squares, by rows.
type field []float64

func newField() field { return make(field, (cells+1)*(cells+1)) }

// A corner may lie one step outside the window, where the field has no value.
type corner struct{ column, row int }

func (f field) value(c corner) float64 {
	if min(c.column, c.row) < 0 || max(c.column, c.row) > cells {
		return math.NaN()
	}
	return f[c.row*(cells+1)+c.column]
}

// A crossing is an edge between a corner at or below the level and one that is not.
type crossing struct{ inside, outside corner }

// A vertex is a point of a curve. On the rim, the region ends for want of values.
type vertex struct {
	Point
	rim bool
}

// outlines returns the closed curves around the region where f ≤ level. Each has
// the region on its left, so that filling them together leaves the holes open.
func (f field) outlines(w Window, level float64) [][]vertex {
	next := map[crossing]crossing{}
	var starts []crossing
	for row := -1; row <= cells; row++ {
		for column := -1; column <= cells; column++ {
			ring := [4]corner{{column, row}, {column + 1, row}, {column + 1, row + 1}, {column, row + 1}}
			inside := func(k int) bool { return f.value(ring[k%4]) <= level }
			for k := range 4 {
				if !inside(k) || inside(k+1) {
					continue
				}
				back := k + 1
				for !inside(back + 1) {
					back++
				}
				from := crossing{ring[k], ring[(k+1)%4]}
				next[from], starts = crossing{ring[(back+1)%4], ring[back%4]}, append(starts, from)
			}
		}
	}
	var curves [][]vertex
	for _, at := range starts {
		var curve []vertex
		for following, open := next[at]; open; following, open = next[at] {
			curve = append(curve, f.vertexOn(at, w, level))
			delete(next, at)
			at = following
		}
		if curve != nil {
			curves = append(curves, curve)
		}
	}
	return curves
}

func (f field) vertexOn(c crossing, w Window, level float64) vertex {
	from, to := f.value(c.inside), f.value(c.outside)
	share, rim := (level-from)/(to-from), !float.Finite(from) || !float.Finite(to)
	if rim {
		share = 0
	}
	column := float64(c.inside.column) + share*float64(c.outside.column-c.inside.column)
	row := float64(c.inside.row) + share*float64(c.outside.row-c.inside.row)
	return vertex{w.at(column, row), rim}
}

// regionOf returns the corners of some outlines.
func regionOf(outlines [][]vertex) [][]Point {
	curves := make([][]Point, len(outlines))
	for k, outline := range outlines {
		for _, v := range outline {
			curves[k] = append(curves[k], v.Point)
		}
	}
	return curves
}

// isolines returns the parts of some outlines on which the field has their level.
func isolines(outlines [][]vertex) [][]Point {
	var lines [][]Point
	for _, curve := range outlines {
		var line []Point
		for _, v := range append(curve, curve[0], vertex{rim: true}) {
			if !v.rim {
				line = append(line, v.Point)
				continue
			}
			if len(line) > 1 {
				lines = append(lines, line)
			}
			line = nil
		}
	}
	return lines
}

// levels returns values that part the window into bands of about equal area, and that are short to write.
func (f field) levels(count int) []float64 {
	values := slices.DeleteFunc(slices.Clone(f), func(v float64) bool { return !float.Finite(v) })
	if len(values) == 0 {
		return nil
	}
	slices.Sort(values)
	levels := make([]float64, count)
	for k := range levels {
		at := func(quarters int) float64 { return values[(4*k+quarters)*len(values)/(4*count)] }
		levels[k] = shortest(at(2), min(at(2)-at(1), at(3)-at(2)))
	}
	return slices.Compact(levels)
}

// shortest returns the number with the fewest digits that is within some room of v.
func shortest(v, room float64) float64 {
	if math.Abs(v) <= room {
		return 0
	}
	for digits := 1; ; digits++ {
		if short, err := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64); err == nil && math.Abs(short-v) <= room {
			return short
		}
	}
}
