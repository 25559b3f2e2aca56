package lang

// This file picks a statement's production by its first word, and reads the
// commands that hold other statements.

import (
	"maps"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

// statementWords are those that a misspelt first word is compared with.
const statementWords = `set param var arc minimize maximize subject s.t. node func function problem suffix table check
	model data include commands solve let fix unfix drop restore objective display print printf expand show xref
	read write close remove option reset update delete purge redeclare for repeat if break continue end quit exit`

func (p *Parser) statement() ast.Stmt {
	p.markFirst(false)
	// The words that models repeat by the million come first, and need no look-ahead.
	switch p.tok.text {
	case "var", "arc":
		return finish[varDecl](p)
	case "subject", "subj", "s.t.", "node":
		return finish[constraintDecl](p)
	case "param":
		return finish[paramDecl](p)
	case "set":
		return finish[setDecl](p)
	case "let":
		return finish[letStmt](p)
	case "minimize", "maximize":
		return finish[objectiveDecl](p)
	case "check":
		return finish[checkStmt](p)
	case "printf":
		return finish[printfStmt](p)
	case "display", "print":
		return finish[outputStmt](p)
	case "{":
		return &ast.BlockStmt{Pos: p.pos(), Body: p.body()}
	}
	if p.tok.kind != nameToken {
		p.expected("a statement")
	}
	second := p.peek()
	if second.text == ";" {
		if stmt := p.loneWord(); stmt != nil {
			return stmt
		}
	}
	// A constraint needs no "subject to", and may be named like a command.
	if second.text != ":" {
		if stmt := p.command(second); stmt != nil {
			return stmt
		}
	}
	if second.text != ":" && second.text != "{" && second.kind != stringToken {
		p.unknownStatement(second)
	}
	return finish[constraintDecl](p)
}

// loneWord reads "solve;", "data;" or "model;", or returns nil. Nearly every
// model has them, and building a production costs more than parsing a small model.
func (p *Parser) loneWord() (stmt ast.Stmt) {
	switch p.tok.text {
	case "solve":
		stmt = &ast.SolveStmt{Pos: p.pos()}
	case "data", "model":
		stmt = &ast.LoadStmt{Pos: p.pos(), Command: p.tok.text}
	default:
		return nil
	}
	p.next()
	p.next()
	return stmt
}

// command reads a statement that starts with a word of the language, or returns nil.
func (p *Parser) command(second token) ast.Stmt {
	switch p.tok.text {
	case "for":
		return p.forStmt()
	case "repeat":
		return p.repeatStmt()
	case "if":
		return p.ifStmt()
	case "fix", "unfix":
		return finish[fixStmt](p)
	case "drop", "restore":
		return finish[dropStmt](p)
	case "expand", "solexpand", "show", "xref", "_display", "csvdisplay":
		return finish[outputStmt](p)
	case "read", "write":
		if second.text == "table" {
			return finish[tableStmt](p)
		} else if p.tok.text == "read" {
			return finish[readStmt](p)
		}
	}
	if second.text == "{" {
		return nil
	}
	switch p.tok.text {
	case "model", "data", "commands":
		return finish[loadStmt](p)
	case "include":
		return p.includeStmt()
	case "solve":
		return finish[solveStmt](p)
	case "func":
		if second.kind == nameToken {
			return finish[funcDecl](p)
		}
	case "function":
		return finish[functionDecl](p)
	case "problem":
		return finish[problemStmt](p)
	case "suffix":
		return finish[suffixDecl](p)
	case "table":
		return finish[tableDecl](p)
	case "objective":
		return finish[objectiveStmt](p)
	case "close", "remove", "write", "solution", "shell", "cd", "load", "unload", "reload":
		return finish[fileStmt](p)
	case "option", "options":
		return finish[optionStmt](p)
	case "reset", "update", "delete", "purge":
		return finish[resetStmt](p)
	case "redeclare":
		return p.redeclareStmt()
	case "break", "continue":
		return finish[breakStmt](p)
	case "quit", "exit":
		return finish[exitStmt](p)
	case "end":
		end := &ast.EndStmt{Pos: p.pos(), Command: p.name("")}
		if p.tok.kind != endToken {
			p.expect(";", "after 'end'")
		}
		return end
	case "environ", "call":
		p.fail(p.pos(), "the %s command is not supported", p.tok.text)
	}
	return nil
}

func (p *Parser) unknownStatement(second token) {
	word, at := p.tok.text, p.pos()
	hint := Suggest(word, slices.Values(strings.Fields(statementWords)))
	switch {
	case word == "else":
		p.fail(at, "this 'else' follows no 'if'")
	case second.text == ":=" || second.text == "=":
		hint = "; to assign, write 'let " + word + " := …'"
	case word == "min" || word == "max":
		hint = "; did you mean " + word + "imize?"
	case word == "st" || word == "s" && second.text == ".":
		hint = "; did you mean s.t.?"
	case second.kind == endToken && hint == "":
		p.next()
		p.expected("':' after the constraint's name")
	}
	p.fail(at, "no statement starts with '%s'%s", word, hint)
}

// finish reads a statement of the production G, and its semicolon. The last in braces needs none.
func finish[G any, P interface {
	*G
	build(*Parser) ast.Stmt
}](p *Parser) ast.Stmt {
	keyword := p.tok.text
	stmt := P(match[G](p)).build(p)
	_, loads := stmt.(*ast.LoadStmt)
	switch {
	case p.accept(";"), p.tok.text == "}" && p.depth > 0:
	case loads && p.startsLine(): // as after include
	case p.depth > 0 || !p.endsUnterminated():
		p.missingSemicolon(keyword, stmt)
	}
	return stmt
}

func (p *Parser) missingSemicolon(keyword string, stmt ast.Stmt) {
	p.refuseMisplaced()
	what := "the " + keyword + " command"
	if decl, ok := stmt.(ast.Decl); ok {
		what = "the declaration of " + decl.Declared().Name
	}
	err := p.mismatch("';' after " + what)
	startsLine := p.startsLine()
	switch hint := Suggest(p.tok.text, maps.Keys(p.phrase.grammar.keywords)); {
	case p.tok.kind == badToken || p.tok.kind == endToken:
	case startsLine && slices.Contains(strings.Fields(statementWords), p.tok.text):
		err.Pos.Offset = p.lastEnd
	case p.tok.kind == nameToken && hint != "":
		err.Message += hint
	case looksLikeData(stmt, p.tok):
		err.Message += "; if this is data, put 'data;' before it"
	case !startsLine && (p.tok.kind == nameToken || p.tok.text == "(") && isDigit(p.file.Text[p.lastEnd-1]) && p.lastEnd == p.tok.start:
		err.Message += "; a product needs its '*'"
	}
	panic(failure{err})
}

func looksLikeData(stmt ast.Stmt, next token) bool {
	switch decl := stmt.(type) {
	case *ast.SetDecl:
		return decl.Over == nil && decl.Value != nil && startsExpr(next)
	case *ast.ParamDecl:
		return decl.Over == nil && (next.text == ":" || decl.Value != nil && next.kind == numberToken)
	}
	return false
}

// includeStmt is apart from the grammar because its semicolon may be left out.
func (p *Parser) includeStmt() ast.Stmt {
	at := p.pos()
	if p.next(); p.tok.kind == endToken || p.wordAhead() == "" {
		p.expected("a file's name after 'include'")
	}
	stmt := &ast.LoadStmt{Pos: at, Command: "include", File: p.fileName()}
	p.accept(";")
	return stmt
}

func (p *Parser) redeclareStmt() ast.Stmt {
	defer p.ascend(p.descend())
	at := p.pos()
	p.next()
	stmt := p.statement()
	decl, ok := stmt.(ast.Decl)
	if !ok {
		p.fail(stmt.Position(), "expected a declaration after 'redeclare'")
	}
	return &ast.RedeclareStmt{Pos: at, Decl: decl}
}

// body reads one statement, or any number in braces.
func (p *Parser) body() (body []ast.Stmt) {
	if p.accept(";") {
		return nil
	} else if p.tok.text != "{" {
		defer p.ascend(p.descend())
		return []ast.Stmt{p.statement()}
	}
	open := p.pos()
	p.mark(open, BlockToken)
	outer := p.descend()
	for p.next(); p.tok.text != "}" && p.tok.kind != endToken; {
		if !p.accept(";") {
			body = p.statementInBraces(body)
		}
	}
	p.ascend(outer)
	p.mark(p.pos(), BlockToken)
	p.close("}", open)
	return body
}

func (p *Parser) forStmt() ast.Stmt {
	loop := &ast.ForStmt{Pos: p.pos()}
	if p.next(); p.tok.kind == nameToken && p.peek().text == "{" {
		loop.Label = p.name("")
	}
	loop.Over = p.indexing()
	p.accept(":")
	loop.Body = p.body()
	return loop
}

func (p *Parser) repeatStmt() ast.Stmt {
	loop := &ast.RepeatStmt{Pos: p.pos()}
	if p.next(); p.tok.kind == nameToken && p.tok.text != "while" && p.tok.text != "until" {
		loop.Label = p.name("")
	}
	if loop.Before = p.loopCondition(); p.tok.text != "{" {
		p.expected("'{' and the commands to repeat")
	}
	loop.Body = p.body()
	if loop.After = p.loopCondition(); loop.After != nil && p.tok.text != "}" && !p.endsUnterminated() {
		p.expect(";", "after the loop's condition")
	}
	return loop
}

func (p *Parser) loopCondition() ast.Expr {
	switch at := p.pos(); {
	case p.accept("while"):
		return p.condition()
	case p.accept("until"):
		return &ast.Unary{Pos: at, Operator: ast.Not, X: p.condition()}
	}
	return nil
}

// condition reads that of a loop or a branch, which may stand in braces.
func (p *Parser) condition() ast.Expr {
	if open := p.pos(); p.tok.text == "{" {
		ahead := Parser{scanner: p.scanner}
		for depth := 1; depth > 0 && ahead.tok.kind != endToken; depth += bracket(ahead.tok.text) {
			ahead.next()
		}
		ahead.next()
		if _, binds := ahead.infix(); binds == noLevel { // or else they hold a set
			p.next()
			x := p.expr(anyLevel)
			p.close("}", open)
			return x
		}
	}
	return p.expr(anyLevel)
}

func (p *Parser) ifStmt() ast.Stmt {
	stmt := &ast.IfStmt{Pos: p.pos()}
	p.next()
	stmt.Cond = p.condition()
	p.expect("then", "after the condition")
	stmt.Then = p.body()
	if p.tok.text == ";" && p.peek().text == "else" {
		p.next()
	}
	if at := p.pos(); p.accept("else") {
		p.mark(at, BlockToken)
		stmt.Else = p.body()
	}
	return stmt
}
