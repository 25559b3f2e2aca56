package lang

// This file reads what commands take as bare words: the names of files, and options.

import (
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

// fileName reads a bare name, a string, or an expression in parentheses.
func (p *Parser) fileName() ast.Expr {
	if p.tok.kind == stringToken || p.tok.text == "(" || p.tok.text == "$" {
		return p.expr(concatLevel)
	}
	return &ast.String{Pos: p.pos(), Value: p.bareWord()}
}

// destination reads what follows > or >>. A lone name is a file to AMPL and a
// param to MathProg, so it is left as a reference.
func (p *Parser) destination() ast.Expr {
	if p.tok.kind == nameToken {
		if rest := p.wordAhead()[p.offset-p.tok.start:]; rest == "" || strings.ContainsAny(rest[:1], "[&") {
			return p.expr(concatLevel)
		}
	}
	return p.fileName()
}

// optionName reads a name, or a pattern such as display_*. The value may follow without a space.
func (p *Parser) optionName() ast.Expr {
	name := &ast.Ref{Pos: p.pos(), Name: p.wordAhead()}
	if n := strings.IndexAny(name.Name, `'"($=`); n > 0 {
		name.Name = name.Name[:n]
	}
	p.takeBare(name.Name)
	return name
}

// optionValue reads a bare word, or adjacent strings, $names and (expressions), which are joined.
func (p *Parser) optionValue() ast.Expr {
	defer p.ascend(p.descend())
	x := p.fileName()
	for p.tok.kind == stringToken || p.tok.text == "$" || p.tok.text == "(" {
		p.deepen()
		x = p.binary(p.pos(), ast.Concat, x, p.operand())
	}
	return x
}

// bareWord rereads the current token as a file's name or an option's value, and moves past it.
func (p *Parser) bareWord() string {
	word := p.wordAhead()
	p.takeBare(word)
	return word
}

func (s *scanner) wordAhead() string {
	rest := s.file.Text[s.tok.start:]
	if n := strings.IndexFunc(rest, func(r rune) bool { return r == ';' || r == ',' || r == '}' || isBlank(r) }); n >= 0 {
		return rest[:n]
	}
	return rest
}
