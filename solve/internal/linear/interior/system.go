package interior

// This file factorises the Newton equations,
//
//	[ Hessian + D₁   Rowsᵀ ] [ dx  ]
//	[ Rows           −D₂   ] [ −dy ] = right-hand side,
//
// where D₁ and D₂ are diagonal and positive. Each column that is short, has a bound or
// curvature, and is coupled to no other can be eliminated beforehand. If all are, the normal
// equations are left; if none is, the augmented system.

import (
	"context"
	"slices"
	"sync"

	"github.com/nadir-opt/nadir/internal/algebra/ldl"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

const (
	// denseColumn is the length from which the ordering decides when a column is eliminated, since that joins all its rows.
	denseColumn = 40
	// pivotFloor is the share of itself that is added to the normal equations' diagonal, so that rounding leaves every pivot its sign.
	pivotFloor = 1e-14
	// eliminated is the place of a column that is not kept.
	eliminated = -1
)

// A system's matrix has the form's rows first, and then the columns that are kept.
type system struct {
	*form
	// diagonal holds D₁ and then D₂.
	diagonal []float64

	// place is each kept column's row in the matrix.
	kept, place []int32
	// short is the rows within the eliminated columns, and inverse the inverse of those columns' pivots, or 0.
	// Each factorisation divides short's entries by those pivots, into divided.
	short, divided lp.Matrix
	inverse        []float64
	// normal has the lower triangle of the rows' block. Its values are the first of values.
	normal lp.Matrix
	values []float64

	analysis *ldl.Analysis
	factor   *ldl.Factor
	work     []float64
	// sums holds vectors of zeros, as long as the rows.
	sums sync.Pool
	refiner
}

func newSystem(f *form) *system {
	s := &system{form: f, diagonal: make([]float64, f.n+f.m), inverse: make([]float64, f.n), place: make([]int32, f.n)}
	s.sums.New = func() any { return new(make([]float64, f.m)) }
	return s
}

// plan chooses the columns to keep, which may be all, and orders the matrix.
func (s *system) plan(ctx context.Context, augmented bool) (err error) {
	short := make([]int32, s.n)
	s.kept = slices.Grow(s.kept[:0], s.n)
	for j := range s.n {
		rows, _ := s.columns.Line(j)
		coupled, _ := s.coupling.Line(j)
		if short[j], s.place[j] = int32(j), eliminated; augmented || len(rows) >= denseColumn || len(coupled) > 0 || s.isFlat(j) {
			short[j], s.place[j], s.kept = -1, int32(s.m+len(s.kept)), append(s.kept, int32(j))
		}
	}
	if s.short = (lp.Matrix{Start: []int32{0}}); !augmented {
		s.short = roomFor(&s.rows)
	}
	for i := range s.m {
		appendKept(&s.short, &s.rows, i, short)
	}
	// The ordering can do the same eliminations, or better ones, so they are worth making beforehand only if they shrink the matrix.
	pattern, smaller := s.normalPattern(s.m + len(s.short.Index) + s.n - len(s.kept))
	if !smaller && !augmented {
		return s.plan(ctx, true)
	}
	s.values = make([]float64, len(pattern.Row))
	s.addKept(&pattern)
	s.divided = lp.Matrix{Start: s.short.Start, Index: s.short.Index, Value: make([]float64, len(s.short.Value))}
	s.normal.Value, s.work = s.values[:len(s.normal.Index)], make([]float64, pattern.Size)
	if s.analysis, err = ldl.Analyze(ctx, pattern); err != nil {
		return err
	}
	s.factor = ldl.NewFactor(s.analysis)
	// The normal equations are definite, and if the kept columns spoil that too much, the augmented system follows.
	s.factor.InOrder = pattern.Weak == nil && len(s.kept) < s.n
	return nil
}

// isFlat reports whether nothing but regularisation is on a column's diagonal.
func (s *system) isFlat(j int) bool { return s.isFree(j) && s.curvature[j] == 0 }

// normalPattern begins each row with its diagonal. It gives up if there are more entries than room.
func (s *system) normalPattern(room int) (p ldl.Pattern, fits bool) {
	p.Size = s.m + len(s.kept)
	p.Row, p.Column = make([]int32, 0, room+s.m), make([]int32, 0, room+s.m)
	seenBy := slices.Repeat([]int32{-1}, s.m)
	s.normal.Start = make([]int32, 1, s.m+1)
	for i := range int32(s.m) {
		p.Row, p.Column = append(p.Row, i), append(p.Column, i)
		columns, _ := s.short.Line(int(i))
		for _, j := range columns {
			rows, _ := s.columns.Line(int(j))
			for k := 0; rows[k] < i; k++ {
				if other := rows[k]; seenBy[other] != i {
					seenBy[other], p.Row, p.Column = i, append(p.Row, i), append(p.Column, other)
				}
			}
		}
		if s.normal.Start = append(s.normal.Start, int32(len(p.Row))); len(p.Row) > room {
			return p, false
		}
	}
	s.normal.Index = p.Column
	return p, true
}

// addKept adds the kept columns' diagonal, and then their entries, which never change.
func (s *system) addKept(p *ldl.Pattern) {
	place, most := s.place, len(s.kept)+len(s.rows.Index)-len(s.short.Index)+len(s.coupling.Index)/2
	p.Row, p.Column, s.values = slices.Grow(p.Row, most), slices.Grow(p.Column, most), slices.Grow(s.values, most)
	add := func(row, column int32, value float64) {
		p.Row, p.Column, s.values = append(p.Row, row), append(p.Column, column), append(s.values, value)
	}
	weak := make([]bool, p.Size)
	for i := range s.m {
		weak[i] = s.isEquation(s.n+i) && s.short.Start[i] == s.short.Start[i+1]
	}
	for _, j := range s.kept {
		add(place[j], place[j], 0)
		weak[place[j]] = s.isFlat(int(j))
	}
	if slices.Contains(weak, true) {
		p.Weak = weak
	}
	for _, j := range s.kept {
		index, value := s.columns.Line(int(j))
		for k, i := range index {
			add(place[j], i, value[k])
		}
		index, value = s.coupling.Line(int(j))
		for k, other := range index {
			if other < j {
				add(place[j], place[other], value[k])
			}
		}
	}
}

// factorize uses the diagonal as it stands.
func (s *system) factorize(ctx context.Context) error {
	s.each(func(at strip) {
		for j := at.first; j < min(at.end, s.n); j++ {
			pivot := s.diagonal[j] + s.curvature[j]
			if s.inverse[j] = 0; s.place[j] == eliminated {
				s.inverse[j] = 1 / pivot
			} else {
				s.values[len(s.normal.Index)+int(s.place[j])-s.m] = pivot
			}
		}
	})
	s.each(s.formNormal)
	_, err := s.factor.Compute(ctx, s.values)
	return err
}

func (s *system) formNormal(at strip) {
	if !at.ofRows {
		return
	}
	pooled := s.sums.Get().(*[]float64)
	defer s.sums.Put(pooled)
	sum, start, rows, entries := *pooled, s.columns.Start, s.columns.Index, s.columns.Value
	for i := at.first - s.n; i < at.end-s.n; i++ {
		own := 0.0
		columns, coefficients := s.short.Line(i)
		_, multiples := s.divided.Line(i)
		for k, j := range columns {
			multiple := coefficients[k] * s.inverse[j]
			multiples[k], own = multiple, own+multiple*coefficients[k]
			for e := start[j]; int(rows[e]) < i; e++ {
				sum[rows[e]] -= multiple * entries[e]
			}
		}
		index, value := s.normal.Line(i)
		value[0] = -own*(1+pivotFloor) - s.diagonal[s.n+i]
		for k, other := range index[1:] {
			value[k+1], sum[other] = sum[other], 0
		}
	}
}

// stabilise gives up speed for accuracy: first the elimination, and then sparsity. It reports false if nothing is left to give.
func (s *system) stabilise(ctx context.Context) (bool, error) {
	if len(s.kept) < s.n {
		return true, s.plan(ctx, true)
	}
	return s.factor.Tighten(), nil
}

// solve stores in x what the factors make of a right-hand side.
func (s *system) solve(rhs, x []float64) {
	work := s.work
	s.each(func(at strip) {
		if at.ofRows && len(s.kept) == s.n {
			copy(s.rowsOf(at, work), at.variablesOf(rhs))
			return
		} else if at.ofRows {
			for v := at.first; v < at.end; v++ {
				work[v-s.n] = rhs[v] - s.divided.Dot(v-s.n, rhs)
			}
			return
		}
		for j := at.first; j < at.end; j++ {
			if place := s.place[j]; place != eliminated {
				work[place] = rhs[j]
			}
		}
	})
	s.factor.Solve(work)
	s.each(func(at strip) {
		if at.ofRows {
			copy(at.variablesOf(x), s.rowsOf(at, work))
			return
		}
		for j := at.first; j < at.end; j++ {
			if place := s.place[j]; place != eliminated {
				x[j] = work[place]
			} else {
				x[j] = (rhs[j] - s.columns.Dot(j, work)) * s.inverse[j]
			}
		}
	})
}

// multiply stores the whole matrix times x.
func (s *system) multiply(x, product []float64) {
	s.each(func(at strip) {
		for v := at.first; v < at.end; v++ {
			if at.ofRows {
				product[v] = s.rows.Dot(v-s.n, x) - s.diagonal[v]*x[v]
			} else {
				product[v] = s.diagonal[v]*x[v] + s.curve(v, x) + s.columns.Dot(v, x[s.n:])
			}
		}
	})
}
