package indexed

// This file looks into defined variables, objectives, constraints and funcs.

import (
	"slices"

	"github.com/nadir-opt/nadir/ast"
)

// definition returns the expressions that give a declared name its value. Some may be nil.
func definition(declared ast.Decl) []ast.Expr {
	switch decl := declared.(type) {
	case *ast.VarDecl:
		return []ast.Expr{decl.Value}
	case *ast.ObjectiveDecl:
		return []ast.Expr{decl.Body}
	case *ast.FuncDecl:
		return []ast.Expr{decl.Body}
	case *ast.ConstraintDecl:
		parts := []ast.Expr{decl.Left, decl.Right, decl.Third, decl.Condition}
		if decl.Complements != nil {
			parts = append(parts, definition(decl.Complements)...)
		}
		return parts
	}
	return nil
}

// follows reports whether a reference changes with the variables. A constraint alone is
// its dual, and x.val is a variable's current value; neither does.
func (d *differentiator) follows(ref *ast.Ref) bool {
	switch decl := d.Declaration(ref.Name).(type) {
	case *ast.ConstraintDecl:
		return slices.Contains([]string{"body", "val", "slack", "lslack", "uslack"}, ref.Suffix)
	case *ast.VarDecl:
		return ref.Suffix == "" || ref.Suffix == "val" && decl.Value != nil
	}
	return ref.Suffix == "" || ref.Suffix == "val"
}

// reaches reports whether x depends on a variable that is wanted. Known holds the answer for each declared name.
func (d *differentiator) reaches(x ast.Expr, wanted func(name string) bool, known map[string]bool) (found bool) {
	ast.Inspect(x, func(x ast.Expr) bool {
		name := ""
		if ref, ok := x.(*ast.Ref); ok && d.follows(ref) {
			name = ref.Name
		} else if call, ok := x.(*ast.Call); ok {
			name = call.Name
		}
		if _, seen := known[name]; !seen {
			known[name] = wanted(name)
			known[name] = known[name] || slices.ContainsFunc(definition(d.Declaration(name)), func(x ast.Expr) bool { return d.reaches(x, wanted, known) })
		}
		found = found || known[name]
		return !found
	})
	return found
}

func (d *differentiator) dependsOnTarget(x ast.Expr) bool {
	return d.reaches(x, func(name string) bool { return name == d.target.Name }, d.varies)
}

func (d *differentiator) holdsVariables(x ast.Expr) bool {
	return d.reaches(x, func(name string) bool {
		_, variable := d.Declaration(name).(*ast.VarDecl)
		return variable || d.target != nil && name == d.target.Name
	}, map[string]bool{})
}

// defined returns what an element of a defined variable, an objective or a constraint stands for.
func (d *differentiator) defined(ref *ast.Ref, scope names) ast.Expr {
	declared := d.Declaration(ref.Name)
	if declared == nil || !d.follows(ref) || definition(declared) == nil || ref.Name == d.target.Name ||
		slices.ContainsFunc(ref.Subscripts, d.dependsOnTarget) {
		return &ast.Number{} // the variable is in a subscript, whose every change is a jump
	}
	body := definition(declared)[0]
	if constraint, ok := declared.(*ast.ConstraintDecl); ok {
		body = d.body(constraint, ref)
	}
	values, shares := d.bindings(declared.Declared().Over, ref.Subscripts)
	if shares == nil && d.dummies(declared.Declared().Over) != nil {
		refuse(ref, "each index of "+ref.Name+" needs a name for it to be differentiated in indexed form")
	}
	homes := map[string]ast.Expr{}
	for i := range shares {
		if item := declared.Declared().Over.Items[i]; len(item.Pattern) == 1 {
			name, _ := bareName(item.Pattern[0])
			homes[name] = substitution{d, values, scope, nil}.expr(item.X)
		}
	}
	return substitution{d, values, scope, homes}.expr(body)
}

// body returns the side of a constraint that holds the variables, or else the left less the right.
func (d *differentiator) body(c *ast.ConstraintDecl, ref *ast.Ref) ast.Expr {
	switch {
	case c.Condition != nil || c.Complements != nil:
		refuse(ref, c.Name+" is a logical or complementarity constraint, which has no derivative")
	case ref.Suffix != "body" && ref.Suffix != "val":
		refuse(ref, "a slack has no derivative in indexed form; use "+c.Name+".body")
	case c.Third != nil || !d.holdsVariables(c.Left):
		return c.Right
	case !d.holdsVariables(c.Right):
		return c.Left
	}
	return &ast.Sum{Addends: []ast.Addend{{X: c.Left}, {X: c.Right, Subtract: true}}}
}

// inlined returns the body of a func, with the arguments of a call in it.
func (d *differentiator) inlined(f *ast.FuncDecl, call *ast.Call, scope names) ast.Expr {
	if len(call.Args) != len(f.Formals) {
		refuse(call, "this call of "+f.Name+" has no derivative in indexed form"+byElement)
	}
	values := map[string]ast.Expr{}
	for i, formal := range f.Formals {
		if values[formal.Name] = call.Args[i]; formal.Over == nil {
			continue
		}
		vector := d.vector(call.Args[i], len(formal.Over), scope)
		if vector == nil {
			refuse(call.Args[i], "in indexed form, a vector must be an indexed name or {i in I} …, over whole sets")
		}
		values[formal.Name] = vector
		for j, set := range formal.Over {
			values[set.Name] = vector.Over.Items[j].X
		}
	}
	return substitution{d, values, scope, nil}.expr(f.Body)
}

// vector returns an argument as {i in I, …} element, with a set for each subscript, or else nil.
func (d *differentiator) vector(argument ast.Expr, subscripts int, scope names) *ast.Each {
	each, _ := argument.(*ast.Each)
	if name, plain := bareName(argument); plain && d.Declaration(name) != nil && d.Subscripts(name) == subscripts {
		over, element, taken := d.Declaration(name).Declared().Over, &ast.Ref{Name: name}, names{}
		each = &ast.Each{Over: &ast.Indexing{Cond: over.Cond}, Body: []ast.Expr{element}}
		for _, item := range over.Items {
			index := &ast.Ref{Name: d.fresh("ijhtuvw", scope, taken, namesIn(over))}
			taken[index.Name], element.Subscripts = true, append(element.Subscripts, index)
			each.Over.Items = append(each.Over.Items, ast.IndexItem{Pattern: []ast.Expr{index}, X: item.X})
		}
		for _, item := range over.Items {
			if mentionsAny(item.X, d.dummies(over)) {
				return nil
			}
		}
	}
	if each == nil || len(each.Body) != 1 || len(each.Over.Items) != subscripts || each.Over.Cond != nil ||
		slices.ContainsFunc(each.Over.Items, func(item ast.IndexItem) bool {
			return len(item.Pattern) != 1 || mentionsAny(item.X, d.dummies(each.Over))
		}) {
		return nil
	}
	return each
}

func mentionsAny(x ast.Expr, wanted []string) bool {
	found := namesIn(x)
	return slices.ContainsFunc(wanted, func(name string) bool { return found[name] })
}
