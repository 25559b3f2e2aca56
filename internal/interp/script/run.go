package script

// This file reads a source statement by statement, in model mode or data mode.

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/lang"
)

// A Source is a file to run. With Data it starts in data mode.
type Source struct {
	File *ast.File
	Data bool
}

// An Outcome says how a run ended.
type Outcome struct {
	// Solves counts the solves that were carried out.
	Solves int
	// Reached is set if [Session.Load] stopped at a solve, and Spec is then its method, if it has one.
	Reached bool
	Spec    *Spec
	// Quit is set by quit and exit, and Code by the latter.
	Quit bool
	Code int
}

type mode uint8

const (
	runAll mode = iota
	stopAtSolve
	interactive
)

// Run runs sources in order, as far as the first error. A model and the data
// files after it should come in one call: MathProg's commands wait for them.
//
// If ctx ends, the error has its cause. The result of a solve that was under way is kept.
func (s *Session) Run(ctx context.Context, sources ...Source) (Outcome, error) {
	return s.run(ctx, runAll, sources)
}

// Load is Run as far as the first solve, whose problem it leaves current.
func (s *Session) Load(ctx context.Context, sources ...Source) (Outcome, error) {
	return s.run(ctx, stopAtSolve, sources)
}

func (s *Session) run(ctx context.Context, mode mode, sources []Source) (Outcome, error) {
	s.ctx, s.mode, s.outcome = ctx, mode, Outcome{}
	var waiting waitingRoom
	for i, source := range sources {
		r := s.newReader(source, nil)
		r.waiting, s.outermost = &waiting, source.File
		if !source.Data {
			waiting = waitingRoom{}
		}
		r.dataFollows = i+1 < len(sources) && sources[i+1].Data
		r.dataIsLast = r.dataFollows && !slices.ContainsFunc(sources[i+1:], func(next Source) bool { return !next.Data })
		if flow, err := r.readAll(); err != nil || flow.kind == halt {
			if err == nil && s.outcome.Quit && r.dataFollows {
				s.warnOnce("late data", ast.Pos{File: sources[i+1].File}, "the run has ended before this data is read")
			}
			return s.outcome, cmp.Or(err, flow.cause)
		}
	}
	return s.outcome, s.warnOfLateData()
}

// warnOfLateData tells of data that the run's last solve came too early to use.
func (s *Session) warnOfLateData() error {
	if s.outcome.Solves == 0 {
		return nil
	}
	return s.Do(context.Background(), func(m *eval.Model) {
		if e := m.LateData(); e != nil {
			s.warnOnce("late data", cmp.Or(e.Source, e.Pos()), "the data for "+e.Name+" comes after the last solve, which did not use it")
		}
	})
}

// A reader runs the statements of one file.
type reader struct {
	*Session
	file   *ast.File
	parser *lang.Parser
	inData bool
	loop   *block // the innermost around the statement that names this file

	waiting     *waitingRoom
	dataFollows bool // in the next source
	dataIsLast  bool // and no other source does
}

func (s *Session) newReader(source Source, loop *block) *reader {
	limits := s.Host.Limits
	options := lang.Options{MaxNesting: limits.Nesting, MaxIncludes: limits.Includes, Include: s.openSource}
	if s.mode != interactive || s.depth > 0 { // more may be typed
		options.Unterminated = func(at ast.Pos, message string) { s.warnOnce("end of "+at.File.Name, at, message) }
	}
	return &reader{
		Session: s, file: source.File, parser: lang.NewParser(s.ctx, source.File, options),
		inData: source.Data, loop: loop, waiting: &waitingRoom{},
	}
}

// readAll runs the file to its end, or until a statement leaves it.
func (r *reader) readAll() (flow, error) {
	if r.inData && isJSON(r.file) {
		if err := r.readJSON(r.file); err != nil || r.dataFollows {
			return flow{}, err
		}
		return r.release()
	}
	for {
		stmt, err := r.next()
		if end, ok := stmt.(*ast.EndStmt); errors.Is(err, io.EOF) || ok && end.Command == "end" {
			if r.dataFollows {
				return flow{}, nil
			}
			return r.release()
		}
		if err != nil {
			return flow{}, err
		}
		if stmt == nil {
			continue
		}
		if flow, err := r.admit(stmt); err != nil || flow.kind != onward {
			return flow, err
		}
	}
}

// next returns the next statement, or nil if that was one of data or a change of mode.
func (r *reader) next() (ast.Stmt, error) {
	wasData := r.inData
	if r.inData {
		err := r.atomically(func() {
			read, err := r.parser.NextData(r.m.Data(r.mode == interactive))
			txn.Must(err)
			r.inData = read
		})
		if r.inData || err != nil {
			r.waiting.closed = true
			return nil, err
		}
	}
	stmt, err := r.parser.Next()
	r.inData = wasData && errors.Is(err, io.EOF) // more may be typed
	if load, ok := stmt.(*ast.LoadStmt); ok && load.File == nil {
		r.inData = load.Command == "data"
		return nil, nil
	}
	return stmt, err
}

// execute runs one statement of the file.
func (r *reader) execute(stmt ast.Stmt) (result flow, err error) {
	err = r.atomically(func() {
		r.m.Poll(stmt.Position())
		switch stmt.(type) {
		case *ast.VarDecl, *ast.ConstraintDecl: // which come by the million, and need no scope
			r.declare(stmt.(ast.Decl))
			return
		}
		at := r.loop
		if at == nil {
			at = &block{scope: r.m.Scope()}
		}
		result = r.compile(at, stmt)()
		r.noteCommand(at.scope, stmt)
	})
	if result.kind == leaveFile {
		result = flow{}
		r.parser = lang.NewParser(r.ctx, &ast.File{}, lang.Options{})
	}
	return result, err
}

// load compiles model, data, include and commands.
func (s *Session) load(at *block, stmt *ast.LoadStmt) command {
	if stmt.File == nil {
		txn.Fail(stmt.Pos, "'%s;' cannot stand inside another command; name a file", stmt.Command)
	}
	name := at.scope.Text(stmt.File)
	return func() flow {
		if limit := s.Host.Limits.Includes; s.depth >= limit {
			txn.Fail(stmt.Pos, "files are included more than %d deep; does %s include itself?", limit, name())
		}
		file, err := s.openSource(name(), stmt.File.Position())
		txn.Must(err)
		loop := at
		if at.outer == nil {
			loop = nil
		}
		s.depth++
		flow, err := s.newReader(Source{file, stmt.Command == "data"}, loop).readAll()
		s.depth--
		txn.Must(err)
		return flow
	}
}
