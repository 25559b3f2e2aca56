// Package ldl factors sparse symmetric indefinite matrices as L·D·Lᵀ, with 1×1
// and 2×2 blocks in D, and reports their inertia.
//
// The method is multifrontal. [Analyze] orders the pattern and groups its
// columns into a tree of fronts. [Factor.Compute] scales the matrix and, for
// each front in turn, sums its entries and its children's contributions into a
// dense matrix, and eliminates the pivots that are stable; the others are
// delayed to the parent.
//
// Subtrees are scaled, factored and solved with side by side, and a large front's updates are
// shared, on the cores that the context allows. No bit of a result depends on their number.
package ldl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/algebra/order"
)

// ErrTooLarge is wrapped by the error that refuses a factor too large to hold.
var ErrTooLarge = errors.New("the matrix is too large to factor")

// ErrNotFinite is returned for a matrix that holds NaN or an infinity.
var ErrNotFinite = errors.New("the matrix has an entry that is not finite")

// ErrNonconvex is returned by [Factor.ComputeConvex].
var ErrNonconvex = errors.New("the matrix curves downwards along its constraints")

// ErrDelayed is returned by a factor that is [Factor.Impatient].
var ErrDelayed = errors.New("too many pivots were too small")

// A Pattern places the entries of a symmetric matrix. Each off-diagonal entry
// is given in one triangle, either one; entries at the same place are summed.
type Pattern struct {
	Size        int
	Row, Column []int32
	// Weak marks the rows whose diagonal is expected to be zero or tiny, such as
	// the equalities of a KKT system. It guides the ordering only, and may be nil.
	Weak []bool
	// Constraints is the number of rows at the end that [Factor.ComputeConvex] takes
	// for a KKT system's constraints: their block is diagonal, with no positive entry.
	Constraints int
}

func (p Pattern) validate() error {
	if len(p.Row) != len(p.Column) || p.Weak != nil && len(p.Weak) != p.Size {
		return errors.New("the parts of the matrix's pattern differ in length")
	}
	if p.Size+len(p.Row) > math.MaxInt32/2 {
		return fmt.Errorf("%w: it has %d rows and %d entries", ErrTooLarge, p.Size, len(p.Row))
	}
	for k, i := range p.Row {
		if j := p.Column[k]; min(i, j) < 0 || int(max(i, j)) >= p.Size {
			return fmt.Errorf("entry (%d, %d) lies outside a matrix of %d rows", i, j, p.Size)
		}
	}
	return nil
}

// An Analysis is the elimination plan for one pattern. It never changes, so any
// number of goroutines may share it.
type Analysis struct {
	pattern Pattern
	plan    *plan
}

// Analyze orders the pattern and plans its elimination. It keeps the pattern's slices.
func Analyze(ctx context.Context, p Pattern) (*Analysis, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	graph := order.NewGraph(p.Size, p.Row, p.Column)
	tree, err := order.Choose(ctx, graph, nil)
	if err != nil {
		return nil, err
	}
	plan, err := newPlan(ctx, p, graph, tree)
	if err != nil {
		return nil, err
	}
	return &Analysis{p, plan}, nil
}

// Fits reports whether the analysis was made for exactly this pattern.
func (a *Analysis) Fits(p Pattern) bool {
	q := a.pattern
	return p.Size == q.Size && p.Constraints == q.Constraints &&
		slices.Equal(p.Row, q.Row) && slices.Equal(p.Column, q.Column) && slices.Equal(p.Weak, q.Weak)
}

// Inertia counts a matrix's eigenvalues by sign. Zero > 0 means that it is
// singular; Zero may then be too high, at the expense of the other two.
type Inertia struct{ Positive, Negative, Zero int }

// A pivot may be as small as the threshold times the rest of its column.
const (
	// looseThreshold delays few pivots, and leaves an error that refinement removes.
	looseThreshold = 1e-8
	// tightThreshold is stable enough for any matrix; more would only add fill.
	tightThreshold = 0.1
)

// A Factor holds one factorisation and the memory for the next. It is not safe
// for concurrent use.
type Factor struct {
	// Impatient makes Compute give up with [ErrDelayed] where delayed pivots
	// would multiply its work, and no other order is left to try.
	Impatient bool
	// InOrder takes each pivot as it comes, unless it is zero. That is stable for a definite matrix.
	InOrder bool

	pattern   Pattern
	plan      *plan
	threshold float64
	// convexOnly is set during ComputeConvex.
	convexOnly bool

	// entries holds the scaled matrix in the plan's order.
	entries, scale []float64
	// inverse holds the inverse of each 1×1 pivot, and 1 for the rows of a 2×2.
	inverse []float64
	// parts holds what each of the plan's tasks produced.
	parts []part
	crew  crew
	replanner

	// operand is the argument of the call in hand, and unknowns a number for each column and proxy.
	operand, unknowns []float64
}

// NewFactor returns an empty factor for matrices with the analysed pattern.
func NewFactor(a *Analysis) *Factor {
	n := a.pattern.Size
	f := &Factor{
		pattern:   a.pattern,
		threshold: looseThreshold,
		entries:   make([]float64, len(a.plan.row)),
		scale:     make([]float64, n),
		inverse:   make([]float64, n),
	}
	f.follow(a.plan)
	return f
}

func (f *Factor) follow(p *plan) {
	f.plan, f.parts, f.unknowns = p, make([]part, len(p.tasks)), make([]float64, p.width)
	for t, task := range p.tasks {
		f.parts[t].reserve(p, task)
	}
}

// Compute factors the matrix with the given values, one for each entry of the
// pattern. It scales the matrix itself. A singular matrix is no error.
func (f *Factor) Compute(ctx context.Context, values []float64) (Inertia, error) {
	if len(values) != len(f.pattern.Row) {
		return Inertia{}, fmt.Errorf("%d values for a pattern of %d entries", len(values), len(f.pattern.Row))
	}
	for finished := false; !finished; {
		if err := f.reconsider(ctx, values); err != nil {
			return Inertia{}, err
		}
		if err := f.load(ctx, values); err != nil {
			return Inertia{}, err
		}
		if err := f.crew.factor(ctx, f); err != nil {
			return Inertia{}, err
		}
		if finished = f.tally(); !finished && f.final() {
			return Inertia{}, ErrDelayed
		}
	}
	var inertia Inertia
	for i := range f.parts {
		inertia.Negative += f.parts[i].negative
		inertia.Zero += f.parts[i].zero
	}
	inertia.Positive = f.pattern.Size - inertia.Negative - inertia.Zero
	return inertia, nil
}

// ComputeConvex is Compute for a caller who wants no more negative eigenvalues
// than constraints. It gives up with [ErrNonconvex] as soon as some part of the
// matrix shows that the variables need a larger diagonal, which is often early.
func (f *Factor) ComputeConvex(ctx context.Context, values []float64) (Inertia, error) {
	f.convexOnly = true
	defer func() { f.convexOnly = false }()
	return f.Compute(ctx, values)
}

// Tighten makes later factorisations pivot more for stability and less for
// sparsity. It reports false if they already do all that they can.
func (f *Factor) Tighten() bool {
	const step = 100
	if f.threshold >= tightThreshold {
		return false
	}
	f.threshold = min(f.threshold*step, tightThreshold)
	return true
}
