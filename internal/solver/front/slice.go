package front

// This file finds a linear program around a point, all of whose points are feasible.

import (
	"fmt"
	"math"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/condition"
	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/solve"
)

// A depth says which choices a slice holds as they are at its point. Each includes those before it.
type depth int

const (
	ofIntegers depth = iota
	ofConditions
	ofKinks
)

// A slice is the model with some choices held.
type slice struct {
	*search
	held *compile.Instance
	of   [2]compile.Objective
	// choices spells them, and is empty for the whole model.
	choices []byte

	exact *variant.Solver // with no wider gap than usual
	last  *solve.Result   // whose basis the next solve starts from
	sound bool            // every solve has proven its optimum
}

// sliceAt puts numbers in the place of the integers, so that products with them, and conditions on them, fold away.
// It returns nil where a condition holds on no closed set.
func (s *search) sliceAt(x []float64, d depth) *slice {
	from, g := s.in, graph.New()
	in := compile.NewInstance(g)
	part := &slice{search: s, held: in, exact: new(*s.solver), sound: true}
	part.exact.Gap, in.VariableName = 0, from.VariableName
	for j, v := range x {
		if from.Integer[j] {
			in.AddVariable(v, v, v, false)
			part.choices = fmt.Append(part.choices, v+0, " ")
		} else {
			in.AddVariable(from.Lower[j], from.Upper[j], v, false)
		}
	}
	nodes := g.Substitute(from.Graph, func(j int) graph.Node {
		if from.Integer[j] {
			return g.Constant(x[j])
		}
		return g.Variable(j)
	}, append([]graph.Node{s.minimised[0].Nonlinear, s.minimised[1].Nonlinear}, from.Nonlinear...)...)
	h := holder{slice: part, g: g, x: x, depth: d, straightened: map[graph.Node]graph.Node{}}
	for k, o := range s.minimised {
		in.SetObjective(false, h.terms(o.Column, o.Value, nodes[k])...)
		part.of[k] = in.Objective
	}
	for i, curved := range nodes[2:] {
		columns, values := from.Linear.Row(i)
		lower, upper := from.RowLower[i], from.RowUpper[i]
		switch {
		case from.Nonlinear[i] == graph.Zero:
			in.AddLinearRow(lower, upper, columns, values)
		case len(columns) == 0 && g.IsConstant(curved): // x has met it
		case len(columns) == 0 && d >= ofConditions && condition.Required(g, curved, lower, upper):
			if !h.require(curved, true) {
				return nil
			}
		default:
			in.AddRow(lower, upper, h.terms(columns, values, curved)...)
		}
	}
	return part
}

// isLinear also holds of what is convex and piecewise linear.
func (s *slice) isLinear() bool {
	for k := range 2 {
		p, err := s.posed(s.held, s.of, query{only(k), unlimited()}, nil).Problem(s.ctx, s.solver.Cache)
		if err != nil {
			return false
		}
		if _, curved := p.In(s.ctx, solve.Smooth).Nonlinear(); curved {
			return false
		}
	}
	return true
}

// A holder adds the rows that keep each choice as it is at x.
type holder struct {
	*slice
	g            *graph.Graph
	x            []float64
	depth        depth
	straightened map[graph.Node]graph.Node
}

func (h holder) value(n graph.Node) float64 {
	return h.g.Evaluate(n, func(j int) float64 { return h.x[j] })
}

func (h holder) choose(side int) { h.choices = fmt.Append(h.choices, "/", side) }

func (h holder) terms(columns []int32, values []float64, curved graph.Node) []graph.Term {
	all := []graph.Term{{Weight: 1, Node: h.straight(curved)}}
	for i, j := range columns {
		all = append(all, graph.Term{Weight: values[i], Node: h.g.Variable(int(j))})
	}
	return all
}

// order adds the row a ≤ b.
func (h holder) order(a, b graph.Node) {
	if difference := h.g.Sub(a, b); !h.g.IsConstant(difference) {
		h.held.AddRow(math.Inf(-1), 0, graph.Term{Weight: 1, Node: difference})
	}
}

// straight puts in the place of each abs, min and max the operand that decides it.
func (h holder) straight(n graph.Node) graph.Node {
	g := h.g
	if h.depth < ofKinks || len(g.Operands(n)) == 0 {
		return n
	} else if known, found := h.straightened[n]; found {
		return known
	}
	var operands []graph.Node
	for _, operand := range g.Operands(n) {
		operands = append(operands, h.straight(operand))
	}
	switch g.Op(n) {
	case graph.OpAbs:
		h.straightened[n] = h.largest(1, operands[0], g.Scale(-1, operands[0]))
	case graph.OpMax:
		h.straightened[n] = h.largest(1, operands...)
	case graph.OpMin:
		h.straightened[n] = h.largest(-1, operands...)
	default:
		h.straightened[n] = g.Rebuild(g, n, operands)
	}
	return h.straightened[n]
}

func (h holder) largest(sign float64, operands ...graph.Node) graph.Node {
	best := 0
	for k, n := range operands {
		if sign*h.value(n) > sign*h.value(operands[best]) {
			best = k
		}
	}
	for _, n := range operands {
		h.order(h.g.Scale(sign, n), h.g.Scale(sign, operands[best]))
	}
	h.choose(best)
	return operands[best]
}

// require keeps a condition true, or false, in the way that x does. It reports whether rows can.
func (h holder) require(n graph.Node, truth bool) bool {
	if math.IsInf(h.breach(n, truth), 1) {
		return false
	}
	switch op, of := h.g.Op(n), h.g.Operands(n); {
	case op == graph.OpConstant:
	case op == graph.OpNot:
		return h.require(of[0], !truth)
	case op == graph.OpAnd && truth, op == graph.OpOr && !truth:
		return h.require(of[0], truth) && h.require(of[1], truth)
	case op == graph.OpAnd, op == graph.OpOr:
		side := 0
		if h.breach(of[1], truth) < h.breach(of[0], truth) {
			side = 1
		}
		h.choose(side)
		return h.require(of[side], truth)
	default:
		a, b := h.straight(of[0]), h.straight(of[1])
		if op != graph.OpLess {
			h.order(a, b)
		}
		if op != graph.OpLessEqual {
			h.order(b, a)
		}
		// The solves have judged ties; a clear breach means that x meets the condition by a strict comparison.
		return h.breach(n, truth) <= solve.Tolerance*h.scale(of[0], of[1])
	}
	return true
}

// scale is the size of what a comparison compares.
func (h holder) scale(a, b graph.Node) float64 {
	terms, constant := h.g.Flatten(nil, graph.Term{Weight: 1, Node: a}, graph.Term{Weight: -1, Node: b})
	size := math.Abs(constant)
	for _, t := range terms {
		size += math.Abs(t.Weight * h.value(t.Node))
	}
	return size
}

// breach is how far x is from giving a condition a truth value by closed comparisons, or +∞ if none could.
func (h holder) breach(n graph.Node, truth bool) float64 {
	switch op, of := h.g.Op(n), h.g.Operands(n); {
	case op == graph.OpConstant && (h.g.Value(n) != 0) == truth:
		return 0
	case op == graph.OpNot:
		return h.breach(of[0], !truth)
	case op == graph.OpAnd && truth, op == graph.OpOr && !truth:
		return max(h.breach(of[0], truth), h.breach(of[1], truth))
	case op == graph.OpAnd, op == graph.OpOr:
		return min(h.breach(of[0], truth), h.breach(of[1], truth))
	case op == graph.OpLessEqual && truth:
		return max(0, h.value(of[0])-h.value(of[1]))
	case op == graph.OpLess && !truth:
		return max(0, h.value(of[1])-h.value(of[0]))
	case op == graph.OpEqual && truth:
		return math.Abs(h.value(of[0]) - h.value(of[1]))
	}
	return math.Inf(1)
}
