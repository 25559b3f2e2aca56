package script

// This file serves hosts that solve one model for many sets of data.

import (
	"context"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// Suppose is [Session.Do] for a use that is undone even if it succeeds. The
// instances that it expands do not depend on the suppositions before it.
func (s *Session) Suppose(ctx context.Context, use func(m *eval.Model)) error {
	s.expander.Repeatable = true
	return s.Do(ctx, func(m *eval.Model) { m.Suppose(func() { use(m) }) })
}

// noteCommand remembers what a command has read, if it may have changed the model.
func (s *Session) noteCommand(scope eval.Scope, stmt ast.Stmt) {
	var starts []*eval.Entity
	if s.changes(stmt, &starts) {
		scope.NoteCommand(stmt.Position())
	} else if starts != nil {
		scope.NoteCommand(stmt.Position(), starts...)
	}
}

// changes reports whether a statement may do more than declare, report, and give values to variables, which it adds to starts.
func (s *Session) changes(stmt ast.Stmt, starts *[]*eval.Entity) bool {
	within := func(body []ast.Stmt) bool {
		return slices.ContainsFunc(body, func(inner ast.Stmt) bool { return s.changes(inner, starts) })
	}
	switch stmt := stmt.(type) {
	case *ast.TableDecl:
		return stmt.MathProg && stmt.Direction == "IN"
	case ast.Decl, *ast.OutputStmt, *ast.CheckStmt:
		return false
	case *ast.LetStmt:
		e := s.m.Lookup(stmt.Target.Name)
		if e == nil || e.Kind != state.Variable || !slices.Contains([]string{"", "val", "init"}, stmt.Target.Suffix) {
			return true
		}
		*starts = append(*starts, e)
		return false
	case *ast.ForStmt:
		return within(stmt.Body)
	case *ast.BlockStmt:
		return within(stmt.Body)
	case *ast.IfStmt:
		return within(stmt.Then) || within(stmt.Else)
	}
	return true
}
