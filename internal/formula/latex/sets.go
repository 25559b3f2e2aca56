package latex

// This file typesets sets, indexings, and what runs over them.

import (
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

func braced(text string) string { return `\left\{` + text + `\right\}` }

func set(x ast.Expr) string {
	switch x := x.(type) {
	case *ast.Range:
		return braced(run(x))
	case *ast.Interval:
		text := map[bool]string{false: `\left[`, true: `\left(`}[x.OpenFrom] + list([]ast.Expr{x.From, x.To}) +
			map[bool]string{false: `\right]`, true: `\right)`}[x.OpenTo]
		if x.Integer {
			return bracketed(text + ` \cap \mathbb{Z}`)
		}
		return text
	case *ast.Indexing:
		if len(x.Items) == 0 && x.Cond == nil {
			return `\emptyset`
		}
		return braced(Indexing(x))
	}
	return ""
}

// run returns 1, …, n.
func run(x *ast.Range) string {
	first := Expr(x.From)
	if x.By != nil {
		first += ", " + Expr(&ast.Sum{Addends: []ast.Addend{{X: x.From}, {X: x.By}}})
	}
	return first + `, \dots, ` + Expr(x.To)
}

func pattern(names []ast.Expr) string {
	if len(names) == 1 {
		return Expr(names[0])
	}
	return "(" + list(names) + ")"
}

func members(over *ast.Indexing) string {
	items := make([]string, len(over.Items))
	for i, item := range over.Items {
		if items[i] = operand(item.X, setOperation); item.Pattern != nil {
			items[i] = pattern(item.Pattern) + ` \in ` + items[i]
		}
	}
	return strings.Join(items, `,\ `)
}

// Indexing returns i ∈ I, j ∈ J : condition, without braces.
func Indexing(over *ast.Indexing) string {
	switch {
	case over.Cond == nil:
		return members(over)
	case over.Items == nil:
		return `\text{if } ` + Expr(over.Cond)
	}
	return members(over) + " : " + Expr(over.Cond)
}

// limits returns what stands below and above a big operator.
func limits(over *ast.Indexing, counted bool) string {
	below, above := members(over), ""
	if len(over.Items) == 1 && len(over.Items[0].Pattern) == 1 && counted {
		if span, ok := over.Items[0].X.(*ast.Range); ok && span.By == nil {
			below, above = Expr(over.Items[0].Pattern[0])+"="+Expr(span.From), "^{"+Expr(span.To)+"}"
		}
	}
	switch {
	case over.Cond == nil:
	case below == "":
		below = Expr(over.Cond)
	default:
		below = `\substack{` + below + ` \\ ` + Expr(over.Cond) + "}"
	}
	return "_{" + below + "}" + above
}

func iterated(x *ast.Iterated) (string, binding) {
	switch x.Operator {
	case ast.SetOf:
		return braced(Expr(x.Body) + " : " + strings.Replace(Indexing(x.Over), " : ", `,\ `, 1)), tightest
	case ast.Count:
		return `\#` + braced(strings.Replace(Indexing(x.Over), " : ", `,\ `, 1)+" : "+Expr(x.Body)), raised
	}
	sign := map[ast.Operator]string{
		ast.Plus: `\sum`, ast.Times: `\prod`, ast.Min: `\min`, ast.Max: `\max`,
		ast.And: `\bigwedge`, ast.Or: `\bigvee`, ast.Union: `\bigcup`, ast.Inter: `\bigcap`,
	}[x.Operator]
	counted := x.Operator != ast.Min && x.Operator != ast.Max
	// A sum over i and j is a sum of sums, whose limits are short.
	if items := x.Over.Items; len(items) > 1 && items[0].Pattern != nil && counted {
		inner := &ast.Iterated{Operator: x.Operator, Over: &ast.Indexing{Items: items[1:], Cond: x.Over.Cond}, Body: x.Body}
		return sign + limits(&ast.Indexing{Items: items[:1]}, counted) + " " + Expr(inner), bigOperator
	}
	return sign + limits(x.Over, counted) + " " + operand(x.Body, bigOperator), bigOperator
}

func counting(x *ast.Counting) (string, binding) {
	words := map[ast.Operator][2]string{
		ast.AtLeast: {"at least", "of"}, ast.AtMost: {"at most", "of"}, ast.Exactly: {"exactly", "of"}, ast.NumberOf: {"number of", "in"},
	}[x.Operator]
	items := list(x.Items)
	if _, indexed := x.Items[0].(*ast.Each); !indexed || len(x.Items) > 1 {
		items = bracketed(items)
	}
	return `\text{` + words[0] + " } " + operand(x.X, multiplication) + ` \text{ ` + words[1] + " } " + items, setOperation
}

// Partial returns ∂f/∂x, or ∂²f/∂x∂y and so on.
func Partial(of ast.Expr, by ...ast.Expr) string {
	order, below := "", each(by)
	if len(by) > 1 {
		order = "^" + Expr(&ast.Number{Value: float64(len(by))})
	}
	if len(by) == 2 && below[0] == below[1] {
		below = []string{below[0] + "^2"}
	}
	return `\frac{\partial` + order + " " + operand(of, tightest) + `}{\partial ` + strings.Join(below, `\,\partial `) + "}"
}
