package lang

// This file lists a text's tokens as the parser understood them, for formatters and editors.

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

// A TokenKind is the part that a token plays.
type TokenKind uint8

// The kinds of token.
const (
	WordToken     TokenKind = iota // a keyword, or any word in a faulty statement
	NameToken                      // that is declared or referred to
	FunctionToken                  // a name that its arguments follow
	NumberToken
	StringToken
	BareToken   // stands for itself: a word of data, a file's name, an option or its value
	SymbolToken // an infix operator, a bracket or punctuation
	PrefixToken // a sign, ! or $
	BlockToken  // a brace around commands, or the else between them
	CommentToken
	UnreadToken // all that follows the end command, or what is no token
)

// A Token is the bytes from Start up to End.
type Token struct {
	Kind TokenKind
	// First says that it starts a statement, and Data that its statement is one of data.
	First, Data bool
	// Depth is how many statements hold the one that a First token or a [BlockToken] belongs to.
	Depth      int
	Start, End int
}

// Tokens returns the tokens and comments of a file, which with data starts in data
// mode, and its first syntax error. It opens no other file, and so takes data
// statements to have whatever shape their declarations ask for.
func Tokens(ctx context.Context, file *ast.File, data bool) (tokens []Token, first error) {
	faults := 0
	note := func(err error) {
		if err != nil {
			first, faults = cmp.Or(first, err), faults+1
		}
	}
	p := NewParser(ctx, file, Options{
		Include:      func(string, ast.Pos) (*ast.File, error) { return &ast.File{}, nil },
		Unterminated: func(ast.Pos, string) {}, Recover: note,
	})
	p.marks = map[int]Token{}
	end, startsInData := len(file.Text), data
	for ctx.Err() == nil && faults < mostRecoveries {
		if data {
			if read, err := p.NextData(nil); read || err != nil {
				note(err)
				continue
			}
		}
		stmt, err := p.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if _, ends := stmt.(*ast.EndStmt); ends {
			end = p.Offset()
			break
		}
		if note(err); err == nil {
			load, ok := stmt.(*ast.LoadStmt)
			data = ok && load.File == nil && load.Command == "data"
		}
	}
	note(p.try(func() { tokens = p.relex(file, end, startsInData) }))
	return tokens, cmp.Or(ctx.Err(), first)
}

// relex reads the file again, with what the parser has marked.
func (p *Parser) relex(file *ast.File, end int, data bool) (tokens []Token) {
	s := scanner{ctx: p.ctx, file: file}
	for between := true; ; {
		var at int
		tokens, at = appendComments(tokens, file.Text, s.offset)
		if at == len(file.Text) {
			return tokens
		} else if at >= end {
			return append(tokens, Token{Kind: UnreadToken, Start: at, End: len(file.Text)})
		}
		t := p.marks[at]
		if t.First {
			data = t.Data
		}
		switch s.offset = at; {
		case t.Kind == BareToken:
			s.offset = t.End
		case data:
			s.nextDatum()
		default:
			s.next()
		}
		t.Kind, t.Data, t.Start, t.End = cmp.Or(t.Kind, s.plainKind(data)), data, at, s.offset
		// An include between data statements is one of its own.
		includes := data && between && file.Text[at:t.End] == "include"
		t.First = t.First || includes
		between = includes || file.Text[at:t.End] == ";" || between && len(tokens) > 0 && isInclude(file.Text, tokens[len(tokens)-1])
		tokens = append(tokens, t)
	}
}

func isInclude(text string, t Token) bool { return text[t.Start:t.End] == "include" }

// plainKind is that of the current token, where the parser has marked none.
func (s *scanner) plainKind(data bool) TokenKind {
	switch kind := s.tok.kind; {
	case kind == numberToken, kind == nameToken && data && (&Parser{scanner: *s}).currentLiteral().IsNumber:
		return NumberToken
	case kind == nameToken && data:
		return BareToken
	case kind == nameToken:
		return WordToken
	case kind == stringToken:
		return StringToken
	case kind == symbolToken:
		return SymbolToken
	}
	return UnreadToken
}

// appendComments adds those from an offset on, and returns where the next token starts.
func appendComments(tokens []Token, text string, from int) ([]Token, int) {
	next := skipBlanks(text, from)
	for {
		n := strings.IndexAny(text[from:next], "#/")
		if n < 0 {
			return tokens, next
		}
		start := from + n
		if text[start] == '/' {
			from = start + strings.Index(text[start+2:], "*/") + len("/**/")
		} else {
			line, _, _ := strings.Cut(text[start:], "\n")
			from = start + len(line)
		}
		tokens = append(tokens, Token{Kind: CommentToken, Start: start, End: from})
	}
}

// mark says what kind of token is at a place, if [Tokens] is asking.
func (p *Parser) mark(at ast.Pos, kind TokenKind) {
	if p.marks != nil {
		p.amend(at, func(t *Token) {
			if t.Kind = kind; kind == BlockToken {
				t.Depth = p.depth
			}
		})
	}
}

// markFirst says that the current token starts a statement.
func (p *Parser) markFirst(data bool) {
	if p.marks != nil {
		p.amend(p.pos(), func(t *Token) { t.First, t.Data, t.Depth = true, data, p.depth })
	}
}

// takeBare moves past a word that starts at the current token.
func (p *Parser) takeBare(word string) {
	if p.marks != nil && word != "" {
		p.amend(p.pos(), func(t *Token) { t.Kind, t.End = BareToken, p.tok.start+len(word) })
	}
	p.seek(p.tok.start + len(word))
}

func (p *Parser) amend(at ast.Pos, change func(*Token)) {
	if at.File.Text != "" { // which stands in for an included file
		t := p.marks[at.Offset]
		change(&t)
		p.marks[at.Offset] = t
	}
}
