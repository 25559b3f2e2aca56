// Package simplex solves linear programs by the sparse dual simplex method.
//
// # The algorithm
//
//   - Presolve removes singleton, redundant, forcing and parallel rows, and fixed, dominated,
//     parallel and implied-free columns, and substitutes two-variable equations. Postsolve restores
//     values, duals, the basis and a Farkas ray.
//   - Where most rows have slacks of their own, as in a fit by least absolute errors, the dual
//     program is far smaller after presolve. It is solved first, and its basis turned into one for
//     the problem.
//   - Scaling brings the mean entry of each row and column near 1, by powers of two.
//   - The first phase makes the reduced costs feasible, by solving the same problem with a box on
//     each unbounded side.
//   - The leaving variable is chosen by dual steepest edge (Forrest and Goldfarb).
//   - The ratio test flips bounds for as long as the objective gains, and takes the largest pivot
//     among near ties (Harris).
//   - Costs are perturbed against degeneracy, with a fixed seed. The primal method, with Devex
//     pricing, cleans up once they are withdrawn.
//   - The factorisation is a sparse LU by Markowitz's rule, with Forrest and Tomlin's update. A
//     sparse solve visits only its nonzeros, and a dense one runs through the factors without a branch.
//   - An inaccurate pivot brings a new, stricter factorisation. Slacks replace the dependent
//     columns of a singular basis. A repeated basis is noticed and left.
//
// # Refinement
//
// Evidence that falls short of the check is refined: the duals first in the presolved program, and then all in the whole one.
//
//   - The basis's values, duals and ray are corrected by residuals in twice the precision. A faint
//     element is taken for zero unless some row or reduced cost needs it.
//   - What the basis leaves unmet is magnified, and the program solved again from there (Gleixner,
//     Steffy and Wolter 2016). An entry of the tableau that spoils a ray becomes the pivot, however small.
//   - A program that is infeasible by no more than the check allows is widened by what it takes.
//
// The constraints and bounds under its Farkas ray are an irreducible conflict, but for rounding
// error. The conflict that is shown for a linear model is that set, after its faintest members have
// been tested by solving without them.
//
// With the last result in Problem.Previous, the method starts from that basis and skips presolve.
package simplex
