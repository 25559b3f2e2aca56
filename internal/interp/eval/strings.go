package eval

// This file compiles the functions of strings and of the time.

import (
	"errors"
	"math"
	"regexp"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/cformat"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

func (m *Model) intern(text string, at ast.Pos) set.Value {
	if len(text) > m.Limits.StringLength {
		txn.Fail(at, "this string is longer than %d bytes, the limit on a string's length", m.Limits.StringLength)
	}
	return m.Strings().Intern(text)
}

func (s Scope) stringFunction(x *ast.Call) (_ code, ok bool) {
	m := s.m
	text := func(f func() string) (code, bool) {
		return code{value: func() set.Value { return m.intern(f(), x.Pos) }}, true
	}
	measure := func(f func(string) float64) (code, bool) {
		argument := s.Text(arguments(x, 1, 1)[0])
		return code{number: func() float64 { return f(argument()) }}, true
	}
	switch x.Name {
	case "length":
		return measure(func(t string) float64 { return float64(utf8.RuneCountInString(t)) })
	case "ichar":
		return measure(func(t string) float64 { r, size := utf8.DecodeRuneInString(t); return float64(int(r) * min(size, 1)) })
	case "num":
		return measure(func(t string) float64 { return m.parseNumber(m.Strings().Intern(t), x.Pos) })
	case "num0":
		leading := regexp.MustCompile(`^\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
		return measure(func(t string) float64 { number, _ := set.ParseNumber(leading.FindString(t)); return number })
	case "char":
		number := s.Number(arguments(x, 1, 1)[0])
		return text(func() string { return string(rune(number())) })
	case "alias":
		return literal(m.Strings().Intern(s.wholeEntity(arguments(x, 1, 1)[0]).Decl.Declared().Alias)), true
	case "substr":
		return text(s.substring(x))
	case "sprintf":
		return text(s.Printf(x.Pos, arguments(x, 1, -1), nil))
	case "match":
		subject, pattern := s.Text(arguments(x, 2, 2)[0]), s.pattern(x.Args[1])
		return code{number: func() float64 {
			t := subject()
			if found := pattern().FindStringIndex(t); found != nil {
				return float64(utf8.RuneCountInString(t[:found[0]]) + 1)
			}
			return 0
		}}, true
	case "sub", "gsub":
		return text(s.substitution(x))
	}
	return code{}, false
}

// Printf compiles a format and its arguments. If short is not nil, it is told
// of too few values, and the text ends where they do, as in MathProg.
func (s Scope) Printf(at ast.Pos, items []ast.Expr, short func(error)) func() string {
	if len(items) == 0 {
		txn.Fail(at, "printf needs a format")
	}
	values, m := Spread(s, items, Scope.Value), s.m
	return func() string {
		all := evaluateAll(values)
		if len(all) == 0 {
			return ""
		}
		text, err := cformat.Sprintf(m.Strings(), m.Strings().Text(all[0]), all[1:])
		if short != nil && errors.Is(err, cformat.ErrTooFew) {
			short(err)
		} else {
			txn.MustAt(items[0].Position(), err)
		}
		return text
	}
}

func (s Scope) substring(x *ast.Call) func() string {
	whole, start := s.Text(arguments(x, 2, 3)[0]), s.Number(x.Args[1])
	length := func() float64 { return infinity }
	if len(x.Args) == 3 {
		length = s.Number(x.Args[2])
	}
	return func() string {
		runes, from := []rune(whole()), math.Floor(start())-1
		from, to := max(from, 0), min(from+length(), float64(len(runes)))
		if !(from < to) {
			return ""
		}
		return string(runes[int(from):int(to)])
	}
}

func (s Scope) pattern(x ast.Expr) func() *regexp.Regexp {
	source := s.Text(x)
	var last *regexp.Regexp
	return func() *regexp.Regexp {
		if text := source(); last == nil || last.String() != text {
			compiled, err := regexp.Compile(text)
			txn.MustAt(x.Position(), err)
			last = compiled
		}
		return last
	}
}

func (s Scope) substitution(x *ast.Call) func() string {
	subject, pattern, replacement := s.Text(arguments(x, 3, 3)[0]), s.pattern(x.Args[1]), s.Text(x.Args[2])
	// AMPL writes & for the match and \1 for a group, where Go writes ${0} and ${1}.
	pairs := []string{`\&`, "&", `\\`, `\`, "&", "${0}", "$", "$$"}
	for _, digit := range "0123456789" {
		pairs = append(pairs, `\`+string(digit), "${"+string(digit)+"}")
	}
	toTemplate, most := strings.NewReplacer(pairs...), 1
	if x.Name == "gsub" {
		most = -1
	}
	return func() string {
		text, re, template := subject(), pattern(), toTemplate.Replace(replacement())
		var result []byte
		done := 0
		for _, found := range re.FindAllStringSubmatchIndex(text, most) {
			result, done = re.ExpandString(append(result, text[done:found[0]]...), template, text, found), found[1]
			if len(result) > s.m.Limits.StringLength {
				break
			}
		}
		return string(result) + text[done:]
	}
}

func (s Scope) timeFunction(x *ast.Call) (_ code, ok bool) {
	m := s.m
	now := func() float64 { return float64(time.Now().Unix()) }
	switch x.Name {
	case "time", "gmtime":
		arguments(x, 0, 0)
		return code{number: now}, true
	case "ctime":
		if len(arguments(x, 0, 1)) == 1 {
			now = s.Number(x.Args[0])
		}
		return code{value: func() set.Value { return m.Strings().Intern(time.Unix(int64(now()), 0).Format(time.ANSIC)) }}, true
	case "str2time":
		text, layout := s.Text(arguments(x, 2, 2)[0]), s.Text(x.Args[1])
		return code{number: func() float64 {
			t, err := cformat.ParseTime(text(), layout())
			txn.MustAt(x.Pos, err)
			return float64(t.Unix())
		}}, true
	case "time2str":
		seconds, layout := s.Number(arguments(x, 2, 2)[0]), s.Text(x.Args[1])
		return code{value: func() set.Value {
			text, err := cformat.FormatTime(time.Unix(int64(math.Round(seconds())), 0).UTC(), layout())
			txn.MustAt(x.Pos, err)
			return m.Strings().Intern(text)
		}}, true
	}
	return code{}, false
}
