package lp

// This file carries a solve over to another method, or to a program that resembles it.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Model returns a copy of the program as it stands.
func (s *Solver) Model() *Model {
	lower, upper := floats.MulTo(make([]float64, s.n+s.m), s.trueLower, s.scale), floats.MulTo(make([]float64, s.n+s.m), s.trueUpper, s.scale)
	model := &Model{Offset: s.offset, Cost: make([]float64, s.n), Lower: lower[:s.n:s.n], Upper: upper[:s.n:s.n], RowLower: lower[s.n:], RowUpper: upper[s.n:]}
	for j := range s.n {
		model.Cost[j] = s.trueCost[j] / (s.scale[j] * s.costScale)
	}
	model.Rows = Matrix{Start: slices.Clone(s.rows.Start), Index: slices.Clone(s.rows.Index), Value: slices.Clone(s.unscaled)}
	return model
}

// Halt ends the solve with [IterationLimit]. It is for [Solver.Progress] to call.
func (s *Solver) Halt() { s.run.lastIteration = s.iterations }

// GuessBasis is [Solver.SetBasis] for the places, and the columns' values, that a larger program had. Where
// too many are basic it keeps those farthest from their limits, and where too few it adds the rows that fit.
func (s *Solver) GuessBasis(ctx context.Context, places Basis, values []float64) {
	s.prepare()
	s.begin(ctx, Limits{})
	defer s.end()
	x, room := make([]float64, s.n+s.m), make([]float64, s.n+s.m)
	for j, v := range values {
		x[j] = v / s.scale[j]
	}
	for i := range s.m {
		x[s.n+i] = s.rows.Dot(i, x)
	}
	var loose []int32
	for j, v := range x {
		below, above := math.Abs(v-s.trueLower[j]), math.Abs(s.trueUpper[j]-v)
		if s.place[j], room[j] = AtLower, below; above < below {
			s.place[j], room[j] = AtUpper, above
		}
		if room[j] <= s.toleranceFor {
			room[j] = 0
		}
		switch {
		case places[j] == Basic:
			loose = append(loose, int32(j))
		case room[j] > 0:
			loose, room[j] = append(loose, int32(j)), -1/room[j]
		}
	}
	slices.SortStableFunc(loose, func(a, b int32) int { return cmp.Compare(room[b], room[a]) })
	(&crossing{Solver: s}).guessBasis(loose)
}
