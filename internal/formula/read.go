package formula

// This file makes formulas from syntax and from graphs.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/stdlib"
)

// A Reader turns arithmetic into a formula, and leaves the rest to its owner.
type Reader struct {
	*Builder
	// Function returns the numeric function that a name calls, or nil.
	Function func(name string) *stdlib.Function
	// Other reads names, sums over sets, conditions and so on.
	Other func(ast.Expr) *Expr
}

// Read returns the formula of x.
func (r Reader) Read(x ast.Expr) *Expr {
	r.spend(1)
	switch x := x.(type) {
	case *ast.Number:
		if !math.IsInf(x.Value, 0) {
			return r.Float(x.Value)
		}
	case *ast.Sum:
		return r.Add(mapped(x.Addends, func(a ast.Addend) *Expr {
			if a.Subtract {
				return r.negated(r.Read(a.X))
			}
			return r.Read(a.X)
		})...)
	case *ast.Unary:
		if x.Operator == ast.Minus {
			return r.Mul(r.Int(-1), r.Read(x.X))
		}
	case *ast.Binary:
		switch x.Operator {
		case ast.Times:
			return r.Mul(r.Read(x.X), r.Read(x.Y))
		case ast.Divide:
			return r.div(r.Read(x.X), r.Read(x.Y))
		case ast.Power:
			return r.Pow(r.Read(x.X), r.Read(x.Y))
		case ast.Excess, ast.Remainder, ast.Quotient:
			return r.call(x.Operator.String(), r.Read(x.X), r.Read(x.Y))
		}
	case *ast.Call:
		if f := r.callee(x); f != nil {
			return r.Call(f, mapped(x.Args, r.Read)...)
		}
	}
	return r.Other(x)
}

func (r Reader) callee(x *ast.Call) *stdlib.Function {
	f := r.Function(x.Name)
	if f == nil || len(x.Args) == 0 || slices.ContainsFunc(x.Args, func(a ast.Expr) bool { _, each := a.(*ast.Each); return each }) {
		return nil
	}
	if x.Name == "atan" && len(x.Args) == 2 { // MathProg's spelling
		f = stdlib.Lookup("atan2")
	}
	if least, most := f.Arity(); len(x.Args) < least || most >= 0 && len(x.Args) > most {
		return nil
	}
	return f
}

// FromGraph returns the formula of a node, given that of each variable.
func (b *Builder) FromGraph(g *graph.Graph, root graph.Node, variable func(index int) *Expr) *Expr {
	nodes := g.Below(root)
	if len(nodes) > Largest {
		Abandon()
	}
	made := make(map[graph.Node]*Expr, len(nodes))
	for _, n := range nodes {
		if g.Op(n) == graph.OpVariable {
			made[n] = variable(g.Index(n))
		} else {
			made[n] = b.fromNode(g, n, mapped(g.Operands(n), func(operand graph.Node) *Expr { return made[operand] }))
		}
	}
	return made[root]
}

func (b *Builder) fromNode(g *graph.Graph, n graph.Node, args []*Expr) *Expr {
	switch op := g.Op(n); op {
	case graph.OpConstant:
		return b.Float(g.Value(n))
	case graph.OpSum:
		for i, weight := range g.Weights(n) {
			args[i] = b.Mul(b.Float(weight), args[i])
		}
		return b.Add(append(args, b.Float(g.Value(n)))...)
	case graph.OpProduct:
		return b.Mul(args...)
	case graph.OpQuotient:
		return b.div(args[0], args[1])
	case graph.OpPower:
		return b.Pow(args[0], args[1])
	case graph.OpCall:
		return b.Call(g.Callee(n), args...)
	case graph.OpAbs, graph.OpMin, graph.OpMax:
		return b.call([]string{"abs", "min", "max"}[op-graph.OpAbs], args...)
	case graph.OpIf:
		return b.choose(args[0], args[1], args[2])
	default:
		return b.relate([]ast.Operator{ast.Less, ast.LessEqual, ast.Equal, ast.And, ast.Or, ast.Not}[op-graph.OpLess], args...)
	}
}
