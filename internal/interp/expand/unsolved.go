package expand

// This file tells the model when a solve has left it with the values from before.

import (
	"slices"

	"github.com/nadir-opt/nadir/solve"
)

// hasOwnPoint reports whether a result's point is the solve's own work, and not the start handed back.
func (x *Expanded) hasOwnPoint(r *solve.Result) bool {
	switch {
	case r.Status.Solved():
		return true
	case r.Status == solve.Infeasible || len(r.X) != len(x.Instance.Start):
		return false
	}
	stillBest := r.Status == solve.Limit && r.Iterations > 0 && r.Violation <= solve.Tolerance
	return stillBest || !slices.Equal(r.X, x.Instance.Start)
}

func (x *Expanded) mark(result *solve.Result, variables, rows []int) {
	status := result.Status
	if x.hasOwnPoint(result) {
		status = ""
	}
	for _, r := range x.variables.Runs {
		r.Entity.MarkUnsolved(r.Domain, variables[r.First:], status)
	}
	for _, r := range x.rows.Runs {
		r.Entity.MarkUnsolved(r.Domain, rows[r.First:], status)
	}
}
