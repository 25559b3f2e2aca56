package sensitivity

// This file differentiates the solution and its multipliers.

import (
	"context"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
)

// A move is the derivative of the solution by a datum, from one side.
type move struct {
	// first and second are two such derivatives, which differ in whatever is not unique.
	first, second velocity
	// cause says why there is none, and dualCause why the multipliers have none.
	cause, dualCause string
}

type velocity struct{ x, multipliers []float64 }

// mostKept bounds the numbers in the moves that a study keeps, at 128 MB.
const mostKept = 1 << 24

func (s *Study) movesBy(ctx context.Context, datum int) (*[2]move, error) {
	if known := s.moves[datum]; known != nil {
		return known, nil
	}
	if 2*len(s.moves)*(s.n+len(s.equal)) > mostKept {
		clear(s.moves)
	}
	both, found := s.smoothMove(datum)
	moves := &[2]move{both, both}
	for k, side := range sides {
		if !found {
			var err error
			if moves[k], err = s.sidedMove(ctx, datum, side); err != nil {
				return nil, err
			}
		}
		if moves[k].cause == "" && !s.followsKinks(datum, moves[k].first.x) {
			moves[k] = move{cause: "the solution lies on a kink that it could leave either way"}
		}
	}
	s.moves[datum] = moves
	return moves, nil
}

// smoothMove is the move on which the same rows hold on both sides. It reports false if they do not.
func (s *Study) smoothMove(datum int) (_ move, found bool) {
	rows := s.system.rows
	rhs := s.at.datumSide(rows, datum)
	switch {
	case !float.AllFinite(rhs...):
		return move{cause: steepInDatum}, true
	case s.at.infinite:
		return move{cause: "the model has no finite curvature at the solution"}, true
	case s.shallow:
		return move{cause: "the minimum is too flat, as that of x^4 is"}, true
	case !s.system.convex:
		return move{cause: noMinimum}, true
	}
	u, solved := s.system.solve(rhs)
	if !solved || slices.ContainsFunc(s.weak, func(i int) bool { return !s.at.keeps(i, datum, u) }) {
		return move{}, false
	}
	first := s.velocityOf(u)
	if s.other == s.at {
		return move{first: first, second: first}, true
	}
	// What is left of the conditions at the second solution is the change of the move.
	product, terms := s.other.apply(rows, u)
	before, _ := s.at.apply(rows, u)
	left := s.other.datumSide(rows, datum)
	for i := range left {
		change := left[i] - rhs[i] - (product[i] - before[i])
		if left[i] = change; math.Abs(change) <= rounding*(terms[i]+math.Abs(rhs[i])) {
			left[i] = 0
		}
	}
	if !anyNonzero(left) {
		return move{first: first, second: first}, true
	}
	change, solved := s.system.solve(left)
	for i := range change {
		change[i] += u[i]
	}
	return move{first: first, second: s.velocityOf(change)}, solved
}

// datumSide is the right-hand side for the derivative by a datum.
func (at *point) datumSide(rows []int, datum int) []float64 {
	rhs := make([]float64, at.n+len(rows))
	for j, v := range at.mixed(datum) {
		rhs[j] = -v
	}
	for k, i := range rows {
		rhs[at.n+k] = -at.rowSlope(i, datum)
	}
	return rhs
}

// keeps reports whether a row stays where it is on a move.
func (at *point) keeps(i, datum int, u []float64) bool {
	slope, terms := at.along(i, u)
	own := at.rowSlope(i, datum)
	return math.Abs(slope+own) <= significant*(terms+math.Abs(own))
}

func (s *Study) velocityOf(u []float64) velocity {
	v := velocity{u[:s.n], make([]float64, len(s.equal))}
	for k, i := range s.system.rows {
		v.multipliers[i] = -u[s.n+k]
	}
	return v
}

func (s *Study) followsKinks(datum int, u []float64) bool {
	return !slices.ContainsFunc(s.loose, func(k kink) bool {
		return !slices.ContainsFunc(k.rows, func(i int) bool { return s.at.touches(i) && s.at.keeps(i, datum, u) })
	})
}
