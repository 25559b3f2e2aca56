package eval

// This file turns expressions into formulas over the variables.

import (
	"slices"
	"sync"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/diff"
	"github.com/nadir-opt/nadir/internal/formula"
	"github.com/nadir-opt/nadir/internal/formula/latex"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// A Formula is an expression over numbered variables.
type Formula struct {
	Graph *graph.Graph
	Node  graph.Node
	// Names and Values are those of the variables, by their index in the graph.
	Names  []string
	Values []float64

	builder *formula.Builder
	exact   func() *formula.Expr // the same as people write it, or nil if it is too large
}

// Formula expands an expression over all the model's variables, fixed ones too,
// in the order of their declarations. With symbols, a name that is not declared
// is one more variable.
func (m *Model) Formula(x ast.Expr, symbols bool) *Formula {
	s, free := m.Scope().symbolically(), m.NewExpansion(HoldNone)
	if symbols {
		s.unit.symbols = map[string]*Entity{}
	}
	for _, e := range m.Entities() {
		if e.Kind == state.Variable {
			free.Block(e)
		}
	}
	f := &Formula{Graph: free.Graph, Node: s.compile(x).asNode(s)(free)}
	for _, r := range free.Variables.Runs {
		for at := range r.Entity.Elements {
			f.Names, f.Values = append(f.Names, r.Entity.Element(at.Key)), append(f.Values, r.Entity.Start(at))
		}
	}
	f.builder = m.builder(slices.Contains(f.Names, "pi"))
	exact := s.exactly(x, free, f.Node, f.builder)
	f.exact = func() *formula.Expr { return exact }
	return f
}

// Derivative returns that by variable j, or 0 if j is negative. Its readable form waits until it is asked for.
func (f Formula) Derivative(j int) Formula {
	d, b := f, f.builder
	if d.Node = graph.Zero; j >= 0 {
		d.Node = diff.Simplify(f.Graph, diff.Derivative(f.Graph, f.Node, j))
	}
	d.exact = sync.OnceValue(func() (exact *formula.Expr) {
		if source := f.exact(); source != nil && j >= 0 {
			exact = b.Attempt(func() *formula.Expr { return b.Simplify(b.Derivative(source, b.Variable(f.Names[j]))) })
		}
		if exact == nil {
			exact = b.Attempt(func() *formula.Expr { return b.Simplify(fromGraph(b, d.Graph, d.Node, d.name)) })
		}
		return exact
	})
	return d
}

func (f Formula) name(j int) string { return f.Names[j] }

// String returns the formula in the language.
func (f Formula) String() string {
	if exact := f.exact(); exact != nil {
		return ast.FormatExpr(f.builder.Syntax(exact))
	}
	return f.Graph.Format(f.Node, f.name)
}

// LaTeX returns the formula for math mode.
func (f Formula) LaTeX() string {
	if exact := f.exact(); exact != nil {
		return latex.Typesetter{}.Expr(f.builder.Syntax(exact))
	}
	return f.Graph.LaTeX(f.Node, f.name)
}

// symbol compiles an undeclared name, perhaps with subscripts, as a variable of its own.
func (s Scope) symbol(x *ast.Ref) code {
	if x.Suffix != "" && x.Suffix != "val" {
		txn.Fail(x.Pos, "%s is not declared, and so has no suffix .%s", x.Name, x.Suffix)
	}
	key, m, symbols := s.subscripts(x.Subscripts), s.m, s.unit.symbols
	return code{node: func(free *Expansion) graph.Node {
		name := m.Strings().Subscripted(x.Name, key.evaluate(new(keyBuffer)))
		if symbols[name] == nil {
			symbols[name] = &Entity{Entity: state.NewEntity(&ast.VarDecl{Header: ast.Header{Pos: x.Pos, Name: name}}, m.Current), m: m}
		}
		return free.variable(symbols[name], 0)
	}}
}

// Format writes a node with the names of its variables.
func (x *Expansion) Format(n graph.Node) string { return x.Graph.Format(n, x.variableName) }

func (x *Expansion) variableName(j int) string { return x.Variables.Name(x.m.Strings(), j) }
