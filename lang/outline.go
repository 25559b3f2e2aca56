package lang

// This file gives participle the tokens of a statement.

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// An outline gives participle the tokens up to the next semicolon, less most of
// those that only a hook can want: a sum of a million terms stays a few tokens.
type outline struct {
	scanner
	grammar   *grammar
	earlier   []lexer.Token // which are given first
	piecewise int           // open <<, within which a semicolon ends nothing
	open      int           // brackets that participle has been given
}

// literalBrackets is how deep the brackets of the grammar itself nest, in a table's columns.
const literalBrackets = 2

// Next implements [lexer.Lexer].
func (o *outline) Next() (lexer.Token, error) {
	if len(o.earlier) > 0 {
		t := o.earlier[0]
		o.earlier = o.earlier[1:]
		return t, nil
	}
	t := lexer.Token{Value: o.grammar.symbol(o.tok).text, Pos: lexer.Position{Offset: o.tok.start}}
	switch {
	case o.ended():
		t.Type = lexer.EOF
	case o.tok.text == "{" || bracket(o.tok.text) > 0 && o.open >= literalBrackets:
		o.skipGroup()
	case o.atArithmetic():
		for o.atArithmetic() {
			if o.next(); o.tok.kind == nameToken || o.tok.kind == numberToken || o.tok.text == "(" {
				o.skipGroup()
				if o.tok.text == "[" || o.tok.text == "(" {
					o.skipGroup()
				}
			}
		}
	default:
		o.open += bracket(o.tok.text)
		o.skip()
	}
	return t, nil
}

func (o *outline) ended() bool {
	return o.tok.kind == endToken || o.tok.text == ";" && o.piecewise == 0
}

func (o *outline) atArithmetic() bool {
	return len(o.tok.text) == 1 && strings.Contains("+-*/^", o.tok.text)
}

func (o *outline) skip() {
	switch o.tok.text {
	case "<<":
		o.piecewise++
	case ";":
		o.piecewise--
	}
	o.next()
}

// skipGroup passes one token, or a bracket and all that it holds.
func (o *outline) skipGroup() {
	for open := 0; !o.ended(); {
		open += bracket(o.tok.text)
		if o.skip(); open <= 0 {
			return
		}
	}
}

// skipHole moves tokens past a hole that has been read. The outline knows nothing of bare words, and
// may have seen a comment or a string start within one. It is then made again from the word's end.
func (p *Parser) skipHole(tokens *lexer.PeekingLexer) {
	first := tokens.RawCursor()
	for !tokens.Peek().EOF() && tokens.Peek().Pos.Offset < p.tok.start {
		tokens.Next()
	}
	if tokens.Peek().Pos.Offset == p.tok.start {
		return
	}
	taken := tokens.Range(0, first+1)
	again, _ := lexer.Upgrade(&outline{scanner: p.scanner, grammar: p.phrase.grammar, earlier: taken}) // an outline has no errors
	for range taken {
		again.Next()
	}
	*tokens = *again
}
