package indexed

// This file gives the free indices their names and their sets, and leaves out the conditions that those imply.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/formula"
)

// withIndices returns a reference with all its subscripts. A row keeps the names of its own dummy indices.
func (d *differentiator) withIndices(ref *ast.Ref, count int, row bool) *ast.Ref {
	var over *ast.Indexing
	if declared := d.Declaration(ref.Name); declared != nil {
		over = declared.Declared().Over
	}
	whole := *ref
	if ref.Subscripts == nil {
		own := d.dummies(over)
		for i := range count {
			name := d.fresh("klmnpqrs", d.mentioned)
			if row && len(own) == count && d.Declaration(own[i]) == nil && !d.asked[own[i]] {
				name = own[i]
			}
			d.free[name], whole.Subscripts = true, append(whole.Subscripts, &ast.Ref{Name: name})
		}
	} else if len(ref.Subscripts) != count && (over != nil || count > 0) {
		refuse(ref, fmt.Sprintf("%s takes %d subscripts, not %d", ref.Name, count, len(ref.Subscripts)))
	}
	allNew := true
	for _, subscript := range whole.Subscripts {
		index, plain := bareName(subscript)
		allNew = allNew && plain && d.Declaration(index) == nil && (ref.Subscripts == nil || !d.free[index])
		for name := range namesIn(subscript) {
			if d.Declaration(name) == nil {
				d.free[name] = true
			}
		}
	}
	if over != nil {
		for _, s := range d.membership(over, whole.Subscripts) {
			if d.facts[ast.FormatExpr(s.condition())] = true; allNew {
				d.domain = append(d.domain, s)
			}
		}
	}
	return &whole
}

// membership returns the steps by which some subscripts lie in a declaration's indexing.
func (d *differentiator) membership(over *ast.Indexing, subscripts []ast.Expr) (steps []step) {
	values, shares := d.bindings(over, subscripts)
	if shares == nil {
		return []step{{pattern: subscripts, set: over}}
	}
	s := substitution{d, values, d.free, nil}
	for i, item := range over.Items {
		if item.Pattern != nil {
			shares[i] = s.all(item.Pattern)
		}
		steps = append(steps, step{pattern: shares[i], set: s.expr(item.X)})
	}
	return append(steps, conditions(s.expr(over.Cond), false)...)
}

// bindings shares subscripts out among the items of an indexing, and gives each dummy
// index its own. The shares are nil where the sets' dimensions are not plain.
func (d *differentiator) bindings(over *ast.Indexing, subscripts []ast.Expr) (values map[string]ast.Expr, shares [][]ast.Expr) {
	values = map[string]ast.Expr{}
	if over == nil {
		return values, nil
	}
	spare, unknown := len(subscripts)-len(d.dummies(over)), 0
	for _, item := range over.Items {
		if item.Pattern == nil {
			if spare -= d.dimension(item.X); d.dimension(item.X) == 0 {
				unknown++
			}
		}
	}
	if spare < unknown || unknown != 1 && spare > unknown {
		return values, nil
	}
	shares = make([][]ast.Expr, len(over.Items))
	for i, item := range over.Items {
		if item.Pattern == nil {
			share := cmp.Or(d.dimension(item.X), spare/max(unknown, 1))
			shares[i], subscripts = subscripts[:share], subscripts[share:]
		}
		for _, x := range item.Pattern {
			if name, _ := bareName(x); d.isNewDummy(x, len(item.Pattern), values[name] != nil) {
				values[name], subscripts = subscripts[0], subscripts[1:]
			}
		}
	}
	return values, shares
}

// dimension returns that of a named set or a range, and otherwise 0.
func (d *differentiator) dimension(set ast.Expr) int {
	switch set := set.(type) {
	case *ast.Range:
		return 1
	case *ast.Ref:
		if _, declared := d.Declaration(set.Name).(*ast.SetDecl); declared {
			return d.Dimension(set.Name)
		}
	}
	return 0
}

// dummies returns the names that a declaration's indexing brings in.
func (d *differentiator) dummies(over *ast.Indexing) (found []string) {
	if over == nil {
		return nil
	}
	for _, item := range over.Items {
		for _, x := range item.Pattern {
			if name, _ := bareName(x); d.isNewDummy(x, len(item.Pattern), slices.Contains(found, name)) {
				found = append(found, name)
			}
		}
	}
	return found
}

// isNewDummy follows the language: within a tuple, an index in scope or a scalar param slices the set.
func (d *differentiator) isNewDummy(x ast.Expr, tuple int, inScope bool) bool {
	name, plain := bareName(x)
	param, _ := d.Declaration(name).(*ast.ParamDecl)
	return plain && (tuple == 1 || !inScope && (param == nil || param.Over != nil))
}

// adoptDomain gives an undeclared variable the sets over which all its occurrences run.
func (d *differentiator) adoptDomain(earlier []ast.Expr) {
	own := names{}
	for _, subscript := range d.target.Subscripts {
		name, _ := bareName(subscript)
		own[name] = true
	}
	var adopted []step
	for _, before := range earlier {
		if ref := before.(*ast.Ref); ref.Name == d.target.Name && d.domain != nil {
			adopted = d.renamedDomain(ref)
		}
	}
	for i := 0; earlier == nil && len(d.terms) > 0 && i < len(d.terms[0].steps); i++ {
		s := d.terms[0].steps[i]
		shared := !slices.ContainsFunc(d.terms, func(t term) bool { return len(t.steps) <= i || t.steps[i].String() != s.String() })
		if !shared || s.binds != nil || s.set == nil || slices.ContainsFunc(s.pattern, func(x ast.Expr) bool { name, _ := bareName(x); return !own[name] }) {
			break
		}
		adopted = append(adopted, s)
	}
	for _, s := range adopted {
		d.domain, d.facts[s.String()] = append(d.domain, s), true
	}
}

// renamedDomain returns the domain of an earlier variable's indices, for those of the target.
func (d *differentiator) renamedDomain(earlier *ast.Ref) (steps []step) {
	s := substitution{d, map[string]ast.Expr{}, d.free, nil}
	for i, subscript := range earlier.Subscripts {
		name, _ := bareName(subscript)
		s.values[name] = d.target.Subscripts[i]
	}
	for _, old := range d.domain {
		steps = append(steps, s.step(old))
	}
	return steps
}

// undecided returns what remains to be said of a condition, given the domain.
func (d *differentiator) undecided(s step) (rest []ast.Expr) {
	if d.facts[s.String()] {
		return nil
	}
	span, isRange := s.set.(*ast.Range)
	if !isRange || span.By != nil {
		return []ast.Expr{s.condition()}
	}
	for _, known := range d.domain {
		own, ok := known.set.(*ast.Range)
		if !ok || own.By != nil {
			continue
		}
		index := known.pattern[0]
		shift, shifted := d.difference(s.pattern[0], index).Whole()
		gap, aligned := d.difference(span.From, own.From).Whole()
		if !shifted || !aligned {
			continue
		}
		limit := func(end ast.Expr) ast.Expr { return d.b.Syntax(d.b.Sub(d.read(end), d.b.Int(int64(shift)))) }
		if gap-shift > 0 {
			rest = append(rest, &ast.Binary{Operator: ast.GreaterEqual, X: index, Y: limit(span.From)})
		}
		if room, known := d.difference(span.To, own.To).Whole(); !known || room-shift < 0 {
			rest = append(rest, &ast.Binary{Operator: ast.LessEqual, X: index, Y: limit(span.To)})
		}
		return rest
	}
	return []ast.Expr{s.condition()}
}

// Named returns a declaration's indexing with a name for each index, and those names.
func (m Model) Named(declared ast.Decl) (*ast.Indexing, []ast.Expr) {
	header := declared.Declared()
	d := &differentiator{Model: m, b: formula.New()}
	if header.Over == nil {
		return nil, nil
	}
	own, taken, count := d.dummies(header.Over), namesIn(header.Over), m.Subscripts(header.Name)
	for _, part := range definition(declared) {
		maps.Copy(taken, namesIn(part))
	}
	indices := make([]ast.Expr, count)
	for i := range indices {
		indices[i] = &ast.Ref{}
	}
	values, shares := d.bindings(header.Over, indices)
	for _, name := range own {
		if values[name] != nil {
			values[name].(*ast.Ref).Name = name
		}
	}
	for _, index := range indices {
		if ref := index.(*ast.Ref); ref.Name == "" {
			ref.Name = d.fresh("ijklmpqrs", taken)
			taken[ref.Name] = true
		}
	}
	switch {
	case shares == nil && own == nil && count > 0:
		return &ast.Indexing{Items: []ast.IndexItem{{Pattern: indices, X: header.Over}}}, indices
	case shares == nil:
		return header.Over, nil
	}
	over := &ast.Indexing{Items: slices.Clone(header.Over.Items), Cond: header.Over.Cond}
	for i, share := range shares {
		if share != nil {
			over.Items[i].Pattern = share
		}
	}
	return over, indices
}
