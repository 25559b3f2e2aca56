package sensitivity

// This file differentiates any formula of the solution, its duals, the optimum and the data.

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/diff"
	"github.com/nadir-opt/nadir/internal/float"
)

// A Leaf is what a variable of a question stands for.
type Leaf struct {
	Kind Kind
	// Index is that of a column or a limit of the model. A datum that the model does not read has one beyond its columns.
	Index int
	// Value and Size are needed only for a datum or a constant.
	Value, Size float64
}

// A Kind is one of leaf.
type Kind uint8

// The kinds.
const (
	OfConstant Kind = iota
	OfColumn
	OfDual
	OfOptimum
	OfDatum
)

// A Question is a formula, ready to be differentiated by any datum.
type Question struct {
	study  *Study
	piece  *piece
	leaves []Leaf      // by the piece's columns; a kink's is a constant
	data   map[int]int // the formulas' column for a datum's index
	// moving lists the piece's columns that follow the solve.
	moving []int
	// slopes are those of the formula and then of each kink's branches, at the first solution and at the second.
	slopes [2][][]float64
	cause  string
}

// Ask prepares a formula, in a graph of its own whose variables are the leaves.
func (s *Study) Ask(g *graph.Graph, root graph.Node, leaves []Leaf, decisions []Decision) *Question {
	q, columns := &Question{study: s, data: map[int]int{}}, make([]Column, len(leaves))
	for j, l := range leaves {
		if columns[j] = s.leafAt(l, s.at); l.Kind == OfDatum {
			q.data[l.Index] = j
		}
	}
	p := newPiece(Formulas{g, columns, decisions}, touch)
	p.need(root)
	p.build()
	q.piece, q.leaves, q.cause = p, make([]Leaf, len(p.columns)), p.cause
	for j, c := range columns {
		if c.Role != Held {
			q.leaves[p.column[j]] = leaves[j]
		}
		if c.Role == Free {
			q.moving = append(q.moving, p.column[j])
		}
	}
	roots := []graph.Node{p.copies[root]}
	for _, k := range p.kinks {
		roots = append(roots, k.branches...)
	}
	q.measure(roots, p.size[root])
	return q
}

func (s *Study) leafAt(l Leaf, at *point) Column {
	switch l.Kind {
	case OfDatum:
		return Column{Datum, l.Value, l.Size}
	case OfOptimum:
		return Column{Free, s.sense * s.problem.Objective(s.at.x), 0}
	case OfDual:
		return Column{Free, s.dualOf(l.Index, at.multipliers), 0}
	case OfColumn:
		if c := s.model.Columns[l.Index]; c.Role == Free {
			return Column{Free, at.x[s.piece.column[l.Index]], c.Size}
		}
		return Column{Held, s.model.Columns[l.Index].Value, 0}
	}
	return Column{Held, l.Value, 0}
}

func (s *Study) dualOf(limit int, multipliers []float64) (dual float64) {
	for _, r := range s.ofLimit[limit] {
		dual += s.sense * r.sign * multipliers[r.row]
	}
	return dual
}

// measure takes the slopes at both solutions, and compares the formula's values there.
func (q *Question) measure(roots []graph.Node, size float64) {
	s, p := q.study, q.piece
	gradients := make([][]graph.Node, len(roots))
	for k, root := range roots {
		gradients[k] = diff.Gradient(p.graph, root, len(p.columns))
	}
	moved := slices.Clone(p.columns)
	for _, j := range q.moving {
		moved[j] = s.leafAt(q.leaves[j], s.other)
	}
	var values [2]float64
	for side, columns := range [][]Column{p.columns, moved} {
		at := newNearby(Formulas{Graph: p.graph, Columns: columns}, 0).value
		for _, gradient := range gradients {
			slopes := make([]float64, len(gradient))
			for j, n := range gradient {
				slopes[j] = at[n]
			}
			q.slopes[side] = append(q.slopes[side], slopes)
		}
		values[side] = at[roots[0]]
	}
	changes, varies, ofDuals := 0.0, false, false
	for _, j := range q.moving {
		if change := moved[j].Value - p.columns[j].Value; change != 0 {
			changes, varies = changes+math.Abs(q.slopes[0][0][j]*change), true
			ofDuals = ofDuals || q.leaves[j].Kind == OfDual
		}
	}
	if varies && (len(p.choices) > 0 || !(math.Abs(values[1]-values[0]) <= s.cancels*changes+rounding*max(size, math.Abs(values[0])))) {
		q.cause = cmp.Or(q.cause, map[bool]string{false: notUnique, true: "the duals are not unique"}[ofDuals])
	}
}

const notUnique = "the solution is not unique, or the minimum is flat"

// Rates returns the derivatives by a datum as that falls, and as it rises. An error is the context's, or a solver's.
func (q *Question) Rates(ctx context.Context, datum int) (rates [2]Rate, err error) {
	s := q.study
	cause := s.piece.spoiled[datum]
	if j, read := q.data[datum]; read {
		cause = cmp.Or(cause, q.piece.spoiled[j])
	}
	if cause = cmp.Or(cause, q.cause); cause != "" {
		return [2]Rate{missing(cause), missing(cause)}, nil
	}
	var optimum [2]Rate
	var moves *[2]move
	has := func(kinds ...Kind) bool {
		return slices.ContainsFunc(q.moving, func(j int) bool { return slices.Contains(kinds, q.leaves[j].Kind) })
	}
	if datum < len(s.model.Columns) && has(OfOptimum) {
		optimum, err = s.optimumRates(ctx, s.piece.column[datum])
	}
	if datum < len(s.model.Columns) && has(OfColumn, OfDual) && err == nil {
		moves, err = s.movesBy(ctx, s.piece.column[datum])
	}
	for k := range rates {
		var m move
		if moves != nil {
			m = moves[k]
		}
		if cause := cmp.Or(optimum[k].Cause, m.cause); cause != "" || m.dualCause != "" && has(OfDual) {
			rates[k] = missing(cmp.Or(cause, m.dualCause))
			continue
		}
		first, second := q.rate(0, datum, sides[k], optimum[k], m.first), q.rate(1, datum, sides[k], optimum[k], m.second)
		switch rates[k] = first; {
		case !float.Finite(first.Value):
			rates[k] = missing("it has no finite slope at the solution")
		case !(math.Abs(first.Value-second.Value) <= first.noise+second.noise):
			rates[k] = missing("the solution is not unique once it moves")
		}
	}
	return rates, err
}

// rate applies the chain rule at one of the two solutions.
func (q *Question) rate(which, datum int, side float64, optimum Rate, v velocity) Rate {
	s, p := q.study, q.piece
	type input struct {
		column int
		Rate
	}
	var inputs []input
	if j, read := q.data[datum]; read {
		inputs = append(inputs, input{p.column[j], Rate{Value: 1}})
	}
	for _, j := range q.moving {
		switch l := q.leaves[j]; {
		case l.Kind == OfOptimum:
			inputs = append(inputs, input{j, Rate{Value: s.sense * optimum.Value, noise: optimum.noise}})
		case v.x == nil:
		case l.Kind == OfDual:
			inputs = append(inputs, input{j, Rate{Value: s.dualOf(l.Index, v.multipliers)}})
		default:
			inputs = append(inputs, input{j, Rate{Value: v.x[s.piece.column[l.Index]]}})
		}
	}
	chain := func(slopes []float64) (r Rate) {
		terms := 0.0
		for _, in := range inputs {
			if in.Value != 0 {
				term := slopes[in.column] * in.Value
				r.Value, terms, r.noise = r.Value+term, terms+math.Abs(term), r.noise+math.Abs(slopes[in.column])*in.noise
			}
		}
		if math.Abs(r.Value) <= r.noise+rounding*terms {
			r.Value = 0
		}
		r.noise += touch * terms
		return r
	}
	slopes := q.slopes[which][1:]
	for _, k := range p.kinks {
		steepest := chain(slopes[0])
		for _, branch := range slopes[1:len(k.branches)] {
			if r := chain(branch); side*k.sign*(r.Value-steepest.Value) > 0 {
				steepest = r
			}
		}
		inputs, slopes = append(inputs, input{k.column, Rate{Value: steepest.Value}}), slopes[len(k.branches):]
	}
	return chain(q.slopes[which][0])
}

// Both returns the derivative that exists if those from both sides agree.
func Both(rates [2]Rate) Rate {
	below, above := rates[0], rates[1]
	if below.Cause == above.Cause && (below.Cause != "" || math.Abs(below.Value-above.Value) <= below.noise+above.noise) {
		return above
	}
	word := func(r Rate) string { return cmp.Or(r.Cause, "the rate is "+float.Format(r.Value, 6)) }
	return missing(fmt.Sprintf("the two sides differ: below, %s; above, %s", word(below), word(above)))
}
