// Package latex typesets the language: expressions for math mode, within what
// KaTeX knows, and whole models as they would stand in a paper.
package latex

import (
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/formula/glyph"
)

// A binding says how tightly typeset mathematics holds together.
type binding uint8

const (
	loosest binding = iota
	implication
	disjunction
	conjunction
	comparison
	setOperation
	modulo // which is bracketed within a sum, and around one
	addition
	bigOperator // which takes in all the factors to its right
	multiplication
	fraction
	raised
	tightest
)

// A Typesetter tells {I, J}, a product of sets, from {i, j}, a list of members. To the zero value no name is a set.
type Typesetter struct {
	// Declaration returns nil for a name that is not declared.
	Declaration func(name string) ast.Decl
}

// Expr returns an expression for math mode.
func (t Typesetter) Expr(x ast.Expr) string { return t.operand(x, loosest) }

// operand typesets x, in brackets if it holds together less than its place needs.
func (t Typesetter) operand(x ast.Expr, least binding) string {
	text, own := t.typeset(x)
	if own < least {
		return bracketed(text)
	}
	return text
}

func bracketed(text string) string { return `\left(` + text + `\right)` }

func (t Typesetter) each(items []ast.Expr) []string {
	texts := make([]string, len(items))
	for i, x := range items {
		texts[i] = t.Expr(x)
	}
	return texts
}

func (t Typesetter) list(items []ast.Expr) string { return strings.Join(t.each(items), ", ") }

func (t Typesetter) typeset(x ast.Expr) (string, binding) {
	switch x := x.(type) {
	case *ast.Number:
		text := ast.FormatExpr(x)
		if strings.Contains(text, "e") || x.Value < 0 {
			return glyph.Number(text), multiplication
		}
		return glyph.Number(text), tightest
	case *ast.String:
		return `\text{` + glyph.Text(x.Value) + "}", tightest
	case *ast.EnvRef:
		return `\text{` + glyph.Text("$"+x.Name) + "}", tightest
	case *ast.Ref:
		return t.reference(x), tightest
	case *ast.Call:
		open, closing := glyph.Call(x.Name)
		return open + t.list(x.Args) + closing, tightest
	case *ast.Unary:
		if x.Operator == ast.Not {
			return `\lnot ` + t.operand(x.X, tightest), comparison
		}
		return "-" + t.operand(x.X, bigOperator), addition
	case *ast.Binary:
		return t.binary(x)
	case *ast.Sum:
		return strings.Join(t.addends(x), " "), addition
	case *ast.Conditional:
		return `\begin{cases} ` + t.cases(x) + ` \end{cases}`, bigOperator
	case *ast.Iterated:
		return t.iterated(x)
	case *ast.Indexing:
		if product := t.asProduct(x); product != nil {
			return t.typeset(product)
		}
	case *ast.Implication:
		text := t.operand(x.If, disjunction) + ` \implies ` + t.operand(x.Then, disjunction)
		if x.Else != nil {
			text += ` \text{ else } ` + t.operand(x.Else, disjunction)
		}
		return text, implication
	case *ast.Counting:
		return t.counting(x)
	case *ast.Tuple:
		return bracketed(t.list(x.Elements)), tightest
	case *ast.Each:
		return bracketed(t.list(x.Body)) + "_{" + t.Indexing(x.Over) + "}", raised
	case *ast.Piecewise:
		argument := []ast.Expr{x.X}
		if x.Zero != nil {
			argument = append(argument, x.Zero)
		}
		return `\left\langle ` + t.list(x.Breakpoints) + `;\ ` + t.list(x.Slopes) + `\right\rangle ` + bracketed(t.list(argument)), multiplication
	}
	return t.set(x), tightest
}

func (t Typesetter) reference(x *ast.Ref) string {
	if known := map[string]string{"Reals": `\mathbb{R}`, "Integers": `\mathbb{Z}`}[x.Name]; known != "" && x.Subscripts == nil {
		return known
	}
	text := glyph.Name(x.Name, t.each(x.Subscripts)...)
	if x.Suffix != "" {
		text += `\text{.` + glyph.Text(x.Suffix) + "}"
	}
	return text
}

// addends returns the terms of a sum, each but the first after its sign.
func (t Typesetter) addends(x *ast.Sum) []string {
	terms := make([]string, len(x.Addends))
	for i, a := range x.Addends {
		switch {
		case i == 0:
			terms[i] = t.operand(a.X, addition)
		case a.Subtract:
			terms[i] = "- " + t.operand(a.X, bigOperator)
		default:
			terms[i] = "+ " + t.operand(a.X, bigOperator)
		}
	}
	return terms
}

func (t Typesetter) cases(x *ast.Conditional) string {
	text := t.Expr(x.Then) + ` & \text{if } ` + t.Expr(x.Cond) + ` \\ `
	switch otherwise := x.Else.(type) {
	case nil:
		return text + `0 & \text{otherwise}`
	case *ast.Conditional:
		return text + t.cases(otherwise)
	default:
		return text + t.Expr(otherwise) + ` & \text{otherwise}`
	}
}

// infix returns an operator's sign and binding.
func infix(o ast.Operator) (string, binding) {
	signs := []map[ast.Operator]string{
		implication: {ast.Iff: `\iff`, ast.ImpliedBy: `\impliedby`},
		disjunction: {ast.Or: `\lor`},
		conjunction: {ast.And: `\land`},
		comparison: {
			ast.Less: "<", ast.LessEqual: `\le`, ast.Equal: "=", ast.NotEqual: `\ne`, ast.GreaterEqual: `\ge`, ast.Greater: ">",
			ast.In: `\in`, ast.NotIn: `\notin`, ast.Within: `\subseteq`, ast.NotWithin: `\nsubseteq`,
		},
		setOperation: {
			ast.Union: `\cup`, ast.Inter: `\cap`, ast.Difference: `\setminus`, ast.SymDiff: `\mathbin{\triangle}`, ast.Cross: `\times`,
			ast.Concat: `\mathbin{\&}`,
		},
		modulo: {ast.Remainder: `\bmod`, ast.Quotient: `\mathbin{\mathrm{div}}`},
	}
	for own, table := range signs {
		if sign := table[o]; sign != "" {
			return sign, binding(own)
		}
	}
	return o.String(), loosest
}

func (t Typesetter) binary(x *ast.Binary) (string, binding) {
	switch x.Operator {
	case ast.Times:
		return t.times(x)
	case ast.Divide:
		if above, negative := withoutMinus(x.X); negative {
			return `-\frac{` + t.Expr(above) + "}{" + t.Expr(x.Y) + "}", addition
		}
		return `\frac{` + t.Expr(x.X) + "}{" + t.Expr(x.Y) + "}", fraction
	case ast.Power:
		return t.power(x), raised
	case ast.Excess:
		return bracketed(t.operand(x.X, addition)+" - "+t.operand(x.Y, bigOperator)) + "^{+}", raised
	}
	sign, own := infix(x.Operator)
	return t.operand(x.X, leftOf(x, own)) + " " + sign + " " + t.operand(x.Y, rightOf(own)), own
}

// leftOf lets a run of one operator, such as A ∪ B ∪ C, go without brackets.
func leftOf(x *ast.Binary, own binding) binding {
	if inner, chained := x.X.(*ast.Binary); chained && inner.Operator == x.Operator && own != comparison && own != implication {
		return own
	}
	return rightOf(own)
}

func rightOf(own binding) binding {
	if own == modulo {
		return fraction
	}
	return own + 1
}

// withoutMinus takes the sign from the first factor of a product.
func withoutMinus(x ast.Expr) (ast.Expr, bool) {
	switch x := x.(type) {
	case *ast.Unary:
		return x.X, x.Operator == ast.Minus
	case *ast.Binary:
		if x.Operator == ast.Times {
			first, negative := withoutMinus(x.X)
			return &ast.Binary{Operator: ast.Times, X: first, Y: x.Y}, negative
		}
	}
	return x, false
}

func (t Typesetter) times(x *ast.Binary) (string, binding) {
	if magnitude, negative := withoutMinus(x); negative {
		return "-" + t.operand(magnitude, bigOperator), addition
	}
	right, own := t.typeset(x.Y)
	if own < bigOperator {
		right, own = bracketed(right), tightest
	}
	between := ` \, `
	if '0' <= right[0] && right[0] <= '9' || own == fraction { // 2 ½ would be a mixed number
		between = ` \cdot `
	}
	return t.operand(x.X, multiplication) + between + right, min(own, multiplication)
}

func (t Typesetter) power(x *ast.Binary) string {
	exponent := t.Expr(x.Y)
	if ratio, ok := x.Y.(*ast.Binary); ok && ratio.Operator == ast.Divide && exponent[0] != '-' {
		exponent = t.operand(ratio.X, multiplication) + "/" + t.operand(ratio.Y, raised)
	}
	if call, ok := x.X.(*ast.Call); ok {
		n, plain := x.Y.(*ast.Number)
		if stem := strings.TrimSuffix(call.Name, "h"); plain && n.Value > 1 && (stem == "sin" || stem == "cos" || stem == "tan") {
			return `\` + call.Name + "^{" + exponent + "}" + bracketed(t.list(call.Args))
		}
	}
	return t.operand(x.X, tightest) + "^{" + exponent + "}"
}
