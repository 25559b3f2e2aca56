package lang

// This file joins the participle grammar to the scanner and to the expression parser.
//
// The grammar sees a statement as keywords and punctuation around holes: names,
// expressions, indexings. A hook reads each hole, and the grammar's struct holds
// only the hole's number. The grammar never looks past one token, so statements
// with the same keywords and punctuation give the same struct. Each such path is
// therefore remembered, and a model of a million flat constraints runs
// participle, which costs microseconds a token, only once.

import (
	"errors"
	"reflect"
	"strings"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"

	"github.com/nadir-opt/nadir/ast"
)

// A hole stands in a grammar struct for what a hook has read.
type hole interface{ index() int }

type holeNumber int

func (n holeNumber) index() int { return int(n) }

// The kinds of hole. Their hooks are in [Parser.hooks].
type (
	name        hole // x
	reference   hole // x[i].lb
	quoted      hole // "text"
	indexing    hole // {i in I}
	value       hole // an expression without a comparison at its top
	attribute   hole // a value, or an interval without its word
	expression  hole // any expression
	item        hole // a value, or {indexing} item
	outputItem  hole // any item that leaves > to the redirection
	label       hole // a word that stands for itself, a string, or (expression)
	fileName    hole
	destination hole
	optionName  hole
	optionValue hole
)

func (p *Parser) hooks() []participle.Option {
	isName := func(t token) bool { return t.kind == nameToken }
	isWord := func(t token) bool { return t.kind != endToken && t.text != ";" && t.text != "," && t.text != "}" }
	return []participle.Option{
		participle.UseLookahead(0),
		hook[name](p, "a name", isName, func() ast.Expr {
			ref := p.refs.alloc()
			ref.Pos, ref.Name = p.pos(), p.name("")
			p.mark(ref.Pos, NameToken)
			return ref
		}),
		hook[reference](p, "a name", isName, func() ast.Expr { return p.reference(p.pos(), p.name("")) }),
		hook[quoted](p, "a string", func(t token) bool { return t.kind == stringToken }, func() ast.Expr { return p.quoted() }),
		hook[indexing](p, "'{'", func(t token) bool { return t.text == "{" }, func() ast.Expr { return p.indexing() }),
		hook[value](p, "an expression", startsExpr, func() ast.Expr { return p.expr(setLevel) }),
		hook[attribute](p, "an expression", func(t token) bool { return startsExpr(t) || t.text == "[" }, func() ast.Expr { return p.expr(setLevel) }),
		hook[expression](p, "an expression", startsExpr, func() ast.Expr { return p.expr(anyLevel) }),
		hook[item](p, "an expression", startsExpr, func() ast.Expr { return p.item(setLevel) }),
		hook[outputItem](p, "an expression", startsExpr, p.outputItem),
		hook[label](p, "a column's name", startsExpr, p.label),
		hook[fileName](p, "a file's name", isWord, p.fileName),
		hook[destination](p, "a file's name", isWord, p.destination),
		hook[optionName](p, "an option's name", isWord, p.optionName),
		hook[optionValue](p, "a value", isWord, p.optionValue),
	}
}

// A grammar is one production's participle parser, and the paths that it has taken.
type grammar struct {
	parse    func(*lexer.PeekingLexer) (any, error)
	keywords map[string]bool
	start    state
}

// A state is a point on a remembered path.
type state struct{ steps []*step }

// A step is what the grammar did on seeing a token: it ended with a result,
// read a hole, or else took the token as a literal.
type step struct {
	on     symbol
	result any
	read   func() ast.Expr
	to     state
}

// A symbol is as much of a token as the grammar can tell apart.
type symbol struct {
	kind tokenKind
	text string
}

func (g *grammar) symbol(t token) symbol {
	if t.kind == symbolToken || t.kind == nameToken && g.keywords[t.text] {
		return symbol{t.kind, t.text}
	}
	return symbol{kind: t.kind}
}

func (s *state) find(on symbol) *step {
	for _, step := range s.steps {
		if step.on == on {
			return step
		}
	}
	return nil
}

// A phrase is the statement that is being matched.
type phrase struct {
	start   ast.Pos
	grammar *grammar
	holes   []ast.Expr
	state   *state
	wanted  string // what a hook missed at the current token
}

// match reads one G, whose holes are valid until the next match.
func match[G any](p *Parser) *G {
	g := grammarOf[G](p)
	p.phrase = phrase{start: p.pos(), grammar: g, holes: p.phrase.holes[:0], state: &g.start}
	before := p.scanner
	result := p.replay()
	if result == nil {
		p.scanner, p.phrase.holes = before, p.phrase.holes[:0]
		result = p.learn()
	}
	return result.(*G)
}

// grammarOf builds each production when it is first met, since most runs need few of them.
func grammarOf[G any](p *Parser) *grammar {
	production := reflect.TypeFor[G]()
	if g := p.grammars[production]; g != nil {
		return g
	}
	if p.grammars == nil {
		p.grammars, p.hookOptions = map[reflect.Type]*grammar{}, p.hooks()
	}
	parser := participle.MustBuild[G](p.hookOptions...)
	g := &grammar{keywords: map[string]bool{}, parse: func(tokens *lexer.PeekingLexer) (any, error) {
		return parser.ParseFromLexer(tokens, participle.AllowTrailing(true))
	}}
	g.collectKeywords(production)
	p.grammars[production] = g
	return g
}

func (g *grammar) collectKeywords(t reflect.Type) {
	for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return
	}
	for field := range t.Fields() {
		for i, part := range strings.Split(string(field.Tag), "'") {
			if i%2 == 1 && isLetter(part[0]) {
				g.keywords[part] = true
			}
		}
		g.collectKeywords(field.Type)
	}
}

// replay follows a remembered path to its result, or returns nil where the statement leaves it.
func (p *Parser) replay() any {
	g := p.phrase.grammar
	for at := &g.start; ; {
		step := at.find(g.symbol(p.tok))
		switch {
		case step == nil:
			return nil
		case step.result != nil:
			return step.result
		case step.read != nil:
			p.phrase.holes = append(p.phrase.holes, step.read())
		default:
			p.next()
		}
		at = &step.to
	}
}

// learn runs participle, and remembers its path.
func (p *Parser) learn() any {
	tokens, _ := lexer.Upgrade(&outline{scanner: p.scanner, grammar: p.phrase.grammar}) // an outline has no errors
	result, err := p.phrase.grammar.parse(tokens)
	p.catchUp(tokens)
	if err != nil {
		p.refuseMisplaced()
		p.expected(p.wantedBy(err))
	}
	p.record().result = result
	return result
}

// record adds a step for the current token to the path.
func (p *Parser) record() *step {
	on := p.phrase.grammar.symbol(p.tok)
	taken := p.phrase.state.find(on)
	if taken == nil {
		taken = &step{on: on}
		p.phrase.state.steps = append(p.phrase.state.steps, taken)
	}
	p.phrase.state, p.phrase.wanted = &taken.to, ""
	return taken
}

// catchUp moves the scanner over the literals that participle has taken.
func (p *Parser) catchUp(tokens *lexer.PeekingLexer) {
	for p.tok.start < tokens.Peek().Pos.Offset {
		p.record()
		p.next()
	}
}

// hook has participle fill a hole of type H by read, wherever the token passes starts.
func hook[H hole](p *Parser, what string, starts func(token) bool, read func() ast.Expr) participle.Option {
	return participle.ParseTypeWith(func(tokens *lexer.PeekingLexer) (h H, err error) {
		if p.catchUp(tokens); !starts(p.tok) {
			p.phrase.wanted = what
			return h, participle.NextMatch
		}
		p.record().read = read
		p.phrase.holes = append(p.phrase.holes, read())
		p.skipHole(tokens)
		return hole(holeNumber(len(p.phrase.holes) - 1)).(H), nil
	})
}

// wantedBy words what participle missed: the literal that its message starts with, or else a hole.
func (p *Parser) wantedBy(err error) string {
	if unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err); ok {
		_, rest, _ := strings.Cut(unexpected.Message(), " (expected ")
		if quoted, ok := strings.CutPrefix(strings.TrimLeft(rest, "("), `"`); ok {
			literal, _, _ := strings.Cut(quoted, `"`)
			return "'" + literal + "'"
		}
	}
	if p.phrase.wanted == "" {
		return "the rest of the statement"
	}
	return p.phrase.wanted
}

// get returns what fills h, or nil if it was left out.
func (p *Parser) get(h hole) ast.Expr {
	if h == nil {
		return nil
	}
	return p.phrase.holes[h.index()]
}

func getAll[H hole](p *Parser, holes []H) []ast.Expr {
	var list []ast.Expr
	for _, h := range holes {
		list = append(list, p.get(h))
	}
	return list
}

func (p *Parser) getRef(h hole) *ast.Ref {
	ref, _ := p.get(h).(*ast.Ref)
	return ref
}

func (p *Parser) getIndexing(h indexing) *ast.Indexing {
	over, _ := p.get(h).(*ast.Indexing)
	return over
}

func (p *Parser) getIdent(h hole) ast.Ident {
	ref := p.getRef(h)
	return ast.Ident{Pos: ref.Pos, Name: ref.Name}
}
