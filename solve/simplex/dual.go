package simplex

// This file finds a basis by way of the dual program. Where most rows have slacks
// of their own, as in a fit by least absolute errors, each slack costs a pivot in
// the program itself. In the dual it is only a bound, and one pivot flips any number.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/presolve"
)

const (
	// dualGain is how many times fewer rows the dual must have to repay the detour.
	dualGain = 8
	// maxSlacks in a row limits how often the dual repeats its other entries.
	maxSlacks = 12
)

// basisFromDual returns a basis at or near the optimum of a presolved program, or nil if the dual is not the quick way to one.
func (s *search) basisFromDual(model *lp.Model) lp.Basis {
	d := newDual(s.ctx, model)
	if d == nil || s.ctx.Err() != nil {
		return nil
	}
	reduced, feasible := presolve.Reduce(s.ctx, &d.model, presolve.Options{AssumeOptimum: true})
	if !feasible || len(reduced.Rows)*dualGain > len(model.RowLower) || s.ctx.Err() != nil {
		return nil
	}
	s.inDual = true
	status := s.iterate(reduced.Model, nil)
	if s.inDual = false; status != lp.Optimal {
		return nil
	}
	return d.complement(s.restore(reduced))
}

// A dual minimises the negative of a program's objective. Its row j prices column
// j, unless that is a slack. Its columns are the multipliers of the other columns' second
// bounds, and then pieces that add up to each row's dual.
type dual struct {
	primal  *lp.Model
	model   lp.Model
	columns lp.Matrix
	lengths []int32   // of the primal's columns
	origin  []float64 // the bound from which each is measured, which needs no multiplier
	anchors lp.Basis  // and its place
	boxed   []int     // the columns with a second bound
	rows    [][]slack
}

// A slack is a column in only one row, or the row's own activity. Its term in the row is
// least while the row's dual is below price, and most above it.
type slack struct {
	variable           int
	price, least, most float64
	falling            bool // the term falls as the variable rises
	piece              int  // the dual's column from this price to the next, or noPiece
}

// noPiece stands for a stretch of duals that an unlimited slack forbids.
const noPiece = -1

// newDual returns nil unless the columns are a few long ones and, for most rows, short ones.
func newDual(ctx context.Context, primal *lp.Model) *dual {
	const short = 2 // as for an error that bounds a residual from both sides
	n, m, long := len(primal.Cost), len(primal.RowLower), 0
	d := &dual{primal: primal, lengths: make([]int32, n), model: lp.Model{Offset: -primal.Offset}}
	for _, j := range primal.Rows.Index {
		if d.lengths[j]++; d.lengths[j] == short+1 {
			long++
		}
	}
	if long == 0 || long*dualGain > m || (n-long)*2*short < m || ctx.Err() != nil {
		return nil
	}
	d.priceColumns()
	for i := range m {
		if ctx.Err() != nil || !d.addPieces(i) {
			return nil
		}
	}
	d.model.Rows.Transpose(&d.columns, n)
	return d
}

func (d *dual) priceColumns() {
	p, inf := d.primal, math.Inf(1)
	d.origin, d.anchors = make([]float64, len(p.Cost)), make(lp.Basis, len(p.Cost))
	inEquation := make([]bool, len(p.Cost))
	for i, lower := range p.RowLower {
		if index, _ := p.Rows.Line(i); lower == p.RowUpper[i] {
			for _, j := range index {
				inEquation[j] = true
			}
		}
	}
	for j, cost := range p.Cost {
		least, most := cost, cost
		switch lower, upper := p.Lower[j], p.Upper[j]; {
		case d.lengths[j] == 1:
			least, most = -inf, inf
		case d.lengths[j] == 2 && cost != 0 && !inEquation[j]:
			// As in t ≥ r, t ≥ −r, the rows are likely to imply its bounds. Without them
			// its row of the dual is an equation that presolve removes, and a breach costs only a pivot.
			d.anchors[j] = lp.AtZero
		case lower > -inf:
			if d.anchors[j], d.origin[j], least = lp.AtLower, lower, -inf; upper < inf {
				d.boxed = append(d.boxed, j)
				d.model.AddColumn(lower-upper, -inf, 0)
				d.columns.Append([]int32{int32(j)}, []float64{1})
			}
		case upper < inf:
			d.anchors[j], d.origin[j], most = lp.AtUpper, upper, inf
		default:
			d.anchors[j] = lp.AtZero
		}
		d.model.RowLower, d.model.RowUpper = append(d.model.RowLower, least), append(d.model.RowUpper, most)
		d.model.Offset -= cost * d.origin[j]
	}
}

// split returns row i's slacks by price, after one that stands for all lower
// prices and for what is constant in the row, and the row's other entries.
func (d *dual) split(i int) (slacks []slack, index []int32, value []float64) {
	p := d.primal
	slacks = []slack{{price: math.Inf(-1), most: p.Rows.Dot(i, d.origin)}}
	if lower, upper := p.RowLower[i], p.RowUpper[i]; lower == upper {
		slacks[0].most -= lower
	} else {
		slacks = append(slacks, slack{variable: len(p.Cost) + i, least: -upper, most: -lower, falling: true})
	}
	columns, coefficients := p.Rows.Line(i)
	for k, j := range columns {
		if a := coefficients[k]; d.lengths[j] == 1 {
			from, to := a*p.Lower[j], a*p.Upper[j]
			slacks = append(slacks, slack{variable: int(j), price: p.Cost[j] / a, least: min(from, to), most: max(from, to), falling: a < 0})
		} else {
			index, value = append(index, j), append(value, a)
		}
	}
	slices.SortStableFunc(slacks, func(a, b slack) int { return cmp.Compare(a.price, b.price) })
	return slacks, index, value
}

// addPieces gives the dual a column for each stretch between two prices of row i.
// It reports false if there are too many, or if the slacks forbid every dual.
func (d *dual) addPieces(i int) bool {
	slacks, index, value := d.split(i)
	if len(slacks) > maxSlacks {
		return false
	}
	// The pieces are measured from the least price that is allowed.
	base, first := 0.0, 0
	for k, s := range slacks {
		if k == 1 || math.IsInf(s.least, -1) {
			base, first = s.price, k
		}
	}
	for k := range slacks {
		cost := 0.0
		for l, s := range slacks {
			if l <= k {
				cost += s.most
			} else {
				cost += s.least
			}
		}
		if slacks[k].piece = noPiece; math.IsNaN(cost) {
			return false
		} else if math.IsInf(cost, 0) {
			continue
		}
		from, to := slacks[k].price, math.Inf(1)
		if k+1 < len(slacks) {
			to = slacks[k+1].price
		}
		if k == 0 {
			slacks[k].piece = d.model.AddColumn(cost, from, to-base)
		} else {
			slacks[k].piece = d.model.AddColumn(cost, 0, to-from)
		}
		d.columns.Append(index, value)
	}
	for k, j := range index {
		d.model.RowLower[j] -= base * value[k]
		d.model.RowUpper[j] -= base * value[k]
	}
	d.model.Offset += base * slacks[0].most
	for k, s := range slacks[1:] {
		if k+1 < first {
			d.model.Offset -= (s.price - base) * s.most
		} else if k+1 > first {
			d.model.Offset -= (s.price - base) * s.least
		}
	}
	d.rows = append(d.rows, slacks)
	return true
}

// complement returns the primal's basis, in which a limit holds if its multiplier is basic.
func (d *dual) complement(solution presolve.Solution) lp.Basis {
	basis := append(slices.Clone(d.anchors), slices.Repeat(lp.Basis{lp.AtLower}, len(d.rows))...)
	for j, place := range solution.Basis[len(d.model.Cost):] {
		if place != lp.Basic {
			basis[j] = lp.Basic
		}
	}
	for k, j := range d.boxed {
		if solution.Basis[k] == lp.Basic {
			basis[j] = lp.AtUpper
		}
	}
	for _, slacks := range d.rows {
		reached, within := d.reached(slacks, solution)
		for k := 1; k < len(slacks); k++ {
			switch s := slacks[k]; {
			case k == reached && !within:
				basis[s.variable] = lp.Basic
			case (k <= reached) == s.falling:
				basis[s.variable] = lp.AtLower
			default:
				basis[s.variable] = lp.AtUpper
			}
		}
	}
	return basis
}

// reached returns the last price that a row's dual has come to, and whether the piece after that is basic.
func (d *dual) reached(slacks []slack, solution presolve.Solution) (last int, within bool) {
	for k, s := range slacks {
		switch j := s.piece; {
		case j == noPiece:
			if math.IsInf(s.most, 1) {
				return k, false
			}
		case solution.Basis[j] == lp.Basic:
			return k, true
		case d.model.Upper[j] == d.model.Lower[j]:
			if solution.ReducedCosts[j] > 0 {
				return k, false
			}
		case solution.Basis[j] != lp.AtUpper:
			return k, false
		}
	}
	return len(slacks) - 1, false
}
