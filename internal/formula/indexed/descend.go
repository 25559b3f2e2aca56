package indexed

// This file follows an expression down to each occurrence of the variable.

import (
	"maps"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/formula"
)

// A path is the way from the top down to a part of the expression.
type path struct {
	steps  []step
	weight *formula.Expr // the derivative of the whole by that part
	scope  names
}

func (p path) with(steps ...step) path {
	p.steps = slices.Concat(p.steps, steps)
	return p
}

func (d *differentiator) times(p path, factor ast.Expr) path {
	p.weight = d.b.Mul(p.weight, d.read(factor))
	return p
}

func (d *differentiator) descend(x ast.Expr, p path) {
	const deepest = 100 // a recursive definition goes on for ever without its data
	if d.depth++; d.depth > deepest {
		refuse(x, "a recursive definition has no derivative in indexed form"+byElement)
	}
	var parts []ast.Expr
	whole := d.readWith(x, func(part ast.Expr) {
		if d.dependsOnTarget(part) && !slices.ContainsFunc(parts, func(old ast.Expr) bool { return d.symbol(old) == d.symbol(part) }) {
			parts = append(parts, part)
		}
	})
	for _, part := range parts {
		if slope := d.b.Derivative(whole, d.symbol(part)); !slope.IsZero() {
			d.enter(part, path{p.steps, d.b.Mul(p.weight, slope), p.scope})
		}
	}
	d.depth--
}

func (d *differentiator) enter(x ast.Expr, p path) {
	switch x := x.(type) {
	case *ast.Ref:
		if x.Name == d.target.Name && x.Suffix == "" {
			d.arrive(x, p)
		} else {
			d.descend(d.defined(x, p.scope), p)
		}
	case *ast.Conditional:
		varies := d.holdsVariables(x.Cond)
		if d.descend(x.Then, p.with(conditions(x.Cond, varies)...)); x.Else != nil {
			d.descend(x.Else, p.with(step{test: negation(x.Cond), varies: varies}))
		}
	case *ast.Iterated:
		d.enterIterated(x, x, p)
	case *ast.Call:
		d.enterCall(x, p)
	case *ast.Piecewise:
		d.descend(x.X, d.times(p, slopes(x)))
	}
	// What remains are conditions and counts, which are constant between their jumps.
}

// enterIterated takes the whole apart from x, since max({i in I} …) is written otherwise than max {i in I} ….
func (d *differentiator) enterIterated(x *ast.Iterated, whole ast.Expr, p path) {
	s := d.keeping(p.scope)
	s.scope = namesIn(d.b.Syntax(p.weight))
	maps.Copy(s.scope, p.scope)
	over, inner := s.indexing(x.Over)
	body := inner.expr(x.Body)
	within := d.inside(over, p)
	switch _, isCall := whole.(*ast.Call); x.Operator {
	case ast.Plus:
		d.descend(body, within)
	case ast.Times:
		d.descend(body, d.times(within, d.otherFactors(x, p, within)))
	case ast.Min, ast.Max:
		attains := &ast.Binary{Operator: ast.Equal, X: body, Y: d.moved(whole, p, within)}
		d.descend(body, within.with(step{test: attains, varies: true}))
	default: // a count has no slope, and the only other call is of logsumexp
		if !isCall {
			return
		}
		share := &ast.Sum{Addends: []ast.Addend{{X: body}, {X: d.moved(whole, p, within), Subtract: true}}}
		d.descend(body, d.times(within, &ast.Call{Name: "exp", Args: []ast.Expr{share}}))
	}
}

// moved returns x, which stood on one path, fit to stand on a longer one.
func (d *differentiator) moved(x ast.Expr, from, to path) ast.Expr {
	s := d.keeping(from.scope)
	s.scope = to.scope
	return s.expr(x)
}

// inside returns the path into an indexing whose dummies are not in scope yet.
func (d *differentiator) inside(over *ast.Indexing, p path) path {
	p.scope = maps.Clone(p.scope)
	if !slices.ContainsFunc(over.Items, func(item ast.IndexItem) bool { return item.Pattern != nil }) && over.Items != nil {
		return p.with(step{set: over, binds: []string{}})
	}
	for _, item := range over.Items {
		s := step{pattern: item.Pattern, set: item.X, binds: []string{}}
		for _, x := range item.Pattern {
			if name, _ := bareName(x); d.isNewDummy(x, len(item.Pattern), p.scope[name]) {
				s.binds, p.scope[name] = append(s.binds, name), true
			}
		}
		p = p.with(s)
	}
	return p.with(conditions(over.Cond, false)...)
}

// otherFactors returns a product without the factor that the path has gone into.
func (d *differentiator) otherFactors(x *ast.Iterated, outside, within path) ast.Expr {
	others := d.moved(x, outside, within).(*ast.Iterated)
	var differs ast.Expr
	for i, item := range others.Over.Items {
		if item.Pattern == nil {
			refuse(x, "a product needs a name for each of its indices to be differentiated in indexed form")
		}
		own := within.steps[len(outside.steps)+i]
		for j, index := range own.pattern {
			if name, _ := bareName(index); slices.Contains(own.binds, name) {
				differs = joined(differs, ast.Or, &ast.Binary{Operator: ast.NotEqual, X: item.Pattern[j], Y: index})
			}
		}
	}
	if differs == nil {
		return &ast.Number{Value: 1}
	}
	others.Over.Cond = joined(others.Over.Cond, ast.And, differs)
	return others
}

func (d *differentiator) enterCall(x *ast.Call, p path) {
	if f, ok := d.Declaration(x.Name).(*ast.FuncDecl); ok {
		d.descend(d.inlined(f, x, p.scope), p)
		return
	}
	if operator, known := map[string]ast.Operator{"min": ast.Min, "max": ast.Max, "logsumexp": 0}[x.Name]; known && len(x.Args) == 1 {
		if each, ok := x.Args[0].(*ast.Each); ok && len(each.Body) == 1 {
			d.enterIterated(&ast.Iterated{Pos: x.Pos, Operator: operator, Over: each.Over, Body: each.Body[0]}, x, p)
			return
		}
	}
	refuse(x, "this call of "+x.Name+" has no derivative in indexed form"+byElement)
}

// slopes returns the slope of a piecewise-linear term. At a breakpoint it is the one on the right.
func slopes(x *ast.Piecewise) ast.Expr {
	if slices.ContainsFunc(slices.Concat(x.Breakpoints, x.Slopes), isEach) || len(x.Slopes) != len(x.Breakpoints)+1 {
		refuse(x, "an indexed list of breakpoints has no derivative in indexed form"+byElement)
	}
	slope := x.Slopes[len(x.Breakpoints)]
	for i, breakpoint := range slices.Backward(x.Breakpoints) {
		slope = &ast.Conditional{Cond: &ast.Binary{Operator: ast.Less, X: x.X, Y: breakpoint}, Then: x.Slopes[i], Else: slope}
	}
	return slope
}

func isEach(x ast.Expr) bool {
	_, ok := x.(*ast.Each)
	return ok
}
