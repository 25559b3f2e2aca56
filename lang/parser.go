// Package lang reads the language: AMPL, MathProg's dialect of it, and Nadir's
// additions. A [Parser] yields one statement at a time, since running a
// statement decides how the next is read, and streams data to a [DataSink].
package lang

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"reflect"
	"strings"

	"github.com/alecthomas/participle/v2"

	"github.com/nadir-opt/nadir/ast"
)

// Options adjust a [Parser]. The zero value is ready for use.
type Options struct {
	// MaxNesting limits the depth of expressions and of commands. The default is 10,000.
	MaxNesting int
	// MaxIncludes limits the depth of the files that Include opens. The default is 100.
	MaxIncludes int
	// Include opens a file that is named in a data section, or in the middle of a
	// statement. Between model statements, include is an [ast.LoadStmt] instead.
	Include func(name string, at ast.Pos) (*ast.File, error)
	// Unterminated, if set, lets a file end without its last semicolon, or its data
	// in an open comment, and is told of that.
	Unterminated func(at ast.Pos, message string)
	// Recover, if set, is told of each faulty statement in braces, which is then left
	// out. A faulty statement also ends where a line seems to start another.
	Recover func(err error)
}

const (
	defaultMaxNesting  = 10_000
	defaultMaxIncludes = 100
)

// A Parser reads the statements of one file.
type Parser struct {
	scanner
	options     Options
	resume      int       // where the next statement is looked for
	outer       []ast.Pos // where to go on when each included file ends
	start       ast.Pos   // of the outermost statement
	missing     string    // marks an entry that a data statement leaves out
	grammars    map[reflect.Type]*grammar
	hookOptions []participle.Option
	phrase      phrase
	recovered   int           // statements in braces
	marks       map[int]Token // by offset, for [Tokens]
	exprState
}

// NewParser returns a parser at the start of file. It stops soon after ctx is done.
func NewParser(ctx context.Context, file *ast.File, options Options) *Parser {
	options.MaxNesting = cmp.Or(options.MaxNesting, defaultMaxNesting)
	options.MaxIncludes = cmp.Or(options.MaxIncludes, defaultMaxIncludes)
	return &Parser{scanner: scanner{ctx: ctx, file: file}, options: options, missing: "."}
}

// Next returns the next declaration or command, or io.EOF. After an error it
// goes on from the end of the faulty statement.
func (p *Parser) Next() (ast.Stmt, error) {
	var stmt ast.Stmt
	err := p.try(func() {
		p.seek(p.resume)
		for p.accept(";") || p.leaveIncluded() {
			p.seek(p.tok.start)
		}
		if p.start = p.pos(); p.tok.kind != endToken {
			stmt = p.statement()
		}
	})
	if err != nil {
		_ = p.try(func() { p.skipStatement(p.start, false) }) // only a done context stops it, and the next call says so
	}
	p.resume = p.lastEnd
	if err == nil && stmt == nil {
		err = io.EOF
	}
	return stmt, err
}

// Text returns the source text of the statement that was read last.
func (p *Parser) Text() string {
	if p.start.File == nil {
		return ""
	}
	end := len(p.start.File.Text)
	for _, at := range append(p.outer, ast.Pos{File: p.file, Offset: p.resume}) {
		if at.File == p.start.File {
			end = max(at.Offset, p.start.Offset)
		}
	}
	return p.start.File.Text[p.start.Offset:end]
}

// Offset returns how much of the parser's own file has been read.
func (p *Parser) Offset() int {
	if len(p.outer) > 0 {
		return p.outer[0].Offset
	}
	return p.resume
}

// ParseExpr parses a file that holds one expression, and perhaps a semicolon.
func ParseExpr(file *ast.File) (ast.Expr, error) {
	return parseAlone(file, "the expression", func(p *Parser) ast.Expr { return p.expr(anyLevel) })
}

// ParseMethod parses a file that holds what may follow "solve using".
func ParseMethod(file *ast.File) (*ast.MethodSpec, error) {
	return parseAlone(file, "the method", func(p *Parser) *ast.MethodSpec { return match[methodSpec](p).build(p) })
}

func parseAlone[T any](file *ast.File, what string, parse func(*Parser) T) (result T, err error) {
	p := NewParser(context.Background(), file, Options{})
	err = p.try(func() {
		p.next()
		parsed := parse(p)
		if p.accept(";"); p.tok.kind != endToken {
			p.expected("the end of " + what)
		}
		result = parsed
	})
	return result, err
}

// try runs parse, and returns the error with which it failed.
func (p *Parser) try(parse func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			f, ok := r.(failure)
			if !ok {
				panic(r)
			}
			err, p.exprState = f.err, exprState{}
		}
	}()
	parse()
	return nil
}

func (p *Parser) fail(at ast.Pos, format string, args ...any) {
	panic(failure{Errorf(at, format, args...)})
}

func (p *Parser) expect(symbol, where string) {
	if !p.accept(symbol) {
		p.expected(fmt.Sprintf("'%s' %s", symbol, where))
	}
}

// endsUnterminated reports whether the end of the file serves as a semicolon.
func (p *Parser) endsUnterminated() bool {
	if p.tok.kind != endToken || p.options.Unterminated == nil {
		return false
	}
	p.options.Unterminated(ast.Pos{File: p.file, Offset: p.lastEnd}, "the file ends without ';'; is all of it here?")
	return true
}

func (p *Parser) expected(what string) { panic(failure{p.mismatch(what)}) }

// mismatch says that the current token is not what was wanted.
func (p *Parser) mismatch(wanted string) *Error {
	const longest = 40 // characters of a token that are worth repeating
	switch p.tok.kind {
	case endToken:
		at := ast.Pos{File: p.file, Offset: p.lastEnd}
		return &Error{Pos: at, Message: "expected " + wanted + ", found the end of the input", Cause: ErrIncomplete}
	case badToken:
		err := &Error{Pos: p.pos(), Message: p.tok.complaint()}
		if p.tok.text[0] == '/' {
			err.Cause = ErrIncomplete
		}
		return err
	case stringToken:
		return &Error{Pos: p.pos(), Message: fmt.Sprintf("expected %s, found the string %.*q", wanted, longest, unquote(p.tok.text))}
	}
	return &Error{Pos: p.pos(), Message: fmt.Sprintf("expected %s, found '%.*s'%s", wanted, longest, p.file.Text[p.tok.start:p.offset], p.foreignSpelling())}
}

// foreignSpelling gives advice where the current token is part of another language's symbol.
func (p *Parser) foreignSpelling() string {
	if strings.HasPrefix(p.file.Text[p.tok.start:], "//") {
		return "; a comment starts with #"
	}
	return map[string]string{"=>": "; write >=", "=<": "; write <="}[p.file.Text[max(p.tok.start-1, 0):p.offset]]
}

// include opens the file whose name follows the current token, and moves past the name.
func (p *Parser) include() *ast.File {
	at := p.pos()
	p.next()
	var name string
	switch {
	case p.tok.kind == stringToken:
		name = p.quoted().Value
	case p.tok.kind == endToken || p.wordAhead() == "":
		p.expected("a file's name after 'include'")
	default:
		name = p.bareWord()
	}
	if p.options.Include == nil {
		p.fail(at, "cannot include %s: no files can be read here", name)
	}
	if len(p.outer) >= p.options.MaxIncludes {
		p.fail(at, "files are included more than %d deep; does %s include itself?", p.options.MaxIncludes, name)
	}
	file, err := p.options.Include(name, at)
	p.check(at, err)
	return file
}

// enter reads file before the rest of the current one.
func (p *Parser) enter(file *ast.File) {
	p.outer = append(p.outer, ast.Pos{File: p.file, Offset: p.lastEnd})
	p.scanner = scanner{ctx: p.ctx, file: file}
}

// leave goes back to the including file, where no token has yet been read.
func (p *Parser) leave() {
	back := p.outer[len(p.outer)-1]
	p.outer = p.outer[:len(p.outer)-1]
	p.scanner = scanner{ctx: p.ctx, file: back.File, offset: back.Offset, tok: token{start: back.Offset}}
}

// leaveIncluded leaves an included file if, between statements, it is at its end.
func (p *Parser) leaveIncluded() bool {
	if len(p.outer) == 0 || p.tok.kind != endToken && p.tok.text != "end" {
		return false
	}
	p.leave()
	return true
}
