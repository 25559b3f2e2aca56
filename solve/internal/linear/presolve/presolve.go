// Package presolve shrinks a linear or mixed-integer linear program, and maps a
// solution of the smaller one back.
//
// As in package lp, variable j < n is a column and variable n+i is the activity of
// row i. Each reduction is made of a few elementary steps, each of which knows how
// to undo itself in the values, the duals and the basis. A doubleton equation, for
// one, is a column eliminated from the other rows, then absorbed into its row's
// limits, which leaves a singleton row to merge into the other column's bounds.
package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

const (
	// exact is the relative difference below which two numbers count as one: the rounding of their data.
	exact = 4 * lp.Rounding
	// clearly is the breach that proves a program in ordinary units infeasible. A smaller one does
	// no harm if it is overlooked: the program stays infeasible, and the caller's check finds that.
	clearly = 1e-6
	// maxRounds of the reductions that look at the whole matrix; later ones find little.
	maxRounds = 8
)

// Options describe the program. Any slice may be nil. With any column marked
// Integer or Keep, only values can be mapped back, and not duals.
type Options struct {
	// Abandon has [Reduce] return nil soon after its context ends, and not what it has so far.
	Abandon bool
	Integer []bool
	// Keep marks the columns that also occur in constraints or objective terms
	// that the model does not show. They stay, with their meaning, though their
	// bounds may narrow and their costs change.
	Keep []bool
	// Curved marks columns to keep that occur only in the rows and in a convex
	// objective, so that [Reduced.Duals] still applies.
	Curved []bool
	// AssumeOptimum allows reductions that hold only if a continuous program has
	// an optimum. The caller must then check each outcome on the original.
	AssumeOptimum bool
}

// Reduced is a program with the same optimal objective as the original.
type Reduced struct {
	Model   *lp.Model
	Integer []bool
	// Columns and Rows hold the original index of each that is left. A column not
	// marked Keep may have come to stand for a sum of parallel ones, unless the
	// program has integer columns.
	Columns, Rows []int32

	original *lp.Model
	history  history
}

// A reducer is a program on its way to being reduced.
type reducer struct {
	matrix
	n, m          int
	cost          []float64
	offset        float64
	lower, upper  []float64 // by variable
	removed       []bool    // by variable
	moved         []float64 // by row: the size of the terms that have gone into its limits
	integer, keep []bool
	primalOnly    bool
	assumeOptimum bool

	activities            []activity
	rowQueue, columnQueue queue
	history               history
	directions            directions
	dualLower, dualUpper  []float64 // by row
	coefficients          []float64 // of one row
	infeasible            bool
	culprits              []int32 // the rows that show it, with the columns' bounds
}

// Reduce returns a smaller program, and leaves the model as it is. When ctx ends
// it returns what it has so far. If it finds the model infeasible it returns false,
// and for a continuous model a program of just the rows at fault, without costs.
func Reduce(ctx context.Context, model *lp.Model, options Options) (reduced *Reduced, feasible bool) {
	abandoned := func() bool { return options.Abandon && ctx.Err() != nil }
	entries, complete := newMatrix(&model.Rows, len(model.Cost), abandoned)
	if !complete {
		return nil, true
	}
	r := newReducer(model, entries, options)
	for range maxRounds {
		r.drainQueues(ctx)
		before := len(r.history.steps)
		for _, sweep := range []func(){r.fixDominated, r.mergeParallelRows, r.mergeParallelColumns} {
			if !r.infeasible && ctx.Err() == nil {
				sweep()
			}
		}
		// Another round must promise more than it costs.
		if (len(r.history.steps)-before)*200 <= r.n+r.m {
			break
		}
	}
	if r.drainQueues(ctx); abandoned() {
		return nil, true
	} else if r.infeasible {
		r.keepCulprits()
	}
	return r.result(model), !r.infeasible
}

// refute ends the work, at rows that cannot hold.
func (r *reducer) refute(rows ...int32) {
	if !r.infeasible {
		r.infeasible, r.culprits = true, rows
	}
}

func (r *reducer) keepCulprits() {
	clear(r.cost)
	for i := range int32(r.m) {
		if !slices.Contains(r.culprits, i) {
			r.dropRow(i)
		}
	}
}

func newReducer(model *lp.Model, entries matrix, options Options) *reducer {
	n, m := len(model.Cost), len(model.RowLower)
	r := &reducer{
		matrix: entries, n: n, m: m, offset: model.Offset, assumeOptimum: options.AssumeOptimum,
		cost:    append([]float64(nil), model.Cost...),
		lower:   append(append(make([]float64, 0, n+m), model.Lower...), model.RowLower...),
		upper:   append(append(make([]float64, 0, n+m), model.Upper...), model.RowUpper...),
		removed: make([]bool, n+m), integer: make([]bool, n), keep: make([]bool, n),
		moved: make([]float64, m), activities: make([]activity, m), rowQueue: fullQueue(m), columnQueue: fullQueue(n),
	}
	r.history = history{make([]step, 0, (n+m)/2), make([]entry, 0, r.entries/2)}
	copy(r.integer, options.Integer)
	copy(r.keep, options.Keep)
	for v := range r.lower {
		if r.lower[v] <= -lp.Infinity {
			r.lower[v] = math.Inf(-1)
		}
		if r.upper[v] >= lp.Infinity {
			r.upper[v] = math.Inf(1)
		}
		if v < n && r.integer[v] {
			r.lower[v], r.upper[v] = roundInward(r.lower[v], r.upper[v])
		}
		r.primalOnly = r.primalOnly || v < n && (r.integer[v] || r.keep[v])
		r.infeasible = r.infeasible || !(r.upper[v]-r.lower[v] >= 0)
	}
	for j, curved := range options.Curved {
		r.keep[j] = r.keep[j] || curved
	}
	return r
}

// drainQueues looks at each row and column that has changed, until none has.
func (r *reducer) drainQueues(ctx context.Context) {
	// Bounds that creep towards each other, or a chain that gives way one link at a time, could go on for long.
	budget := 30 * (r.entries + r.n + r.m + 1000)
	for budget > 0 && len(r.rowQueue.waiting)+len(r.columnQueue.waiting) > 0 {
		for _, i := range r.rowQueue.take() {
			if r.rowQueue.listed[i] = false; r.infeasible || ctx.Err() != nil {
				return
			}
			budget -= 1 + len(r.rows[i])
			r.reduceRow(i)
		}
		for _, j := range r.columnQueue.take() {
			if r.columnQueue.listed[j] = false; r.infeasible || ctx.Err() != nil {
				return
			}
			budget -= 1 + len(r.columns[j])
			r.reduceColumn(j)
		}
	}
}

func (r *reducer) result(original *lp.Model) *Reduced {
	model := &lp.Model{
		Offset: r.offset, Cost: make([]float64, 0, r.n), Lower: make([]float64, 0, r.n), Upper: make([]float64, 0, r.n),
		RowLower: make([]float64, 0, r.m), RowUpper: make([]float64, 0, r.m),
	}
	reduced := &Reduced{Model: model, Columns: make([]int32, 0, r.n), Rows: make([]int32, 0, r.m), original: original, history: r.history}
	for j := range int32(r.n) {
		if !r.removed[j] || r.keep[j] {
			model.AddColumn(r.cost[j], r.lower[j], r.upper[j])
			reduced.Columns, reduced.Integer = append(reduced.Columns, j), append(reduced.Integer, r.integer[j])
		}
	}
	// Going through the columns makes each row ascend.
	var columns lp.Matrix
	columns.Start = append(make([]int32, 0, len(reduced.Columns)+1), 0)
	columns.Index, columns.Value = make([]int32, 0, r.entries), make([]float64, 0, r.entries)
	renumbered := make([]int32, r.m)
	for i := range int32(r.m) {
		if v := r.variableOf(i); !r.removed[v] {
			renumbered[i], reduced.Rows = int32(len(reduced.Rows)), append(reduced.Rows, i)
			model.RowLower, model.RowUpper = append(model.RowLower, r.lower[v]), append(model.RowUpper, r.upper[v])
		}
	}
	for _, j := range reduced.Columns {
		for _, e := range r.columns[j] {
			columns.Index, columns.Value = append(columns.Index, renumbered[e.index]), append(columns.Value, e.value)
		}
		columns.Start = append(columns.Start, int32(len(columns.Index)))
	}
	model.Rows.Transpose(&columns, len(reduced.Rows))
	return reduced
}

func (r *reducer) variableOf(row int32) int32 { return int32(r.n) + row }

// A queue holds each line at most once.
type queue struct {
	waiting, taken []int32
	listed         []bool
}

func fullQueue(size int) queue {
	q := queue{waiting: make([]int32, 0, size), listed: make([]bool, size)}
	for i := range int32(size) {
		q.add(i)
	}
	return q
}

func (q *queue) add(i int32) {
	if !q.listed[i] {
		q.listed[i], q.waiting = true, append(q.waiting, i)
	}
}

// take returns the waiting lines, which stay listed until the caller comes to them.
func (q *queue) take() []int32 {
	q.waiting, q.taken = q.taken[:0], q.waiting
	return q.taken
}

// rounding is how far from a limit a value may be and still count as on it.
func rounding(limit float64) float64 {
	if !float.Finite(limit) {
		return 0
	}
	return exact * math.Abs(limit)
}

// doubt is how far past a limit a value must be before anything is concluded from that.
func doubt(limit float64) float64 { return clearly + lp.Cancelled/exact*rounding(limit) }

func roundInward(lower, upper float64) (float64, float64) {
	slack := func(limit float64) float64 { return min(clearly+rounding(limit), 0.25) }
	return math.Ceil(lower-slack(lower)) + 0, math.Floor(upper + slack(upper))
}

// scaled returns the ends of an interval times a factor that is not zero, in order.
func scaled(lower, upper, factor float64) (float64, float64) {
	if factor < 0 {
		return upper * factor, lower * factor
	}
	return lower * factor, upper * factor
}

// divided is like scaled, and keeps a quotient of integers exact.
func divided(lower, upper, divisor float64) (float64, float64) {
	if divisor < 0 {
		return upper / divisor, lower / divisor
	}
	return lower / divisor, upper / divisor
}
