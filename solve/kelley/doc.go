// Package kelley solves convex programs by cutting planes, after J. E. Kelley, Jr., "The
// cutting-plane method for solving convex programs" (1960). With integer variables the cuts join
// those of a branch-and-cut tree.
//
// # Continuous variables
//
// Write the constraints as G(x) ≤ 0; a nonlinear objective becomes f(x) − y ≤ 0 with one more
// variable y. Each linear program gives a bound, and its solution t the cut G(t) + ∇G(t)·(x − t) ≤
// 0. At a kink ∇G is a subgradient. Where there is no finite tangent, or a steeper one than 1e7,
// the cut is taken nearer to a point that has one. A constraint's dual is the sum of its cuts'
// duals. An iteration's cuts are:
//
//   - classic: one, for the most violated constraint at t. These are the paper's iterates.
//   - multi: one for each violated constraint at t.
//   - boundary: those of multi, and more where the way from an interior point to t leaves the
//     feasible set (Veinott).
//   - level: those of multi, and more at the best point's projection onto a level set (Lemaréchal,
//     Nemirovskii and Nesterov). While the gap halves without it, or past 300 variables and terms,
//     the midpoint of t and the best point stands in for the projection.
//
// All but classic first give each term of a convex sum its own variable and cuts. Beyond some ten
// variables that cannot be separated so, only level avoids the slow tail that the paper describes.
// Theta is θ of the paper's §4. A bound is summed anew from the LP's duals, with the rounding of
// the cuts allowed for. The artificial box has no part in it, or in a proof of infeasibility: any
// reduced cost against the box that is more than rounding voids the bound.
//
// # Integer variables
//
// The tangents join the cuts of package branch, in one tree (Quesada and Grossmann).
//
//   - The first tangents are those at the continuous relaxation's solution, which package ipm
//     finds. Its rounding is tried as a point. If the tree settles nothing, it is searched again
//     with the relaxation's checked bound.
//   - A node adds tangents while they raise its bound by much, or its solution is integral but not
//     feasible.
//   - If two rounds do not settle an integer point, ipm solves for the continuous variables there.
//     Its tangents rule that point out.
//   - A node that fixes every integer and is still open takes the checked bound of its subproblem.
//   - Where a binary variable switches a term off, the term's tangents are strengthened to
//     perspective cuts.
//   - A variable that only names a short linear expression is replaced by that in the tangents.
//   - Where binary variables choose among constraints, a good point is improved by turns: the
//     roomiest choice at its continuous values, and the best values for that choice.
//
// Tangents of a function that is not convex cut off feasible points. If sampling finds a function
// below its own tangent, if an equality is nonlinear, or if the tree finds no point, the search
// branches on local solutions of the continuous relaxations instead, and then tries steps of 1 in
// each integer. With more than one start it does so for any problem that is not proven convex. A
// continuous problem that is seen not to be convex must also meet the first-order conditions.
//
// # Departures from the paper
//
//   - There are several cuts in an iteration, sums are split, and there is a level set. One cut at
//     t needs thousands of iterations in a few tens of variables.
//   - It stops on the gap between the best point and the bound, not on G(t) alone. With an
//     objective variable, or with boundary and level, the best point is rarely the last t.
//   - The box grows tenfold when the best point nears it, or the cuts stall while it binds. Early
//     solutions touch any box, and in a huge one the functions overflow.
//   - All but classic drop cuts that have long been slack, even without θ, since they add many.
//   - Gomory's mixed-integer cuts within branch and bound replace his fractional cuts, which need
//     every variable to be integer, and converge too slowly in floating point.
//
// The paper's example, examples/ellipse.opt, misprints the gradient, which is (6t₁ − 2t₂, −2t₁ +
// 2t₂), and row 2 of its table; the other rows drift in the fourth decimal. The classic variant
// gives the recomputed table.
package kelley
