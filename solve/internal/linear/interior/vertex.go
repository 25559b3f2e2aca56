package interior

// This file hands the path's point to the simplex method.

import (
	"context"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

// PivotTolerance is finer than the simplex method's own, since few pivots are left, and each is cheaper now than in a refinement.
const PivotTolerance = 1e-9

// Near reports whether the best point lacks only digits, even if the iterations have stalled.
func (p *Path) Near() bool {
	const nearOptimum = 1e-5 // relative error
	return p.Error() <= nearOptimum
}

// Vertex returns a solver for a linear program, at the basis that the best point leads to.
func (p *Path) Vertex(ctx context.Context) (*lp.Solver, lp.Status) {
	solver := &lp.Solver{Tolerance: PivotTolerance}
	solver.Load(p.program.Model)
	return solver, solver.CrossOver(ctx, p.Point())
}
