package nadir

// This file writes JSON objects, with their members in order.

import (
	"encoding/json"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nadir-opt/nadir/internal/float"
)

// An object is JSON under construction. The library's maps would lose the
// order of the variables, and its numbers cannot be NaN.
type object []byte

func (o *object) key(name string) {
	switch n := len(*o); {
	case n == 0:
		*o = append(*o, '{')
	case (*o)[n-1] != '{':
		*o = append(*o, ", "...)
	}
	o.quoted(name)
	*o = append(*o, ": "...)
}

func (o *object) quoted(text string) {
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		escaped, _ := json.Marshal(text) // a string always can be
		*o = append(*o, escaped...)
		return
	}
	*o = append(append(append(*o, '"'), text...), '"')
}

func (o *object) text(name, value string) {
	o.key(name)
	o.quoted(value)
}

func (o *object) number(name string, value float64) {
	o.key(name)
	o.value(value)
}

func (o *object) value(value float64) {
	switch {
	case !float.Finite(value):
		*o = append(*o, "null"...)
	case value == math.Trunc(value) && math.Abs(value) < 1<<53:
		*o = strconv.AppendInt(*o, int64(value), 10)
	default:
		*o = strconv.AppendFloat(*o, value, 'g', -1, 64)
	}
}

func (o *object) ranges(ranges []Range) {
	o.key("ranges")
	*o = append(*o, '{')
	for _, r := range ranges {
		o.key(r.Name)
		*o = append(*o, '[')
		o.value(r.Down)
		*o = append(*o, ", "...)
		o.value(r.Up)
		*o = append(*o, ']')
	}
	*o = append(*o, '}')
}

func (o *object) numbers(name string, values iter.Seq2[string, float64]) {
	const longestEntry = 32 // but for its name
	o.key(name)
	*o = append(*o, '{')
	for name, value := range values {
		if room := cap(*o) - len(*o); room < len(name)+longestEntry {
			*o = slices.Grow(*o, len(*o)) // append would grow a long text by too little
		}
		o.number(name, value)
	}
	*o = append(*o, '}')
}

// list writes objects, whose members fill writes.
func (o *object) list(name string, length int, fill func(index int)) {
	o.key(name)
	*o = append(*o, '[')
	for k := range length {
		if k > 0 {
			*o = append(*o, ", "...)
		}
		*o = append(*o, '{')
		fill(k)
		*o = append(*o, '}')
	}
	*o = append(*o, ']')
}

func (o *object) truth(name string, value bool) {
	o.key(name)
	*o = strconv.AppendBool(*o, value)
}
