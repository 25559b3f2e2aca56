package latex

// This file typesets a model's declarations as a document.

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/formula/glyph"
)

// A Declaration is one name of a model.
type Declaration struct {
	ast.Decl
	// Over is its indexing, with a name for each index.
	Over *ast.Indexing
	// Indices are those names.
	Indices []ast.Expr
	// Inactive marks an objective other than the chosen one, and a constraint that is dropped.
	Inactive bool
}

func (t Typesetter) nameOf(d Declaration) string {
	return t.Expr(&ast.Ref{Name: d.Declared().Name, Subscripts: d.Indices})
}

func (t Typesetter) forAll(over *ast.Indexing) string {
	if over == nil {
		return ""
	} else if over.Items == nil {
		return t.Indexing(over)
	}
	return `\forall\, ` + t.Indexing(over)
}

// Document returns a model as an article. What stands between \begin{document} and its end needs only amsmath and amssymb.
func (t Typesetter) Document(declarations []Declaration, checks []*ast.CheckStmt) string {
	var sets, params, funcs, variables, objectives, constraints, others []row
	for _, d := range declarations {
		switch decl := d.Decl.(type) {
		case *ast.SetDecl:
			sets = append(sets, t.described(d, t.setFacts(t.nameOf(d), decl)))
		case *ast.ParamDecl:
			params = append(params, t.described(d, t.paramFacts(t.nameOf(d), decl)))
		case *ast.FuncDecl:
			funcs = append(funcs, t.described(d, t.funcFacts(decl)))
		case *ast.VarDecl:
			variables = append(variables, t.described(d, t.variableFacts(t.nameOf(d), decl)))
		case *ast.ObjectiveDecl, *ast.ConstraintDecl:
			r := t.stated(d)
			if d.Inactive {
				others = append(others, r)
			} else if r.lead != "" {
				objectives = append(objectives, r)
			} else {
				constraints = append(constraints, r)
			}
		}
	}
	for _, check := range checks {
		params = append(params, row{pieces: t.pieces(check.Cond), over: t.forAll(check.Over)})
	}
	if constraints != nil {
		constraints[0].lead = "subject to"
	}
	body := section("Sets", sets) + section("Parameters", params) + section("Functions", funcs) + section("Variables", variables) +
		section("Model", append(objectives, constraints...)) + section("Not in the current problem", others)
	if body == "" {
		body = "The model has no declarations.\n"
	}
	return preamble(body) + "\\begin{document}\n" + body + "\n\\end{document}\n"
}

// preamble gives pdfLaTeX a stand-in for each character that it has no letter for.
func preamble(body string) string {
	text := "\\documentclass[fleqn]{article}\n\\usepackage{amsmath,amssymb}\n\\usepackage[margin=2cm]{geometry}\n\\allowdisplaybreaks\n"
	unknown := map[rune]bool{}
	for _, r := range body {
		if accented := r >= 'À' && r <= 'ÿ' && !strings.ContainsRune("ÐðÞþ", r); r > unicode.MaxASCII && !accented {
			unknown[r] = true
		}
	}
	for _, r := range slices.Sorted(maps.Keys(unknown)) {
		text += fmt.Sprintf("\\ifdefined\\DeclareUnicodeCharacter\\DeclareUnicodeCharacter{%04X}{[U+%04X]}\\fi\n", r, r)
	}
	return text
}

// mayBreak parts the pieces within a fact. No typeset text holds it.
const mayBreak = "\n"

func (t Typesetter) described(d Declaration, facts []string) row {
	r := row{pieces: strings.Split(strings.Join(facts, `,\quad`+mayBreak), mayBreak), over: t.forAll(d.Over)}
	if alias := d.Declared().Alias; alias != "" {
		r.note = glyph.Text(alias)
	}
	return r
}

// fact adds "before x" to the facts, if there is an x.
func (t Typesetter) fact(facts []string, before string, x ast.Expr) []string {
	if x == nil {
		return facts
	}
	return append(facts, before+" "+strings.Join(t.bracketedPieces(x, setOperation), mayBreak))
}

func orName(facts []string, name string) []string {
	if facts == nil {
		return []string{name}
	}
	return facts
}

func (t Typesetter) setFacts(name string, d *ast.SetDecl) []string {
	facts := t.fact(nil, name+" =", d.Value)
	for _, superset := range d.Within {
		facts = t.fact(facts, name+` \subseteq`, superset)
	}
	facts = t.fact(t.fact(orName(facts, name), `\text{by default }`, d.Default), `\text{ordered by }`, d.OrderedBy)
	if d.Dimen > 1 {
		facts = append(facts, fmt.Sprintf(`\text{of %d-tuples}`, d.Dimen))
	}
	switch {
	case d.Circular:
		facts = append(facts, `\text{circular}`)
	case d.Reversed:
		facts = append(facts, `\text{reversed}`)
	case d.Ordered && d.OrderedBy == nil:
		facts = append(facts, `\text{ordered}`)
	}
	return facts
}

func wholeNumbers(facts []string, name string, integer, binary bool) []string {
	if binary {
		return append(facts, name+` \in \{0, 1\}`)
	} else if integer {
		return append(facts, name+` \in \mathbb{Z}`)
	}
	return facts
}

func (t Typesetter) paramFacts(name string, d *ast.ParamDecl) []string {
	facts := t.fact(nil, name+" =", d.Value)
	for _, r := range d.Restrictions {
		sign, _ := infix(r.Operator)
		facts = t.fact(facts, name+" "+sign, r.X)
	}
	return t.fact(orName(wholeNumbers(facts, name, d.Integer, d.Binary), name), `\text{by default }`, d.Default)
}

func (t Typesetter) variableFacts(name string, d *ast.VarDecl) []string {
	facts := t.fact(nil, name+" =", d.Value)
	if d.Lower != nil && d.Upper != nil {
		facts = t.fact(facts, t.Expr(d.Lower)+` \le `+name+` \le`, d.Upper)
	} else {
		facts = t.fact(t.fact(facts, name+` \ge`, d.Lower), name+` \le`, d.Upper)
	}
	facts = orName(wholeNumbers(t.fact(facts, name+` \in`, d.In), name, d.Integer, d.Binary), name+` \in \mathbb{R}`)
	for i, phrases := range [][]ast.Coefficient{d.From, d.To, d.Coeffs, d.Objs} {
		for _, c := range phrases {
			text := `\text{` + []string{"from", "to", "in", "in"}[i] + " } " + t.Expr(c.Row)
			if c.Value != nil {
				text += ` \text{ times } ` + t.Expr(c.Value)
			}
			if c.Over != nil {
				text += `\ ` + t.forAll(c.Over)
			}
			facts = append(facts, text)
		}
	}
	return facts
}

func (t Typesetter) funcFacts(d *ast.FuncDecl) []string {
	head := &ast.Call{Name: d.Name}
	var facts []string
	for _, formal := range d.Formals {
		if head.Args = append(head.Args, &ast.Ref{Name: formal.Name}); formal.Over != nil {
			var sets []string
			for _, set := range formal.Over {
				sets = append(sets, glyph.Name(set.Name))
			}
			facts = append(facts, glyph.Name(formal.Name)+` \in \mathbb{R}^{`+strings.Join(sets, ` \times `)+"}")
		}
	}
	return append(t.fact(nil, t.Expr(head)+" =", d.Body), facts...)
}

func (t Typesetter) stated(d Declaration) row {
	r := row{over: t.forAll(d.Over), note: "(" + glyph.Text(d.Declared().Name) + ")"}
	if alias := d.Declared().Alias; alias != "" {
		r.note += " " + glyph.Text(alias)
	}
	switch decl := d.Decl.(type) {
	case *ast.ObjectiveDecl:
		r.lead, r.pieces = map[bool]string{false: "minimize", true: "maximize"}[decl.Maximize], t.pieces(&ast.Ref{Name: "to_come"})
		if decl.Body != nil {
			r.pieces = t.pieces(decl.Body)
		}
	case *ast.ConstraintDecl:
		r.pieces = t.sides(decl)
	}
	return r
}

func (t Typesetter) sides(c *ast.ConstraintDecl) []string {
	switch {
	case c.Condition != nil:
		return t.pieces(c.Condition)
	case c.Left == nil:
		return []string{t.Expr(&ast.Binary{Operator: ast.Equal, X: &ast.Ref{Name: "net_in"}, Y: &ast.Number{}})}
	}
	all := t.pieces(c.Left)
	for _, side := range []ast.Expr{c.Right, c.Third} {
		if side != nil {
			sign, _ := infix(c.Relation)
			more := t.pieces(side)
			all = append(append(all, sign+" "+more[0]), more[1:]...)
		}
	}
	if c.Complements != nil {
		more := t.sides(c.Complements)
		all = append(append(all, `\quad \perp \quad `+more[0]), more[1:]...)
	}
	return all
}
