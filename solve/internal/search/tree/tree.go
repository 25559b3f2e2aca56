// Package tree is branch and cut for mixed-integer programs whose constraints
// are linear, or convex and known through their tangents.
//
// A run presolves the model into a view, probes it, cuts at the root, and starts
// again on a smaller view for as long as that pays; then it branches. All its
// budgets are counted in work, not in time, so that every run is the same.
//
// Its absolute tolerances only ever weaken a conclusion. Points are judged with
// their integers rounded, and nodes are closed by what the LP proves.
package tree

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// leastGap is as exact as the LPs are.
const leastGap = 1e-9

// A Problem is a linear model, some of whose columns are integer, and perhaps curves and rules.
type Problem struct {
	Model   *lp.Model
	Integer []bool
	// Derived, if not nil, marks integers that are whole wherever the others are. They are not branched on.
	Derived []bool
	Curves  Curves
	Rules   []Rule
	// Judge has the last word on a point: it returns the true objective, and
	// whether the point is feasible. It may mend the point.
	Judge func(x []float64) (objective float64, feasible bool)
	// Endures, if not nil, reports whether the rules go on holding along a ray from a feasible point.
	Endures func(x, ray []float64) bool
	// Local, if not nil, searches from x within some bounds, with its integers fixed. It returns a point or
	// nil, and its work. It comes with rules under which the LP does not decide the continuous columns.
	Local func(ctx context.Context, x, lower, upper []float64) (point []float64, work int)
	// Improve, if not nil, is given each best point. It returns one that may be better, or nil, and its work.
	Improve func(x []float64) (point []float64, work int)
	// Start, if not nil, is tried as a solution.
	Start []float64
	// Bound, if not nil, is known to be below every feasible point's objective.
	Bound *float64

	// Gap is the relative distance between the best point and the bound at which
	// to stop, and AllowedGap says what such a distance comes to at a point.
	Gap        float64
	AllowedGap func(x []float64, gap float64) float64
	// MaxNodes ends the search early; 0 sets no limit.
	MaxNodes int
	// MaxWork does too, in units that take a few nanoseconds each.
	MaxWork int
	// Fork, if not nil, returns the same problem for another goroutine, so that up to Threads can search.
	Fork    func() Problem
	Threads int
	// Observe may be nil.
	Observe solve.Observer
	// Box, if not nil, holds the first two columns, and the observer is told of its parts. It needs rules, and one thread.
	Box *solve.Box
}

// Curves are convex constraints on the model's columns.
type Curves interface {
	// Columns marks the columns that the constraints read.
	Columns() []bool
	// Tangents visits a tangent of each constraint that x violates by more than
	// least, which may be negative. The visitor may change the inequality.
	Tangents(x []float64, least float64, visit func(*domain.Inequality))
	// Complete returns the best point with the integer values of x, or a nearly
	// feasible one if there is none, or nil.
	Complete(ctx context.Context, x []float64) []float64
	// Settle is Complete at greater cost, within bounds that hold for all those
	// points. It also returns a proven bound on their objective, which may be infinite.
	Settle(ctx context.Context, x, lower, upper []float64) (point []float64, bound float64)
}

// A Status says why a search ended.
type Status int

const (
	// Finished means that no node is left. Without a point, and with an infinite bound, the problem is infeasible.
	Finished Status = iota
	// Stopped means that the context ended or the nodes ran out.
	Stopped
	// Unbounded means that the relaxation is.
	Unbounded
)

// A Result is the outcome of a search.
type Result struct {
	Status Status
	// X is the best point, or nil; Objective is then +∞.
	X         []float64
	Objective float64
	// Duals are those of the LP with the integers fixed as in X, where there are no curves.
	Duals []float64
	// Bound is below every feasible point's objective. It stays short of the gap
	// where a node had to be given up on numerical grounds.
	Bound float64
	Nodes int
	// Ray comes with Unbounded, where there are no curves: a direction from X in which the objective falls without end.
	Ray []float64
	// Best and Loose come with that where there are rules: the best point, and the column most in need of a bound or −1.
	Best  []float64
	Loose int

	gap, allowed float64 // relative, and at X
}

// A run is what all the searches for one problem share: restarts and sub-problems alike.
type run struct {
	Problem
	ctx       context.Context
	best      []float64
	objective float64
	allowed   float64 // the gap that counts as closed at best
	duals     []float64
	rough     bool        // best has not been solved again with its integers fixed
	found     int         // the number of improvements
	ownFinds  int         // those that did not come from a team
	earlier   [][]float64 // the last few best points
	lessons   lessons
	patience  int     // further budgets that a neighbourhood gets
	started   bool    // the start has been completed
	bound     float64 // the best that has been proven
	nodes     int
	random    *rand.Rand
	completed map[string]bool // the integer assignments whose continuous part has been solved, and whether its tangents were taken
	fixed     *fixedProgram
	// A point of an unbounded relaxation and a ray from it, to which no rule has objected.
	foot, endless []float64
	loose         int // the column that is most to blame for that, or −1

	ledger *ledger
	// The open nodes at the last report, and the count of nodes at which the next is due.
	waiting, nextReport int

	clock       int
	shift       *shift  // nil outside a team
	errand      *errand // nil unless one is under way
	errands     int     // so far
	alternation alternation

	stop func()
	// All the work, and that of narrowing by LPs, of trying splits, and of local solves.
	work, tightening, trying, polishing int
	polishes, polished                  int // local solves, and those that found a better point
}

// Solve searches until the gap is closed, the nodes run out or ctx ends.
func Solve(ctx context.Context, p Problem) Result {
	p.Gap = max(cmp.Or(p.Gap, solve.Tolerance), leastGap)
	p.Model = withWholeBounds(p.Model, p.Integer)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	r := &run{
		Problem: p, ctx: ctx, stop: stop, loose: -1, objective: math.Inf(1), bound: math.Inf(-1),
		random: rand.New(rand.NewPCG(1, 2)), completed: map[string]bool{}, ledger: newLedger(p),
	}
	if p.Bound != nil {
		r.bound = *p.Bound
	}
	if start := slices.Clone(p.Start); start != nil {
		if _, feasible := r.Judge(r.rounded(start)); feasible {
			r.consider(start)
		}
	}
	whole := r.newTask(newHistory(len(p.Integer)), 0, cmp.Or(p.MaxNodes, math.MaxInt))
	status := whole.solve(wholeView(p))
	if status == Finished && ctx.Err() != nil {
		status = Stopped // the last nodes may have been given up for lack of time
	}
	if status == Unbounded && r.endless != nil {
		return Result{Status: status, X: r.foot, Ray: r.endless, Bound: math.Inf(-1), Nodes: r.nodes, Best: r.best, Loose: r.loose}
	}
	if status == Unbounded && p.Curves == nil {
		return solveUnbounded(ctx, p)
	}
	if status == Finished {
		r.solveBestAgain()
		r.waiting = 0
		r.ledger.finish()
	}
	r.report(r.waiting)
	return Result{
		Status: status, X: r.best, Objective: r.objective, Duals: r.duals, Bound: min(r.bound, r.objective), Nodes: r.nodes,
		gap: p.Gap, allowed: r.allowed,
	}
}

// solveUnbounded looks for any point, since a linear problem with an unbounded
// relaxation is unbounded too if it has one.
func solveUnbounded(ctx context.Context, p Problem) Result {
	solver := lp.New(p.Model)
	var ray []float64
	if solver.Refine(ctx, lp.Precision{}) == lp.Unbounded {
		ray = solver.UnboundedRay()
	}
	flat, judge := *p.Model, p.Judge
	flat.Cost, flat.Offset = make([]float64, len(flat.Cost)), 0
	p.Model, p.Observe, p.Fork = &flat, nil, nil // a fork would judge by the true objective
	p.Judge = func(x []float64) (float64, bool) {
		_, feasible := judge(x)
		return 0, feasible
	}
	result := Solve(ctx, p)
	if result.X != nil {
		result.Status, result.Ray, result.Duals = Unbounded, ray, nil
	}
	if !math.IsInf(result.Bound, 1) {
		result.Bound = math.Inf(-1)
	}
	return result
}

func (r *run) report(open int) {
	const growth, mostBetween = 4, 100 // a young tree is reported more often
	r.waiting, r.nextReport = open, r.nodes+min(1+r.nodes/growth, mostBetween)
	if r.Observe == nil {
		return
	}
	step := solve.Iteration{Number: r.nodes, X: r.best, Objective: r.objective, Boxes: r.ledger.news()}
	if r.best == nil {
		step.Objective, step.Violation = math.NaN(), math.NaN()
	}
	bound := min(r.bound, r.objective)
	if !math.IsInf(bound, 0) {
		step.Bound = &bound
	}
	gap := relativeGap(r.objective-bound, r.allowed, r.Gap)
	step.Details = []solve.Quantity{{Name: "gap", Value: gap}, {Name: "open", Value: float64(open)}}
	r.Observe(step)
}
