package engine

// This file writes out derivatives, and the model itself, for typesetting.

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir"
)

// These keep typesetting to a moment. They count the bytes of LaTeX.
const longestFormula, longestAnswer = 10_000, 40_000

// A section is a list of formulas. Its note says what is left out, or assumed.
type section struct {
	Title    string    `json:"title"`
	Formulas []formula `json:"formulas"`
	Note     string    `json:"note"`
}

type formula struct {
	LaTeX string `json:"latex"`
	// Text is the same in the language, if it can be said there.
	Text string `json:"text"`
}

// A sheet tells sections until it is full.
type sheet struct {
	tell   func(event)
	length int
}

func (s *sheet) full() bool { return s.length > longestAnswer }

func (s *sheet) add(title, note string, formulas []nadir.IndexedDerivative) {
	if s.full() {
		return
	}
	const perSection = 100 // so that empty ones fill it too
	added := &section{Title: clip(title), Formulas: []formula{}, Note: note}
	s.length += perSection
	for _, f := range formulas {
		if s.full() {
			break
		} else if len(f.LaTeX) > longestFormula {
			f.LaTeX = `\text{This one is too long to show.}`
		}
		added.Formulas, s.length = append(added.Formulas, formula{f.LaTeX, clip(f.Text)}), s.length+len(f.LaTeX)
	}
	if s.full() {
		added.Note = "The rest is left out."
	}
	s.tell(event{Section: added})
}

func load(ctx context.Context, text string) (*nadir.Model, error) {
	model := nadir.New(nadir.Config{Limits: limits()})
	return model, model.Load(ctx, nadir.Text(text))
}

func derive(ctx context.Context, asked request, tell func(event)) error {
	s := &sheet{tell: tell}
	model, err := load(ctx, asked.Text)
	if expression := strings.TrimSpace(asked.Expression); expression != "" {
		if err == nil {
			err = s.differentiate(ctx, model, expression, "", "")
		}
		const assumed = "This is no expression of the model, so each name is taken for a variable."
		if err != nil && s.differentiate(ctx, nadir.New(nadir.Config{Limits: limits()}), expression, "", assumed) == nil {
			return nil
		}
		return err
	}
	if err != nil {
		return err
	}
	declared := model.Names()
	for _, entry := range analyze(ctx, asked.Text).Outline() {
		name := asked.Text[entry.Name.Start:entry.Name.End]
		if entry.Kind != "objective" && entry.Kind != "constraint" || s.full() || !slices.Contains(declared, name) {
			continue
		}
		if err := s.differentiate(ctx, model, name, " of "+name, ""); err != nil {
			s.add("Gradient of "+name, faultOf(err).Message, nil)
		}
	}
	if s.length == 0 {
		return errors.New("the model has no objective or constraint; type an expression above")
	}
	return nil
}

// differentiate adds the gradient and, unless that vanishes, the Hessian.
func (s *sheet) differentiate(ctx context.Context, model *nadir.Model, of, titleEnd, note string) error {
	first, err := model.IndexedDerivatives(ctx, of, nil, false)
	if err != nil {
		return err
	}
	var by []string
	if hasCases(first) {
		elements := fewElements(ctx, model)
		if each, err := model.IndexedDerivatives(ctx, of, elements, false); err == nil && !hasCases(each) {
			first, by = each, elements
		}
	}
	if len(first) == 0 {
		note = "Every entry is 0."
	}
	s.add("Gradient"+titleEnd, note, first)
	switch all, err := model.IndexedDerivatives(ctx, of, by, true); {
	case err != nil:
		s.add("Hessian"+titleEnd, faultOf(err).Message, nil)
	case len(all) > len(first):
		s.add("Hessian"+titleEnd, "", all[len(first):])
	}
	return nil
}

// hasCases holds for the derivative of x[1] - x[2] by x[k], which reads better for one element at a time.
func hasCases(all []nadir.IndexedDerivative) bool {
	return slices.ContainsFunc(all, func(d nadir.IndexedDerivative) bool { return strings.Contains(d.LaTeX, `\begin{cases}`) })
}

// fewElements returns every variable with its subscripts, or nil if they are many.
func fewElements(ctx context.Context, model *nadir.Model) []string {
	const few = 10
	if zero, err := model.Expression(ctx, "0"); err == nil && len(zero.Variables()) <= few {
		return zero.Variables()
	}
	return nil
}

// typeset takes each section of the model's export to LaTeX.
func typeset(ctx context.Context, asked request, tell func(event)) error {
	model, err := load(ctx, asked.Text)
	if err != nil {
		return err
	}
	var document strings.Builder
	if err := model.Export(ctx, &document, nadir.TeX); err != nil {
		return err
	}
	s := &sheet{tell: tell}
	parts := regexp.MustCompile(`(?ms)^\\subsection\*\{([^\n]*)\}\n\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}$`)
	for _, part := range parts.FindAllStringSubmatch(document.String(), -1) {
		s.add(part[1], "", []nadir.IndexedDerivative{{LaTeX: `\begin{aligned}` + part[2] + `\end{aligned}`}})
	}
	if s.length == 0 {
		return errors.New("the model has no declarations")
	}
	return nil
}
