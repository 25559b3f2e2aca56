// Package branch solves mixed-integer linear programs by branch and cut.
//
// # The algorithm
//
//   - Presolve removes rows and columns, tightens coefficients, and probes both values of each
//     binary. It runs again whenever the search has fixed many integers.
//   - Parts that share no row are solved apart. On a large LP the barrier method races the simplex.
//   - The cuts are Gomory's mixed-integer ones, mixed-integer rounding of aggregated rows, lifted
//     knapsack and flow covers, cliques, {0, ½} cuts and implied bounds: in rounds at the root, and
//     sparingly in the tree.
//   - A node propagates bounds, fixes by reduced costs, and runs the dual simplex from its parent's
//     basis. One that fails leaves a clause that forbids its cause.
//   - Branching is by pseudocosts, measured by probing the LP until they are reliable.
//   - The best bound goes first, with depth-first plunges.
//   - Symmetries of the matrix, such as like machines, keep the search out of a node's mirror images.
//   - The heuristics are the starting values, completed or mended, rounding, diving, the feasibility
//     pump, a search by clause learning, and small trees around the relaxation, the best point and
//     earlier ones. Those neighbourhoods grow while they are exhausted, and shrink when they are not.
//     Another core searches them during a long root, and so does one that is left without a node.
//
// With logic, the search by clause learning goes first, and then shares the time with the tree.
//
// Each stage's budget is counted in work, not time, so a search that runs to its end gives the same
// point on every run with the same number of threads. A program without integer variables goes to package simplex.
//
// # Exact integers
//
//   - A point counts only after its integers are rounded and the rest is solved again, with
//     package simplex's refinement. The integers' terms excuse no more than their own rounding.
//     In a large model a rounded point that passes the check counts at once, and the best is solved again at the end.
//   - Where that does not close the node, the search branches on the variable whose rounding moves
//     a row most.
//   - A node is closed only by a bound or a ray that holds when the rows are summed anew, with
//     every reduced cost counted (Neumaier and Shcherbina 2004). An LP that has none is refined.
//   - A big M shrinks to what the variables' bounds need, those that follow from the best point's
//     objective included.
//   - A row of integers is divided by its coefficients' common step, in any units, and its limits
//     are rounded. That refutes 6x + 10y = 1 without bounds, but not a conflict that only a sum of
//     rows shows.
package branch
