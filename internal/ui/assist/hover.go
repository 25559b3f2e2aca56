package assist

// This file describes the word under the pointer.

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/ui/guide"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/stdlib"
)

// mostLines is how much of a declaration or its comment is shown.
const mostLines = 15

// Hover describes the word at offset, if there is something to say.
func (d *Document) Hover(ctx context.Context, offset int) (Hover, bool) {
	m, found := d.survey.mentionAt(d.file, offset)
	if !found {
		return d.hoverOnWord(ctx, offset)
	}
	s := m.symbol
	h := Hover{Span: m.span(), Declaration: shortened(s.declaration(), mostLines)}
	if s.extent.End > 0 {
		h.Comment = shortened(commentOf(s.File.Text, s.extent), mostLines)
	}
	if (s.kind == "objective" || s.kind == "constraint") && !s.faulty {
		h.Proof = d.proof(ctx, s)
	}
	return h, true
}

// hoverOnWord gives the help on a built-in function or a method.
func (d *Document) hoverOnWord(ctx context.Context, offset int) (Hover, bool) {
	tokens, _ := lang.Tokens(ctx, d.file, isData(d.file))
	i := slices.IndexFunc(tokens, func(t lang.Token) bool {
		return t.Start <= offset && offset <= t.End && (t.Kind == lang.FunctionToken || t.Kind == lang.WordToken)
	})
	if i < 0 {
		return Hover{}, false
	}
	span := Span{tokens[i].Start, tokens[i].End}
	word := d.file.Text[span.Start:span.End]
	if f := stdlib.Lookup(word); f != nil {
		return Hover{Span: span, Declaration: f.Help()}, true
	}
	help := strings.TrimSpace(guide.New().Describe(word))
	return Hover{Span: span, Declaration: help}, help != ""
}

func (s *symbol) declaration() string {
	switch {
	case s.extent.End > 0:
		return s.File.Text[s.extent.Start:s.extent.End]
	case s.decl != nil:
		return ast.FormatStmt(s.decl)
	case s.item.X != nil:
		return ast.FormatExpr(&ast.Indexing{Items: []ast.IndexItem{s.item}})
	}
	return s.Name
}

// commentOf returns the comment after a statement on its line, or else the one that
// touches it from above or below. Between two statements, one belongs to the second,
// unless it is set in, or stands in a file that puts each comment below.
func commentOf(text string, statement Span) string {
	const reach = 4096 // bytes
	const comment = `(?:#.*|/\*(?:[^*]|\*+[^*/])*\*+/)`
	before := text[max(0, statement.Start-reach):statement.Start]
	if statement.Start <= reach {
		before = "\n\n" + before
	}
	after := text[statement.End:min(len(text), statement.End+reach)] + "\n\n"
	find := func(pattern, text string) string {
		if m := regexp.MustCompile(pattern).FindStringSubmatch(strings.ReplaceAll(text, "\r", "")); m != nil {
			return uncommented(m[1])
		}
		return ""
	}
	for _, found := range []string{
		find(`\A[ \t]*(`+comment+`(?:\n[ \t]+#.*)*)`, after),
		find(`\A\s*\n((?:[ \t]+`+comment+`[ \t]*\n)+)(?:\n|\S)`, after),
		find(`\A[ \t]*\n((?:`+comment+`[ \t]*\n)+)[ \t]*\n`, after),
		find(`\n((?:`+comment+`[ \t]*\n)+)\z`, before),
		find(`\n((?:[ \t]+`+comment+`[ \t]*\n)+)[ \t]+\z`, before),
	} {
		if found != "" {
			return found
		}
	}
	return ""
}

func uncommented(comment string) string {
	var lines []string
	for line := range strings.Lines(comment) {
		line = strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(line), "/*"), "*/")
		lines = append(lines, strings.TrimSpace(strings.TrimLeft(line, "#")))
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}
