package sensitivity

// This file follows a degenerate solution to one side, where the rows that hold it change.

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/auto"
	"github.com/nadir-opt/nadir/solve/simplex"
)

const infeasibleSide = "the model becomes infeasible"

// A turn is the change to the multipliers that hold once a datum has moved to one side.
type turn struct {
	// cost is what the minimum rises by beyond the Lagrangian's slope.
	cost float64
	// pressed says, of the rows whose multipliers may have changed, which still have one.
	pressed map[int]bool
	cause   string
}

// limitsFor returns how some rows' limits move, over their play, and the largest of those.
func (s *site) limitsFor(rows []int, datum int, side float64) (limits []float64, largest float64) {
	for _, i := range rows {
		limit := -side * s.at.rowSlope(i, datum) / s.at.play[i]
		limits, largest = append(limits, limit), max(largest, math.Abs(limit))
	}
	return limits, largest
}

// turn finds the cheapest way to leave the holding rows. Since the multipliers are its costs, rounding cannot make it unbounded.
func (s *site) turn(ctx context.Context, datum int, side float64) (turn, error) {
	at, rows, unit := s.at, s.tiedRows(datum), s.system.unit
	found := turn{pressed: map[int]bool{}}
	if len(rows) == 0 {
		return found, nil
	}
	limits, length := s.limitsFor(rows, datum, side)
	t := tangent{compile.NewInstance(graph.New()), at, map[int]int{}}
	costs := make([]float64, len(rows))
	for k, i := range rows {
		if t.AddVariable(0, upperLimit(s.equal[i]), 0, false); !s.equal[i] {
			costs[k] = max(at.multipliers[i], 0) * at.play[i] / unit
			t.addCost(k, costs[k])
		}
	}
	for k, i := range rows {
		t.addRow(i, limits[k]/length, true, k)
	}
	result, err := t.solve(ctx, simplex.Method{}, solve.Infeasible)
	switch {
	case errors.Is(err, errUnsettled):
		return turn{cost: math.NaN(), cause: err.Error()}, nil
	case err != nil:
		return found, err
	case result.Status == solve.Infeasible:
		return turn{cost: math.NaN(), cause: infeasibleSide}, nil
	}
	found.cost = result.Objective * length * unit
	for k, i := range rows {
		found.pressed[i] = result.ReducedCosts[k] > significant*costs[k]+rounding*at.largest/unit
	}
	return found, nil
}

// tiedRows returns those whose multipliers are not unique, and that shared unknowns link to one which a datum moves.
func (s *site) tiedRows(datum int) (rows []int) {
	users, taken := map[int][]int{}, map[int]bool{}
	for _, i := range s.system.rows {
		if s.other.multipliers[i] == s.at.multipliers[i] {
			continue
		}
		for j := range s.at.row(i) {
			users[j] = append(users[j], i)
		}
		if s.at.rowSlope(i, datum) != 0 {
			rows, taken[i] = append(rows, i), true
		}
	}
	for k := 0; k < len(rows); k++ {
		for j := range s.at.row(rows[k]) {
			for _, i := range users[j] {
				if !taken[i] {
					rows, taken[i] = append(rows, i), true
				}
			}
			delete(users, j)
		}
	}
	return rows
}

// sidedMove minimises the curvature over the moves that cost least to first order.
func (s *Study) sidedMove(ctx context.Context, datum int, side float64) (move, error) {
	if !s.sameProgramAtBoth(datum) {
		return move{cause: "the solution or its duals are not unique, and disagree"}, nil
	}
	turn, err := s.turn(ctx, datum, side)
	if err != nil || turn.cause != "" {
		return move{cause: turn.cause}, err
	}
	at, unit := s.at, s.at.objectiveUnit()
	limits, length := s.limitsFor(s.touching, datum, side)
	t, tilt := at.tangent(math.Inf(1)), make([]float64, s.n)
	if at.curved() { // a linear program that tilts keeps some of its solutions, and so all that they share
		for j, v := range at.mixed(datum) {
			tilt[j] = side * v * s.sizes[j] / unit
			length = max(length, math.Abs(tilt[j]))
		}
	}
	if !float.Finite(length) {
		return move{cause: steepInDatum}, nil
	} else if length == 0 {
		length = 1
	}
	for k, i := range s.touching {
		pressed, changed := turn.pressed[i]
		t.addRow(i, limits[k]/length, s.equal[i] || pressed || !changed && at.pressure(i) > significant, -1)
	}
	t.setQuadratic(tilt, length, unit)
	found, cause, err := t.locate(ctx)
	if found == nil {
		return move{cause: cause}, err
	}
	velocityAt := func(p *point) velocity {
		v := velocity{make([]float64, s.n), make([]float64, len(s.equal))}
		largest := max(1, slices.Max(append(slices.Clone(p.x), 0)))
		for j, u := range p.x {
			if math.Abs(u) > 10*rounding*largest {
				v.x[j] = side * length * u * s.sizes[j]
			}
		}
		for k, i := range s.touching {
			v.multipliers[i] = side * length * p.multipliers[k] * unit / at.play[i]
		}
		return v
	}
	m := move{first: velocityAt(found.at), second: velocityAt(found.other)}
	if s.manyMultipliers || !at.curved() {
		m.dualCause = "the solution is degenerate, and it changes which limits hold"
	}
	return m, nil
}

// sameProgramAtBoth reports whether the moves from the second solution are those from the first.
func (s *Study) sameProgramAtBoth(datum int) bool {
	at, other := s.at, s.other
	for _, i := range s.touching {
		for j, slope := range at.row(i) {
			if !same(slope, other.rowSlope(i, j)) {
				return false
			}
		}
		if !same(at.rowSlope(i, datum), other.rowSlope(i, datum)) {
			return false
		}
	}
	start := s.hessianPattern.Start
	alike := func(from, to int32) bool { return slices.EqualFunc(at.hessian[from:to], other.hessian[from:to], same) }
	return alike(0, start[s.n]) && (!at.curved() || alike(start[datum], start[datum+1]))
}

func (t tangent) setQuadratic(tilt []float64, length, unit float64) {
	g, sizes := t.Graph, t.at.sizes
	var terms []graph.Term
	for j, v := range tilt {
		terms = append(terms, graph.Term{Weight: v / length, Node: g.Variable(j)})
	}
	for e := range t.at.curvatures {
		weight := e.value * sizes[e.row] * sizes[e.column] / unit
		if e.row == e.column {
			weight /= 2
		}
		terms = append(terms, graph.Term{Weight: weight, Node: g.Mul(g.Variable(e.row), g.Variable(e.column))})
	}
	t.SetObjective(false, terms...)
}

// locate solves a tangent program exactly, or says what its failure means for the model.
func (t tangent) locate(ctx context.Context) (found *site, cause string, err error) {
	result, err := t.solve(ctx, auto.Method{}, solve.Infeasible, solve.Unbounded)
	switch {
	case err != nil:
	case result.Status == solve.Infeasible:
		return nil, infeasibleSide, nil
	case result.Status == solve.Unbounded:
		return nil, "the solution is not unique, and jumps", nil
	default:
		sizes, multipliers := make([]float64, len(result.X)), slices.Repeat([]float64{math.NaN()}, len(t.RowLower))
		for j, u := range result.X {
			sizes[j] = max(1, math.Abs(u))
		}
		copy(multipliers, result.Duals)
		t.Start = result.X
		if found, err = newSite(ctx, t.Instance, len(sizes), sizes, multipliers); err == nil {
			err = found.survey(ctx)
		}
	}
	if errors.Is(err, errUnsettled) || errors.Is(err, errInexact) {
		return nil, err.Error(), nil
	} else if err != nil {
		return nil, "", err
	}
	return found, "", nil
}
