package script

// This file works out what display shows.

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// A series is one item of a display, worked out. Its values, or its sets, are by
// position in its domain, and are [set.None] or nil where there is no data.
type series struct {
	label   string
	at      ast.Pos
	domain  *set.Set
	values  []set.Value
	sets    []*set.Set
	isSet   bool
	formula string
}

func (r *series) add(item eval.Item, key []set.Value) {
	if r.isSet {
		r.sets = append(r.sets, item.Members(key))
	} else {
		r.values = append(r.values, item.Value(key))
	}
}

// gather compiles the items of a display.
func (s *Session) gather(scope eval.Scope, items []ast.Expr) func() []*series {
	parts := make([]func() []*series, len(items))
	for i, x := range items {
		if each, ok := x.(*ast.Each); ok {
			parts[i] = s.gatherEach(scope, each)
		} else {
			parts[i] = s.gatherOne(scope, x)
		}
	}
	return func() (all []*series) {
		for _, part := range parts {
			all = append(all, part()...)
		}
		return all
	}
}

func (s *Session) gatherOne(scope eval.Scope, x ast.Expr) func() []*series {
	label := s.label(scope, x)
	if scope.IsDerivative(x) {
		formula := scope.Written(x)
		return func() []*series { return []*series{{label: label(), domain: set.Unit(), formula: formula()}} }
	}
	item := scope.Item(x)
	return func() []*series {
		r := &series{label: label(), at: x.Position(), domain: set.Unit(), isSet: item.Members != nil}
		if item.Domain != nil {
			r.domain = item.Domain()
		}
		for _, key := range r.domain.All {
			s.m.Tick(r.at)
			r.add(item, key)
		}
		return []*series{r}
	}
}

// gatherEach compiles {indexing} (a, b), where an item may be indexed again.
func (s *Session) gatherEach(scope eval.Scope, each *ast.Each) func() []*series {
	loop, inner := scope.Loop(each.Over)
	body, labels := s.gather(inner, each.Body), leaves(each.Body)
	return func() []*series {
		all := make([]*series, len(labels))
		for range loop.Kept {
			outer := loop.Key()
			for i, part := range body() {
				if all[i] == nil {
					all[i] = &series{label: ast.FormatExpr(labels[i]), at: part.at, isSet: part.isSet, domain: set.New(len(outer) + part.domain.Dim())}
					all[i].domain.Order = loop.Order()
				}
				if part.formula != "" {
					part.values = []set.Value{s.m.Strings().Intern(part.formula)}
				}
				for _, key := range part.domain.All {
					all[i].domain.Append(slices.Concat(outer, key))
				}
				all[i].values, all[i].sets = append(all[i].values, part.values...), append(all[i].sets, part.sets...)
			}
		}
		for i := range all {
			if all[i] == nil {
				all[i] = &series{label: ast.FormatExpr(labels[i]), domain: set.New(1)}
			}
		}
		return all
	}
}

func leaves(items []ast.Expr) (found []ast.Expr) {
	for _, x := range items {
		if each, ok := x.(*ast.Each); ok {
			found = append(found, leaves(each.Body)...)
		} else {
			found = append(found, x)
		}
	}
	return found
}

// label compiles the name under which x is shown: an element has its subscripts worked out.
func (s *Session) label(scope eval.Scope, x ast.Expr) func() string {
	ref, ok := x.(*ast.Ref)
	if !ok || ref.Subscripts == nil {
		text := ast.FormatExpr(x)
		return func() string { return text }
	}
	key := scope.Key(ref.Subscripts)
	return func() string {
		return strings.TrimSuffix(s.m.Strings().Subscripted(ref.Name, key())+"."+ref.Suffix, ".")
	}
}

func (s *Session) display(scope eval.Scope, items []ast.Expr) func() string {
	gather := s.gather(scope, items)
	return func() string {
		l := s.newLayout()
		for all := gather(); len(all) > 0; {
			first, count := all[0], 1
			for count < len(all) && !first.isSet && !all[count].isSet && all[count].domain.Dim() == first.domain.Dim() {
				count++
			}
			l.group(all[:count])
			all = all[count:]
		}
		return l.String()
	}
}

// joined returns the subscripts at which any of some series has a value, in the order to show them.
func (s *Session) joined(group []*series) (keys [][]set.Value) {
	domain := group[0].domain
	for _, r := range group[1:] {
		if r.domain == domain {
			continue
		}
		for _, key := range r.domain.All {
			if s.m.Tick(r.at); !domain.Contains(key) {
				if domain == group[0].domain {
					domain = domain.Listed()
					domain.Order = set.Unordered
				}
				domain.Add(key)
			}
		}
	}
	for _, position := range domain.Sorted(s.m.Strings()) {
		s.m.Tick(group[0].at)
		key := domain.Member(position)
		if slices.ContainsFunc(group, func(r *series) bool { return r.valueAt(key) != set.None }) {
			keys = append(keys, key)
		}
	}
	return keys
}

func (r *series) valueAt(key []set.Value) set.Value {
	if position := r.domain.Find(key); position >= 0 && position < len(r.values) {
		return r.values[position]
	}
	return set.None
}

// displayRecords compiles _display and csvdisplay, which write for programs to read.
func (s *Session) displayRecords(scope eval.Scope, items []ast.Expr, headed bool) func() string {
	gather, texts := s.gather(scope, items), s.m.Strings()
	return func() string {
		group := gather()
		if len(group) == 0 {
			return ""
		}
		var header []string
		keys, columns := s.recordKeys(group)
		dim := group[0].domain.Dim()
		if len(keys) > 0 {
			dim = len(keys[0])
		}
		for i := range dim {
			header = append(header, fmt.Sprint("index", i+1))
		}
		for _, r := range columns {
			header = append(header, r.label)
		}
		if !headed {
			header = []string{fmt.Sprintf("_display %d %d %d", dim, len(columns), len(keys))}
		}
		records := [][]string{header}
		for _, key := range keys {
			values := slices.Clip(key)
			for _, r := range columns {
				values = append(values, r.valueAt(key))
			}
			records = append(records, record(texts, values))
		}
		var out strings.Builder
		txn.Must(csv.NewWriter(&out).WriteAll(records))
		return out.String()
	}
}

// recordKeys returns the members of a lone set, or the subscripts of some values.
func (s *Session) recordKeys(group []*series) (keys [][]set.Value, columns []*series) {
	if first := group[0]; len(group) == 1 && first.isSet && first.domain.Dim() == 0 {
		for _, member := range first.sets[0].All {
			keys = append(keys, slices.Clone(member))
		}
		return keys, nil
	}
	for _, r := range group {
		if r.isSet || r.domain.Dim() != group[0].domain.Dim() {
			txn.Fail(r.at, "expected one set, or values with the same number of subscripts")
		}
	}
	return s.joined(group), group
}

// record keeps a string that a spreadsheet would take for a formula as text.
func record(texts *set.Strings, values []set.Value) []string {
	fields := make([]string, len(values))
	for i, v := range values {
		if v == set.None {
			continue
		}
		if fields[i] = texts.Text(v); v.IsString() && strings.IndexAny(fields[i], "=+-@\t\r") == 0 {
			fields[i] = "'" + fields[i]
		}
	}
	return fields
}
