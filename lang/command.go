package lang

// This file is the grammar of commands, apart from those that hold others.

import (
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

type checkStmt struct {
	Over indexing   `parser:"'check' @@? ':'?"`
	Cond expression `parser:"@@?"`
}

func (c *checkStmt) build(p *Parser) ast.Stmt {
	if c.Over != nil && c.Cond == nil {
		p.expected("a condition to check")
	}
	return &ast.CheckStmt{Pos: p.phrase.start, Over: p.getIndexing(c.Over), Cond: p.get(c.Cond)}
}

type loadStmt struct {
	Command string   `parser:"@('model' | 'data' | 'commands')"`
	File    fileName `parser:"@@?"`
}

func (c *loadStmt) build(p *Parser) ast.Stmt {
	return &ast.LoadStmt{Pos: p.phrase.start, Command: c.Command, File: p.get(c.File)}
}

type redirection struct {
	Append bool        `parser:"('>' | @'>>')"`
	File   destination `parser:"@@"`
}

func (r *redirection) build(p *Parser) (file ast.Expr, appends bool) {
	if r == nil {
		return nil, false
	}
	return p.get(r.File), r.Append
}

type solveStmt struct {
	Problem  reference    `parser:"'solve' ((?! 'using') @@)?"`
	Using    bool         `parser:"(@'using'"`
	Method   *methodSpec  `parser:" @@?)?"`
	Redirect *redirection `parser:"@@?"`
}

func (c *solveStmt) build(p *Parser) ast.Stmt {
	solve := &ast.SolveStmt{Pos: p.phrase.start, Problem: p.getRef(c.Problem)}
	solve.Redirect, solve.Append = c.Redirect.build(p)
	switch {
	case c.Method != nil:
		solve.Using = c.Method.build(p)
	case c.Using && c.Problem == nil && p.tok.text == ";": // a problem may be named using
		solve.Problem = &ast.Ref{Pos: solve.Pos, Name: "using"}
	case c.Using:
		p.expected("a method's name")
	}
	return solve
}

type methodSpec struct {
	Name     name            `parser:"@@"`
	Settings []methodSetting `parser:"('(' (@@ (',' @@?)*)? ')')?"`
}

type methodSetting struct {
	Name  name  `parser:"@@"`
	Value value `parser:"(('=' | ':=') @@)?"`
}

func (m *methodSpec) build(p *Parser) *ast.MethodSpec {
	spec := &ast.MethodSpec{Ident: p.getIdent(m.Name)}
	p.mark(spec.Pos, FunctionToken)
	for _, setting := range m.Settings {
		spec.Settings = append(spec.Settings, ast.Setting{Ident: p.getIdent(setting.Name), Value: p.get(setting.Value)})
	}
	return spec
}

type letStmt struct {
	Over   indexing   `parser:"'let' (@@ ':'?)?"`
	Target reference  `parser:"@@"`
	Value  expression `parser:"(':=' | '=') @@"`
}

func (c *letStmt) build(p *Parser) ast.Stmt {
	return &ast.LetStmt{Pos: p.phrase.start, Over: p.getIndexing(c.Over), Target: p.getRef(c.Target), Value: p.get(c.Value)}
}

type fixStmt struct {
	Unfix  bool      `parser:"('fix' | @'unfix')"`
	Over   indexing  `parser:"(@@ ':'?)?"`
	Target reference `parser:"('all' | @@)"`
	Value  value     `parser:"((':=' | '=') @@)?"`
}

func (c *fixStmt) build(p *Parser) ast.Stmt {
	return &ast.FixStmt{Pos: p.phrase.start, Unfix: c.Unfix, Over: p.getIndexing(c.Over), Target: p.getRef(c.Target), Value: p.get(c.Value)}
}

type dropStmt struct {
	Restore bool      `parser:"('drop' | @'restore')"`
	Over    indexing  `parser:"(@@ ':'?)?"`
	Target  reference `parser:"('all' | @@)"`
}

func (c *dropStmt) build(p *Parser) ast.Stmt {
	return &ast.DropStmt{Pos: p.phrase.start, Restore: c.Restore, Over: p.getIndexing(c.Over), Target: p.getRef(c.Target)}
}

type objectiveStmt struct {
	Target reference `parser:"'objective' @@?"`
}

func (c *objectiveStmt) build(p *Parser) ast.Stmt {
	return &ast.SelectStmt{Pos: p.phrase.start, Command: "objective", Target: p.getRef(c.Target)}
}

// In an outputStmt, only a colon shows that the first item was the indexing of the rest.
type outputStmt struct {
	Command  string       `parser:"@('display' | 'print' | 'expand' | 'solexpand' | 'show' | 'xref' | '_display' | 'csvdisplay')"`
	First    outputItem   `parser:"@@?"`
	Second   outputItem   `parser:"(':' @@)?"`
	Rest     []outputItem `parser:"(',' @@)*"`
	Redirect *redirection `parser:"@@?"`
}

func (p *Parser) outputItem() ast.Expr {
	defer p.ascend(p.descend())
	x := p.item(setLevel)
	if _, each := x.(*ast.Each); each || p.tok.text == ">" {
		return x
	}
	return p.extend(x, anyLevel)
}

func (c *outputStmt) build(p *Parser) ast.Stmt {
	out := &ast.OutputStmt{Pos: p.phrase.start, Command: c.Command}
	first := p.get(c.First)
	if c.Second != nil {
		if out.Over, _ = first.(*ast.Indexing); first != nil && out.Over == nil {
			p.fail(first.Position(), "only an indexing, such as {i in I}, may stand before ':'")
		}
		first = p.get(c.Second)
	}
	if first != nil {
		out.Items = append(out.Items, first)
	}
	out.Items = unbracketed(append(out.Items, getAll(p, c.Rest)...))
	out.Redirect, out.Append = c.Redirect.build(p)
	return out
}

// unbracketed takes printf("%d", n) for printf "%d", n.
func unbracketed(items []ast.Expr) []ast.Expr {
	if len(items) == 1 {
		if tuple, ok := items[0].(*ast.Tuple); ok {
			return tuple.Elements
		}
	}
	return items
}

type printfStmt struct {
	Over     indexing     `parser:"'printf' @@? ':'?"`
	Items    []outputItem `parser:"@@ (',' @@)*"`
	Redirect *redirection `parser:"@@?"`
}

func (c *printfStmt) build(p *Parser) ast.Stmt {
	out := &ast.OutputStmt{Pos: p.phrase.start, Command: "printf", Over: p.getIndexing(c.Over), Items: unbracketed(getAll(p, c.Items))}
	out.Redirect, out.Append = c.Redirect.build(p)
	return out
}

type readStmt struct {
	Items []item   `parser:"'read' @@"`
	Colon []item   `parser:"(':' @@)?"`
	Rest  []item   `parser:"(',' @@)*"`
	File  fileName `parser:"('<' @@)?"`
}

func (c *readStmt) build(p *Parser) ast.Stmt {
	read := &ast.ReadStmt{Pos: p.phrase.start, Items: getAll(p, c.Items), File: p.get(c.File)}
	if c.Colon != nil {
		if read.Over, _ = read.Items[0].(*ast.Indexing); read.Over == nil {
			p.fail(read.Items[0].Position(), "only an indexing, such as {i in I}, may stand before ':'")
		}
		read.Items = getAll(p, c.Colon)
	}
	read.Items = append(read.Items, getAll(p, c.Rest)...)
	return read
}

type tableStmt struct {
	Write bool      `parser:"('read' | @'write') 'table'"`
	Table reference `parser:"@@"`
}

func (c *tableStmt) build(p *Parser) ast.Stmt {
	return &ast.TableStmt{Pos: p.phrase.start, Write: c.Write, Table: p.getRef(c.Table)}
}

type fileStmt struct {
	Command  string       `parser:"@('close' | 'remove' | 'write' | 'solution' | 'shell' | 'cd' | 'load' | 'unload' | 'reload')"`
	File     fileName     `parser:"@@?"`
	Redirect *redirection `parser:"@@?"`
}

func (c *fileStmt) build(p *Parser) ast.Stmt {
	if file, _ := c.Redirect.build(p); file != nil && c.Command != "shell" { // which is skipped, output and all
		p.fail(file.Position(), "%s has no output to redirect", c.Command)
	}
	return &ast.FileStmt{Pos: p.phrase.start, Command: c.Command, File: p.get(c.File)}
}

type optionStmt struct {
	Settings []optionSetting `parser:"('option' | 'options') (@@ (',' @@)*)?"`
}

type optionSetting struct {
	Name  optionName  `parser:"@@"`
	Value optionValue `parser:"('=' | ':=')? @@?"`
}

func (c *optionStmt) build(p *Parser) ast.Stmt {
	option := &ast.OptionStmt{Pos: p.phrase.start}
	for _, setting := range c.Settings {
		option.Settings = append(option.Settings, ast.Setting{Ident: p.getIdent(setting.Name), Value: p.get(setting.Value)})
	}
	return option
}

type resetStmt struct {
	Words []string `parser:"(@'reset' @('data' | 'options' | 'option' | 'suffix' | 'function')? | @'update' @'data' | @('delete' | 'purge'))"`
	Names []name   `parser:"(@@ | ',')*"`
}

func (c *resetStmt) build(p *Parser) ast.Stmt {
	reset := &ast.ResetStmt{Pos: p.phrase.start, Command: strings.Join(c.Words, " ")}
	for _, name := range c.Names {
		reset.Names = append(reset.Names, p.getIdent(name))
	}
	switch command := reset.Command; {
	case command == "reset option":
		reset.Command = "reset options"
	case command == "reset" && c.Names != nil:
		p.fail(reset.Names[0].Pos, "reset takes no names; did you mean 'reset data %s'?", reset.Names[0].Name)
	case (command == "delete" || command == "purge") && c.Names == nil:
		p.expected("a name")
	}
	return reset
}

type breakStmt struct {
	Continue bool `parser:"('break' | @'continue')"`
	Label    name `parser:"@@?"`
}

func (c *breakStmt) build(p *Parser) ast.Stmt {
	stmt := &ast.BreakStmt{Pos: p.phrase.start, Continue: c.Continue}
	if c.Label != nil {
		stmt.Label = p.getIdent(c.Label).Name
	}
	return stmt
}

type exitStmt struct {
	Command string `parser:"@('quit' | 'exit')"`
	Code    value  `parser:"@@?"`
}

func (c *exitStmt) build(p *Parser) ast.Stmt {
	return &ast.EndStmt{Pos: p.phrase.start, Command: c.Command, Code: p.get(c.Code)}
}
