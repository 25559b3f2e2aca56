package eval

// This file compiles calls of numeric functions, and sends other calls on.

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/stdlib"
)

// FunctionNames returns the names of all built-in functions.
func FunctionNames() []string {
	names := strings.Fields(`diff directional sensitivity card arity indexarity first last member ord ord0 next prev nextw prevw
		length substr num num0 char ichar sprintf match sub gsub alias time ctime gmtime str2time time2str`)
	for _, f := range stdlib.Functions() {
		names = append(names, f.Name())
	}
	for _, d := range distributions() {
		names = append(names, d.name)
	}
	slices.Sort(names)
	return names
}

func (s Scope) call(x *ast.Call) code {
	if e := s.m.Lookup(x.Name); e != nil && e.Kind == state.Func {
		return s.callFunc(e, x)
	} else if e != nil && e.Kind == state.Function {
		s.use(e)
	}
	if f := s.m.function(x.Name, x.Pos, false); f != nil {
		if x.Name == "atan" && len(x.Args) == 2 { // MathProg's spelling
			f = stdlib.Lookup("atan2")
		}
		return s.callNumeric(f, x)
	}
	if x.Name == "count" && x.Args != nil {
		return s.count(x.Args, Scope.truthOf)
	}
	if s.IsDerivative(x) {
		return s.derivative(x)
	}
	if _, ok := s.isSensitivity(x); ok {
		return s.sensitivity(x)
	}
	for _, family := range []func(*ast.Call) (code, bool){s.setFunction, s.stringFunction, s.timeFunction, s.randomFunction} {
		if c, ok := family(x); ok {
			return c
		}
	}
	if e := s.m.Lookup(x.Name); e != nil {
		txn.Fail(x.Pos, "%s is %s, not a function; subscripts go in square brackets", e.Name, e.Kind.WithArticle())
	}
	s.undefined(x.Name, x.Pos, slices.Values(slices.AppendSeq(FunctionNames(), maps.Keys(s.m.Functions))))
	return code{}
}

// function returns a numeric function of the host or of the library. Models
// written for AMPL declare some of the latter under their GSL names.
func (m *Model) function(name string, at ast.Pos, required bool) *stdlib.Function {
	f := m.Functions[name]
	if f == nil {
		f = stdlib.Lookup(strings.TrimPrefix(strings.TrimPrefix(name, "gsl_sf_"), "gsl_"))
	}
	if f == nil && required {
		txn.Fail(at, "the function %s is not available%s; func defines one in the language", name,
			strings.TrimSuffix(lang.Suggest(name, maps.Keys(m.Functions)), "?"))
	}
	return f
}

// arguments returns a call's arguments, whose number must be in a range; most is negative for any.
func arguments(x *ast.Call, least, most int) []ast.Expr {
	checkArity(x.Name, x.Pos, len(x.Args), least, most)
	return x.Args
}

func checkArity(name string, at ast.Pos, count, least, most int) {
	switch {
	case count >= least && (count <= most || most < 0):
	case least == most:
		txn.Fail(at, "%s takes %s, not %d", name, plural(least, "argument"), count)
	case count < least:
		txn.Fail(at, "%s takes at least %s, not %d", name, plural(least, "argument"), count)
	default:
		txn.Fail(at, "%s takes at most %s, not %d", name, plural(most, "argument"), count)
	}
}

func (s Scope) callNumeric(f *stdlib.Function, x *ast.Call) code {
	least, most := f.Arity()
	if !slices.ContainsFunc(x.Args, func(x ast.Expr) bool { _, ok := x.(*ast.Each); return ok }) {
		codes := make([]code, len(arguments(x, least, most)))
		for i, argument := range x.Args {
			codes[i] = s.compile(argument)
		}
		return s.apply(f, x.Pos, codes...)
	}
	varies := false
	nodes := Spread(s, x.Args, func(s Scope, x ast.Expr) nodeFunc {
		c := s.compile(x)
		varies = varies || c.varies()
		return c.asNode(s)
	})
	c := code{node: func(e *Expansion) graph.Node {
		var operands []graph.Node
		for node := range nodes {
			operands = append(operands, node(e))
		}
		if e.hasEdges = e.hasEdges || f.Behaviour().Jumps; operands == nil && most < 0 && f.Behaviour().Jumps {
			return graph.One // a condition on nothing holds
		}
		checkArity(x.Name, x.Pos, len(operands), least, most)
		return f.Call(e.Graph, operands...)
	}}
	if varies {
		return c
	}
	return s.atPoint(c)
}

func (s Scope) apply(f *stdlib.Function, at ast.Pos, codes ...code) code {
	if slices.ContainsFunc(codes, func(c code) bool { return c.varies() }) {
		nodes := make([]nodeFunc, len(codes))
		for i, c := range codes {
			nodes[i] = c.asNode(s)
		}
		jumps := f.Behaviour().Jumps
		return code{node: func(x *Expansion) graph.Node {
			x.hasEdges = x.hasEdges || jumps
			mark := len(x.operands)
			for _, node := range nodes {
				operand := node(x)
				x.operands = append(x.operands, operand)
			}
			call := f.Call(x.Graph, x.operands[mark:]...)
			x.operands = x.operands[:mark]
			return call
		}}
	}
	numbers, m, u := make([]func() float64, len(codes)), s.m, s.unit
	for i, c := range codes {
		numbers[i] = c.asNumber(s).number
	}
	return code{number: func() float64 {
		mark := len(m.numbers)
		for _, number := range numbers {
			x := number()
			m.numbers = append(m.numbers, x)
		}
		values := m.numbers[mark:]
		y := f.Apply(values)
		if math.IsNaN(y) || math.IsInf(y, 0) && !slices.ContainsFunc(values, func(x float64) bool { return !float.Finite(x) }) {
			u.undefined(at, describeCall(f.Name(), values))
		}
		m.numbers = m.numbers[:mark]
		return y
	}}
}

func describeCall(name string, values []float64) string {
	words := make([]string, len(values))
	for i, x := range values {
		words[i] = format(x)
	}
	return name + "(" + strings.Join(words, ", ") + ")"
}
