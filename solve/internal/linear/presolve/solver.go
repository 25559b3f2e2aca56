package presolve

import "github.com/nadir-opt/nadir/solve/internal/linear/lp"

// SolutionOf returns a solver's present solution, in the solver's own memory.
func SolutionOf(s *lp.Solver) Solution {
	return Solution{Values: s.Values(), ReducedCosts: s.ReducedCosts(), Duals: s.Duals(), Basis: s.Basis()}
}
