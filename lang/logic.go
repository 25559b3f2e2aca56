package lang

// This file reads implications, the counting operators and logical constraints.

import (
	"slices"

	"github.com/nadir-opt/nadir/ast"
)

// implication reads what follows ==>, which groups from the right.
func (p *Parser) implication(at ast.Pos, premise ast.Expr) ast.Expr {
	x := &ast.Implication{Pos: at, If: premise, Then: p.expr(impliesLevel)}
	if p.accept("else") {
		x.Else = p.expr(impliesLevel)
	}
	return x
}

// followsNames are the words that may come after an expression, and so show the one before them to be a name.
var followsNames = []string{"then", "else", "by", "integer", "binary", "logical", "symbolic", "default", "suffix", "complements", "ordered", "circular", "dimen", "coeff", "obj", "from", "to"}

// counting reads the rest of atleast, atmost, exactly or numberof. It returns nil where the word is a name.
func (p *Parser) counting(at ast.Pos, word string) ast.Expr {
	if _, binds := p.infix(); binds != noLevel || !startsExpr(p.tok) || p.tok.text == "{" || slices.Contains(followsNames, p.tok.text) || p.tok.text == "(" && !p.countsAfterBrackets(word) {
		return nil
	}
	x := &ast.Counting{Pos: at, Operator: map[string]ast.Operator{"atleast": ast.AtLeast, "atmost": ast.AtMost, "exactly": ast.Exactly, "numberof": ast.NumberOf}[word]}
	x.X = p.expr(concatLevel)
	if x.Operator == ast.NumberOf {
		p.expect("in", "after the value that numberof counts")
	}
	call, isCall := x.X.(*ast.Call)
	switch open := p.pos(); {
	case p.tok.text == "{" && x.Operator == ast.NumberOf:
		x.Items = []ast.Expr{p.each(concatLevel)}
	case p.tok.text == "{":
		x.Items = []ast.Expr{p.each(compareLevel)}
	case p.accept("("):
		x.Items = p.list(anyLevel)
		p.close(")", open)
	case isCall && x.Operator != ast.NumberOf && call.Args != nil: // atmost k (a, b) has been read as a call of k
		x.X, x.Items = &ast.Ref{Pos: call.Pos, Name: call.Name}, call.Args
		p.mark(call.Pos, NameToken)
	default:
		p.expected("an indexing, or a list in brackets, for " + word + " to count")
	}
	return x
}

// countsAfterBrackets tells "atmost (n - 1) {i in I} …" from the call of a func with that name.
func (p *Parser) countsAfterBrackets(word string) bool {
	ahead := p.scanner
	for open := 1; open > 0 && ahead.tok.kind != endToken; open += bracket(ahead.tok.text) {
		ahead.next()
	}
	ahead.next()
	if word == "numberof" {
		return ahead.tok.text == "in"
	}
	return ahead.tok.text == "{" || ahead.tok.text == "("
}

func (p *Parser) each(body level) ast.Expr {
	over := p.indexing()
	return &ast.Each{Pos: over.Pos, Over: over, Body: []ast.Expr{p.expr(body)}}
}

// isLogical reports whether a constraint is more than one equation or inequality, or a range.
func (d *constraintDecl) isLogical(p *Parser) bool {
	_, binds := p.infix()
	return d.Left != nil && (binds != noLevel || d.Sides == nil && p.tok.text != "complements" ||
		slices.ContainsFunc(d.Relations, func(written string) bool { return !slices.Contains(rowRelations, relation(written)) }))
}

// logical joins the comparisons that the grammar has read, and reads on from there.
func (d *constraintDecl) logical(p *Parser, c *ast.ConstraintDecl) ast.Stmt {
	defer p.ascend(p.descend())
	x, left := c.Left, c.Left
	for i, written := range d.Relations {
		right := p.get(d.Sides[i])
		switch compared := p.binary(right.Position(), relation(written), left, right); {
		case i == 0:
			x, left = compared, right
		case i == 1 && direction(relation(written))*direction(relation(d.Relations[0])) == 1:
			x = p.binary(right.Position(), ast.And, x, compared)
		default:
			p.fail(right.Position(), "these comparisons cannot be chained; join them with 'and'")
		}
	}
	if c.Left, c.Condition = nil, p.extend(x, anyLevel); !mayBeCondition(c.Condition) {
		p.expected("'<=', '>=' or '=' in the constraint")
	}
	for p.tok.text == "," || p.tok.text == "suffix" {
		if p.accept(","); p.accept("suffix") {
			name := ast.Ident{Pos: p.pos(), Name: p.name("a suffix")}
			c.Suffixes = append(c.Suffixes, ast.SuffixValue{Ident: name, Value: p.expr(setLevel)})
		}
	}
	return c
}

// mayBeCondition takes arithmetic alone for a constraint whose relation has been forgotten.
func mayBeCondition(x ast.Expr) bool {
	switch x.(type) {
	case *ast.Ref, *ast.Call, *ast.Conditional:
		return true
	}
	return isCondition(x)
}

func isCondition(x ast.Expr) bool {
	var operator ast.Operator
	switch x := x.(type) {
	case *ast.Implication:
		return true
	case *ast.Counting:
		return x.Operator != ast.NumberOf
	case *ast.Unary:
		operator = x.Operator
	case *ast.Binary:
		operator = x.Operator
	case *ast.Iterated:
		operator = x.Operator
	}
	return ast.Less <= operator && operator <= ast.Or || operator == ast.ImpliedBy || operator == ast.Iff
}
