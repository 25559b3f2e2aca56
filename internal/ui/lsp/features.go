package lsp

// This file answers the requests about a document.

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/ui/assist"
	"github.com/nadir-opt/nadir/internal/ui/layout"
	"github.com/nadir-opt/nadir/lang"
)

// A query is a request, with the texts as they were when it came.
type query struct {
	ctx context.Context
	params
	snapshot *snapshot
	text     *text
	markdown bool
}

// feature returns what answers a method, or nil.
func feature(method string) func(*query) (any, error) {
	return map[string]func(*query) (any, error){
		"textDocument/hover":          (*query).hover,
		"textDocument/completion":     (*query).completion,
		"textDocument/definition":     (*query).definition,
		"textDocument/references":     (*query).references,
		"textDocument/prepareRename":  (*query).prepareRename,
		"textDocument/rename":         (*query).rename,
		"textDocument/documentSymbol": (*query).outline,
		"textDocument/formatting":     (*query).formatting,
	}[method]
}

func (q *query) locate() (_ *assist.Document, _ *ruler, offset int) {
	r := newRuler(q.text.Text)
	return q.snapshot.document(q.ctx, q.text), r, r.offset(q.Position)
}

func (q *query) hover() (any, error) {
	d, r, offset := q.locate()
	// A proof may take seconds, for which the errors after a change should not wait.
	ctx, cancel := context.WithCancel(q.ctx)
	defer cancel()
	defer context.AfterFunc(q.snapshot.current, cancel)()
	h, found := d.Hover(ctx, offset)
	if !found {
		return nil, nil
	}
	kind, parts := "plaintext", []string{h.Declaration, h.Comment, h.Proof}
	if q.markdown {
		kind, parts = "markdown", []string{fenced(h.Declaration), escaped(h.Comment), escaped(h.Proof)}
	}
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
	return hover{markup{kind, strings.Join(parts, "\n\n")}, r.span(h.Span)}, nil
}

func fenced(code string) string {
	fence := "```"
	for strings.Contains(code, fence) {
		fence += "`"
	}
	return fence + "nadir\n" + code + "\n" + fence
}

// escaped keeps a comment from being taken for Markdown: a picture, say, which the editor would fetch.
func escaped(text string) string {
	text = regexp.MustCompile("[\\\\`*_\\[\\]<&|~#]|(?m)^[-+=>]").ReplaceAllString(text, `\$0`)
	return strings.ReplaceAll(text, "\n", "  \n")
}

func (q *query) completion() (any, error) {
	const mostItems = 1000
	d, r, offset := q.locate()
	span, candidates := d.Complete(offset)
	list, replaced := completionList{Incomplete: len(candidates) > mostItems, Items: []completionItem{}}, r.span(span)
	for i, c := range candidates[:min(len(candidates), mostItems)] {
		kind, _ := icons(c.Kind)
		list.Items = append(list.Items, completionItem{c.Word, kind, c.Detail, fmt.Sprintf("%04d", i), textEdit{replaced, c.Word}})
	}
	return list, nil
}

func (q *query) locations(places []assist.Location) []location {
	var file *ast.File
	var r *ruler
	var uri string
	found := []location{}
	for _, at := range places {
		if at.File != file {
			file, r, uri = at.File, newRuler(at.File.Text), uriOf(at.File.Name)
			if open := q.snapshot.textAt(file.Name); open != nil {
				uri = open.URI
			}
		}
		found = append(found, location{uri, r.span(at.Span)})
	}
	return found
}

func (q *query) definition() (any, error) {
	d, _, offset := q.locate()
	if at, found := d.Definition(offset); found {
		return q.locations([]assist.Location{at})[0], nil
	}
	return nil, nil
}

func (q *query) references() (any, error) {
	d, _, offset := q.locate()
	unwanted := func(at assist.Location) bool { return at.Declares && !q.Context.IncludeDeclaration }
	return q.locations(slices.DeleteFunc(d.References(q.ctx, offset), unwanted)), nil
}

func (q *query) prepareRename() (any, error) {
	d, r, offset := q.locate()
	span, err := d.Renamable(offset)
	return r.span(span), err
}

func (q *query) rename() (any, error) {
	d, _, offset := q.locate()
	places, err := d.Rename(q.ctx, offset, q.NewName)
	edit := workspaceEdit{map[string][]textEdit{}}
	for _, at := range q.locations(places) {
		edit.Changes[at.URI] = append(edit.Changes[at.URI], textEdit{at.Range, q.NewName})
	}
	return edit, err
}

func (q *query) outline() (any, error) {
	d, r, _ := q.locate()
	symbols := []documentSymbol{}
	for _, e := range d.Outline() {
		_, kind := icons(e.Kind)
		start, name := r.position(e.Start), r.span(e.Name) // in the order of the text, which the ruler is quick at
		symbols = append(symbols, documentSymbol{
			q.text.Text[e.Name.Start:e.Name.End], strings.TrimSpace(e.Kind + " " + e.Detail), kind, textRange{start, r.position(e.End)}, name,
		})
	}
	return symbols, nil
}

// formatting says nothing of a syntax error, which is on the screen already, so as not to disturb saving.
func (q *query) formatting() (any, error) {
	old := q.text.Text
	formatted, err := layout.Format(q.ctx, q.text.path, []byte(old))
	if _, placed := errors.AsType[*lang.Error](err); placed || err == nil && string(formatted) == old {
		return []textEdit{}, nil
	}
	return []textEdit{{newRuler(old).span(assist.Span{End: len(old)}), string(formatted)}}, err
}
