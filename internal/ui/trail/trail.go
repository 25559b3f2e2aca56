// Package trail records the course of a solve, and works out what a picture of it holds.
// It draws nothing, so that a browser can do that without the plotting library and its fonts.
package trail

import (
	"context"
	"math"

	"github.com/nadir-opt/nadir/solve"
)

// These are where more lines would only blacken the picture. The boxes that come late are tiny.
const mostCuts, mostBoxes = 60, 10_000

// A Trail is the course of one solve.
type Trail struct {
	Steps []Step

	problem *solve.Problem
	points  []Point // the iterates of a problem with two variables
	cuts    []halfPlane
	// The boxes of a global search.
	discarded, open []solve.Box
	// skipped is how far the picture's count is ahead of the method's.
	skipped float64
}

// A Step is an iteration. Best is the objective of the best feasible one so far. What does not exist is NaN.
type Step struct{ Number, Objective, Violation, Bound, Best float64 }

// A Point lies in the plane of the two variables.
type Point struct{ X, Y float64 }

// A halfPlane is a·x + b·y ≤ limit.
type halfPlane struct{ a, b, limit float64 }

// New returns an empty trail for a problem.
func New(p *solve.Problem) *Trail { return &Trail{problem: p} }

// Prepare has the solve of a problem report its boxes, and cuts that can be drawn.
func Prepare(p *solve.Problem) {
	p.ShowBoxes = true
	keepCutsInThePlane(p)
}

// keepCutsInThePlane withholds the form that gives each term a variable, whose
// cuts could not be drawn. An equality may need that form, to be relaxed.
func keepCutsInThePlane(p *solve.Problem) {
	for i, lower := range p.RowLower {
		if lower == p.RowUpper[i] && !p.Has(i, solve.Linear) {
			return
		}
	}
	if reformulate := p.Reformulate; reformulate != nil && len(p.Start) == 2 {
		p.Reformulate = func(ctx context.Context, form solve.Form) *solve.Problem {
			if form == solve.Separable {
				return nil
			}
			return reformulate(ctx, form)
		}
	}
}

// Planar reports whether the problem has two variables, and so a [Map].
func (t *Trail) Planar() bool { return len(t.problem.Start) == 2 }

// Observe is a [solve.Observer].
func (t *Trail) Observe(it solve.Iteration) {
	s := Step{float64(it.Number) + t.skipped, it.Objective, it.Violation, math.NaN(), math.NaN()}
	if it.Bound != nil {
		s.Bound = *it.Bound
	}
	if n := len(t.Steps); n > 0 {
		s.Best = t.Steps[n-1].Best
	}
	if s.Violation <= solve.Tolerance && Drawable(s.Objective) && (math.IsNaN(s.Best) || s.Objective > s.Best == t.problem.Maximize) {
		s.Best = s.Objective
	}
	// A method that starts again counts from 0, but the picture goes on.
	if n := len(t.Steps); n > 0 && s.Number < t.Steps[n-1].Number {
		t.skipped += t.Steps[n-1].Number + 1 - s.Number
		s.Number = t.Steps[n-1].Number + 1
	}
	t.Steps = append(t.Steps, s)
	if !t.Planar() {
		return
	}
	if len(it.X) == 2 && Drawable(it.X[0]) && Drawable(it.X[1]) {
		if at := (Point{it.X[0], it.X[1]}); len(t.points) == 0 || at != t.points[len(t.points)-1] {
			t.points = append(t.points, at)
		}
	}
	if it.Boxes != nil {
		t.open = t.open[:0]
	}
	for _, box := range it.Boxes {
		if box.Fate == solve.BoxOpen {
			t.open = append(t.open, box)
		} else if len(t.discarded) < mostBoxes {
			t.discarded = append(t.discarded, box)
		}
	}
	for _, cut := range it.Cuts {
		if h, ok := inPlane(cut); ok && len(t.cuts) < mostCuts {
			t.cuts = append(t.cuts, h)
		}
	}
}

// inPlane fails for a cut that involves a variable of the method's own.
func inPlane(cut solve.Cut) (halfPlane, bool) {
	var normal [2]float64
	for k, j := range cut.Variable {
		if j >= 2 {
			return halfPlane{}, false
		}
		normal[j] += cut.Coefficient[k]
	}
	return halfPlane{normal[0], normal[1], cut.Limit}, normal != [2]float64{}
}

// Drawable reports whether a number leaves the axes room for their arithmetic.
func Drawable(v float64) bool { return math.Abs(v) < 1e100 }
