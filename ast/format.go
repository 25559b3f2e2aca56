package ast

// This file prints expressions of the syntax tree, with the fewest brackets that are safe.

import (
	"math"
	"strings"

	"github.com/nadir-opt/nadir/ast/internal/notation"
)

// FormatExpr returns source text that parses to x.
func FormatExpr(x Expr) string {
	var w sourceWriter
	w.item(x, notation.Loosest)
	return w.String()
}

func (o Operator) binding() notation.Binding {
	switch o {
	case Iff:
		return notation.Iff
	case ImpliedBy:
		return notation.Implies
	case Or:
		return notation.Or
	case And:
		return notation.And
	case Union, Difference, SymDiff:
		return notation.Union
	case Inter:
		return notation.Inter
	case Cross:
		return notation.Cross
	case Concat:
		return notation.Concat
	case Excess:
		return notation.Sum
	case Times, Divide, Quotient, Remainder:
		return notation.Product
	case Power:
		return notation.Power
	}
	return notation.Comparison
}

// iterated returns o's spelling before an indexing, and the bindings of the whole and of its body.
func (o Operator) iterated() (word string, whole, body notation.Binding) {
	switch o {
	case Plus:
		return "sum", notation.Iterated, notation.Iterated
	case Times:
		return "prod", notation.Iterated, notation.Iterated
	case And:
		return "forall", notation.Or, notation.And
	case Or:
		return "exists", notation.Or, notation.And
	case Union, Inter:
		return o.String(), o.binding(), o.binding() + 1
	case Count:
		return o.String(), notation.Iterated, notation.Tightest
	case SetOf:
		return o.String(), notation.Range, notation.Concat
	}
	return o.String(), notation.Iterated, notation.Iterated
}

func bindingOf(x Expr) notation.Binding {
	switch x := x.(type) {
	case *Number:
		if math.Signbit(x.Value) {
			return notation.Sign
		}
	case *Unary:
		if x.Operator == Not {
			return notation.Not
		}
		return notation.Sign
	case *Binary:
		return x.Operator.binding()
	case *Sum:
		return notation.Sum
	case *Iterated:
		_, whole, _ := x.Operator.iterated()
		return whole
	case *Implication:
		return notation.Implies
	case *Counting:
		if x.Operator != NumberOf {
			return notation.Not
		}
	case *Range:
		return notation.Range
	case *Piecewise:
		return notation.Sign
	case *Conditional, *Each:
		return notation.Loosest
	}
	return notation.Tightest
}

type sourceWriter struct {
	strings.Builder
	indent int
}

func (w *sourceWriter) put(parts ...string) {
	for _, part := range parts {
		w.WriteString(part)
	}
}

func (w *sourceWriter) putIf(wanted bool, text string) {
	if wanted {
		w.put(text)
	}
}

// expr writes x, in brackets if it binds less tightly than least.
func (w *sourceWriter) expr(x Expr, least notation.Binding) {
	bracketed := bindingOf(x) < max(least, notation.Iff)
	w.putIf(bracketed, "(")
	w.bare(x)
	w.putIf(bracketed, ")")
}

// last is expr where no operator follows, so that a conditional may run to its end.
func (w *sourceWriter) last(x Expr, least notation.Binding) {
	if _, ok := x.(*Conditional); ok {
		w.bare(x)
	} else {
		w.expr(x, least)
	}
}

// phrase writes before and x, if there is an x.
func (w *sourceWriter) phrase(before string, x Expr, least notation.Binding) {
	if x != nil {
		w.put(before)
		w.last(x, least)
	}
}

func (w *sourceWriter) item(x Expr, least notation.Binding) {
	each, ok := x.(*Each)
	if !ok {
		w.last(x, least)
		return
	}
	w.indexing(each.Over)
	if w.put(" "); len(each.Body) == 1 {
		w.item(each.Body[0], max(least, notation.Cross)) // {I} union {J} … would be a union of I and J
	} else {
		w.list("(", each.Body, notation.Loosest, ")")
	}
}

func (w *sourceWriter) list(before string, items []Expr, least notation.Binding, after string) {
	w.put(before)
	for i, x := range items {
		w.putIf(i > 0, ", ")
		w.item(x, least)
	}
	w.put(after)
}

func (w *sourceWriter) quoted(text string) {
	w.put(`"`, strings.ReplaceAll(strings.ReplaceAll(text, `"`, `""`), "\n", "\\\n"), `"`)
}

func (w *sourceWriter) bare(x Expr) {
	switch x := x.(type) {
	case *Number:
		w.put(notation.Number(x.Value))
	case *String:
		w.quoted(x.Value)
	case *Ref:
		if w.put(x.Name); x.Subscripts != nil {
			w.list("[", x.Subscripts, notation.Loosest, "]")
		}
		w.putIf(x.Suffix != "", "."+x.Suffix)
	case *EnvRef:
		w.put("$", x.Name)
	case *Call:
		w.list(x.Name+"(", x.Args, notation.Loosest, ")")
	case *Unary:
		w.put(x.Operator.String())
		w.putIf(x.Operator == Not, " ")
		w.expr(x.X, bindingOf(x))
	case *Binary:
		w.binary(x)
	case *Sum:
		for i, addend := range x.Addends {
			w.putIf(addend.Subtract, " - ")
			w.putIf(i > 0 && !addend.Subtract, " + ")
			least := notation.Iterated
			if _, ok := addend.X.(*Indexing); ok {
				least = notation.Tightest + 1 // in a list, {I} - x is an Each
			}
			w.expr(addend.X, least)
		}
	case *Conditional:
		w.phrase("if ", x.Cond, notation.Loosest)
		w.put(" then ")
		w.expr(x.Then, notation.Union)
		w.phrase(" else ", x.Else, notation.Union)
	case *Iterated:
		word, _, body := x.Operator.iterated()
		w.put(word, " ")
		w.indexing(x.Over)
		w.put(" ")
		w.expr(x.Body, body)
	case *Implication:
		w.expr(x.If, notation.Or)
		w.put(" ==> ")
		if w.expr(x.Then, notation.Or); x.Else != nil {
			w.put(" else ")
			w.expr(x.Else, notation.Or)
		}
	case *Counting:
		w.counting(x)
	case *Tuple:
		w.list("(", x.Elements, notation.Loosest, ")")
	case *Range:
		w.expr(x.From, notation.Concat)
		w.put("..")
		if w.expr(x.To, notation.Concat); x.By != nil {
			w.put(" by ")
			w.expr(x.By, notation.Concat)
		}
	case *Interval:
		w.list(either(x.Integer, "integer ", "interval ")+either(x.OpenFrom, "(", "["), []Expr{x.From, x.To}, notation.Concat, either(x.OpenTo, ")", "]"))
	case *Indexing:
		w.indexing(x)
	case *Each:
		w.item(x, notation.Loosest)
	case *Piecewise:
		w.list("<<", x.Breakpoints, notation.Concat, "; ")
		if w.list("", x.Slopes, notation.Concat, ">> "); x.Zero != nil {
			w.list("(", []Expr{x.X, x.Zero}, notation.Loosest, ")")
		} else {
			w.expr(x.X, notation.Sign)
		}
	}
}

func (w *sourceWriter) counting(x *Counting) {
	each, indexed := x.Items[0].(*Each)
	indexed = indexed && len(x.Items) == 1 && len(each.Body) == 1 && x.Operator != NumberOf
	_, number := x.X.(*Number)
	_, name := x.X.(*Ref)
	least := notation.Tightest
	if !number && (!name || !indexed && x.Operator != NumberOf) {
		least++ // or a list would follow it as the arguments of a call
	}
	w.put(x.Operator.String(), " ")
	if w.expr(x.X, least); indexed {
		w.put(" ")
		w.indexing(each.Over)
		w.list(" (", each.Body, notation.Loosest, ")")
	} else {
		w.list(either(x.Operator == NumberOf, " in (", " ("), x.Items, notation.Loosest, ")")
	}
}

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

func (w *sourceWriter) binary(x *Binary) {
	own := x.Operator.binding()
	left, right := own, own+1
	switch own {
	case notation.Power:
		if left, right = notation.Tightest, notation.Sign; bindingOf(x.Y) == notation.Power {
			right = notation.Tightest // few readers know which way a^b^c groups
		}
	case notation.Comparison, notation.Implies:
		left = right
	}
	w.expr(x.X, left)
	if x.Operator == Power || x.Operator == Times || x.Operator == Divide {
		w.put(x.Operator.String())
	} else {
		w.put(" ", x.Operator.String(), " ")
	}
	w.expr(x.Y, right)
}

func (w *sourceWriter) indexing(x *Indexing) {
	w.put("{")
	for i, item := range x.Items {
		w.putIf(i > 0, ", ")
		if len(item.Pattern) == 1 {
			w.expr(item.Pattern[0], notation.Union)
			w.put(" in ")
		} else if item.Pattern != nil {
			w.list("(", item.Pattern, notation.Loosest, ") in ")
		}
		w.expr(item.X, notation.Union)
	}
	w.phrase(either(x.Items == nil, "if ", ": "), x.Cond, notation.Loosest)
	w.put("}")
}
