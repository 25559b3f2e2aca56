package script

// This file finds the faults of a statement without carrying it out, for an editor.

import (
	"context"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
)

// A Rehearsal is a place in a script, at which declarations are made and commands
// only compiled. Nothing is read, written or solved.
type Rehearsal struct {
	s  *Session
	at *block // nil at the top level
}

// Rehearse returns the top level. With replace, a declaration may take the place of another.
func (s *Session) Rehearse() Rehearsal { return Rehearsal{s: s} }

// Try rehearses one statement, but not those that it holds. It returns the place of those.
func (r Rehearsal) Try(ctx context.Context, stmt ast.Stmt) (inner Rehearsal, err error) {
	s, at := r.s, r.at
	inner = r
	err = s.Do(ctx, func(m *eval.Model) {
		if at == nil {
			at = &block{scope: m.Scope()}
		}
		switch stmt := stmt.(type) {
		case *ast.ForStmt:
			_, scope := at.scope.Loop(stmt.Over)
			inner.at = &block{scope, stmt.Label, at}
		case *ast.RepeatStmt:
			inner.at = &block{at.scope, stmt.Label, at}
		default:
			if run := s.compile(at, stmt); onlyDeclares(stmt) {
				run()
			}
		}
	})
	return inner, err
}

// onlyDeclares reports whether running a statement changes what names mean, and works nothing out.
func onlyDeclares(stmt ast.Stmt) bool {
	switch stmt := stmt.(type) {
	case *ast.TableDecl:
		return !stmt.MathProg
	case *ast.SelectStmt: // which starts a problem, if there is none of that name
		return stmt.Command == "problem" && stmt.Target != nil && stmt.Target.Subscripts == nil
	case ast.Decl, *ast.RedeclareStmt, *ast.ResetStmt:
		return true
	}
	return false
}
