// Package glyph spells names, numbers, text and functions in LaTeX, using only
// what both amsmath and KaTeX know. Users' characters never act as markup.
package glyph

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// These two list the same letters in the same order.
const (
	greekNames = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega " +
		"Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
	greekLetters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
)

// greek returns the command for a Greek letter, or "".
func greek(r rune) string {
	if at := slices.Index([]rune(greekLetters), r); at >= 0 {
		return `\` + strings.Fields(greekNames)[at]
	}
	return ""
}

// Math returns characters for math mode.
func Math(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '\\':
			b.WriteString(`\backslash `)
		case r == '^':
			b.WriteString(`\hat{}`)
		case r == '~':
			b.WriteString(`\sim `)
		case strings.ContainsRune("_{}%&#$ ", r):
			b.WriteString(`\` + string(r))
		case r == '\'' || unicode.IsControl(r):
		case greek(r) != "":
			b.WriteString(greek(r) + " ")
		case r > unicode.MaxASCII:
			b.WriteString(`\text{` + string(r) + "}")
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Text returns characters for text mode.
func Text(s string) string {
	words := map[rune]string{
		'\\': `\textbackslash{}`, '^': `\textasciicircum{}`, '~': `\textasciitilde{}`,
		'<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	}
	var b strings.Builder
	for _, r := range s {
		switch {
		case words[r] != "":
			b.WriteString(words[r])
		case strings.ContainsRune("_{}%&#$", r):
			b.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			b.WriteByte(' ')
		case greek(r) != "":
			b.WriteString("$" + greek(r) + "$")
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

func isLetter(word string) bool {
	return utf8.RuneCountInString(word) == 1 || slices.Contains(strings.Fields(greekNames), word)
}

func word(w string) string {
	switch {
	case utf8.RuneCountInString(w) == 1 || strings.Trim(w, "0123456789") == "":
		return Math(w)
	case isLetter(w):
		return `\` + w
	}
	return `\mathit{` + Math(w) + "}"
}

// Name turns theta into its letter, and the ends of x1, x_1, x_max and x[1,2] into
// subscripts. Any further subscripts, which are LaTeX already, join them.
func Name(name string, subscripts ...string) string {
	stem, listed, indexed := strings.Cut(strings.TrimSuffix(name, "]"), "[")
	if indexed {
		subscripts = slices.Insert(subscripts, 0, Math(listed))
	}
	parts := strings.Split(stem, "_")
	letters := strings.TrimRight(stem, "0123456789")
	switch {
	case len(parts) > 1 && isLetter(parts[0]) && !slices.Contains(parts, ""):
		for i, part := range parts[1:] {
			subscripts = slices.Insert(subscripts, i, word(part))
		}
		stem = parts[0]
	case letters != stem && strings.Trim(letters, "_") != "":
		stem, subscripts = strings.TrimSuffix(letters, "_"), slices.Insert(subscripts, 0, stem[len(letters):])
	}
	if len(subscripts) == 0 {
		return word(stem)
	}
	return word(stem) + "_{" + strings.Join(subscripts, ",") + "}"
}

// Number takes a number as the language writes it.
func Number(text string) string {
	if sign, infinite := strings.CutSuffix(text, "Infinity"); infinite {
		return sign + `\infty`
	}
	mantissa, exponent, scientific := strings.Cut(text, "e")
	if !scientific {
		return text
	}
	power := "10^{" + strings.Replace(strings.TrimLeft(exponent, "+0"), "-0", "-", 1) + "}"
	if mantissa == "1" {
		return power
	}
	return mantissa + ` \cdot ` + power
}

// Call returns what stands before and after a function's arguments.
func Call(name string) (open, closing string) {
	switch name {
	case "sqrt":
		return `\sqrt{`, "}"
	case "abs", "card":
		return `\left|`, `\right|`
	case "floor", "ceil":
		return `\left\l` + name + " ", `\right\r` + name + " "
	case "log10":
		name = `\log_{10}`
	case "asin", "acos", "atan":
		name = `\arc` + name[1:]
	case "exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "min", "max":
		name = `\` + name
	default:
		name = `\operatorname{` + Math(name) + "}"
	}
	return name + `\left(`, `\right)`
}
