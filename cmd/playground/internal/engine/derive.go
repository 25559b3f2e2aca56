package engine

// This file writes out the gradient and the Hessian of an expression.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/lang"
)

// These keep typesetting to a moment. A length is that of LaTeX, in bytes.
const mostFormulas, longestFormula, longestSection = 60, 6000, 30_000

// A section is a list of formulas. Its note says what is left out, or assumed.
type section struct {
	Title    string    `json:"title"`
	Formulas []formula `json:"formulas"`
	Note     string    `json:"note"`

	length int
}

type formula struct {
	LaTeX string `json:"latex"`
	Text  string `json:"text"`
}

func newSection(title string) *section { return &section{Title: title, Formulas: []formula{}} }

// add reports whether there is room for more.
func (s *section) add(latex, text string) bool {
	switch {
	case len(s.Formulas) == mostFormulas || s.length > longestSection:
		s.Note = fmt.Sprintf("Only the first %d are shown.", len(s.Formulas))
		return false
	case len(latex) > longestFormula:
		latex, _, _ = strings.Cut(latex, " = ")
		latex += ` \text{ is too long to show}`
	}
	s.Formulas, s.length = append(s.Formulas, formula{latex, clip(text)}), s.length+len(latex)
	return true
}

func derive(ctx context.Context, asked request, tell func(event)) error {
	model := nadir.New(nadir.Config{Limits: limits()})
	if err := model.Load(ctx, nadir.Text(asked.Text)); err != nil {
		return err
	}
	text, read := strings.TrimSpace(asked.Expression), model.Expression
	if text == "" {
		text = firstObjective(ctx, asked.Text)
	}
	if text == "" {
		return errors.New("the model has no objective; type an expression above")
	}
	function := newSection("Function")
	f, err := read(ctx, text)
	if err != nil {
		read, function.Note = nadir.ParseExpression, "This is no expression of the model, so every name is taken for a variable."
		var failed error
		if f, failed = read(ctx, text); failed != nil {
			return err
		}
	}
	function.add("f = "+f.LaTeX(), f.String())
	tell(event{Section: function})

	type partial struct {
		name, latex string
		*nadir.Expression
	}
	var first []partial
	gradient, hessian := newSection("Gradient"), newSection("Hessian")
	for _, name := range f.Variables() {
		d := f.Derivative(name)
		if d.String() == "0" {
			continue
		}
		variable, err := read(ctx, name)
		if err != nil {
			return err
		}
		if !gradient.add(fmt.Sprintf(`\frac{\partial f}{\partial %s} = %s`, variable.LaTeX(), d.LaTeX()), d.String()) {
			break
		}
		first = append(first, partial{name, variable.LaTeX(), d})
	}
	tell(event{Section: gradient.closed()})
	hessian.Note = gradient.Note
	for i, a := range first {
		for _, b := range first[i:] {
			if d := a.Derivative(b.name); d.String() != "0" {
				hessian.add(fmt.Sprintf(`\frac{\partial^2 f}{\partial %s\,\partial %s} = %s`, a.latex, b.latex, d.LaTeX()), d.String())
			}
		}
	}
	tell(event{Section: hessian.closed()})
	return nil
}

func (s *section) closed() *section {
	if len(s.Formulas) == 0 && s.Note == "" {
		s.Note = "Every entry is 0."
	}
	return s
}

func firstObjective(ctx context.Context, text string) string {
	parser := lang.NewParser(ctx, &ast.File{Text: text}, lang.Options{MaxNesting: limits().Nesting})
	for ctx.Err() == nil {
		statement, err := parser.Next()
		if objective, is := statement.(*ast.ObjectiveDecl); is {
			return objective.Name
		} else if errors.Is(err, io.EOF) {
			break
		}
	}
	return ""
}
