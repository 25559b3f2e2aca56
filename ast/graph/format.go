package graph

// This file prints the graph's expressions as source text or as LaTeX.

import (
	"math"
	"strings"

	"github.com/nadir-opt/nadir/ast/internal/notation"
	"github.com/nadir-opt/nadir/internal/formula/glyph"
)

// Shared nodes print once for each use, so a small graph can have an enormous
// text. Past these limits the rest is shown as "...".
const (
	longestText = 1 << 20
	deepestText = 500
)

// Format returns an expression as source text, with name giving each variable's name.
func (g *Graph) Format(n Node, name func(index int) string) string {
	w := formulaWriter{g: g, name: name}
	w.operand(n, notation.Loosest)
	return w.String()
}

// LaTeX returns an expression as LaTeX for math mode, with name giving each variable's name in source text.
func (g *Graph) LaTeX(n Node, name func(index int) string) string {
	w := formulaWriter{g: g, name: name, latex: true}
	w.operand(n, notation.Loosest)
	return w.String()
}

type formulaWriter struct {
	strings.Builder
	g     *Graph
	name  func(int) string
	latex bool
	depth int
}

func (w *formulaWriter) put(plain, latex string) {
	if w.latex {
		plain = latex
	}
	w.WriteString(plain)
}

func (w *formulaWriter) binding(n Node) notation.Binding {
	switch weight, core := w.g.Factor(n); {
	case weight < 0:
		return notation.Sum
	case core == One:
		if text := notation.Number(weight); w.latex && strings.Contains(text, "e") {
			return notation.Product
		}
		return notation.Tightest
	case weight != 1:
		return notation.Product
	}
	switch op := w.g.Op(n); op {
	case OpSum:
		return notation.Sum
	case OpProduct, OpQuotient:
		return notation.Product
	case OpPower:
		return notation.Power
	case OpIf:
		return notation.Loosest
	case OpAnd:
		return notation.And
	case OpOr:
		return notation.Or
	case OpNot:
		return notation.Not
	case OpLess, OpLessEqual, OpEqual:
		return notation.Comparison
	}
	return notation.Tightest
}

// operand prints a node, in brackets if it holds together less than its place needs.
func (w *formulaWriter) operand(n Node, least notation.Binding) {
	w.depth++
	switch {
	case w.Len() > longestText || w.depth > deepestText:
		w.put("...", `\dots`)
	case w.binding(n) < least:
		w.put("(", `\left(`)
		w.node(n)
		w.put(")", `\right)`)
	default:
		w.node(n)
	}
	w.depth--
}

func (w *formulaWriter) node(n Node) {
	g := w.g
	switch operands := g.Operands(n); g.Op(n) {
	case OpConstant:
		w.number(g.Value(n))
	case OpVariable:
		name := w.name(g.Index(n))
		w.put(name, glyph.Name(name))
	case OpSum:
		w.sum(n)
	case OpProduct, OpQuotient:
		w.monomial(1, n)
	case OpPower:
		w.power(operands[0], operands[1])
	case OpCall:
		w.call(g.Callee(n).Name(), operands)
	case OpAbs:
		w.call("abs", operands)
	case OpMin:
		w.call("min", operands)
	case OpMax:
		w.call("max", operands)
	case OpIf:
		w.conditional(operands[0], operands[1], operands[2])
	case OpLess:
		w.infix(operands, " < ", " < ", notation.Sum)
	case OpLessEqual:
		w.infix(operands, " <= ", ` \le `, notation.Sum)
	case OpEqual:
		w.infix(operands, " = ", " = ", notation.Sum)
	case OpAnd:
		w.infix(operands, " and ", ` \land `, notation.And)
	case OpOr:
		w.infix(operands, " or ", ` \lor `, notation.Or)
	case OpNot:
		w.put("not ", `\lnot `)
		w.operand(operands[0], notation.Tightest)
	}
}

func (w *formulaWriter) infix(operands []Node, plain, latex string, least notation.Binding) {
	for k, operand := range operands {
		if k > 0 {
			w.put(plain, latex)
		}
		w.operand(operand, least)
	}
}

func (w *formulaWriter) number(value float64) {
	text := notation.Number(value)
	w.put(text, glyph.Number(text))
}

// sum puts the constant last, unless that would begin with a minus that can be avoided.
func (w *formulaWriter) sum(n Node) {
	constant, weights := w.g.Value(n), w.g.Weights(n)
	started := constant > 0 && weights[0] < 0
	if started {
		w.number(constant)
		constant = 0
	}
	sign := func(value float64) float64 {
		switch {
		case started && value < 0:
			w.WriteString(" - ")
		case started:
			w.WriteString(" + ")
		case value < 0:
			w.WriteString("-")
		}
		started = true
		return math.Abs(value)
	}
	for k, operand := range w.g.Operands(n) {
		if w.monomial(sign(weights[k]), operand); w.Len() > longestText {
			break
		}
	}
	if constant != 0 {
		w.number(sign(constant))
	}
}

// monomial prints weight·n as one fraction.
func (w *formulaWriter) monomial(weight float64, n Node) {
	top, bottom := n, One
	if w.g.Op(n) == OpQuotient {
		top, bottom = w.g.Operands(n)[0], w.g.Operands(n)[1]
	}
	above, below := asFraction(weight, bottom != One)
	if below == 1 && bottom == One {
		w.factors(above, top, notation.Product)
		return
	}
	if w.latex {
		w.WriteString(`\frac{`)
		w.factors(above, top, notation.Loosest)
		w.WriteString("}{")
		w.factors(below, bottom, notation.Loosest)
		w.WriteString("}")
		return
	}
	w.factors(above, top, notation.Product)
	if w.WriteString("/"); below == 1 || bottom == One {
		w.factors(below, bottom, notation.Sign)
		return
	}
	w.WriteString("(")
	w.factors(below, bottom, notation.Product)
	w.WriteString(")")
}

// factors prints weight·n, which holds together as least needs if there is no weight.
func (w *formulaWriter) factors(weight float64, n Node, least notation.Binding) {
	switch {
	case n == One:
		w.number(weight)
	case weight != 1:
		w.number(weight)
		w.put("*", ` \, `)
		w.factors(1, n, notation.Product)
	case w.g.Op(n) == OpProduct && least <= notation.Product && w.depth < deepestText && w.Len() <= longestText:
		w.depth++
		w.factors(1, w.g.Operands(n)[0], notation.Product)
		w.put("*", ` \, `)
		w.factors(1, w.g.Operands(n)[1], notation.Product)
		w.depth--
	default:
		w.operand(n, least)
	}
}

// asFraction writes a weight with a small denominator where that reads better than its decimals.
func asFraction(weight float64, overSomething bool) (above, below float64) {
	const largestDenominator, shortDecimal = 64, 6
	if overSomething || len(notation.Number(weight)) > shortDecimal {
		for below = 1; below <= largestDenominator; below++ {
			if above = math.Round(weight * below); above/below == weight && above < 1e6 {
				return above, below
			}
		}
	}
	return weight, 1
}

func (w *formulaWriter) power(base, exponent Node) {
	w.operand(base, notation.Tightest)
	if w.latex {
		w.WriteString("^{")
		w.operand(exponent, notation.Loosest)
		w.WriteString("}")
		return
	}
	w.WriteString("^")
	w.operand(exponent, notation.Power)
}

func (w *formulaWriter) call(name string, operands []Node) {
	if name == "mod" || name == "div" {
		w.put("(", `\left(`)
		w.infix(operands, " "+name+" ", ` \operatorname{`+name+`} `, notation.Power)
		w.put(")", `\right)`)
		return
	}
	open, closing := glyph.Call(name)
	w.put(name+"(", open)
	w.infix(operands, ", ", ", ", notation.Loosest)
	w.put(")", closing)
}

func (w *formulaWriter) conditional(condition, then, otherwise Node) {
	if w.latex {
		w.WriteString(`\begin{cases} `)
		w.operand(then, notation.Loosest)
		w.WriteString(` & \text{if } `)
		w.operand(condition, notation.Or)
		w.WriteString(` \\ `)
		w.operand(otherwise, notation.Loosest)
		w.WriteString(` & \text{otherwise} \end{cases}`)
		return
	}
	w.WriteString("if ")
	w.operand(condition, notation.Or)
	w.WriteString(" then ")
	w.operand(then, notation.Sum)
	w.WriteString(" else ")
	w.operand(otherwise, notation.Loosest)
}
