package script

// This file runs what is typed at a prompt.

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/lang"
)

// Keywords returns the words with which statements start.
func Keywords() []string {
	return strings.Fields(`arc break cd check close commands continue csvdisplay data delete display _display drop end
		exit expand fix for func function if include let load maximize minimize model node objective option options
		param print printf problem purge quit read redeclare reload remove repeat reset restore s.t. set shell show
		solexpand solution solve subj subject suffix table unfix unload update var write xref`)
}

// Enter runs typed input. A declaration replaces one of the same name, data
// replaces data, and a bare expression prints its value.
//
// Enter stops at the first error, and returns the text that is still to be run.
// If the error is [lang.ErrIncomplete], that starts with the unfinished
// statement, and otherwise it follows the faulty one, which has changed nothing.
func (s *Session) Enter(ctx context.Context, input *ast.File) (_ Outcome, rest string, err error) {
	s.ctx, s.mode, s.outermost, s.outcome = ctx, interactive, input, Outcome{}
	r := s.newReader(Source{input, s.typing}, nil)
	for {
		start, wasData := r.parser.Offset(), r.inData
		flow, err := r.enterOne(start)
		if s.typing = r.inData; errors.Is(err, io.EOF) {
			return s.outcome, "", nil
		}
		if placed, ok := errors.AsType[*lang.Error](err); ok && errors.Is(err, lang.ErrIncomplete) {
			if placed.Pos.File == input {
				s.typing = wasData
				return s.outcome, input.Text[start:], err
			}
			err = &lang.Error{Pos: placed.Pos, Message: placed.Message} // typing cannot finish a file
		}
		if err != nil || flow.kind == halt {
			if rest = input.Text[r.parser.Offset():]; r.parser.Offset() == start { // within data
				_, rest, _ = strings.Cut(rest, ";")
			}
			return s.outcome, rest, cmp.Or(err, flow.cause)
		}
	}
}

// InData reports whether [Session.Enter] is in data mode.
func (s *Session) InData() bool { return s.typing }

func (r *reader) enterOne(start int) (flow, error) {
	stmt, err := r.next()
	if err != nil && !r.inData && !errors.Is(err, io.EOF) {
		var x ast.Expr
		if x, err = r.bareExpression(start, err); err == nil {
			err = r.atomically(func() { r.write(r.evaluation(x)) })
		}
	}
	if stmt == nil || err != nil {
		return flow{}, err
	}
	if end, ok := stmt.(*ast.EndStmt); ok && end.Command == "end" { // of a pasted model
		return flow{}, nil
	}
	return r.execute(stmt)
}

// bareExpression reads as an expression what failed as a statement, and
// otherwise returns the more telling of the two errors.
func (r *reader) bareExpression(start int, asStatement error) (ast.Expr, error) {
	text := r.parser.Text()
	word := firstWord(text)
	unfinished := errors.Is(asStatement, lang.ErrIncomplete)
	isCommand := slices.Contains(Keywords(), word) && r.m.Lookup(word) == nil || strings.HasPrefix(text, "s.t.")
	if isCommand && (word != "if" || unfinished) {
		return nil, asStatement
	}
	blanked := strings.Map(func(c rune) rune {
		if c == '\n' {
			return c
		}
		return ' '
	}, r.file.Text[:start])
	x, err := lang.ParseExpr(&ast.File{Name: r.file.Name, LinesBefore: r.file.LinesBefore, Text: blanked + r.file.Text[start:r.parser.Offset()]})
	placed, _ := errors.AsType[*lang.Error](err)
	rival, _ := errors.AsType[*lang.Error](asStatement)
	switch {
	case err == nil:
		return x, nil
	case unfinished || rival == nil || placed == nil:
	case errors.Is(err, lang.ErrIncomplete):
		return nil, &lang.Error{Pos: ast.Pos{File: r.file, Offset: len(r.file.Text)}, Message: placed.Message, Cause: lang.ErrIncomplete}
	case placed.Pos.Offset > rival.Pos.Offset && !strings.Contains(rival.Message, "; "):
		return nil, err
	}
	return nil, asStatement
}

// evaluation returns what a bare expression prints.
func (s *Session) evaluation(x ast.Expr) string {
	scope := s.m.Scope()
	if scope.IsDerivative(x) {
		return scope.Written(x)() + "\n"
	}
	if ref, ok := x.(*ast.Ref); ok {
		if e := s.m.Lookup(ref.Name); e != nil && (e.Kind == state.Func || e.Kind == state.Table) {
			return ast.FormatStmt(e.Decl) + "\n"
		}
	}
	if _, each := x.(*ast.Each); !each {
		if item := scope.Item(x); item.Domain == nil && item.Value != nil {
			return s.m.Strings().Word(item.Value(nil)) + "\n"
		}
	}
	return strings.TrimRight(s.display(scope, []ast.Expr{x})(), "\n") + "\n"
}

func firstWord(text string) string {
	rest := strings.TrimLeftFunc(text, func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) || c == '_' })
	return text[:len(text)-len(rest)]
}
