// Package barrier solves linear and convex quadratic programs by a primal-dual
// interior-point method, and takes the optimum of a linear one to a vertex.
//
// # The iterations
//
//   - Presolve is that of package simplex. It leaves the columns of the Hessian in place.
//   - Each limit has a slack and a multiplier, and none need hold at the start, which is much like Mehrotra's.
//     Where the steps creep outwards, or creep for long, the method starts again from further out, at most twice.
//   - An iteration factorises once. It then solves for a predictor, a corrector (Mehrotra 1992)
//     and up to three centrality correctors (Gondzio 1996): more, the dearer the factorisation is.
//   - Short columns are eliminated beforehand if that makes the matrix smaller, which gives the normal
//     equations. Dense, free and coupled columns are set aside as rows of that matrix. Otherwise the
//     augmented system is factorised. Either way it is by the sparse LDLᵀ that package ipm uses, which
//     for the normal equations takes the pivots in order. Products and solves are shared among the cores too.
//   - A slight proximal term keeps the matrix regular, and shrinks if it keeps the equations from holding.
//     A solution is refined by conjugate residuals. If that does not suffice, the method changes to the
//     augmented system, and then to stabler pivots.
//   - Without crossover, the iterations go on past their tolerance until the check passes the point.
//
// # Crossover
//
// A few more iterations follow if the gap is still large beside the objective itself. The trend of the last
// two then tells which variables are off their limits. As far as they are independent, they make a first basis. The
// duals and then the values are pushed to that basis's, which takes at most one pivot for each variable
// (Megiddo 1991). The simplex method removes what error is left, and after postsolve refines the
// basis on the whole program. It does so too where the iterations have stalled short of the optimum.
//
// # Certificates
//
// Iterations that stall far from an optimum are followed by two linear programs, each solved to a
// vertex in the same way. The first minimises the rows' breaches: if some remain, its duals prove
// infeasibility. The second finds the steepest direction that meets no limit and no curvature.
//
// Nothing depends on chance, on time or on the number of threads.
package barrier
