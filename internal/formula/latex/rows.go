package latex

// This file lays statements out in aligned rows, and breaks those that would not fit the page.

import (
	"regexp"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/formula/glyph"
)

// The widths, in characters, of a line's formula, and of the indexing and the note that may stand beside one.
const (
	formulaWidth = 68
	besideWidth  = 30
	lineWidth    = 84
)

// A row is one statement. It may be broken between its pieces.
type row struct {
	lead       string // such as minimize
	pieces     []string
	over, note string
}

// pieces returns x in parts between which a line may end.
func (t Typesetter) pieces(x ast.Expr) []string {
	switch x := x.(type) {
	case *ast.Sum:
		var all []string
		for i, term := range t.addends(x) {
			inner := t.pieces(x.Addends[i].X)
			if sign, plain := strings.CutSuffix(term, t.Expr(x.Addends[i].X)); plain && len(inner) > 1 {
				inner[0] = sign + inner[0]
				all = append(all, inner...)
			} else {
				all = append(all, term)
			}
		}
		return all
	case *ast.Iterated:
		return t.around(x, x.Body)
	case *ast.Binary:
		if sign, own := infix(x.Operator); own > loosest && own <= setOperation && width(t.Expr(x)) > formulaWidth {
			return append(t.bracketedPieces(x.X, leftOf(x, own)), prefixed(sign+" ", t.bracketedPieces(x.Y, own+1))...)
		} else if x.Operator == ast.Times {
			return t.around(x, x.Y)
		}
	case *ast.Call:
		if open, closing := glyph.Call(x.Name); closing == `\right)` && len(x.Args) > 1 && width(t.Expr(x)) > formulaWidth {
			return t.listed(strings.TrimSuffix(open, `\left(`)+`\Bigl(`, x.Args, `\Bigr)`)
		}
	case *ast.Indexing:
		if product := t.asProduct(x); product != nil {
			return t.pieces(product)
		}
		var members []ast.Expr
		for _, item := range x.Items {
			if item.Pattern == nil && x.Cond == nil {
				members = append(members, item.X)
			}
		}
		if len(members) == len(x.Items) && len(members) > 1 && width(t.Expr(x)) > formulaWidth {
			return t.listed(`\bigl\{`, members, `\bigr\}`)
		}
	case *ast.Implication:
		if x.Else == nil {
			return append(t.bracketedPieces(x.If, disjunction), prefixed(`\implies `, t.bracketedPieces(x.Then, disjunction))...)
		}
	}
	return []string{t.Expr(x)}
}

func (t Typesetter) listed(open string, items []ast.Expr, closing string) []string {
	return strings.Split(open+strings.Join(t.each(items), ","+mayBreak)+closing, mayBreak)
}

func prefixed(before string, parts []string) []string {
	parts[0] = before + parts[0]
	return parts
}

// bracketedPieces uses brackets of a fixed size, since \left and \right cannot span lines.
func (t Typesetter) bracketedPieces(x ast.Expr, least binding) []string {
	parts := t.pieces(x)
	if _, own := t.typeset(x); own >= least {
		return parts
	} else if len(parts) == 1 {
		return []string{t.operand(x, least)}
	}
	parts[len(parts)-1] += `\Bigr)`
	return prefixed(`\Bigl(`, parts)
}

// around breaks a long expression within the part that ends it.
func (t Typesetter) around(whole, last ast.Expr) []string {
	text := t.Expr(whole)
	if before, ends := strings.CutSuffix(text, t.operand(last, bigOperator)); ends && width(text) > formulaWidth {
		return prefixed(before, t.bracketedPieces(last, bigOperator))
	}
	return []string{text}
}

// width guesses how many characters wide some mathematics is.
func width(text string) (total float64) {
	small := 0 // how deep within subscripts, which take less room
	var opened []bool
	for _, token := range regexp.MustCompile(`[_^]\{|\\[a-zA-Z]+|\\.|\S`).FindAllString(text, -1) {
		size := 1.0
		switch token {
		case "_{", "^{", "{":
			if opened, size = append(opened, token != "{"), 0; token != "{" {
				small++
			}
		case "}":
			if opened[len(opened)-1] {
				small--
			}
			opened, size = opened[:len(opened)-1], 0
		case `\left`, `\right`, `\mathit`, `\text`, `\operatorname`, `\frac`, `\substack`, `\,`:
			size = 0.2
		case "+", "-", "=", `\le`, `\ge`, `\in`, `\dots`, `\quad`:
			size = 2.4
		}
		if small > 0 {
			size *= 0.7
		}
		total += size
	}
	return total
}

// lines breaks a row's formula.
func (r row) lines() (lines []string) {
	used := 0.0
	for _, piece := range r.pieces {
		size := width(piece)
		switch {
		case lines == nil:
			lines = []string{piece}
		case used+size > formulaWidth:
			lines, used = append(lines, `\qquad {} `+piece), 4
		default:
			lines[len(lines)-1] += " " + piece
		}
		used += size
	}
	return lines
}

// section aligns rows in columns if all fit so, and otherwise lets each indexing follow its own formula.
func section(title string, rows []row) string {
	if rows == nil {
		return ""
	}
	var widest [3]float64
	for _, r := range rows {
		for _, line := range r.lines() {
			widest[0] = max(widest[0], width(line))
		}
		widest[1], widest[2] = max(widest[1], width(r.over)), max(widest[2], float64(len(r.note)))
	}
	aligned := widest[0]+widest[1]+widest[2] <= lineWidth
	var written []string
	for _, r := range rows {
		lines := r.lines()
		last := len(lines) - 1
		switch {
		case aligned:
			lines[last] += " && " + r.over + " && " + inText(r.note)
		case r.over == "":
		case width(lines[last])+width(r.over) > formulaWidth:
			lines = append(lines, `\qquad\qquad `+r.over)
		default:
			lines[last] += ` \qquad ` + r.over
		}
		if !aligned && len(r.note) > besideWidth {
			lines = append(lines, `\qquad\qquad `+inText(r.note))
		} else if !aligned && r.note != "" {
			lines[len(lines)-1] += " && " + inText(r.note)
		}
		if r.lead != "" {
			r.lead = inText(r.lead) + `\quad `
		}
		written = append(written, r.lead+"& "+strings.TrimRight(strings.Join(lines, " \\\\\n& "), "& "))
	}
	return "\n\\subsection*{" + title + "}\n\\begin{align*}\n" + strings.Join(written, " \\\\\n") + "\n\\end{align*}\n"
}

func inText(text string) string {
	if text == "" {
		return ""
	}
	return `\text{` + text + "}"
}
