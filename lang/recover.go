package lang

// This file finds the place to go on from after a syntax error.

import (
	"errors"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

// Each recovery may read much of the text again, so these keep a text of nothing but errors from taking long.
const deepestRecovery, mostRecoveries = 32, 500

// skipStatement moves past the statement in which an error was found.
func (p *Parser) skipStatement(start ast.Pos, inBraces bool) {
	if start.File != p.file {
		start = p.pos()
	}
	reached := p.lastEnd
	p.seek(start.Offset)
	compound := p.tok.text == "for" || p.tok.text == "if" || p.tok.text == "repeat" || p.tok.text == "{"
	for open, last := 0, ""; p.tok.kind != endToken; {
		text := p.tok.text
		p.next()
		if text == "{" || text == "}" {
			open += bracket(text)
		}
		ends := text == ";" || compound && text == "}" && (last == ";" || last == "}")
		if last = text; ends && p.lastEnd >= reached && (!compound || open <= 0 && p.tok.text != "else") {
			return
		}
		if inBraces && open <= 0 && p.tok.text == "}" || !compound && p.options.Recover != nil && p.startsStatement() {
			return
		}
	}
}

// startsStatement guesses, within a faulty statement, that the next one has begun.
func (p *Parser) startsStatement() bool {
	if p.tok.kind != nameToken || p.tok.text == "if" || !p.startsLine() || !slices.Contains(strings.Fields(statementWords), p.tok.text) {
		return false
	}
	ahead := Parser{scanner: p.scanner}
	ahead.next()
	_, binds := ahead.infix()
	return binds == noLevel && (ahead.tok.kind != symbolToken || ahead.tok.text == "{" || ahead.tok.text == ";")
}

// statementInBraces appends one to a body, unless it is faulty and Recover takes the error.
func (p *Parser) statementInBraces(body []ast.Stmt) []ast.Stmt {
	if p.options.Recover == nil || p.depth > deepestRecovery || p.recovered >= mostRecoveries {
		return append(body, p.statement())
	}
	start, depth, deepest := p.pos(), p.depth, p.deepest
	if err := p.try(func() { body = append(body, p.statement()) }); err != nil {
		p.check(start, p.ctx.Err())
		if errors.Is(err, ErrIncomplete) { // and so is all that holds it
			p.check(start, err)
		}
		p.recovered++
		p.options.Recover(err)
		p.depth, p.deepest = depth, deepest
		p.skipStatement(start, true)
	}
	return body
}

// skipData moves to the end of the data statement in which an error was found.
func (p *Parser) skipData() {
	for ; p.tok.text != ";" && p.tok.kind != endToken; p.nextDatum() {
		if p.options.Recover != nil && p.tok.kind == nameToken && !p.atLiteral() && p.tok.start > p.resume && p.pos() != p.start {
			p.offset = p.lastEnd
			return
		}
	}
}

// skimData reads what follows a data statement's name where nothing is known of the declaration.
func (p *Parser) skimData() {
	for heading := false; ; {
		switch {
		case p.atLiteral():
			p.advance()
		case p.acceptDatum(":"):
			heading = true
		case p.acceptAssignment():
			heading = false
		case p.tok.text == "(" || p.tok.text == "[":
			closer := map[string]string{"(": ")", "[": "]"}[p.tok.text]
			for p.advance(); !p.acceptDatum(closer); {
				if !p.acceptDatum("*") {
					p.literal("'" + closer + "'")
				}
			}
		case heading:
			p.expected("':=' after the columns' labels")
		default:
			return
		}
	}
}
