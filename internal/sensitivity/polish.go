package sensitivity

// This file makes a solution exact, so that it is plain which rows are at their limits.

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/compile"
)

var (
	errInexact = errors.New("the optimality conditions have no exact solution near this one, so it is not clear which limits hold it")
	errSteep   = errors.New("the model has no finite slope at the solution")
)

const (
	// near is the share of its play within which a solver may have left a row that belongs at its limit.
	near = 1e-3
	// far is the share of its size by which polishing may move an unknown.
	far = 0.05
	// quick is the most steps that Newton's method takes to a minimum that has curvature.
	quick = 8
)

// A site is an exact solution of a program.
type site struct {
	*program
	at *point
	// system is that of the last Newton step, and after [site.survey] that of the rows which hold the solution.
	system *system
	// shallow is set if the minimum has no curvature to speak of, like that of x⁴.
	shallow bool
	surveyed
}

// newSite polishes the instance's start. A multiplier is NaN if it is not known.
func newSite(ctx context.Context, in *compile.Instance, unknowns int, sizes, multipliers []float64) (*site, error) {
	const fewRounds, manyRounds = 3, 30
	problem, err := in.Problem(ctx, nil)
	if err != nil {
		return nil, err
	}
	p := &program{problem: problem, n: unknowns, sizes: sizes}
	p.hessianPattern, p.hessian = problem.Hessian()
	rounds, unknown := manyRounds, make([]bool, len(multipliers))
	for i, lower := range in.RowLower {
		if p.equal = append(p.equal, lower == in.RowUpper[i]); math.IsNaN(multipliers[i]) {
			multipliers[i], unknown[i], rounds = 0, true, fewRounds
		}
	}
	s, start := &site{program: p}, p.evaluate(in.Start, multipliers)
	working := make([]bool, len(multipliers))
	for i := range working {
		working[i] = start.touches(i) || start.room(i) < min(near, start.pressure(i)) || unknown[i] && start.room(i) < near*near
	}
	if err = s.polish(ctx, start, slices.Clone(working), rounds); !errors.Is(err, errInexact) {
		return s, err
	}
	if start, err = start.withBestMultipliers(ctx, marked(working)); err != nil {
		return nil, err
	}
	for i := range working {
		working[i] = start.touches(i) || start.pressure(i) > significant
	}
	return s, s.polish(ctx, start, working, manyRounds)
}

func marked(marks []bool) (list []int) {
	for i, mark := range marks {
		if mark {
			list = append(list, i)
		}
	}
	return list
}

// polish changes the working rows, until Newton's method on them ends with no row broken and no multiplier negative.
func (s *site) polish(ctx context.Context, start *point, working []bool, rounds int) error {
	for range rounds {
		blocking, converged, err := s.newton(ctx, start, working)
		if err != nil {
			return err
		}
		for _, i := range blocking {
			working[i] = true
		}
		if blocking != nil {
			continue
		}
		// Without convergence the rows contradict each other, and those that had most room are to blame.
		released, most := false, touch
		for _, i := range marked(working) {
			most = max(most, start.room(i)/10)
		}
		for _, i := range marked(working) {
			if !s.equal[i] && (converged && s.at.pressure(i) < -significant || !converged && start.room(i) > most) {
				working[i], released = false, true
			}
		}
		if !released && converged {
			return nil
		} else if !released {
			break
		}
	}
	return errInexact
}

// newton solves the conditions for the working rows, unless others block the way.
func (s *site) newton(ctx context.Context, start *point, working []bool) (blocking []int, converged bool, err error) {
	const exact, exactIfLinear = 1e-14, 1e-10 // a simplex method's vertex needs no step
	rows, multipliers := marked(working), make([]float64, len(working))
	for _, i := range rows {
		multipliers[i] = start.multipliers[i]
	}
	s.at, s.shallow = s.evaluate(start.x, multipliers), false
	goal := exactIfLinear
	if s.at.curved() {
		goal = exact
	}
	for step, before := 0, math.Inf(1); step < mostPasses; step++ {
		residual := s.at.residual(rows)
		if step == 0 && math.IsNaN(residual) {
			return nil, false, errSteep
		}
		if residual <= goal || residual <= touch && residual > before/2 {
			for i := range working {
				if !working[i] && s.at.room(i) < -touch {
					blocking = append(blocking, i)
				}
			}
			return blocking, true, nil
		}
		if s.shallow = step > quick; step > 2 && !(residual < before) || math.IsNaN(residual) {
			break
		}
		before = residual
		if err := s.factor(ctx, rows); err != nil {
			return nil, false, err
		}
		u, _ := s.system.solve(s.at.newtonSide(rows))
		x, multipliers := s.at.moved(rows, u, 1)
		distance := 0.0
		for j, v := range x[:s.n] {
			distance = max(distance, math.Abs(v-start.x[j])/s.sizes[j])
		}
		if blocking = s.at.blocking(working, u, !(distance <= far)); blocking != nil || !(distance <= far) {
			return blocking, false, nil
		}
		s.at = s.evaluate(x, multipliers)
	}
	return nil, false, nil
}

func (at *point) newtonSide(rows []int) []float64 {
	rhs := make([]float64, at.n+len(rows))
	for j, slope := range at.slopes[:at.n] {
		rhs[j] = -slope
	}
	for k, i := range rows {
		rhs[at.n+k] = -at.rows[i]
	}
	return rhs
}

// moved returns the point and the multipliers after a step of some length.
func (at *point) moved(rows []int, u []float64, length float64) (x, multipliers []float64) {
	x, multipliers = slices.Clone(at.x), slices.Clone(at.multipliers)
	for j, v := range u[:at.n] {
		x[j] += length * v
	}
	for k, i := range rows {
		multipliers[i] -= length * u[at.n+k]
	}
	return x, multipliers
}

// blocking returns the rows that a step would break. Of a long step, only the first few count.
func (at *point) blocking(working []bool, u []float64, long bool) (rows []int) {
	const together = 1e3
	reached, first := map[int]float64{}, math.Inf(1)
	for i := range working {
		if working[i] || long && at.room(i) > near {
			continue
		}
		change, _ := at.along(i, u)
		if at.rows[i]+change < -touch*at.rowScale(i) {
			rows, reached[i] = append(rows, i), max(at.rows[i], touch*at.rowScale(i))/math.Abs(change)
			first = min(first, reached[i])
		}
	}
	return slices.DeleteFunc(rows, func(i int) bool { return long && reached[i] > together*first })
}

// along returns a row's slope along a move of the unknowns, and the size of its terms.
func (at *point) along(i int, u []float64) (slope, terms float64) {
	for j, v := range at.row(i) {
		slope, terms = slope+v*u[j], terms+math.Abs(v*u[j])
	}
	return slope, terms
}
