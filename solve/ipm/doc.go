// Package ipm is a primal-dual interior-point method for smooth problems, after Wächter and
// Biegler, "On the implementation of an interior-point filter line-search algorithm for large-scale
// nonlinear programming" (2006). An iteration costs one Hessian and, usually, one sparse
// factorisation.
//
// # The algorithm
//
//   - Presolve removes fixed variables and redundant or forcing linear rows, and turns rows of one
//     variable into bounds.
//   - Scaling brings each function's largest derivative at the start down to about 100, by powers
//     of two.
//   - The step is Newton's, on the primal-dual conditions. A convex quadratic problem gets
//     Mehrotra's start and corrector.
//   - The monotone rule solves each barrier problem in turn, and the adaptive one chooses the
//     barrier parameter at each step. That is the default for a convex quadratic problem, a warm
//     start, or more than 100 bounds and inequalities.
//   - The diagonal is shifted until the step is one of descent, most for the variables near a
//     bound.
//   - The line search is a filter, with second-order corrections and a watchdog. A NaN or a leap in
//     the violation shortens the step; a step that falls short is stretched.
//   - Restoration minimises the violation alone, when no step is acceptable or many are tiny.
//   - The ordering is approximate minimum degree, or nested dissection where that repays its time.
//     Dense rows go last.
//   - The factorisation is a multifrontal LDLᵀ with 1×1 and 2×2 pivots, on all cores, with AVX2
//     kernels where the processor has them.
//   - A point that meets the tolerance is checked unscaled, and if it fails the iteration goes on.
//     A saddle point is left if a direction of negative curvature is found.
//
// Infeasibility is proven by weights that sum convex constraints into one whose tangent cannot hold
// within the bounds.
//
// # Retries
//
// Strategies take turns, which double in length each round; the first strategy's are the longest.
// The first point that meets the first-order conditions ends the solve. On a large model a turn also ends after
// a count of operations, so the winner is the same on every machine. The further strategies are:
//
//   - the problem with its kinks, where the rewritten one is harder;
//   - the problem with its domains as bounds, where the solution lies on the edge of one;
//   - the other barrier rule with least-squares restoration, where the barrier parameter fell too
//     fast or too slowly;
//   - an augmented Lagrangian, where equalities are dependent or outnumber the variables, or the
//     solution has no multipliers;
//   - no scaling and no presolve, where the derivatives at the start misled the scaling;
//   - an elastic penalty, where the feasible set has no interior;
//   - rescaled variables and functions, where the variables' sizes differ widely;
//   - six perturbed starts, where the start leads to a local minimum of the violation.
//
// # Complementarity
//
// Pairs are solved in three steps. The interior-penalty method of Leyffer, López-Calva and Nocedal
// (2006) charges for the products of their sides. The branch on which the nearer side of each is
// held is then solved from that point, as an ordinary problem. While the check finds a way down on
// an adjoining branch, that one is solved next. Retries and further starts vary the first price, the
// first barrier parameter and the point, one after another.
//
// # Many starts, and warm ones
//
// The first start is the problem's own. The others are drawn from each variable's range, or from
// around its starting value where the range is very wide. They run in parallel, without retries. A
// convex problem stops after the first.
//
// With the last point in Problem.Start and the last result in Problem.Previous, the method starts
// from those duals, with a barrier parameter as small as their error allows. If 50 iterations do
// not finish, a cold start runs too.
package ipm
