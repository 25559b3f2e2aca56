package lang

// This file is the grammar of declarations. The semicolon that ends a statement
// is left to [Parser.finish].

import (
	"github.com/nadir-opt/nadir/ast"
)

type header struct {
	Name  name     `parser:"@@"`
	Alias quoted   `parser:"@@?"`
	Over  indexing `parser:"@@?"`
}

func (h *header) header(p *Parser) ast.Header {
	name := p.getIdent(h.Name)
	built := ast.Header{Pos: name.Pos, Name: name.Name, Over: p.getIndexing(h.Over)}
	if alias, ok := p.get(h.Alias).(*ast.String); ok {
		built.Alias = alias.Value
	}
	return built
}

// once stores a phrase that a declaration may have only one of.
func (p *Parser) once(field *ast.Expr, h hole, what string) {
	x := p.get(h)
	if *field != nil {
		p.fail(x.Position(), "this declaration already has %s", what)
	}
	*field = x
}

type setDecl struct {
	Header  header      `parser:"'set' @@"`
	Phrases []setPhrase `parser:"(',' | @@)*"`
}

type setPhrase struct {
	Word     string    `parser:"( @('dimen' | 'within' | 'in' | ':=' | '=' | 'default')"`
	Value    attribute `parser:"  @@"`
	Order    string    `parser:"| @('ordered' | 'circular')"`
	Reversed bool      `parser:"  ('by' @'reversed'?"`
	By       value     `parser:"   @@)? )"`
}

// maxDimen is AMPL's and MathProg's own limit on the length of a tuple.
const maxDimen = 20

func (d *setDecl) build(p *Parser) ast.Stmt {
	set := &ast.SetDecl{Header: d.Header.header(p)}
	for _, phrase := range d.Phrases {
		switch x := p.get(phrase.Value); phrase.Word {
		case "dimen":
			n, ok := x.(*ast.Number)
			if !ok || n.Value < 1 || n.Value > maxDimen || n.Value != float64(int(n.Value)) {
				p.fail(x.Position(), "dimen must be a whole number from 1 to %d", maxDimen)
			}
			set.Dimen = int(n.Value)
		case "within", "in":
			set.Within = append(set.Within, asSet(x))
		case ":=", "=":
			p.once(&set.Value, phrase.Value, "a value")
		case "default":
			p.once(&set.Default, phrase.Value, "a default")
		default:
			set.Ordered, set.Circular = true, phrase.Order == "circular"
			set.OrderedBy, set.Reversed = p.get(phrase.By), phrase.Reversed
		}
	}
	return set
}

type paramDecl struct {
	Header  header        `parser:"'param' @@"`
	Phrases []paramPhrase `parser:"(',' | @@)*"`
}

type paramPhrase struct {
	Word  string    `parser:"( @(':=' | '=' | 'default' | '>=' | '>' | '<=' | '<' | '==' | '!=' | 'in' | 'within')"`
	Value attribute `parser:"  @@"`
	Type  string    `parser:"| @('integer' | 'binary' | 'logical' | 'symbolic') )"`
}

func (d *paramDecl) build(p *Parser) ast.Stmt {
	param := &ast.ParamDecl{Header: d.Header.header(p)}
	for _, phrase := range d.Phrases {
		phrase.apply(p, param)
	}
	return param
}

func (phrase *paramPhrase) apply(p *Parser, param *ast.ParamDecl) {
	switch phrase.Word + phrase.Type {
	case "integer":
		param.Integer = true
	case "binary", "logical":
		param.Binary = true
	case "symbolic":
		param.Symbolic = true
	case ":=", "=":
		p.once(&param.Value, phrase.Value, "a value")
	case "default":
		p.once(&param.Default, phrase.Value, "a default")
	case "in", "within":
		param.Restrictions = append(param.Restrictions, ast.Restriction{Operator: ast.In, X: asSet(p.get(phrase.Value))})
	default:
		param.Restrictions = append(param.Restrictions, ast.Restriction{Operator: relation(phrase.Word), X: p.get(phrase.Value)})
	}
}

type varDecl struct {
	Arc     bool        `parser:"('var' | @'arc')"`
	Header  header      `parser:"@@"`
	Phrases []varPhrase `parser:"':'? (',' | @@)*"`
}

type varPhrase struct {
	Word   string    `parser:"( @('>=' | '<=' | ':=' | '=' | '==' | 'default' | 'in' | 'within' | '>' | '<')"`
	Value  attribute `parser:"  @@"`
	Type   string    `parser:"| @('integer' | 'binary' | 'logical')"`
	Column string    `parser:"| @('coeff' | 'cover' | 'obj' | 'from' | 'to' | 'suffix')"`
	Over   indexing  `parser:"  @@?"`
	Row    reference `parser:"  @@"`
	Factor value     `parser:"  ((?! 'coeff' | 'cover' | 'obj' | 'from' | 'to' | 'suffix' | 'integer' | 'binary' | 'default' | 'in' | 'within') @@)? )"`
}

func (d *varDecl) build(p *Parser) ast.Stmt {
	v := &ast.VarDecl{Header: d.Header.header(p), Arc: d.Arc}
	for i := range d.Phrases {
		switch phrase := &d.Phrases[i]; phrase.Word + phrase.Type {
		case "integer":
			v.Integer = true
		case "binary", "logical":
			v.Binary = true
		case ">=":
			v.Lower = tighter("max", v.Lower, p.get(phrase.Value))
		case "<=":
			v.Upper = tighter("min", v.Upper, p.get(phrase.Value))
		case ">", "<":
			p.fail(p.get(phrase.Value).Position(), "a bound cannot be strict; write '%s='", phrase.Word)
		case ":=":
			p.once(&v.Start, phrase.Value, "a starting value")
		case "=", "==":
			p.once(&v.Value, phrase.Value, "a value")
		case "default":
			p.once(&v.Default, phrase.Value, "a default")
		case "in", "within":
			p.once(&v.In, phrase.Value, "a set of values")
			v.In = asSet(v.In)
		default:
			phrase.addColumn(p, v)
		}
	}
	return v
}

// tighter joins two bounds on the same side.
func tighter(function string, old, bound ast.Expr) ast.Expr {
	if old == nil {
		return bound
	}
	if call, ok := old.(*ast.Call); ok && call.Name == function {
		call.Args = append(call.Args, bound)
		return call
	}
	return &ast.Call{Pos: old.Position(), Name: function, Args: []ast.Expr{old, bound}}
}

func (phrase *varPhrase) addColumn(p *Parser, v *ast.VarDecl) {
	entry := ast.Coefficient{Over: p.getIndexing(phrase.Over), Row: p.getRef(phrase.Row), Value: p.get(phrase.Factor)}
	switch phrase.Column {
	case "coeff", "cover":
		v.Coeffs = append(v.Coeffs, entry)
	case "obj":
		v.Objs = append(v.Objs, entry)
	case "from":
		v.From = append(v.From, entry)
	case "to":
		v.To = append(v.To, entry)
	case "suffix":
		if entry.Value == nil {
			p.fail(entry.Row.Pos, "expected a value after 'suffix %s'", entry.Row.Name)
		}
		v.Suffixes = append(v.Suffixes, ast.SuffixValue{Ident: p.getIdent(phrase.Row), Value: entry.Value})
	}
}

type funcDecl struct {
	Name    name       `parser:"'func' @@"`
	Formals []formal   `parser:"'(' (@@ (',' @@)*)? ')'"`
	Body    expression `parser:"('=' | ':=') @@"`
}

type formal struct {
	Set  bool     `parser:"@'set'?"`
	Name name     `parser:"@@"`
	Over indexing `parser:"@@?"`
}

func (d *funcDecl) build(p *Parser) ast.Stmt {
	name := p.getIdent(d.Name)
	f := &ast.FuncDecl{Header: ast.Header{Pos: name.Pos, Name: name.Name}, Body: p.get(d.Body)}
	p.mark(f.Pos, FunctionToken)
	seen := map[string]bool{}
	for _, written := range d.Formals {
		formal := ast.Formal{Ident: p.getIdent(written.Name), Set: written.Set}
		if seen[formal.Name] {
			p.fail(formal.Pos, "%s has two parameters named %s", f.Name, formal.Name)
		}
		seen[formal.Name] = true
		if over := p.getIndexing(written.Over); over != nil {
			for _, item := range over.Items {
				if ref, ok := item.X.(*ast.Ref); ok && item.Pattern == nil && ref.Subscripts == nil && ref.Suffix == "" {
					formal.Over = append(formal.Over, ast.Ident{Pos: ref.Pos, Name: ref.Name})
				}
			}
			if formal.Set || over.Cond != nil || len(formal.Over) < max(len(over.Items), 1) {
				p.fail(over.Pos, "a vector parameter names its sets, as in x{I} or A{I, J}")
			}
		}
		f.Formals = append(f.Formals, formal)
	}
	return f
}

type functionDecl struct {
	Header  header  `parser:"'function' @@"`
	Domains []value `parser:"('(' (@@ | ',' | '..' | '.')* ')')? (',' | 'symbolic' | 'random')*"`
}

func (d *functionDecl) build(p *Parser) ast.Stmt {
	if p.tok.text == "pipe" {
		p.fail(p.pos(), "pipe functions are not supported")
	}
	return &ast.FunctionDecl{Header: d.Header.header(p)}
}

// A problemStmt declares a problem if it has a colon or an indexing, and otherwise selects one.
type problemStmt struct {
	Name  reference `parser:"'problem' (@@"`
	Over  indexing  `parser:" @@?"`
	Colon bool      `parser:" (@':'"`
	Items []item    `parser:"  (@@ (',' @@)*)? )? )?"`
}

func (d *problemStmt) build(p *Parser) ast.Stmt {
	ref := p.getRef(d.Name)
	if !d.Colon && d.Over == nil {
		return &ast.SelectStmt{Pos: p.phrase.start, Command: "problem", Target: ref}
	}
	if ref.Subscripts != nil || ref.Suffix != "" {
		p.fail(ref.Pos, "a problem is declared as 'problem NAME {indexing}: items'")
	}
	return &ast.ProblemDecl{Header: ast.Header{Pos: ref.Pos, Name: ref.Name, Over: p.getIndexing(d.Over)}, Items: getAll(p, d.Items)}
}

type suffixDecl struct {
	Header     header        `parser:"'suffix' @@"`
	Directions []string      `parser:"(',' | @('IN' | 'OUT' | 'INOUT' | 'LOCAL')"`
	Phrases    []paramPhrase `parser:" | @@)*"`
}

func (d *suffixDecl) build(p *Parser) ast.Stmt {
	var like ast.ParamDecl
	for _, phrase := range d.Phrases {
		phrase.apply(p, &like)
	}
	suffix := &ast.SuffixDecl{
		Header:  d.Header.header(p),
		Integer: like.Integer, Binary: like.Binary, Symbolic: like.Symbolic, Restrictions: like.Restrictions,
	}
	if like.Value != nil || like.Default != nil {
		p.fail(suffix.Pos, "a suffix has no value or default; it starts at 0")
	}
	if len(d.Directions) > 0 {
		suffix.Direction = d.Directions[len(d.Directions)-1]
	}
	return suffix
}
