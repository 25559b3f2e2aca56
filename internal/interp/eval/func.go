package eval

// This file compiles funcs. A body is compiled once for each way in which it is
// called: which arguments hold variables, and how long its sets' members are.

import (
	"fmt"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// An argument is what a call passes for one formal. Where it holds variables,
// its values are graph nodes.
type argument struct {
	value   set.Value
	members *set.Set // a set, or the subscripts of a vector
	values  []set.Value
	over    []*set.Set // the sets that a vector's formal names
}

// A shape is what is known of an argument while compiling.
type shape struct {
	varies bool
	ofData bool // as in [code]
	dim    int  // of a set
}

// An instance is a func's body, compiled for arguments of some shapes.
type instance struct {
	unit
	base   int // of the current call, in Model.arguments
	result code
	// A recursive call is compiled before the body that it calls.
	compiling, presumedVarying, presumed bool
}

// A vector is a formal with subscripts.
type vector struct {
	argument func() *argument
	dim      int
	varies   bool
	ofData   bool
}

// compileFunc checks a func by compiling it for plain numbers.
func (c *compiled) compileFunc(s Scope, d *ast.FuncDecl) {
	c.instances = map[string]*instance{}
	for i, formal := range d.Formals {
		if slices.ContainsFunc(d.Formals[:i], func(f ast.Formal) bool { return f.Name == formal.Name }) {
			txn.Fail(formal.Pos, "%s has two formals named %s", d.Name, formal.Name)
		}
	}
	c.reads = c.owner.instance(make([]shape, len(d.Formals)), s.symbolic).reads
}

func (e *Entity) instance(shapes []shape, symbolic bool) *instance {
	instances, signature := e.compiled().instances, fmt.Sprint(shapes, symbolic)
	in := instances[signature]
	if in != nil {
		return in
	}
	if len(instances) > 1000 {
		txn.Fail(e.Pos(), "%s calls itself with ever longer tuples", e.Name)
	}
	in = &instance{unit: unit{owner: e}, compiling: true}
	in.presumedVarying = slices.ContainsFunc(shapes, func(sh shape) bool { return sh.varies })
	instances[signature] = in

	d := e.Decl.(*ast.FuncDecl)
	s := Scope{m: e.m, unit: &in.unit, symbolic: symbolic}
	for i, formal := range d.Formals {
		s = in.bind(s, formal, i, shapes[i])
	}
	result := s.compile(d.Body)
	if in.presumed && result.varies() && !in.presumedVarying {
		in.presumedVarying = true
		result = s.compile(d.Body)
	}
	switch {
	case result.varies() || in.presumed && in.presumedVarying:
		in.result = code{node: result.asNode(s)}
	case result.set != nil && !in.presumed:
		in.result = result
	default:
		in.result = result.asValue(s)
	}
	in.compiling = false
	return in
}

func (in *instance) bind(s Scope, formal ast.Formal, i int, sh shape) Scope {
	m := s.m
	passed := func() *argument { return &m.arguments[in.base+i] }
	b := &binding{name: formal.Name}
	switch {
	case formal.Set:
		b.code = code{dim: sh.dim, set: func() *set.Set { return passed().members }}
	case formal.Over != nil:
		b.vector = &vector{passed, len(formal.Over), sh.varies, sh.ofData}
		for k, name := range formal.Over {
			if s.bound(name.Name) == nil {
				s = s.bind(&binding{name: name.Name, code: code{dim: 1, set: func() *set.Set { return passed().over[k] }}})
			}
		}
	case sh.varies:
		b.code = code{ofData: sh.ofData, node: func(*Expansion) graph.Node { return graph.Node(passed().value) }}
	default:
		b.code = code{value: func() set.Value { return passed().value }}
	}
	return s.bind(b)
}

func (s Scope) component(v *vector, x *ast.Ref) code {
	key, m := s.subscripts(x.Subscripts), s.m
	if len(key) != v.dim {
		txn.Fail(x.Pos, "%s takes %s, not %d", x.Name, plural(v.dim, "subscript"), len(key))
	}
	value := func() set.Value {
		var buffer keyBuffer
		at := key.evaluate(&buffer)
		passed := v.argument()
		position := passed.members.Find(at)
		if position < 0 {
			txn.Fail(x.Pos, "%s does not exist in this call", m.Strings().Subscripted(x.Name, at))
		}
		return passed.values[position]
	}
	if v.varies {
		return code{node: func(*Expansion) graph.Node { return graph.Node(value()) }}
	}
	return code{value: value}
}

// A passFunc evaluates an argument. It needs the expansion only if that holds variables.
type passFunc func(*Expansion) argument

func (s Scope) callFunc(e *Entity, x *ast.Call) code {
	formals := e.Decl.(*ast.FuncDecl).Formals
	arguments(x, len(formals), len(formals))
	passes, shapes, varies := make([]passFunc, len(formals)), make([]shape, len(formals)), false
	for i, formal := range formals {
		passes[i], shapes[i] = s.pass(formal, x.Args[i])
		if pass := passes[i]; shapes[i].ofData {
			passes[i] = func(*Expansion) argument { return pass(s.m.twin.Expansion) }
		}
		varies = varies || shapes[i].varies
	}
	in := e.instance(shapes, s.symbolic)
	s.inherit(e, in)
	c := &call{s.m, x, in, formals, passes}
	if in.compiling {
		in.presumed = true
	}
	switch {
	case in.compiling && in.presumedVarying || in.result.node != nil:
		return code{node: func(x *Expansion) graph.Node {
			return invoke(c, x, func() graph.Node { return in.result.node(x) })
		}}
	case in.result.set != nil:
		return code{dim: in.result.dim, set: func() *set.Set { return invoke(c, c.idle(varies), in.result.set) }}
	}
	return code{value: func() set.Value { return invoke(c, c.idle(varies), in.result.value) }}
}

// inherit counts what a func reads as read by its caller.
func (s Scope) inherit(e *Entity, in *instance) {
	u := s.unit
	u.note(e)
	if u == &in.unit {
		return
	}
	for _, read := range in.reads {
		u.note(read)
	}
	u.volatile, u.random = u.volatile || in.volatile, u.random || in.random
	u.readsVariables = u.readsVariables || in.readsVariables
}

type call struct {
	m       *Model
	syntax  *ast.Call
	in      *instance
	formals []ast.Formal
	passes  []passFunc
}

// idle returns an expansion for arguments whose variables the result does not depend on.
func (c *call) idle(needed bool) *Expansion {
	if !needed {
		return nil
	}
	return c.m.atPoint()
}

func invoke[T any](c *call, x *Expansion, body func() T) T {
	m, in := c.m, c.in
	base, outer := len(m.arguments), in.base
	for _, pass := range c.passes {
		passed := pass(x)
		m.arguments = append(m.arguments, passed)
	}
	c.checkSharedSets(m.arguments[base:])
	m.enter(&in.unit, c.syntax.Pos, c.syntax.Name)
	in.base = base
	result := body()
	m.leave(&in.unit)
	in.base, m.arguments = outer, m.arguments[:base]
	return result
}

func (c *call) checkSharedSets(passed []argument) {
	var names []string
	var sets []*set.Set
	for i, formal := range c.formals {
		if formal.Set {
			names, sets = append(names, formal.Name), append(sets, passed[i].members)
		}
		for k, name := range formal.Over {
			first := slices.Index(names, name.Name)
			if first >= 0 && (sets[first].Dim() != 1 || !c.m.sameMembers(sets[first], passed[i].over[k], c.syntax.Pos)) {
				txn.Fail(c.syntax.Args[i].Position(), "%s needs this argument to have the same subscripts %s as the one before it", c.syntax.Name, name.Name)
			}
			names, sets = append(names, name.Name), append(sets, passed[i].over[k])
		}
	}
}

func (s Scope) pass(formal ast.Formal, x ast.Expr) (passFunc, shape) {
	if formal.Over != nil {
		return s.passVector(formal, x)
	}
	c := s.compile(x)
	if formal.Set {
		members := c.asSet().set
		return func(*Expansion) argument { return argument{members: members()} }, shape{dim: c.dim}
	}
	value := c.asPassed(s, c.varies())
	return func(x *Expansion) argument { return argument{value: value(x)} }, shape{varies: c.varies(), ofData: c.ofData}
}

func (c code) asPassed(s Scope, asNode bool) func(*Expansion) set.Value {
	if asNode {
		node := c.asNode(s)
		return func(x *Expansion) set.Value { return set.Value(node(x)) }
	}
	value := c.asValue(s).value
	return func(*Expansion) set.Value { return value() }
}

func (s Scope) passVector(formal ast.Formal, x ast.Expr) (passFunc, shape) {
	loop, elements := s.vectorElements(formal, x)
	varies := slices.ContainsFunc(elements, func(c code) bool { return c.varies() })
	values := make([]func(*Expansion) set.Value, len(elements))
	for i, c := range elements {
		values[i] = c.asPassed(s, varies)
	}
	dim := len(formal.Over)
	keyed := len(elements) == 1 && len(loop.dummies) == dim
	if !keyed && dim > 1 {
		txn.Fail(x.Position(), "the argument for %s needs %s", formal.Name, plural(dim, "subscript"))
	}
	return func(x *Expansion) argument {
		passed := argument{members: set.New(dim)}
		var buffer keyBuffer
		for range loop.Bounded {
			for _, value := range values {
				passed.values = append(passed.values, value(x))
			}
			if keyed {
				passed.members.Append(loop.appendKey(buffer[:0]))
			}
		}
		if !keyed {
			passed.members = set.Range(1, float64(len(passed.values)), 1)
		}
		passed.over = projections(passed.members)
		return passed
	}, shape{varies: varies, ofData: varies && !slices.ContainsFunc(elements, func(c code) bool { return c.holdsVariables() })}
}

// vectorElements compiles a vector's argument as some values for each turn of a loop.
func (s Scope) vectorElements(formal ast.Formal, x ast.Expr) (*Loop, []code) {
	loop := &Loop{m: s.m}
	var list []ast.Expr
	switch x := x.(type) {
	case *ast.Each:
		loop, s = s.Loop(x.Over)
		list = x.Body
	case *ast.Tuple:
		list = x.Elements
	case *ast.Ref:
		if each, inner, element := s.overWhole(x); each != nil {
			return each, []code{inner.compile(element)}
		}
		txn.Fail(x.Pos, "the argument for %s must have subscripts, or be a tuple", formal.Name)
	default:
		txn.Fail(x.Position(), "the argument for %s must be an indexed name, {indexing} value, or a tuple", formal.Name)
	}
	elements := make([]code, len(list))
	for i, element := range list {
		elements[i] = s.compile(element)
	}
	return loop, elements
}

// overWhole treats an indexed name that has no subscripts as {i in its domain}
// name[i]. It returns a nil loop for any other reference.
func (s Scope) overWhole(x *ast.Ref) (*Loop, Scope, *ast.Ref) {
	domain := s.domainOf(x)
	if domain.set == nil {
		return nil, s, nil
	}
	element := &ast.Ref{Pos: x.Pos, Name: x.Name, Suffix: x.Suffix}
	for i := range domain.dim {
		element.Subscripts = append(element.Subscripts, &ast.Ref{Pos: x.Pos, Name: fmt.Sprint("#", s.level(), ".", i)})
	}
	loop := &Loop{m: s.m, pos: x.Pos, rectangular: true}
	return loop, loop.addLevel(s, element.Subscripts, domain, nil), element
}

// domainOf compiles the subscripts of an indexed name that was written without any.
func (s Scope) domainOf(x *ast.Ref) code {
	b, e, m := s.bound(x.Name), s.m.Lookup(x.Name), s.m
	switch {
	case x.Subscripts != nil:
	case b != nil && b.vector != nil:
		return code{pos: x.Pos, dim: b.vector.dim, set: func() *set.Set { return b.vector.argument().members }}
	case b != nil:
	case e != nil && e.Subscripts() > 0:
		s.use(e)
		return code{pos: x.Pos, dim: e.Subscripts(), set: e.FiniteDomain}
	case e == nil:
		if syn, ok := synonymNamed(x.Name); ok {
			return code{pos: x.Pos, dim: 1, set: func() *set.Set { return set.Range(1, float64(m.count(syn)), 1) }}
		}
	}
	return code{}
}

// projections returns, for each component, the values that it takes.
func projections(members *set.Set) []*set.Set {
	if members.Dim() == 1 {
		return []*set.Set{members.WithOrder(set.Ordered)}
	}
	sets := make([]*set.Set, members.Dim())
	for k := range sets {
		sets[k] = set.New(1).WithOrder(set.Ordered)
		for _, member := range members.All {
			sets[k].Add(member[k : k+1])
		}
	}
	return sets
}
