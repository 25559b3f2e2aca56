package nadir

// This file differentiates a model as it is written, with its sums and subscripts.

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/formula/indexed"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/lang"
)

// An IndexedDerivative is a derivative for all subscripts at once.
type IndexedDerivative struct {
	// Text is an equation such as "d cost/dx[k] = 2*(x[k] - a[k])  for k in I". LaTeX is the same for math mode.
	Text, LaTeX string
}

// IndexedDerivatives returns the first derivatives of an expression, an objective or a constraint,
// and the second ones if asked, with their sums and subscripts. They need no data. If of is "", it takes
// every objective and constraint, and if by is empty, every variable; derivatives that are 0 are then left out.
// If of is "", what has no such form gives a warning; otherwise it is an error.
//
// An empty model takes each name in the expression as it is used there.
func (m *Model) IndexedDerivatives(ctx context.Context, of string, by []string, second bool) (all []IndexedDerivative, err error) {
	err = m.use(ctx, func(model *eval.Model) {
		functions, refused := functionsOf(model, of), map[lang.Error]bool{}
		variables := variablesOf(model, functions[0], by)
		for _, f := range functions {
			add := func(by ...*ast.Ref) bool {
				d, err := model.Indexed().Differentiate(f, by...)
				if refusal, ok := errors.AsType[*lang.Error](err); ok && of == "" {
					if !refused[*refusal] {
						m.warn(refusal.Pos, refusal.Message)
					}
					refused[*refusal] = true
					return false
				}
				if txn.Must(err); !d.IsZero() || of != "" && len(variables) == 1 {
					all = append(all, IndexedDerivative{Text: equation(d), LaTeX: d.LaTeX()})
				}
				return !d.IsZero()
			}
			used := slices.DeleteFunc(slices.Clone(variables), func(v *ast.Ref) bool { model.Tick(v.Pos); return !add(v) })
			for i := 0; second && i < len(used); i++ {
				for _, other := range used[i:] {
					add(used[i], other)
				}
			}
		}
	})
	return all, err
}

func parsed(text string) ast.Expr {
	x, err := lang.ParseExpr(&ast.File{Name: "expression", Text: text})
	txn.Must(err)
	return x
}

func functionsOf(model *eval.Model, text string) (all []ast.Expr) {
	if text != "" {
		x := parsed(text)
		if len(model.Entities()) > 0 {
			model.CheckDifferentiable(x)
		}
		return []ast.Expr{x}
	}
	for _, e := range model.Entities() {
		if e.Kind == state.Constraint || e.Kind == state.Objective {
			all = append(all, &ast.Ref{Pos: e.Pos(), Name: e.Name})
		}
	}
	if all == nil {
		txn.Must(errors.New("the model has no objective or constraint to differentiate"))
	}
	return all
}

// variablesOf returns those that are named, or else all the model's, or with no model those of f.
func variablesOf(model *eval.Model, f ast.Expr, named []string) (variables []*ast.Ref) {
	for _, name := range named {
		x := parsed(name)
		ref, ok := x.(*ast.Ref)
		if !ok {
			txn.Fail(x.Position(), "diff needs a variable here")
		} else if len(model.Entities()) > 0 {
			if v, ok := model.Named(ast.Ident{Pos: ref.Pos, Name: ref.Name}).Decl.(*ast.VarDecl); !ok {
				txn.Fail(ref.Pos, "%s is not a variable", ref.Name)
			} else if v.Value != nil {
				txn.Fail(ref.Pos, "%s is a defined variable; differentiate by those that define it", ref.Name)
			}
		}
		variables = append(variables, ref)
	}
	if variables != nil {
		return variables
	} else if len(model.Entities()) == 0 {
		return indexed.Unknowns(f)
	}
	for _, e := range model.Entities() {
		if e.Kind == state.Variable {
			variables = append(variables, &ast.Ref{Pos: e.Pos(), Name: e.Name})
		}
	}
	return variables
}

func equation(d indexed.Derivative) string {
	top, below := "d", make([]string, len(d.By))
	for i, variable := range d.By {
		below[i] = "d" + ast.FormatExpr(variable)
	}
	if len(d.By) > 1 {
		top = "d2"
	}
	if _, named := d.Of.(*ast.Ref); named {
		top += " " + ast.FormatExpr(d.Of)
	}
	return top + "/" + strings.Join(below, " ") + " = " + d.String()
}
