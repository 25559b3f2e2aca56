package latex

// This file typesets sets, indexings, and what runs over them.

import (
	"math"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

func braced(text string) string { return `\left\{` + text + `\right\}` }

func (t Typesetter) set(x ast.Expr) string {
	switch x := x.(type) {
	case *ast.Range:
		return braced(t.run(x))
	case *ast.Interval:
		text := map[bool]string{false: `\left[`, true: `\left(`}[x.OpenFrom] + t.list([]ast.Expr{x.From, x.To}) +
			map[bool]string{false: `\right]`, true: `\right)`}[x.OpenTo]
		if x.Integer {
			return bracketed(text + ` \cap \mathbb{Z}`)
		}
		return text
	case *ast.Indexing:
		if len(x.Items) == 0 && x.Cond == nil {
			return `\emptyset`
		}
		return braced(t.Indexing(x))
	}
	return ""
}

// run returns 1, …, n.
func (t Typesetter) run(x *ast.Range) string {
	first := t.Expr(x.From)
	if x.By != nil {
		first += ", " + t.Expr(second(x))
	}
	return first + `, \dots, ` + t.Expr(x.To)
}

// second returns the member of a range that follows its first.
func second(x *ast.Range) ast.Expr {
	step, falls := withoutMinus(x.By)
	from, known := x.From.(*ast.Number)
	if by, plain := step.(*ast.Number); known && plain && !falls && from.Value == math.Trunc(from.Value) && (from.Value == 0 || by.Value == math.Trunc(by.Value)) {
		return &ast.Number{Value: from.Value + by.Value} // which rounding cannot spoil
	}
	return &ast.Sum{Addends: []ast.Addend{{X: x.From}, {X: step, Subtract: falls}}}
}

// asProduct returns {A, B} as A cross B, and {A} as A. It is nil for a list of members, and where there is an index or a condition.
func (t Typesetter) asProduct(x *ast.Indexing) (product ast.Expr) {
	for _, item := range x.Items {
		switch {
		case x.Cond != nil || item.Pattern != nil || !t.isSet(item.X):
			return nil
		case product == nil:
			product = item.X
		default:
			product = &ast.Binary{Operator: ast.Cross, X: product, Y: item.X}
		}
	}
	return product
}

func (t Typesetter) isSet(x ast.Expr) bool {
	switch x := x.(type) {
	case *ast.Range, *ast.Interval, *ast.Indexing:
		return true
	case *ast.Binary:
		return slices.Contains([]ast.Operator{ast.Union, ast.Inter, ast.Difference, ast.SymDiff, ast.Cross}, x.Operator)
	case *ast.Iterated:
		return x.Operator == ast.SetOf || x.Operator == ast.Union || x.Operator == ast.Inter
	case *ast.Conditional:
		return t.isSet(x.Then)
	case *ast.Ref:
		if t.Declaration != nil {
			_, declared := t.Declaration(x.Name).(*ast.SetDecl)
			return declared
		}
	}
	return false
}

func (t Typesetter) pattern(names []ast.Expr) string {
	if len(names) == 1 {
		return t.Expr(names[0])
	}
	return "(" + t.list(names) + ")"
}

func (t Typesetter) members(over *ast.Indexing) string {
	items := make([]string, len(over.Items))
	for i, item := range over.Items {
		if items[i] = t.operand(item.X, setOperation); item.Pattern != nil {
			items[i] = t.pattern(item.Pattern) + ` \in ` + items[i]
		}
	}
	return strings.Join(items, `,\ `)
}

// Indexing returns i ∈ I, j ∈ J : condition, without braces.
func (t Typesetter) Indexing(over *ast.Indexing) string {
	switch {
	case over.Cond == nil:
		return t.members(over)
	case over.Items == nil:
		return `\text{if } ` + t.Expr(over.Cond)
	}
	return t.members(over) + " : " + t.Expr(over.Cond)
}

// limits returns what stands below and above a big operator.
func (t Typesetter) limits(over *ast.Indexing, counted bool) string {
	below, above := t.members(over), ""
	if len(over.Items) == 1 && len(over.Items[0].Pattern) == 1 && counted {
		if span, ok := over.Items[0].X.(*ast.Range); ok && span.By == nil {
			below, above = t.Expr(over.Items[0].Pattern[0])+"="+t.Expr(span.From), "^{"+t.Expr(span.To)+"}"
		}
	}
	switch {
	case over.Cond == nil:
	case below == "":
		below = t.Expr(over.Cond)
	default:
		below = `\substack{` + below + ` \\ ` + t.Expr(over.Cond) + "}"
	}
	return "_{" + below + "}" + above
}

func (t Typesetter) iterated(x *ast.Iterated) (string, binding) {
	switch x.Operator {
	case ast.SetOf:
		return braced(t.Expr(x.Body) + " : " + strings.Replace(t.Indexing(x.Over), " : ", `,\ `, 1)), tightest
	case ast.Count:
		return `\#` + braced(strings.Replace(t.Indexing(x.Over), " : ", `,\ `, 1)+" : "+t.Expr(x.Body)), raised
	}
	sign := map[ast.Operator]string{
		ast.Plus: `\sum`, ast.Times: `\prod`, ast.Min: `\min`, ast.Max: `\max`,
		ast.And: `\bigwedge`, ast.Or: `\bigvee`, ast.Union: `\bigcup`, ast.Inter: `\bigcap`,
	}[x.Operator]
	counted := x.Operator != ast.Min && x.Operator != ast.Max
	// A sum over i and j is a sum of sums, whose limits are short.
	if items := x.Over.Items; len(items) > 1 && items[0].Pattern != nil && counted {
		inner := &ast.Iterated{Operator: x.Operator, Over: &ast.Indexing{Items: items[1:], Cond: x.Over.Cond}, Body: x.Body}
		return sign + t.limits(&ast.Indexing{Items: items[:1]}, counted) + " " + t.Expr(inner), bigOperator
	}
	return sign + t.limits(x.Over, counted) + " " + t.operand(x.Body, bigOperator), bigOperator
}

func (t Typesetter) counting(x *ast.Counting) (string, binding) {
	words := map[ast.Operator][2]string{
		ast.AtLeast: {"at least", "of"}, ast.AtMost: {"at most", "of"}, ast.Exactly: {"exactly", "of"}, ast.NumberOf: {"number of", "in"},
	}[x.Operator]
	items := t.list(x.Items)
	if _, indexed := x.Items[0].(*ast.Each); !indexed || len(x.Items) > 1 {
		items = bracketed(items)
	}
	return `\text{` + words[0] + " } " + t.operand(x.X, multiplication) + ` \text{ ` + words[1] + " } " + items, setOperation
}

// Partial returns ∂f/∂x, or ∂²f/∂x∂y and so on.
func (t Typesetter) Partial(of ast.Expr, by ...ast.Expr) string {
	order, below := "", t.each(by)
	if len(by) > 1 {
		order = "^" + t.Expr(&ast.Number{Value: float64(len(by))})
	}
	if len(by) == 2 && below[0] == below[1] {
		below = []string{below[0] + "^2"}
	}
	return `\frac{\partial` + order + " " + t.operand(of, tightest) + `}{\partial ` + strings.Join(below, `\,\partial `) + "}"
}
