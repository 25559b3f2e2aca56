package binding

// This file finds elements by names such as demand[north], as the heading of a column has them.

import (
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"sync"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/set"
)

// An Element names one value of a model, and serves any copy of that.
type Element struct {
	Name       string
	Subscripts []ast.Expr // numbers and strings
}

// subscript is quoted, or else runs to the next comma.
var subscript = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*('(?:[^']|'')*'|"(?:[^"]|"")*"|[^,'"\s][^,]*?)\s*(,|$)`)
})

// ParseElement reads a name and its subscripts. A string needs quotes only if it holds a comma, or looks like a number.
func ParseElement(text string) (Element, error) {
	name, rest, more := strings.Cut(strings.TrimSpace(text), "[")
	element := Element{Name: strings.TrimSpace(name)}
	rest, closed := strings.CutSuffix(rest, "]")
	for more {
		match := subscript().FindStringSubmatch(rest)
		if match == nil || !closed {
			return element, fmt.Errorf("cannot read the subscripts of %s; write them as in cost['New York',2]", text)
		}
		element.Subscripts = append(element.Subscripts, literal(match[1]))
		rest, more = rest[len(match[0]):], match[2] != ""
	}
	return element, nil
}

func literal(word string) ast.Expr {
	if quote := word[:1]; quote == "'" || quote == `"` {
		return &ast.String{Value: strings.ReplaceAll(word[1:len(word)-1], quote+quote, quote)}
	}
	if x, ok := set.ParseNumber(word); ok {
		return &ast.Number{Value: x}
	}
	return &ast.String{Value: word}
}

// In returns the entity and the key of the element in one model.
func (el Element) In(m *eval.Model) (*eval.Entity, []set.Value) {
	e, key := m.Named(ast.Ident{Name: el.Name}), make([]set.Value, len(el.Subscripts))
	for i, x := range el.Subscripts {
		if number, ok := x.(*ast.Number); ok {
			key[i] = set.Number(number.Value)
		} else {
			key[i] = m.Strings().Intern(x.(*ast.String).Value)
		}
	}
	return e, key
}

// Impose gives the element of a param a number, a string or a bool.
func (el Element) Impose(m *eval.Model, value any) {
	e, key := el.In(m)
	e.Impose(key, binder{m, "set " + el.Name}.scalar(reflect.ValueOf(value)))
}
