package lang

import (
	"fmt"
	"math"
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

// operand reads what stands between infix operators, prefix operators included.
func (p *Parser) operand() ast.Expr {
	at := p.pos()
	switch p.tok.kind {
	case numberToken:
		n := p.numbers.alloc()
		n.Pos, n.Value = at, numberValue(p.tok.text)
		p.next()
		return n
	case stringToken:
		return p.quoted()
	case nameToken:
		return p.named()
	}
	if p.marks != nil && len(p.tok.text) == 1 && strings.Contains("-+!$", p.tok.text) {
		p.mark(at, PrefixToken)
	}
	switch {
	case p.tok.text == "{":
		return p.indexing()
	case p.tok.text == "[" && p.startsInterval():
		return p.interval(at, false)
	case p.accept("("):
		return p.parenthesized(at)
	case p.accept("-"):
		return &ast.Unary{Pos: at, Operator: ast.Minus, X: p.expr(signLevel)}
	case p.accept("+"):
		return p.expr(signLevel)
	case p.accept("!"):
		return &ast.Unary{Pos: at, Operator: ast.Not, X: p.expr(notLevel)}
	case p.accept("<<"):
		return p.piecewise(at)
	case p.accept("$"):
		return &ast.EnvRef{Pos: at, Name: p.name("an option's name after '$'")}
	}
	p.expected("an expression")
	return nil
}

func (p *Parser) quoted() *ast.String {
	s := &ast.String{Pos: p.pos(), Value: unquote(p.tok.text)}
	p.next()
	return s
}

func (p *Parser) name(what string) string {
	if p.tok.kind != nameToken {
		p.expected(what)
	}
	name := p.tok.text
	p.next()
	return name
}

// named reads an operand that starts with a word.
func (p *Parser) named() ast.Expr {
	at, word := p.pos(), p.tok.text
	switch word {
	case "then", "else", "in", "within", "by", "s.t.":
		p.expected("an expression")
	case "include":
		if t := p.peek(); t.kind == nameToken || t.kind == stringToken {
			return p.included()
		}
	}
	p.next()
	switch word {
	case "Infinity":
		return &ast.Number{Pos: at, Value: math.Inf(1)}
	case "if":
		return p.conditional(at)
	case "not":
		return &ast.Unary{Pos: at, Operator: ast.Not, X: p.expr(notLevel)}
	case "interval", "integer":
		if p.startsInterval() {
			return p.interval(at, word == "integer")
		}
	case "atleast", "atmost", "exactly", "numberof":
		if x := p.counting(at, word); x != nil {
			return x
		}
	case "alldiff":
		if p.tok.text == "{" {
			return &ast.Call{Pos: at, Name: word, Args: []ast.Expr{p.each(concatLevel)}}
		}
	}
	switch p.tok.text {
	case "{":
		if operator, body := iterated(word); body != noLevel {
			x := &ast.Iterated{Pos: at, Operator: operator, Over: p.indexing()}
			if operator == ast.Count && p.tok.text == "(" { // so that count {i in I} (c[i]) / n is a share
				body = signLevel
			}
			x.Body = p.expr(body)
			return x
		}
		if word == "card" {
			return &ast.Call{Pos: at, Name: word, Args: []ast.Expr{p.indexing()}}
		}
	case "(":
		call, open := &ast.Call{Pos: at, Name: word}, p.pos()
		p.mark(at, FunctionToken)
		if p.next(); p.tok.text != ")" {
			call.Args = p.list(anyLevel)
		}
		p.close(")", open)
		return call
	}
	return p.reference(at, word)
}

// iterated returns the operator that word is before an indexing, and how far its body reaches.
func iterated(word string) (ast.Operator, level) {
	switch word {
	case "sum":
		return ast.Plus, multiplyLevel
	case "prod", "product":
		return ast.Times, multiplyLevel
	case "min":
		return ast.Min, multiplyLevel
	case "max":
		return ast.Max, multiplyLevel
	case "count":
		return ast.Count, multiplyLevel
	case "forall":
		return ast.And, andLevel
	case "exists":
		return ast.Or, andLevel
	case "union":
		return ast.Union, interLevel
	case "inter":
		return ast.Inter, crossLevel
	case "setof":
		return ast.SetOf, concatLevel
	}
	return 0, noLevel
}

// reference reads the subscripts and suffix that follow a name.
func (p *Parser) reference(at ast.Pos, name string) *ast.Ref {
	ref := p.refs.alloc()
	ref.Pos, ref.Name = at, name
	p.mark(at, NameToken)
	if open := p.pos(); p.accept("[") {
		ref.Subscripts = p.list(anyLevel)
		p.close("]", open)
	}
	if p.accept(".") {
		p.mark(p.pos(), NameToken)
		ref.Suffix = p.name("a suffix after '.'")
		if open := p.pos(); ref.Subscripts == nil && p.accept("[") { // x.lb[i], which AMPL takes too
			ref.Subscripts = p.list(anyLevel)
			p.close("]", open)
		}
	}
	return ref
}

// close reads the partner of the bracket at open.
func (p *Parser) close(closer string, open ast.Pos) {
	if p.accept(closer) {
		return
	}
	p.refuseMisplaced()
	line, column := open.LineColumn()
	opener := map[string]string{")": "(", "]": "[", "}": "{", ">>": "<<"}[closer]
	p.expected(fmt.Sprintf("'%s' to close the '%s' at %d:%d", closer, opener, line, column))
}

// refuseMisplaced explains a token that belongs to another kind of constraint, if the current one does.
func (p *Parser) refuseMisplaced() {
	if p.tok.text == "complements" {
		p.fail(p.pos(), "'complements' can stand only between the two sides of a constraint")
	}
}

func (p *Parser) parenthesized(open ast.Pos) ast.Expr {
	x := p.item(anyLevel)
	if p.tok.text == "," {
		elements := p.listFrom(x, anyLevel)
		if len(elements) == 2 && p.accept("]") {
			return &ast.Interval{Pos: open, From: elements[0], To: elements[1], OpenFrom: true}
		}
		x = &ast.Tuple{Pos: open, Elements: elements}
	}
	p.close(")", open)
	return x
}

// asSet reads a pair that stands where a set belongs as an open interval.
func asSet(x ast.Expr) ast.Expr {
	if pair, ok := x.(*ast.Tuple); ok && len(pair.Elements) == 2 {
		return &ast.Interval{Pos: pair.Pos, From: pair.Elements[0], To: pair.Elements[1], OpenFrom: true, OpenTo: true}
	}
	return x
}

func (p *Parser) conditional(at ast.Pos) ast.Expr {
	c := &ast.Conditional{Pos: at, Cond: p.expr(anyLevel)}
	p.expect("then", "after the condition")
	if c.Then = p.expr(setLevel); p.accept("else") {
		c.Else = p.expr(setLevel)
	}
	return c
}

// startsInterval tells "interval [0, 1]" from an entry of a param named interval.
func (p *Parser) startsInterval() bool {
	if p.tok.text != "[" && p.tok.text != "(" {
		return false
	}
	ahead := p.scanner
	return ahead.holdsComma()
}

func (p *Parser) interval(at ast.Pos, integer bool) ast.Expr {
	x := &ast.Interval{Pos: at, Integer: integer, OpenFrom: p.tok.text == "("}
	p.next()
	x.From = p.expr(concatLevel)
	p.expect(",", "between the interval's ends")
	x.To = p.expr(concatLevel)
	if x.OpenTo = p.accept(")"); !x.OpenTo {
		p.expect("]", "or ')' after the interval")
	}
	return x
}

func (p *Parser) piecewise(at ast.Pos) ast.Expr {
	x := &ast.Piecewise{Pos: at}
	if p.tok.text != ";" {
		x.Breakpoints = p.list(concatLevel)
	}
	p.expect(";", "between the breakpoints and the slopes")
	x.Slopes = p.list(concatLevel)
	p.close(">>", at)
	x.X = p.expr(signLevel)
	if pair, ok := x.X.(*ast.Tuple); ok && len(pair.Elements) == 2 {
		x.X, x.Zero = pair.Elements[0], pair.Elements[1]
	}
	return x
}

// indexing reads anything in braces.
func (p *Parser) indexing() *ast.Indexing {
	x := &ast.Indexing{Pos: p.pos()}
	p.expect("{", "and an indexing")
	for more := p.tok.text != "}"; more; more = p.accept(",") {
		if at := p.pos(); len(x.Items) == 0 && p.tok.text == "if" && p.guards() {
			p.next()
			x.Cond = p.expr(anyLevel)
			p.close("}", at)
			return x
		}
		x.Items = append(x.Items, p.indexItem())
	}
	if p.accept(":") {
		x.Cond = p.expr(anyLevel)
	}
	p.close("}", x.Pos)
	return x
}

// guards tells {if c} from {if c then A else B}, by whether a "then" is left for this "if".
func (p *Parser) guards() bool {
	const furthest = 1000 // tokens, so that nested look-ahead stays linear
	ahead := p.scanner
	for open, ifs, n := 0, 0, 0; open >= 0 && ahead.tok.kind != endToken && n < furthest; n++ {
		switch open += bracket(ahead.tok.text); {
		case open == 0 && ahead.tok.text == "if":
			ifs++
		case open == 0 && ahead.tok.text == "then":
			if ifs--; ifs == 0 {
				return false
			}
		}
		ahead.next()
	}
	return true
}

func (p *Parser) indexItem() ast.IndexItem {
	x := p.expr(setLevel)
	if p.tok.text == "=" || p.tok.text == ":=" {
		p.expected("'in' after the dummy index")
	}
	if !p.accept("in") {
		return ast.IndexItem{X: x}
	}
	if tuple, ok := x.(*ast.Tuple); ok {
		return ast.IndexItem{Pattern: tuple.Elements, X: p.expr(setLevel)}
	}
	return ast.IndexItem{Pattern: []ast.Expr{x}, X: p.expr(setLevel)}
}

// included reads an expression that is the whole of another file.
func (p *Parser) included() ast.Expr {
	file, depth := p.include(), len(p.outer)
	if p.marks != nil { // no file has been opened
		return &ast.Number{Pos: p.pos()}
	}
	p.enter(file)
	defer func() {
		p.outer = p.outer[:depth+1]
		p.leave()
		p.next()
	}()
	p.next()
	x := p.expr(anyLevel)
	if p.tok.kind != endToken {
		p.expected("the end of the included expression")
	}
	return x
}
