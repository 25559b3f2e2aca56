package assist

// This file goes through the files of a run as the interpreter would, but makes only the
// declarations and reads only the data. It goes on after each fault.

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/lang"
)

const (
	// After mostProblems a survey looks only at the syntax, and after twice as many it stops.
	mostProblems = 200
	// mostLoaded bounds the bytes of the files that are loaded, of which each counts for at least leastLoaded.
	mostLoaded, leastLoaded = 64 << 20, 16 << 10
)

// A survey is what one reading of a plan has found.
type survey struct {
	ctx     context.Context
	budget  *budget
	shelf   *shelf
	plan    plan
	session *script.Session
	index

	subject     *ast.File // whose problems are kept
	problems    []Problem
	failures    int               // in any file
	undefined   map[string]string // the message for each name that has been found so
	missesNames bool              // the subject uses some that are not declared

	whole, reached bool // the survey goes on after the subject; that has been read
	reading        []*ast.File
	loadAt         ast.Pos // in the subject, the load that is under way
	loaded         int     // bytes

	// These say where the survey knows less than a run would.
	partial  bool        // declarations may have gone unseen
	unsure   bool        // a declaration, data or a reset may or may not have been run
	embedded bool        // the model calls a function of its host
	spent    bool        // the budget has run out
	unseen   string      // which file could not be followed
	unparsed ast.Pos     // a statement whose names have not all been seen
	json     []*ast.File // data, in which names are not looked for
}

func (s *shelf) survey(ctx context.Context, p plan, subject *ast.File, whole bool) *survey {
	v := &survey{ctx: ctx, budget: newBudget(ctx, readingTime), shelf: s, plan: p, index: newIndex(), subject: subject, whole: whole, partial: p.partial}
	v.session, v.undefined = s.newSession(v.warn), map[string]string{}
	for _, file := range p.files {
		v.readFile(file, isData(file), place{Rehearsal: v.session.Rehearse()})
	}
	v.missesNames = v.missesNames || p.partial
	return v
}

// A place is where a statement stands.
type place struct {
	script.Rehearsal
	names  *scope
	nested bool // in a loop or a branch
	blind  bool // the indexing of a loop around it is faulty
	extent Span // of the outermost statement in its file
}

func (v *survey) readFile(file *ast.File, inData bool, at place) {
	v.reading = append(v.reading, file)
	defer func() {
		v.reading, v.reached = v.reading[:len(v.reading)-1], v.reached || file == v.subject
	}()
	parser := lang.NewParser(v.ctx, file, lang.Options{Include: v.include, Unterminated: v.warn, Recover: v.reportUnparsed})
	for v.ctx.Err() == nil && (v.whole || !v.reached) && v.failures < 2*mostProblems {
		if inData && v.readData(parser, file, at) {
			continue
		}
		stmt, err := parser.Next()
		if _, ends := stmt.(*ast.EndStmt); ends || errors.Is(err, io.EOF) {
			return
		}
		at.extent = extentOf(parser)
		if err != nil {
			v.reportUnparsed(err)
			v.salvage(file, at.extent, inData)
			continue
		}
		load, loads := stmt.(*ast.LoadStmt)
		if inData = loads && load.File == nil && load.Command == "data"; !loads || load.File != nil {
			v.statement(stmt, at)
		}
	}
}

func extentOf(parser *lang.Parser) Span {
	return Span{max(parser.Offset()-len(parser.Text()), 0), parser.Offset()}
}

func (v *survey) statements(body []ast.Stmt, at place) {
	at.nested = true
	for _, stmt := range body {
		v.statement(stmt, at)
	}
}

func (v *survey) statement(stmt ast.Stmt, at place) {
	_, declares := stmt.(ast.Decl)
	_, resets := stmt.(*ast.ResetStmt)
	v.unsure = v.unsure || at.nested && (declares || resets)
	found := v.resolve(stmt, at)
	inner, ok := v.try(stmt, at, found)
	switch stmt := stmt.(type) {
	case *ast.ForStmt:
		at.Rehearsal, at.names, at.blind = inner, found.names, !ok
		v.statements(stmt.Body, at)
	case *ast.RepeatStmt:
		at.Rehearsal, at.blind = inner, !ok
		v.statements(stmt.Body, at)
		for _, condition := range []ast.Expr{stmt.Before, stmt.After} {
			if condition != nil {
				v.statement(&ast.IfStmt{Pos: stmt.Pos, Cond: condition}, at)
			}
		}
	case *ast.IfStmt:
		v.statements(slices.Concat(stmt.Then, stmt.Else), at)
	case *ast.BlockStmt:
		v.statements(stmt.Body, at)
	case *ast.LoadStmt:
		v.load(stmt, at)
	case *ast.SolveStmt:
		v.checkMethod(stmt.Using, at)
	case *ast.ResetStmt:
		v.forget(stmt, at.nested)
	}
}

// load follows model, data, include and commands.
func (v *survey) load(stmt *ast.LoadStmt, at place) {
	name, literal := stmt.File.(*ast.String)
	data := stmt.Command == "data"
	var file *ast.File
	if literal {
		var err error
		if file, err = v.include(name.Value, name.Pos); err != nil {
			v.report(err)
		}
	}
	switch {
	case file == nil:
		v.partial, v.unsure, v.unseen = v.partial || !data, true, "the file that is named at "+stmt.Where()+" is not known"
	case endingOf(file.Name) == ".json":
		v.json = append(v.json, file)
	case slices.Contains(v.reading, file):
		if !at.nested {
			v.report(lang.Errorf(name.Pos, "%s is already being read, so this would never end", name.Value))
		}
	default:
		if stmt.File.Position().File == v.subject {
			v.loadAt = name.Pos
			defer func() { v.loadAt = ast.Pos{} }()
		}
		v.readFile(file, data, at)
	}
}

func (v *survey) include(name string, at ast.Pos) (*ast.File, error) {
	if v.loaded > mostLoaded {
		return nil, ErrSkipped
	}
	v.loaded += leastLoaded
	file, err := v.session.Open(name, at, v.reading[0])
	if err != nil {
		return nil, err
	}
	v.loaded += len(file.Text)
	if isLibrary(file) && v.shelf.texts[file.Name] == nil {
		v.shelf.put(file.Name, file.Text)
	}
	if kept := v.shelf.open(file.Name); kept != nil { // whose offsets are those of an editor
		return kept, nil
	}
	return file, nil
}
