package script

// This file finds the faults of a statement without carrying it out, for an editor.

import (
	"context"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
)

// A Rehearsal is a place in a script, at which declarations are made and commands
// only compiled. Nothing is read, written or solved.
type Rehearsal struct {
	s  *Session
	at *block // nil at the top level
}

// Rehearse returns the top level.
func (s *Session) Rehearse() Rehearsal { return Rehearsal{s: s} }

// Try rehearses one statement, but not those that it holds. It returns the place of those.
func (r Rehearsal) Try(ctx context.Context, stmt ast.Stmt) (inner Rehearsal, err error) {
	s, at := r.s, r.place()
	inner = r
	err = s.Do(ctx, func(*eval.Model) {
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

// Open returns a library, or the file that a run of outermost would find for a name.
func (s *Session) Open(name string, at ast.Pos, outermost *ast.File) (*ast.File, error) {
	s.outermost = outermost
	return s.openSource(name, at)
}

// Spec returns the method that a solve command names.
func (r Rehearsal) Spec(ctx context.Context, written *ast.MethodSpec) (spec *Spec, err error) {
	err = r.s.Do(ctx, func(*eval.Model) { spec = r.s.spec(r.place().scope, written) })
	return spec, err
}

func (r Rehearsal) place() *block {
	if r.at == nil {
		return &block{scope: r.s.m.Scope()}
	}
	return r.at
}

// onlyDeclares reports whether running a statement changes names, options or the folder, and works nothing out.
func onlyDeclares(stmt ast.Stmt) bool {
	switch stmt := stmt.(type) {
	case *ast.TableDecl:
		return !stmt.MathProg
	case *ast.SelectStmt: // which starts a problem, if there is none of that name
		return stmt.Command == "problem" && stmt.Target != nil && stmt.Target.Subscripts == nil
	case *ast.OptionStmt:
		return !slices.ContainsFunc(stmt.Settings, func(s ast.Setting) bool { return !isLiteral(s.Value) })
	case *ast.FileStmt:
		return stmt.Command == "cd" && isLiteral(stmt.File)
	case ast.Decl, *ast.RedeclareStmt, *ast.ResetStmt:
		return true
	}
	return false
}

func isLiteral(x ast.Expr) bool {
	_, is := x.(*ast.String)
	return is
}
