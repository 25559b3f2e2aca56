package layout

// This file decides where a space stands between two tokens on a line.

import (
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/lang"
)

func setSpaces(tokens []token) {
	piecewise, formals := 0, false
	for i := 1; i < len(tokens); i++ {
		a, b := &tokens[i-1], &tokens[i]
		if a.First {
			formals = a.text == "func"
		}
		formals = formals && !a.is(")")
		if a.is("<<") {
			piecewise++
		}
		switch {
		case b.is(">>") && piecewise > 0:
			piecewise--
			b.tight = !a.isComment()
		case a.isComment() || b.isComment():
			b.tight = b.is(",", ";")
		case a.Kind == lang.BlockToken || b.Kind == lang.BlockToken:
			b.tight = b.is(";") || a.is("{") && b.is("}")
		case b.Data && i > 1 && tokens[i-2].text == "include": // a file's name would take in a bracket or a colon
			b.tight = b.is(",", ";")
		case b.Data:
			b.tight = tightInData(a, b)
		default:
			b.tight = tightInModel(a, b) || formals && b.is("{")
		}
	}
	for i := range tokens {
		if tokens[i].is("..") {
			tightenRange(tokens, i)
		}
	}
}

func tightInModel(a, b *token) bool {
	switch {
	case b.is(",", ";"):
		return true
	case a.Kind == lang.BareToken || b.Kind == lang.BareToken:
		return false
	case a.Kind == lang.PrefixToken, a.is("(", "[", "{", "<<", "."), b.is(")", "]", "}", ":", "."), isPower(a), isPower(b):
		return true
	}
	return a.Kind == lang.FunctionToken && b.is("(") || a.Kind == lang.NameToken && b.is("[")
}

func isPower(t *token) bool { return t.is("^", "**", "ˆ") }

func tightInData(a, b *token) bool {
	if b.is(";") { // which would look like a part of a lone . + or -
		return a.Kind != lang.BareToken || !slices.Contains([]string{".", "+", "-"}, a.text)
	}
	return a.is("(", "[") || b.is(",", ")", "]") || b.is(":") && !a.is(":=", "=")
}

// tightenRange closes up the arithmetic at both ends of a range, since 1..n - 1 would mislead.
func tightenRange(tokens []token, at int) {
	const furthest = 200                                                                     // tokens, which keeps nested ranges from taking long
	if at == 0 || at+1 == len(tokens) || tokens[at-1].is(",", "(") || tokens[at+1].is(".") { // as in a function's (Reals, ...)
		return
	}
	ends := []*token{&tokens[at-1], &tokens[at+1]}
	if ends[0].isComment() || ends[1].isComment() || strings.HasSuffix(ends[0].text, ".") || strings.HasPrefix(ends[1].text, ".") {
		return
	}
	tokens[at].tight, ends[1].tight = true, true
	for _, step := range []int{-1, 1} {
		for i, depth := at+step, 0; i > 0 && i+1 < len(tokens) && (i-at)*step < furthest; i += step {
			t := &tokens[i]
			if t.is("(", "[") {
				depth += step
			} else if t.is(")", "]") {
				depth -= step
			} else if t.is("+", "-", "*", "/") {
				t.tight, tokens[i+1].tight = !tokens[i-1].isComment(), !tokens[i+1].isComment()
			} else if depth == 0 && !isOperand(t) {
				break
			}
			if depth < 0 {
				break
			}
		}
	}
}

func isOperand(t *token) bool {
	return t.Kind == lang.NameToken || t.Kind == lang.FunctionToken || t.Kind == lang.NumberToken || t.Kind == lang.PrefixToken || isPower(t) || t.is(".")
}

func join(tokens []token) string {
	var text strings.Builder
	for i, t := range tokens {
		if i > 0 && !t.tight {
			text.WriteByte(' ')
		}
		text.WriteString(t.text)
	}
	return text.String()
}
