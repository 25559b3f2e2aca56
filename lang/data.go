package lang

// This file reads data statements, as chapter 9 of the AMPL book defines them.

import (
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

// NextData reads one data statement into sink. It reports false, and reads
// nothing, at the end of the file or at a statement that ends data mode (model,
// end, solve, let and so on), which is then for [Parser.Next]. With a nil sink
// it checks only what needs no declaration.
func (p *Parser) NextData(sink DataSink) (read bool, err error) {
	err = p.try(func() {
		p.offset = p.resume
		for p.advance(); p.tok.text == ";" || p.leaveIncluded(); {
			p.advance()
		}
		if p.tok.kind == badToken && p.tok.text[0] == '/' && p.options.Unterminated != nil {
			p.options.Unterminated(p.pos(), "this comment is never closed, so the rest of the file is skipped")
			read = true
			return
		}
		start := p.start
		p.start = p.pos()
		p.markFirst(true)
		if read = p.dataStatement(sink); !read {
			p.start, p.offset = start, p.lastEnd
		} else if p.tok.text != ";" && !p.endsUnterminated() {
			p.expected("';' after the data")
		}
	})
	if err != nil {
		read = false
		_ = p.try(p.skipData) // only a done context stops it, and the next call says so
	}
	p.resume = p.offset
	return read, err
}

// dataStatement reads up to the semicolon, or reports that this is no data statement.
func (p *Parser) dataStatement(sink DataSink) bool {
	switch isSet := p.acceptDatum("set"); {
	case isSet || p.acceptDatum("param") || p.acceptDatum("var") || p.startsDisplayed():
		switch inColumns := !isSet && (p.tok.text == ":" || p.tok.text == "default"); {
		case sink == nil:
			if !inColumns {
				p.dataName("a name")
			}
			p.skimData()
		case isSet:
			p.setData(sink)
		case inColumns:
			p.columnData(sink)
		default:
			p.paramData(sink)
		}
	case p.acceptDatum("defaultsym"):
		p.missing = p.literal("the symbol for a missing entry").Text
	case p.acceptDatum("nodefaultsym"):
		p.missing = ""
	default:
		return false
	}
	return true
}

// startsDisplayed recognises data without its keyword, as display writes it.
func (p *Parser) startsDisplayed() bool {
	ahead := p.scanner
	ahead.nextDatum()
	if p.tok.kind != nameToken || nameLength(p.tok.text) < len(p.tok.text) {
		return p.tok.text == ":"
	}
	if ahead.tok.text != "[" {
		return ahead.tok.text == ":="
	}
	// A template has a star, which tells it from an expression at the prompt.
	for ahead.nextDatum(); ahead.tok.text == "," || ahead.tok.kind == nameToken || ahead.tok.kind == stringToken; {
		ahead.nextDatum()
	}
	return ahead.tok.text == "*"
}

func (p *Parser) dataName(what string) ast.Ident {
	if p.tok.kind != nameToken || p.currentLiteral().IsNumber {
		p.expected(what)
	}
	name := ast.Ident{Pos: p.pos(), Name: p.tok.text}
	p.mark(name.Pos, NameToken)
	if p.advance(); p.tok.text == "{" {
		p.fail(p.pos(), "a declaration cannot stand in a data section; put 'model;' before it")
	}
	return name
}

func (p *Parser) setData(sink DataSink) {
	name := p.dataName("a set's name")
	set := p.openSet(sink, name)
	t := newTemplate(name.Name, set.Dimen)
	p.records(t, func(inTable bool) {
		at := t.key[0].Pos
		if inTable {
			if at = p.pos(); p.acceptDatum("-") || p.acceptDatum("−") {
				return
			} else if !p.acceptDatum("+") {
				p.expected("'+' or '-' in a set's table")
			}
		} else if len(t.free) > 0 {
			at = t.key[t.free[0]].Pos
		}
		p.check(at, set.Add(t.key))
	})
}

// openSet reads the subscripts, if any, that follow a set's name.
func (p *Parser) openSet(sink DataSink, name ast.Ident) MemberSink {
	var subscripts []Literal
	if p.acceptDatum("[") {
		for !p.acceptDatum("]") {
			subscripts = append(subscripts, p.literal("']'"))
		}
	}
	set, err := sink.Members(name, subscripts)
	p.check(name.Pos, err)
	set.Dimen = max(set.Dimen, 1)
	return set
}

func (p *Parser) openValues(sink DataSink, name ast.Ident, fallback *Literal) ValueSink {
	values, err := sink.Values(name)
	p.check(name.Pos, err)
	if fallback != nil && values.Default == nil {
		p.fail(fallback.Pos, "%s cannot take a default here", name.Name)
	} else if fallback != nil {
		p.check(fallback.Pos, values.Default(*fallback))
	}
	return values
}

func (p *Parser) readDefault() *Literal {
	if !p.acceptDatum("default") {
		return nil
	}
	return new(p.literal("a value after 'default'"))
}

// readValue passes the current literal on, unless it marks a missing entry.
func (p *Parser) readValue(values ValueSink, t *template) {
	if !p.atLiteral() {
		p.expected("a value for " + t.entryName())
	}
	if p.tok.text != p.missing {
		p.check(p.pos(), values.Add(t.key, p.currentLiteral()))
	}
	p.advance()
}

func (t *template) entryName() string {
	if len(t.key) == 0 {
		return t.owner
	}
	texts := make([]string, len(t.key))
	for i, l := range t.key {
		texts[i] = l.Text
	}
	return t.owner + "[" + strings.Join(texts, ",") + "]"
}

func (p *Parser) paramData(sink DataSink) {
	name := p.dataName("a param's name")
	values := p.openValues(sink, name, p.readDefault())
	t := newTemplate(name.Name, values.Subscripts)
	given := false
	p.records(t, func(bool) {
		if given && len(t.key) == 0 {
			p.expected("';' after the one value of " + name.Name + ", which has no subscripts")
		}
		given = true
		p.readValue(values, t)
	})
}

// columnData reads "param : SET : a b :=", where each row gives a key and a value for each name.
func (p *Parser) columnData(sink DataSink) {
	fallback := p.readDefault()
	if !p.acceptDatum(":") {
		p.expected("':' and the params' names")
	}
	names := []ast.Ident{p.dataName("a param's name")}
	set, t := MemberSink{}, (*template)(nil)
	if p.tok.text == ":" || p.tok.text == "[" {
		set = p.openSet(sink, names[0])
		if t, names = newTemplate(names[0].Name, set.Dimen), nil; !p.acceptDatum(":") {
			p.expected("':' after the set's name")
		}
	}
	for !p.acceptAssignment() {
		names = append(names, p.dataName("':=' after the params' names"))
	}
	var columns []ValueSink
	for _, name := range names {
		values := p.openValues(sink, name, fallback)
		if t == nil {
			t = newTemplate(name.Name, values.Subscripts)
		} else if values.Subscripts != len(t.key) {
			p.fail(name.Pos, "%s takes %s, but %s takes %d", name.Name, count(values.Subscripts, "subscript"), t.owner, len(t.key))
		}
		columns = append(columns, values)
	}
	p.columnRows(t, set, columns)
}

func (p *Parser) columnRows(t *template, set MemberSink, columns []ValueSink) {
	for shape := (rowShape{}); p.atLiteral() || slices.Contains([]string{"(", "["}, p.tok.text); {
		at := p.pos()
		if !p.atLiteral() {
			if p.readTemplate(t); len(t.free) > 0 {
				continue
			}
		} else if len(t.free) == 0 {
			t.release()
		}
		shape.width = len(t.free) + len(columns)
		shape.begin(p)
		if p.readKey(t, t.free); set.Add != nil {
			p.check(at, set.Add(t.key))
		}
		for _, values := range columns {
			shape.need(p)
			p.readValue(values, t)
		}
	}
}
