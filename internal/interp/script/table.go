package script

// This file carries out table statements, and compiles the columns that reading and writing share.

import (
	"cmp"
	"errors"
	"iter"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/format/table"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/lang"
)

// A transfer is one reading or writing of a table.
type transfer struct {
	*Session
	decl  *ast.TableDecl
	scope eval.Scope
	spec  table.Spec
}

// tableDeclaration compiles the declaration of a table. MathProg's is a command too.
func (s *Session) tableDeclaration(scope eval.Scope, decl *ast.TableDecl) func() {
	switch {
	case !decl.MathProg:
		return func() { s.declare(decl) }
	case decl.Direction == "IN":
		return func() { s.newTransfer(scope, decl, decl.Name).read() }
	}
	return func() { s.newTransfer(scope, decl, decl.Name).writeRecords() }
}

// tableCommand compiles read table and write table. Without subscripts they take each of an indexed collection.
func (s *Session) tableCommand(scope eval.Scope, stmt *ast.TableStmt) func() {
	subscripts := compileEach(stmt.Table.Subscripts, scope.Value)
	return func() {
		e := s.m.Named(ast.Ident{Pos: stmt.Table.Pos, Name: stmt.Table.Name})
		decl, ok := e.Decl.(*ast.TableDecl)
		if !ok {
			txn.Fail(stmt.Table.Pos, "%s is a %s, not a table", e.Name, e.Kind)
		}
		wanted, found := evaluateEach(subscripts), false
		members, inner := s.m.Scope().Loop(decl.Over)
		for range members.Settled {
			key := members.Key()
			if wanted != nil && !slices.Equal(key, wanted) {
				continue
			}
			found = true
			t := s.newTransfer(inner, decl, strings.ReplaceAll(e.Element(key), "'", ""))
			if stmt.Write {
				t.write(stmt.Pos)
			} else {
				t.read()
				inner.NoteCommand(stmt.Pos)
			}
		}
		if !found && wanted != nil {
			txn.Fail(stmt.Table.Pos, "there is no table %s", e.Element(wanted))
		}
	}
}

func compileEach[T any](list []ast.Expr, compile func(ast.Expr) func() T) (compiled []func() T) {
	for _, x := range list {
		compiled = append(compiled, compile(x))
	}
	return compiled
}

func evaluateEach[T any](compiled []func() T) (values []T) {
	for _, value := range compiled {
		values = append(values, value())
	}
	return values
}

func (s *Session) newTransfer(scope eval.Scope, decl *ast.TableDecl, name string) *transfer {
	spec, err := table.NewSpec(name, evaluateEach(compileEach(decl.Strings, scope.Text)))
	txn.MustAt(decl.Pos, err)
	spec.Unpacked = s.Host.Limits.FileSize
	spec.Warn = func(at ast.Pos, message string) { s.warnOnce(at.Where()+message, at, message) }
	return &transfer{s, decl, scope, spec}
}

// located returns the spec with the path that messages should give.
func (t *transfer) located() table.Spec {
	spec := t.spec
	spec.Path = t.beside(spec.Path, t.decl.Pos)
	return spec
}

// mustBePlaced blames a statement for an error that has no place of its own.
func mustBePlaced(at ast.Pos, err error) {
	if _, placed := errors.AsType[*lang.Error](err); placed {
		txn.Must(err)
	}
	txn.MustAt(at, err)
}

// keyColumns returns the layout of the keys, and a scope in which their dummy indices stand for the cells.
func (t *transfer) keyColumns(scope eval.Scope) (layout table.Layout, _ eval.Scope, cells []set.Value) {
	dummies := make([]string, len(t.decl.Keys))
	for i, key := range t.decl.Keys {
		if dummy, ok := key.X.(*ast.Ref); ok {
			dummies[i] = dummy.Name
		}
		layout.Columns = append(layout.Columns, table.Column{Name: t.scope.Text(key.Name)()})
	}
	layout.Keys = len(dummies)
	scope, cells = scope.Dummies(dummies)
	return layout, scope, cells
}

// A dataColumn is a column of a declaration that is not a group.
type dataColumn struct {
	ast.TableColumn
	scope eval.Scope
	name  func() string
	rows  *eval.Loop // of the group {indexing} (…) that holds it, if any
}

// ways reports whether a column is read, and whether it is written.
func (t *transfer) ways(c ast.TableColumn, hasOwnRows bool) (in, out bool) {
	way := cmp.Or(c.Direction, t.decl.Direction)
	_, isName := c.X.(*ast.Ref)
	return way == "IN" || way != "OUT" && isName && !hasOwnRows, way != "IN"
}

// dataColumns compiles those that are read, or those that are written. The
// sequence yields what prepare made of each, once for each member of the
// indexings around it, whose dummy indices are then bound.
func dataColumns[T any](t *transfer, scope eval.Scope, writing bool, prepare func(dataColumn) T) iter.Seq[T] {
	var compile func(eval.Scope, []ast.TableColumn, *eval.Loop) iter.Seq[T]
	compile = func(scope eval.Scope, columns []ast.TableColumn, rows *eval.Loop) iter.Seq[T] {
		var parts []iter.Seq[T]
		for _, c := range columns {
			if c.Over == nil {
				if in, out := t.ways(c, rows != nil); writing && out || !writing && in {
					parts = append(parts, slices.Values([]T{prepare(dataColumn{c, scope, columnName(scope, c), rows})}))
				}
				continue
			}
			loop, inner := scope.Loop(c.Over)
			own := loop
			if c.Spread {
				own = rows
			}
			if group := compile(inner, c.Group, own); group != nil {
				parts = append(parts, repeated(loop, group))
			}
		}
		return chained(parts)
	}
	if columns := compile(scope, t.decl.Columns, nil); columns != nil {
		return columns
	}
	return slices.Values([]T{})
}

func repeated[T any](loop *eval.Loop, body iter.Seq[T]) iter.Seq[T] {
	return func(yield func(T) bool) {
		for range loop.Bounded {
			for x := range body {
				if !yield(x) {
					return
				}
			}
		}
	}
}

// chained is nil for no parts, so that the indexing around them need not have its data.
func chained[T any](parts []iter.Seq[T]) iter.Seq[T] {
	if parts == nil {
		return nil
	}
	return func(yield func(T) bool) {
		for _, part := range parts {
			for x := range part {
				if !yield(x) {
					return
				}
			}
		}
	}
}

func columnName(scope eval.Scope, c ast.TableColumn) func() string {
	if c.Name != nil {
		return scope.Text(c.Name)
	}
	name := ast.FormatExpr(c.X)
	if ref, ok := c.X.(*ast.Ref); ok {
		name = strings.TrimSuffix(ref.Name+"."+ref.Suffix, ".")
	}
	return func() string { return name }
}

func (s *Session) tableValue(v set.Value, at ast.Pos) table.Value {
	switch {
	case v == set.None:
		return table.Value{Missing: true}
	case v.IsString():
		return table.Value{Literal: lang.Literal{Pos: at, Text: s.m.Strings().Text(v)}}
	}
	return table.Value{Literal: lang.Literal{Pos: at, Number: v.Float(), IsNumber: true}}
}
