package script

// This file serves hosts that solve one model for many sets of data.

import (
	"context"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
)

// Suppose is [Session.Do] for a use that is undone even if it succeeds. The
// instances that it expands do not depend on the suppositions before it.
func (s *Session) Suppose(ctx context.Context, use func(m *eval.Model)) error {
	s.expander.Repeatable = true
	return s.Do(ctx, func(m *eval.Model) { m.Suppose(func() { use(m) }) })
}

// noteCommand remembers what a command has read, if it may have changed the model.
func noteCommand(scope eval.Scope, stmt ast.Stmt) {
	switch stmt := stmt.(type) {
	case *ast.LetStmt:
		scope.NoteCommand(stmt.Pos, stmt.Target.Name)
	case ast.Decl, *ast.OutputStmt, *ast.SolveStmt:
	default:
		if !onlyReports(stmt) {
			scope.NoteCommand(stmt.Position(), "")
		}
	}
}
