// Package indexed differentiates a model as it is written, with its sums and
// subscripts, and so needs no data.
//
// Each place where the variable occurs gives a term: the product of the slopes on
// the way down to it, within the sums and conditions on that way, where its
// subscripts equal the free ones. That equation removes a sum wherever it can.
package indexed

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/formula"
	"github.com/nadir-opt/nadir/internal/formula/latex"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/stdlib"
)

// A Model tells what names mean.
type Model struct {
	// Declaration returns nil for a dummy index, and for any other name that is not declared.
	Declaration func(name string) ast.Decl
	// Subscripts counts those of a declared name, and Dimension the components of a set's members.
	Subscripts, Dimension func(name string) int
	// Function returns the numeric function that a name calls, or nil.
	Function  func(name string) *stdlib.Function
	PiIsTaken bool
}

// A Derivative holds for each member of an indexing, which is nil if there are no free indices.
type Derivative struct {
	Of      ast.Expr
	By      []ast.Expr
	For     *ast.Indexing
	Formula ast.Expr

	typesetter latex.Typesetter
}

// IsZero reports whether the derivative vanishes everywhere.
func (d Derivative) IsZero() bool {
	n, ok := d.Formula.(*ast.Number)
	return ok && n.Value == 0
}

// String returns the formula, and where it holds.
func (d Derivative) String() string {
	if d.For == nil {
		return ast.FormatExpr(d.Formula)
	}
	over := ast.FormatExpr(d.For)
	return ast.FormatExpr(d.Formula) + "  for " + over[1:len(over)-1]
}

// LaTeX returns the whole equation.
func (d Derivative) LaTeX() string {
	of := d.Of
	if _, named := of.(*ast.Ref); !named {
		of = &ast.Ref{Name: "f"}
	}
	text := d.typesetter.Partial(of, d.By...) + " = " + d.typesetter.Expr(d.Formula)
	if d.For != nil {
		text += ` \qquad \forall\, ` + d.typesetter.Indexing(d.For)
	}
	return text
}

// Differentiate returns the derivative of an expression, or of a constraint's body,
// by each variable in turn. Whatever lacks its subscripts is given free indices.
func (m Model) Differentiate(of ast.Expr, by ...*ast.Ref) (result Derivative, err error) {
	d := &differentiator{Model: m, b: formula.New(), free: names{}, mentioned: names{}, asked: names{}, facts: names{}}
	d.b.PiIsTaken = m.PiIsTaken
	defer func() {
		if cause := recover(); cause != nil {
			refusal, ok := cause.(*lang.Error)
			if err = refusal; !ok {
				panic(cause)
			}
		}
	}()
	if d.b.Attempt(func() *formula.Expr { result = d.differentiate(of, by); return d.b.Int(0) }) == nil {
		refuse(of, "this derivative is too long to write out, or divides by 0")
	}
	return result, nil
}

const byElement = "; with data, display diff(f, x[…]) gives that by one element"

func refuse(at ast.Expr, message string) { panic(&lang.Error{Pos: at.Position(), Message: message}) }

type names map[string]bool

type differentiator struct {
	Model
	b         *formula.Builder
	free      names  // the indices of the result, and the other names that nothing declares or binds
	unbound   names  // gathers the latter, at the start
	mentioned names  // which no free index may be called
	asked     names  // those in the variables' subscripts, which a row's own indices give way to
	domain    []step // of the free indices
	facts     names  // the conditions that the domain implies

	target *ast.Ref
	varies map[string]bool // by declared name
	terms  []term
	depth  int
}

func (d *differentiator) differentiate(of ast.Expr, by []*ast.Ref) Derivative {
	d.noteNames(of)
	d.unbound = names{}
	d.keeping(names{}).expr(of)
	d.free, d.unbound = d.unbound, nil
	for _, variable := range by {
		d.noteNames(variable)
		maps.Copy(d.asked, namesIn(variable))
	}
	result := Derivative{Of: of, Formula: of, typesetter: latex.Typesetter{Declaration: d.Declaration}}
	if ref, ok := of.(*ast.Ref); ok && d.Declaration(ref.Name) != nil {
		ref = d.withIndices(ref, d.Subscripts(ref.Name), true)
		result.Of, result.Formula = ref, &ast.Ref{Pos: ref.Pos, Name: ref.Name, Subscripts: ref.Subscripts, Suffix: d.ownSuffix(ref)}
	}
	for _, variable := range by {
		declared := d.Declaration(variable.Name)
		d.checkVariable(variable, declared)
		if declared != nil {
			d.target = d.withIndices(variable, d.Subscripts(variable.Name), false)
		} else {
			d.target = d.withIndices(variable, subscriptsIn(of, variable.Name), false)
		}
		d.varies, d.terms = map[string]bool{}, nil
		d.descend(result.Formula, path{weight: d.b.Int(1), scope: d.free})
		if declared == nil {
			d.adoptDomain(result.By)
		}
		result.By, result.Formula = append(result.By, d.target), d.total()
	}
	if d.domain != nil {
		result.For = indexing(d.domain)
	}
	return result
}

// ownSuffix makes a constraint alone stand for its body, and x.val alone for x.
func (d *differentiator) ownSuffix(ref *ast.Ref) string {
	if _, constraint := d.Declaration(ref.Name).(*ast.ConstraintDecl); constraint && ref.Suffix == "" {
		return "body"
	} else if !constraint && ref.Suffix == "val" {
		return ""
	}
	return ref.Suffix
}

func (d *differentiator) checkVariable(variable *ast.Ref, declared ast.Decl) {
	v, ok := declared.(*ast.VarDecl)
	switch {
	case declared == nil:
	case !ok || v.Value != nil || variable.Suffix != "":
		refuse(variable, "diff needs a variable here")
	case len(v.Coeffs)+len(v.Objs)+len(v.From)+len(v.To) > 0:
		refuse(variable, v.Name+" is declared by columns, and has no derivative in indexed form"+byElement)
	}
}

// noteNames marks the names in x, and in the definitions that it uses.
func (d *differentiator) noteNames(x ast.Expr) {
	ast.Inspect(x, func(x ast.Expr) bool {
		if ref, ok := x.(*ast.Ref); ok && !d.mentioned[ref.Name] {
			d.mentioned[ref.Name] = true
			for _, part := range definition(d.Declaration(ref.Name)) {
				d.noteNames(part)
			}
		}
		return true
	})
}

func subscriptsIn(x ast.Expr, name string) (count int) {
	ast.Inspect(x, func(x ast.Expr) bool {
		if ref, ok := x.(*ast.Ref); ok && ref.Name == name {
			count = max(count, len(ref.Subscripts))
		}
		return true
	})
	return count
}

// fresh returns the first of some letters, or else a numbered one, that nothing else is called.
func (d *differentiator) fresh(letters string, taken ...names) string {
	candidates := strings.Split(letters, "")
	for n := 0; ; n++ {
		name := candidates[0] + strconv.Itoa(n-len(candidates)+1)
		if n < len(candidates) {
			name = candidates[n]
		}
		if !d.free[name] && d.Declaration(name) == nil && !slices.ContainsFunc(taken, func(t names) bool { return t[name] }) {
			return name
		}
	}
}

// Unknowns returns the names that an expression without declarations computes with: not its sets, indices or subscripts.
func Unknowns(x ast.Expr) (found []*ast.Ref) {
	seen := names{"pi": true}
	ast.Inspect(x, func(x ast.Expr) bool {
		switch x := x.(type) {
		case *ast.Indexing:
			maps.Copy(seen, namesIn(x))
			return false
		case *ast.Ref:
			if !seen[x.Name] {
				found, seen[x.Name] = append(found, &ast.Ref{Pos: x.Pos, Name: x.Name}), true
			}
			return false
		}
		return true
	})
	return found
}
