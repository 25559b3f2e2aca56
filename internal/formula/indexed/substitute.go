package indexed

// This file puts expressions in the place of names, renaming the dummy indices that would capture them.

import (
	"maps"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/formula"
)

func bareName(x ast.Expr) (string, bool) {
	if ref, ok := x.(*ast.Ref); ok && ref.Subscripts == nil && ref.Suffix == "" {
		return ref.Name, true
	}
	return "", false
}

func namesIn(x ast.Expr) names {
	found := names{}
	ast.Inspect(x, func(x ast.Expr) bool {
		if ref, ok := x.(*ast.Ref); ok {
			found[ref.Name] = true
		}
		return true
	})
	return found
}

type substitution struct {
	*differentiator
	// values has an entry for each name that is bound around the source. An [ast.Each] is a vector.
	values map[string]ast.Expr
	scope  names               // the indices that are bound around the result
	homes  map[string]ast.Expr // the sets of indices that cease to be dummies, which next and ord need
}

// keeping returns a substitution that changes no index of a scope.
func (d *differentiator) keeping(scope names) substitution {
	s := substitution{d, map[string]ast.Expr{}, scope, nil}
	for name := range scope {
		s.values[name] = &ast.Ref{Name: name}
	}
	return s
}

func (s substitution) all(items []ast.Expr) []ast.Expr {
	changed := slices.Clone(items)
	for i, x := range items {
		changed[i] = s.expr(x)
	}
	return changed
}

func (s substitution) step(old step) step {
	return step{pattern: s.all(old.pattern), set: s.expr(old.set), test: s.expr(old.test), binds: old.binds, varies: old.varies}
}

// indexing returns the copy of an indexing, and the substitution for what it governs.
func (s substitution) indexing(over *ast.Indexing) (*ast.Indexing, substitution) {
	s.values, s.scope, s.homes = maps.Clone(s.values), maps.Clone(s.scope), maps.Clone(s.homes)
	copied := &ast.Indexing{Pos: over.Pos}
	for _, item := range over.Items {
		item = ast.IndexItem{Pattern: slices.Clone(item.Pattern), X: s.expr(item.X)}
		for i, x := range item.Pattern {
			old, _ := bareName(x)
			if !s.isNewDummy(x, len(item.Pattern), s.values[old] != nil) {
				item.Pattern[i] = s.expr(x)
				continue
			}
			name := old
			if s.scope[name] || s.free[name] || s.Declaration(name) != nil {
				name = s.fresh("ijhtuvw", s.scope)
			}
			item.Pattern[i] = &ast.Ref{Name: name}
			s.values[old], s.scope[name] = item.Pattern[i], true
			delete(s.homes, old)
		}
		copied.Items = append(copied.Items, item)
	}
	copied.Cond = s.expr(over.Cond)
	return copied, s
}

func (s substitution) expr(x ast.Expr) ast.Expr {
	switch x := x.(type) {
	case *ast.Ref:
		return s.reference(x)
	case *ast.Call:
		return &ast.Call{Pos: x.Pos, Name: x.Name, Args: s.withHome(x, s.all(x.Args))}
	case *ast.Unary:
		return &ast.Unary{Pos: x.Pos, Operator: x.Operator, X: s.expr(x.X)}
	case *ast.Binary:
		return &ast.Binary{Pos: x.Pos, Operator: x.Operator, X: s.expr(x.X), Y: s.expr(x.Y)}
	case *ast.Sum:
		return s.sum(x)
	case *ast.Conditional:
		return &ast.Conditional{Pos: x.Pos, Cond: s.expr(x.Cond), Then: s.expr(x.Then), Else: s.expr(x.Else)}
	case *ast.Implication:
		return &ast.Implication{Pos: x.Pos, If: s.expr(x.If), Then: s.expr(x.Then), Else: s.expr(x.Else)}
	case *ast.Counting:
		return &ast.Counting{Pos: x.Pos, Operator: x.Operator, X: s.expr(x.X), Items: s.all(x.Items)}
	case *ast.Tuple:
		return &ast.Tuple{Pos: x.Pos, Elements: s.all(x.Elements)}
	case *ast.Range:
		return &ast.Range{Pos: x.Pos, From: s.expr(x.From), To: s.expr(x.To), By: s.expr(x.By)}
	case *ast.Interval:
		copied := *x
		copied.From, copied.To = s.expr(x.From), s.expr(x.To)
		return &copied
	case *ast.Piecewise:
		return &ast.Piecewise{Pos: x.Pos, Breakpoints: s.all(x.Breakpoints), Slopes: s.all(x.Slopes), X: s.expr(x.X), Zero: s.expr(x.Zero)}
	case *ast.Indexing:
		over, _ := s.indexing(x)
		return over
	case *ast.Iterated:
		over, inner := s.indexing(x.Over)
		return &ast.Iterated{Pos: x.Pos, Operator: x.Operator, Over: over, Body: inner.expr(x.Body)}
	case *ast.Each:
		over, inner := s.indexing(x.Over)
		return &ast.Each{Pos: x.Pos, Over: over, Body: inner.all(x.Body)}
	}
	return x
}

func (s substitution) reference(x *ast.Ref) ast.Expr {
	value, subscripts := s.values[x.Name], s.all(x.Subscripts)
	if s.unbound != nil && value == nil && s.Declaration(x.Name) == nil {
		s.unbound[x.Name] = true
	}
	if vector, ok := value.(*ast.Each); ok && subscripts != nil {
		element := s.keeping(s.scope)
		bound, _ := s.bindings(vector.Over, subscripts)
		maps.Copy(element.values, bound)
		return element.expr(vector.Body[0])
	} else if value != nil && subscripts == nil {
		return value
	}
	return &ast.Ref{Pos: x.Pos, Name: x.Name, Subscripts: subscripts, Suffix: x.Suffix}
}

func (s substitution) withHome(call *ast.Call, args []ast.Expr) []ast.Expr {
	if len(args) != 1 || !slices.Contains([]string{"ord", "ord0", "next", "prev", "nextw", "prevw"}, call.Name) {
		return args
	}
	if name, _ := bareName(call.Args[0]); s.homes[name] != nil {
		return append(args, s.homes[name])
	}
	return args
}

// sum works out (k - 1) + 1, which a shifted index leaves behind.
func (s substitution) sum(x *ast.Sum) ast.Expr {
	copied, nested := &ast.Sum{Pos: x.Pos, Addends: slices.Clone(x.Addends)}, false
	for i, addend := range x.Addends {
		copied.Addends[i].X = s.expr(addend.X)
		_, named := bareName(addend.X)
		_, stays := copied.Addends[i].X.(*ast.Ref)
		nested = nested || named && !stays
	}
	if nested {
		return s.b.Syntax(s.read(copied))
	}
	return copied
}

// read returns the formula of x, in which all but arithmetic is a symbol.
func (d *differentiator) read(x ast.Expr) *formula.Expr { return d.readWith(x, func(ast.Expr) {}) }

func (d *differentiator) readWith(x ast.Expr, note func(symbol ast.Expr)) *formula.Expr {
	return formula.Reader{Builder: d.b, Function: d.Function, Other: func(x ast.Expr) *formula.Expr {
		note(x)
		return d.symbol(x)
	}}.Read(x)
}

func (d *differentiator) symbol(x ast.Expr) *formula.Expr {
	if name, plain := bareName(x); plain && d.Declaration(name) == nil { // an index, which leads in k + n
		return d.b.Symbol(x, false)
	}
	return d.b.Symbol(x, !d.holdsVariables(x))
}

func (d *differentiator) difference(x, y ast.Expr) *formula.Expr {
	return d.b.Sub(d.read(x), d.read(y))
}
