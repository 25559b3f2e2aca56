// Package pool finds the next best points of a model: those that differ in their
// integer variables, or where it has none, its other local optima.
package pool

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/solve"
)

// ofTie is the share of the usual gap to which a value is exact, unless it ends a descent along a curve.
const ofTie = 1e-3

// A Request says which points to list.
type Request struct {
	Count int
	// Share and Margin are how much worse than the best a point may be, relatively and absolutely, or +∞.
	Share, Margin float64
	// Declared is how many of the leading variables are the user's. The rest never make points differ.
	Declared int
}

// A List holds checked points, best first.
type List struct {
	Points []*solve.Result
	// Proven is how many of the leading points are proven to be the best.
	Proven int
	// Complete is set where it is proven that the list is all that was asked for, or all that there is.
	Complete bool
	// Stopped is set where a limit cut the search short.
	Stopped bool
	Summary string
}

// Find continues from the result of solving an instance.
func Find(ctx context.Context, solver *variant.Solver, in *compile.Instance, first *solve.Result, asked Request) (List, error) {
	switch {
	case first.Status == solve.Infeasible:
		return List{Complete: true, Summary: "no solution exists"}, nil
	case first.Status == solve.Unbounded:
		return List{Summary: "no solution is listed, since none is best"}, nil
	case !variant.Feasible(first):
		return List{Stopped: first.Status == solve.Limit, Summary: "no solution was found"}, nil
	}
	p, err := in.Problem(context.WithoutCancel(ctx), solver.Cache)
	if err == nil {
		p, _, err = solve.Prepare(p, nil)
	}
	if err != nil {
		return List{}, err
	}
	f := &found{Request: asked, solver: solver, in: in, whole: p, sense: variant.Sense(in.Objective), tie: p.AllowedGap(first.X, solve.Tolerance)}
	if math.IsNaN(f.tie) {
		f.tie = 0
	}
	f.blur = ofTie * f.tie
	if _, curved := p.Nonlinear(); curved && slices.Contains(in.Integer, false) {
		f.blur = f.tie
	}
	if slices.Contains(in.Integer[:asked.Declared], true) {
		return f.enumerate(ctx, first), nil
	}
	return f.explore(ctx, first), nil
}

// found holds the best points so far. Its values are those of the minimisation.
type found struct {
	Request
	solver *variant.Solver
	in     *compile.Instance
	whole  *solve.Problem
	sense  float64
	tie    float64 // the gap at the first point
	blur   float64 // how exact a value is
	points []*solve.Result
}

func (f *found) value(r *solve.Result) float64 { return f.sense * r.Objective }

// insert keeps the points in order, and among equals the first found first.
func (f *found) insert(r *solve.Result) {
	f.points = slices.Insert(f.points, f.upTo(f.value(r)), r)
}

// upTo counts the points that are no worse than a value.
func (f *found) upTo(value float64) int {
	return sort.Search(len(f.points), func(k int) bool { return f.value(f.points[k]) > value })
}

func (f *found) hasGap() bool { return !math.IsInf(min(f.Share, f.Margin), 1) }

// edge is the worst value within the gap. A tie with it is within, whatever its rounding.
func (f *found) edge() float64 {
	best, room := f.value(f.points[0]), f.Margin
	if !math.IsInf(f.Share, 1) {
		room = min(room, f.Share*math.Abs(best))
	}
	return best + room + f.blur
}

// wanted returns the points that were asked for.
func (f *found) wanted() []*solve.Result {
	return f.points[:min(f.upTo(f.edge()), f.Count)]
}

func count(n int, one, several string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, several)
}
