package nadir

// This file tells how the answer moves with the data.

import (
	"context"
	"errors"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/internal/sensitivity"
	"github.com/nadir-opt/nadir/lang"
)

// A Sensitivity is a derivative at the solution by one datum. A number that does not exist is NaN.
type Sensitivity struct {
	// By names the datum, as in "demand['north']".
	By string
	// Value exists if Below and Above, the derivatives from each side, do and agree. Otherwise Cause says why not.
	Value, Below, Above float64
	Cause               string
}

// Sensitivities differentiates an expression at the last solution, such as
// "Cost", "buy['milk']" or "diet['iron'].dual", with integer variables held. Each
// datum is a param or a fixed variable, or one element of one. An indexed name
// without subscripts gives a derivative for each element, in their order.
//
// It is an error if there is no solution, or if the model has changed since.
func (m *Model) Sensitivities(ctx context.Context, of string, by ...string) (all []Sensitivity, err error) {
	if len(by) == 0 {
		return nil, errors.New("name at least one param or fixed variable to differentiate by")
	}
	parse := func(name, text string) ast.Expr {
		x, err := lang.ParseExpr(&ast.File{Name: name, Text: text})
		txn.Must(err)
		return x
	}
	err = m.use(ctx, func(state *eval.Model) {
		var finders []func() []eval.Sensitivity
		for _, datum := range by {
			finders = append(finders, state.Scope().Sensitivities(parse("expression", of), parse("datum", datum)))
		}
		for _, find := range finders {
			for _, s := range find() {
				both := sensitivity.Both(s.Rates)
				all = append(all, Sensitivity{s.By, both.Value, s.Rates[0].Value, s.Rates[1].Value, both.Cause})
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return all, nil
}
