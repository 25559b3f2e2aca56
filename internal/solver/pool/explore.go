package pool

// This file looks for the local optima of a continuous model, from many starts.

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/ipm"
)

const (
	// The search ends after so many starts in a row, and more for each point listed, have left the list as it was.
	patience, patienceEach = 40, 10
	// reach is how many times its own size a variable without a bound is moved.
	reach = 10
	// sameSpot is the share of a variable's range within which two local solves have found one optimum.
	sameSpot = 1e-4
	// sameLevel is how many gaps apart their values may then lie.
	sameLevel = 100
)

func (f *found) explore(ctx context.Context, first *solve.Result) List {
	f.insert(first)
	l := List{Points: f.points}
	if first.Status == solve.Optimal {
		l.Proven = 1
	}
	if _, nonconvex := f.whole.In(ctx, solve.Conic).In(ctx, solve.Smooth).Nonconvex(); !nonconvex || f.Count == 1 {
		l.Complete, l.Summary = l.Proven == 1, "1 solution"
		if !nonconvex {
			l.Summary += ": the model is convex, and has no integer variables in which another could differ"
		}
		return l
	}
	starts, err := f.descend(ctx)
	if err != nil {
		l.Summary = "1 solution: the model has no integer variables in which another could differ, and no local method takes it"
		return l
	}
	l.Points, l.Stopped = f.wanted(), ctx.Err() != nil
	l.Summary = fmt.Sprintf("%s from %d starts; ", count(len(l.Points), "local optimum", "distinct local optima"), starts)
	if l.Proven == 1 {
		l.Summary += "the first is proven global, but others may have been missed"
	} else {
		l.Summary += "none is proven global, and others may have been missed"
	}
	if l.Stopped {
		l.Summary += ": a limit cut the search short"
	}
	return l
}

// descend solves locally from starts that are by turns anywhere, and near one of the best points.
func (f *found) descend(ctx context.Context) (starts int, err error) {
	own := f.solver.Method
	f.solver.Method = ipm.Method{}
	defer func() { f.solver.Method = own }()
	random := rand.New(rand.NewPCG(1, 2))
	lower, upper := f.box(ctx)
	for idle := 0; idle < patience+patienceEach*len(f.wanted()) && ctx.Err() == nil; idle++ {
		in, best := variant.Of(f.in), f.wanted()
		centre, radius := best[random.IntN(len(best))].X, 1.0
		if starts++; starts%2 == 0 {
			const halvings = 6
			radius = math.Exp2(-halvings * random.Float64())
		}
		for j := range in.Start {
			span := radius * (upper[j] - lower[j])
			from, to := max(lower[j], centre[j]-span), min(upper[j], centre[j]+span)
			in.Start[j] = from + random.Float64()*(to-from)
		}
		result, err := f.solver.Solve(ctx, in, nil, nil)
		if err != nil {
			return starts, err
		}
		if result.Status.Solved() && !slices.ContainsFunc(f.points, func(old *solve.Result) bool { return f.same(old, result, lower, upper) }) {
			if f.insert(result); slices.Contains(f.wanted(), result) {
				idle = -1
			}
		}
	}
	return starts, nil
}

// box returns where starts are drawn from: the bounds, or where there is none, some way from the best point.
func (f *found) box(ctx context.Context) (lower, upper []float64) {
	lower, upper = slices.Clone(f.in.Lower), slices.Clone(f.in.Upper)
	best, units := f.points[0].X, make(ruler, len(lower))
	_, _ = solve.Run(ctx, f.whole, units, nil) // without units, the point's own size will do
	for j, v := range best {
		span := reach * max(math.Abs(v), math.Abs(f.in.Start[j]), units[j])
		if !float.Finite(lower[j]) {
			lower[j] = v - span
		}
		if !float.Finite(upper[j]) {
			upper[j] = v + span
		}
	}
	return lower, upper
}

// A ruler is a method that only notes the unit in which each variable is given to it.
type ruler []float64

func (ruler) Name() string { return "ruler" }

func (r ruler) Solve(_ context.Context, p *solve.Problem, _ solve.Observer) (solve.Answer, error) {
	one, zero := p.Scaled(slices.Repeat([]float64{1}, len(r))), p.Scaled(make([]float64, len(r)))
	for j := range r {
		if unit := 1 / (one[j] - zero[j]); float.Finite(unit) {
			r[j] = unit
		}
	}
	return solve.Answer{Claim: solve.ClaimLimit}, nil
}

// same reports whether two points are one optimum: at one spot, or on one level floor with no ridge between them.
func (f *found) same(a, b *solve.Result, lower, upper []float64) bool {
	near := true
	for j := range a.X {
		near = near && math.Abs(a.X[j]-b.X[j]) <= sameSpot*(upper[j]-lower[j])
	}
	level := sameLevel * max(f.tie, solve.Tolerance*math.Abs(a.Objective-f.in.Objective.Constant))
	if apart := math.Abs(a.Objective-b.Objective) > level; near || apart {
		return !apart
	}
	between := make([]float64, len(a.X))
	for _, share := range []float64{1 / math.Phi, 1 / math.Pi} { // at which no period repeats
		for j := range between {
			between[j] = a.X[j] + share*(b.X[j]-a.X[j])
		}
		if !(f.whole.Violation(between) <= solve.Tolerance && f.whole.Objective(between) <= f.value(a)+level) {
			return false
		}
	}
	return true
}
