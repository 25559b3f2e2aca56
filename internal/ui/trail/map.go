package trail

// This file looks at a problem of two variables from above.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve"
)

// A Map is what a picture of the plane shows. Cuts may reach beyond its window.
type Map struct {
	Across, Up string // the variables' names
	Window     Window
	// Feasible holds closed curves, each with the region on its left.
	Feasible         [][]Point
	Contours         []Contour
	Boundaries, Cuts [][]Point
	// Boxes holds the parts of a global search's boxes that are in the window.
	Boxes map[solve.Fate][]Window
	// Points ends with the result. Where Searched, they are the best so far, and form no path.
	Points   []Point
	Searched bool
}

// A Contour is where the objective has one value.
type Contour struct {
	Level float64
	Lines [][]Point
	// Below outlines the region where it is less.
	Below [][]Point
}

// Map surveys a [Trail.Planar] problem. final is the point that the solve returned, or nil.
func (t *Trail) Map(final []float64) Map {
	p, points := t.problem, t.points
	if len(points) == 0 {
		points = []Point{{p.Start[0], p.Start[1]}}
	}
	end := points[len(points)-1]
	if len(final) == 2 && Drawable(final[0]) && Drawable(final[1]) {
		end = Point{final[0], final[1]}
	}
	m := Map{Across: p.VariableName(0), Up: p.VariableName(1), Points: append(slices.Clip(points), end), Searched: len(t.discarded)+len(t.open) > 0}
	m.Window = frame(p, m.Points, m.Searched)
	l := survey(p, m.Window)
	m.Boundaries, m.Boxes = l.boundaries, t.boxesIn(m.Window)
	m.Feasible = regionOf(l.excess.outlines(m.Window, 0))
	for _, level := range l.objective.levels(contourCount) {
		outlines := l.objective.outlines(m.Window, level)
		m.Contours = append(m.Contours, Contour{level, isolines(outlines), regionOf(outlines)})
	}
	for _, h := range t.cuts {
		m.Cuts = append(m.Cuts, h.edge(m.Window))
	}
	return m
}

func (t *Trail) boxesIn(w Window) map[solve.Fate][]Window {
	boxes := map[solve.Fate][]Window{}
	for _, b := range slices.Concat(t.discarded, t.open) {
		seen := Window{Point{max(b.Lower[0], w.Low.X), max(b.Lower[1], w.Low.Y)}, Point{min(b.Upper[0], w.High.X), min(b.Upper[1], w.High.Y)}}
		if seen.Low.X <= seen.High.X && seen.Low.Y <= seen.High.Y {
			boxes[b.Fate] = append(boxes[b.Fate], seen)
		}
	}
	return boxes
}

const (
	contourCount = 8
	// mostBoundaries is how many constraints get a curve of their own.
	mostBoundaries = 200
)

// A landscape is a problem sampled over a window.
type landscape struct {
	objective  field
	excess     field // the largest breach of an inequality or a bound: not positive where they hold
	boundaries [][]Point
}

func survey(p *solve.Problem, w Window) landscape {
	l := landscape{objective: newField(), excess: newField()}
	rows := make([]float64, len(p.RowLower))
	bodies := make([]field, min(len(rows), mostBoundaries))
	for i := range bodies {
		bodies[i] = newField()
	}
	for k := range l.objective {
		at := w.at(float64(k%(cells+1)), float64(k/(cells+1)))
		x := []float64{at.X, at.Y}
		l.objective[k] = p.Objective(x)
		p.Constraints(x, rows)
		excess := max(p.Lower[0]-at.X, at.X-p.Upper[0], p.Lower[1]-at.Y, at.Y-p.Upper[1], -1e300)
		for i, v := range rows {
			if p.RowLower[i] != p.RowUpper[i] {
				excess = max(excess, p.RowLower[i]-v, v-p.RowUpper[i])
			}
		}
		l.excess[k] = excess
		for i, body := range bodies {
			body[k] = rows[i]
		}
	}
	for i, body := range bodies {
		for _, limit := range []float64{p.RowLower[i], p.RowUpper[i]} {
			if float.Finite(limit) {
				l.boundaries = append(l.boundaries, isolines(body.outlines(w, limit))...)
			}
		}
	}
	return l
}

// frame chooses a window that holds the points, and the bounds where those are not far off or were all searched.
func frame(p *solve.Problem, points []Point, searched bool) Window {
	side := func(j int, coordinate func(Point) float64) (low, high float64) {
		if margin := 0.02 * (p.Upper[j] - p.Lower[j]); searched && margin > 0 && Drawable(margin) {
			return p.Lower[j] - margin, p.Upper[j] + margin
		}
		low, high = math.Inf(1), math.Inf(-1)
		for _, at := range points {
			low, high = min(low, coordinate(at)), max(high, coordinate(at))
		}
		reach := max(high-low, 1, 0.1*math.Abs(low))
		widen := func(edge, bound, outward float64) float64 {
			if math.Abs(bound-edge) <= 5*reach {
				return outward*max(outward*edge, outward*bound) + outward*0.06*reach
			}
			return edge + outward*0.6*reach
		}
		return widen(low, p.Lower[j], -1), widen(high, p.Upper[j], 1)
	}
	var w Window
	w.Low.X, w.High.X = side(0, func(at Point) float64 { return at.X })
	w.Low.Y, w.High.Y = side(1, func(at Point) float64 { return at.Y })
	return w
}

// edge returns the two ends of a cut's line, far enough apart to span the window.
func (h halfPlane) edge(w Window) []Point {
	if math.Abs(h.b)*(w.High.Y-w.Low.Y) >= math.Abs(h.a)*(w.High.X-w.Low.X) {
		return []Point{{w.Low.X, (h.limit - h.a*w.Low.X) / h.b}, {w.High.X, (h.limit - h.a*w.High.X) / h.b}}
	}
	return []Point{{(h.limit - h.b*w.Low.Y) / h.a, w.Low.Y}, {(h.limit - h.b*w.High.Y) / h.a, w.High.Y}}
}
