package main

// This file is `nadir diff`.

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/ui/console"
	"github.com/nadir-opt/nadir/lang"
)

type diffCommand struct {
	Subject []string `arg:"" name:"expr" help:"An expression, in which every name is a variable; or the files of a model, which needs no data."`
	Of      string   `placeholder:"NAME" help:"In a model, the objective, constraint or expression to differentiate (default: all)."`
	Wrt     []string `placeholder:"x,y" sep:"none" help:"The variables to differentiate by (default: all)."`
	Hessian bool     `help:"Print the second derivatives too."`
	Along   []string `placeholder:"x=-1,y=4" sep:"none" help:"Print the one-sided derivative in this direction."`
	At      []string `placeholder:"x=1,y=1" sep:"none" help:"With --along, print its value at this point."`
	LaTeX   bool     `name:"latex" help:"Print LaTeX."`
}

func (d diffCommand) Run(std streams) error {
	text := strings.TrimSpace(d.Subject[0])
	ending := strings.ToLower(filepath.Ext(text))
	isModel := text == "-" || slices.Contains([]string{".opt", ".mod", ".run", ".ampl", ".dat", ".gz"}, ending)
	switch {
	case slices.Contains([]string{".nl", ".mps", ".qps", ".lp"}, ending):
		return fmt.Errorf("diff needs a model in the language; for the values of its derivatives: nadir eval %s", text)
	case d.At != nil && d.Along == nil:
		return errors.New("--at goes with --along")
	case d.Along != nil && (isModel || d.Hessian || d.Wrt != nil):
		return errors.New("--along takes an expression, and neither --wrt nor --hessian; in a model, write: display directional(f, x, d);")
	case isModel:
		d.Subject[0] = text
		return input{Files: d.Subject}.withModel(std, func(ctx context.Context, m loaded) error { return d.indexed(ctx, std, m.Model, d.Of) })
	case len(d.Subject) > 1:
		return errors.New("the expression must be one argument; put it in quotes")
	case d.Of != "":
		return errors.New("--of goes with the file of a model")
	}
	ctx, release := interruptible()
	defer release()
	if d.Along == nil && d.leavesIndicesOpen(text) {
		return d.indexed(ctx, std, (&console.Console{Out: std.err, Err: std.err}).Open(nadir.Config{}), text)
	}
	f, err := nadir.ParseExpression(ctx, text)
	if err != nil {
		return err
	} else if d.Along != nil {
		return d.directional(ctx, std, f, text)
	}
	d.partials(std, f)
	return nil
}

func (d diffCommand) variables() []string { return splitNames(strings.Join(d.Wrt, ",")) }

// leavesIndicesOpen reports whether an expression runs over a set that only data could give, or --wrt names all of an indexed variable.
func (d diffCommand) leavesIndicesOpen(text string) (open bool) {
	x, err := lang.ParseExpr(&ast.File{Text: text})
	if err != nil {
		return false
	}
	dummies := map[string]bool{}
	ast.Inspect(x, func(x ast.Expr) bool {
		if ref, ok := x.(*ast.Ref); ok && ref.Subscripts != nil {
			open = open || slices.Contains(d.variables(), ref.Name)
		} else if over, ok := x.(*ast.Indexing); ok {
			for _, item := range over.Items {
				ast.Inspect(item.X, func(x ast.Expr) bool {
					ref, ok := x.(*ast.Ref)
					open = open || ok && !dummies[ref.Name]
					_, nested := x.(*ast.Indexing)
					return !nested
				})
				for _, index := range item.Pattern {
					dummies[ast.FormatExpr(index)] = true
				}
			}
		}
		return true
	})
	return open
}

func (d diffCommand) indexed(ctx context.Context, std streams, model *nadir.Model, of string) error {
	all, err := model.IndexedDerivatives(ctx, of, d.variables(), d.Hessian)
	if err != nil {
		return err
	} else if all == nil {
		fmt.Fprintln(std.err, "there is no derivative to print but those that are 0")
	}
	for _, derivative := range all {
		if d.LaTeX {
			fmt.Fprintln(std.out, derivative.LaTeX)
		} else {
			fmt.Fprintln(std.out, derivative.Text)
		}
	}
	return nil
}

func (d diffCommand) partials(std streams, f *nadir.Expression) {
	by := d.variables()
	if by == nil {
		by = slices.DeleteFunc(f.Variables(), func(name string) bool { return name == "pi" })
	}
	if len(by) == 0 {
		fmt.Fprintln(std.out, 0)
	}
	first := make([]*nadir.Expression, len(by))
	for i, name := range by {
		var err error
		if first[i], err = f.Partial(name); err != nil {
			fmt.Fprintln(std.err, "warning:", err)
			first[i] = f.Derivative(name)
		}
		d.print(std, first[i], name)
	}
	for i := range by {
		for _, name := range by[i:] {
			if d.Hessian {
				d.print(std, first[i].Derivative(name), by[i], name)
			}
		}
	}
}

func (d diffCommand) print(std streams, derivative *nadir.Expression, by ...string) {
	if !d.LaTeX {
		fmt.Fprintf(std.out, "%s = %s\n", map[int]string{1: "d/d", 2: "d2/d"}[len(by)]+strings.Join(by, " d"), derivative)
		return
	}
	above, below := map[int]string{1: `\partial f`, 2: `\partial^2 f`}[len(by)], ""
	for _, name := range by {
		if variable, err := nadir.ParseExpression(context.Background(), name); err == nil {
			name = variable.LaTeX()
		}
		below += `\partial ` + name + `\,`
	}
	fmt.Fprintf(std.out, "\\frac{%s}{%s} = %s\n", above, strings.TrimSuffix(below, `\,`), derivative.LaTeX())
}

// splitNames parts a list at the commas that are not within brackets.
func splitNames(list string) (names []string) {
	depth := 0
	for name := range strings.FieldsFuncSeq(list, func(r rune) bool {
		depth += map[rune]int{'[': 1, ']': -1, '(': 1, ')': -1}[r]
		return r == ',' && depth == 0
	}) {
		names = append(names, strings.ReplaceAll(name, " ", ""))
	}
	return names
}

// withLeadingMinus keeps an expression such as -x^2 from being read as flags.
func withLeadingMinus(arguments []string) []string {
	if len(arguments) == 0 || arguments[0] != "diff" {
		return arguments
	}
	arguments = slices.Clone(arguments)
	for i, a := range arguments {
		if strings.HasPrefix(a, "-") && !strings.HasPrefix(a, "--") && a != "-h" && a != "-" {
			arguments[i] = " " + a
		}
	}
	return arguments
}
