package tree

// This file makes smaller models from larger ones, and keeps the way back.

import (
	"context"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/presolve"
	"github.com/nadir-opt/nadir/solve/internal/search/cuts"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// A view is a reduced model whose objective has the values of the problem's own.
type view struct {
	model   *lp.Model
	integer []bool
	curved  []bool  // the columns that curves read, which no presolve may touch; nil without curves
	ruled   []bool  // likewise for rules
	origin  []int32 // each column's index in the problem
	// places and values, if not nil, are from the LP of a larger view.
	places lp.Basis
	values []float64
	// cuts are kept beside the model where they would hide its symmetry. Their places follow the rows'.
	cuts []domain.Inequality
	// unreduced says that presolve would still remove a good deal.
	unreduced bool
	// expand returns, in new memory, the problem's point for one of the view.
	expand func(x []float64) []float64
}

func wholeView(p Problem) view {
	v := view{model: p.Model, integer: p.Integer, ruled: ruledColumns(p), origin: make([]int32, len(p.Integer)), expand: slices.Clone[[]float64]}
	for j := range v.origin {
		v.origin[j] = int32(j)
	}
	if p.Curves != nil {
		v.curved = p.Curves.Columns()
	}
	return v
}

func (v view) presolve(ctx context.Context) (smaller view, feasible bool) {
	reduced, feasible := presolve.Reduce(ctx, v.model, presolve.Options{Integer: v.integer, Keep: v.kept()})
	if !feasible {
		return view{}, false
	}
	expand := v.expand
	smaller = view{
		model: reduced.Model, integer: reduced.Integer, origin: gather(v.origin, reduced.Columns),
		curved: gather(v.curved, reduced.Columns), ruled: gather(v.ruled, reduced.Columns),
		expand: func(x []float64) []float64 { return expand(reduced.Values(x)) },
	}
	if v.places != nil {
		smaller.places = append(gather(v.places, reduced.Columns), gather(v.places[len(v.integer):], reduced.Rows)...)
		smaller.values, smaller.cuts = gather(v.values, reduced.Columns), v.cutsWithin(reduced.Columns)
		smaller.places = append(smaller.places, slices.Repeat(lp.Basis{lp.AtUpper}, len(smaller.cuts))...)
	}
	return smaller, true
}

// keepsBasis reports whether a neighbourhood is better searched as it is, from its exact basis, than in a presolved form that is still so large.
func (v view) keepsBasis(presolved view) bool {
	const small, share = 10_000, 0.55 // of the entries
	entries := len(presolved.model.Rows.Index)
	return v.places != nil && entries > small && float64(entries) > share*float64(len(v.model.Rows.Index))
}

// cutsWithin returns the cuts that read only the given columns, renumbered.
func (v view) cutsWithin(columns []int32) (kept []domain.Inequality) {
	place := slices.Repeat([]int32{-1}, len(v.integer))
	for k, j := range columns {
		place[j] = int32(k)
	}
	for _, q := range v.cuts {
		if q.Index = gather(place, q.Index); !slices.Contains(q.Index, -1) {
			kept = append(kept, q)
		}
	}
	return kept
}

func gather[T any](values []T, at []int32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(at))
	for k, j := range at {
		picked[k] = values[j]
	}
	return picked
}

// boundedModel returns a copy of the model with the domain's present bounds on the integers.
func (s *search) boundedModel() *lp.Model {
	m := &lp.Model{Offset: s.model.Offset, RowLower: slices.Clone(s.model.RowLower), RowUpper: slices.Clone(s.model.RowUpper)}
	for j, cost := range s.model.Cost {
		lower, upper := s.boundsInLP(j)
		m.AddColumn(cost, lower, upper)
	}
	m.Rows.CopyFrom(&s.model.Rows)
	return m
}

// narrowed returns the view with those bounds, and the root's basis and tight cuts.
func (s *search) narrowed() view {
	v := s.view
	if v.model, v.cuts = s.boundedModel(), nil; s.rootShot == nil {
		return v
	}
	v.places, v.values = slices.Clone(s.rootShot.basis), slices.Clone(s.rootX)
	for _, c := range s.rootShot.tight {
		v.model.AddRow(c.Index, c.Value, math.Inf(-1), c.Limit)
		v.places = append(v.places, lp.AtUpper)
	}
	return v
}

// rebuild returns the view with all that the root has learned.
func (s *search) rebuild() view {
	var aside []domain.Inequality
	if s.rootShot != nil && s.isSymmetric() && s.spreadBounds() {
		for _, c := range s.rootShot.tight {
			if q := c.Clone(); cuts.Clean(&q, s.domain, math.MaxFloat64) && len(q.Index) > 0 {
				aside = append(aside, q)
			}
		}
		s.rootShot = &snapshot{basis: s.rootShot.basis}
	}
	v := s.narrowed()
	v.cuts = aside
	s.tightenBigMs(v.model)
	for _, tie := range s.implied.Ties {
		v.model.AddRow([]int32{int32(tie.Follower), int32(tie.Leader)}, []float64{1, tie.AtZero - tie.AtOne}, tie.AtZero, tie.AtZero)
		if v.places != nil {
			v.places = append(v.places, lp.Basic)
		}
	}
	return v
}

// tightenBigMs shrinks each coefficient that is far larger than the root's bounds
// need, those that follow from the cutoff included. The rows go into a copy of the
// model, unless that is nil. It reports whether there are any.
func (s *search) tightenBigMs(into *lp.Model) (found bool) {
	const farLarger = 1000
	var q domain.Inequality
	for i, lower := range s.model.RowLower {
		sign, limit := 1.0, s.model.RowUpper[i]
		if math.IsInf(limit, 1) {
			sign, limit = -1, lower
		} else if !math.IsInf(lower, -1) {
			continue
		}
		index, value := s.model.Rows.Line(i)
		q.Index, q.Value, q.Limit = index, append(q.Value[:0], value...), limit
		if q.Scale(sign); cuts.TightenCoefficients(&q, s.domain) < farLarger {
			continue
		}
		if found = true; into == nil {
			break
		}
		_, value = into.Rows.Line(i)
		copy(value, q.Value)
		into.RowLower[i], into.RowUpper[i] = math.Inf(-1), q.Limit
	}
	return found
}

// boundsInLP returns the domain's bounds for an integer, or a column that a rule reads. Any other
// keeps the model's, unless it is fixed at one of them: those that propagation
// derives follow from the rows, and would only make the LP degenerate.
func (s *search) boundsInLP(j int) (lower, upper float64) {
	lower, upper = s.domain.Lower(j), s.domain.Upper(j)
	if s.integer[j] || s.isRuled(j) || lower == upper && s.domain.Level() == 0 && (lower == s.model.Lower[j] || upper == s.model.Upper[j]) {
		return lower, upper
	}
	return s.model.Lower[j], s.model.Upper[j]
}
