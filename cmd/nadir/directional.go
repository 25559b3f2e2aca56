package main

// This file is `nadir diff --along`.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/lang"
)

func (d diffCommand) directional(ctx context.Context, std streams, f *nadir.Expression, text string) error {
	rates, err := assignments("--along", d.Along, f.Variables())
	if err != nil {
		return err
	}
	var result string
	if d.At != nil {
		result, err = d.valueAlong(ctx, f, rates)
	} else {
		result, err = d.formulaAlong(ctx, f, text, rates)
	}
	if err == nil {
		fmt.Fprintln(std.out, "f'(x; d) =", result)
	}
	return err
}

func (d diffCommand) formulaAlong(ctx context.Context, f *nadir.Expression, text string, rates map[string]string) (string, error) {
	call := "directional(" + text + "\n"
	for _, name := range f.Variables() {
		if rate, moves := rates[name]; moves {
			call += ", " + name + ", (" + rate + "\n)"
		}
	}
	slope, err := nadir.ParseExpression(ctx, call+")")
	if err != nil {
		return "", err
	} else if d.LaTeX {
		return slope.LaTeX(), nil
	}
	return slope.String(), nil
}

func (d diffCommand) valueAlong(ctx context.Context, f *nadir.Expression, rates map[string]string) (string, error) {
	names := f.Variables()
	values, err := assignments("--at", d.At, names)
	if err != nil {
		return "", err
	}
	point, direction := make([]float64, len(names)), make([]float64, len(names))
	for j, name := range names {
		if values[name] == "" && name != "pi" {
			return "", fmt.Errorf("--at gives no value for %s", name)
		}
		if point[j], err = constant(ctx, cmp.Or(values[name], name)); err != nil {
			return "", err
		}
		if direction[j], err = constant(ctx, cmp.Or(rates[name], "0")); err != nil {
			return "", err
		}
	}
	closures, err := f.Compile(ctx)
	if err != nil {
		return "", err
	}
	slope := closures.Directional(point, direction)
	if math.IsNaN(slope) || math.IsNaN(closures.Value(point)) {
		return "", errors.New("the expression has no derivative in that direction at that point")
	}
	return ast.FormatExpr(&ast.Number{Value: slope + 0}), nil
}

// assignments reads the lists of NAME=VALUE that a flag was given.
func assignments(flag string, lists, variables []string) (map[string]string, error) {
	values := map[string]string{}
	for _, assignment := range splitNames(strings.Join(lists, ",")) {
		name, value, _ := strings.Cut(assignment, "=")
		_, err := lang.ParseExpr(&ast.File{Text: value})
		switch {
		case err != nil:
			return nil, fmt.Errorf("%s needs NAME=VALUE, not %q", flag, assignment)
		case !slices.Contains(variables, name):
			return nil, fmt.Errorf("%s: the expression has no variable %s%s", flag, name, lang.Suggest(name, slices.Values(variables)))
		case values[name] != "":
			return nil, fmt.Errorf("%s gives %s twice", flag, name)
		}
		values[name] = value
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("%s needs NAME=VALUE", flag)
	}
	return values, nil
}

// constant works out an expression without variables, such as 1/3.
func constant(ctx context.Context, text string) (float64, error) {
	x, err := nadir.New(nadir.Config{}).Expression(ctx, text)
	if err != nil {
		return 0, err
	}
	closures, err := x.Compile(ctx)
	if err != nil {
		return 0, err
	}
	return closures.Value(nil), nil
}
