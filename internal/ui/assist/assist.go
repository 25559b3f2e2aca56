// Package assist tells an editor about a text in the language: its problems, what
// may be typed at a place, and what a name there means. It knows no protocol, and
// builds for a browser.
//
// It never solves, writes a file or starts a program, and its time and memory are
// bounded whatever the text says. Every offset counts the bytes of a text as it was given.
package assist

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
)

// Files are those around a document. The zero value has none but the built-in libraries.
type Files struct {
	// Read returns the content of a file.
	Read func(path string) ([]byte, error)
	// List returns the names in a folder, with a slash after each that is a folder.
	List func(folder string) []string
}

// ErrSkipped is for [Files] to say that a file is better not read, which is then no fault of the text.
var ErrSkipped = errors.New("the file is not read here")

// A Span is the bytes from Start up to End.
type Span struct{ Start, End int }

// A Problem is an error or a warning.
type Problem struct {
	Span
	Message string
	Warning bool
}

// A Candidate is a word that may be typed.
type Candidate struct {
	Word string
	// Kind is that of a declaration ("set", "param", "variable", "objective", "constraint",
	// "func" and so on), or "index", "function", "built-in", "keyword", "method", "option", "value", "suffix" or "file".
	Kind string
	// Detail is one line, such as the declaration, or "".
	Detail string
}

// A Hover describes the word in a span. Its parts are plain text, and each may be empty.
type Hover struct {
	Span
	Declaration, Comment, Proof string
}

// A Document is what is known of one version of a text. It is for one goroutine at a time.
type Document struct {
	shelf      *shelf
	file       *ast.File
	survey     *survey
	expansions map[*symbol]*expansion // that have been asked for, by objective
}

// Analyze reads a text, and the files that it needs. A name that ends in .dat makes it data.
func Analyze(ctx context.Context, name, text string, files Files) *Document {
	d := &Document{shelf: newShelf(files), expansions: map[*symbol]*expansion{}}
	d.file = d.shelf.put(filepath.Clean(name), text)
	d.survey = d.shelf.survey(ctx, d.shelf.ownPlan(d.file), d.file, false)
	if d.survey.missesNames {
		for _, p := range d.shelf.plansThatName(d.file) {
			if s := d.shelf.survey(ctx, p, d.file, false); s.reached && (d.survey.plan.partial || len(s.problems) < len(d.survey.problems)) {
				d.survey = s
			}
			if !d.survey.missesNames {
				break
			}
		}
	}
	return d
}

// Problems returns those that reading has found, in the order of the text.
func (d *Document) Problems() []Problem { return inOrder(d.survey.problems) }

// inOrder leaves one problem at each place.
func inOrder(problems []Problem) []Problem {
	problems = slices.Clone(problems)
	slices.SortStableFunc(problems, func(a, b Problem) int { return cmp.Compare(a.Start, b.Start) })
	return slices.CompactFunc(problems, func(a, b Problem) bool { return a.Start == b.Start })
}

// An Entry is a line of the outline: a declaration, or the data for a name.
type Entry struct {
	// Span is the statement, and Name the name within it.
	Span
	Name Span
	// Kind is as a [Candidate]'s, or "data".
	Kind, Detail string
}

// Outline lists the declarations and the data, in the order of the text.
func (d *Document) Outline() (entries []Entry) {
	for _, m := range d.survey.mentionsIn(d.file) {
		entry := Entry{Span: m.statement, Name: m.span(), Kind: m.symbol.kind}
		if m.givesData {
			entry.Kind = "data"
		} else if decl := m.symbol.decl; decl != nil && decl.Declared().Over != nil {
			entry.Detail = shortened(ast.FormatExpr(decl.Declared().Over), 1)
		}
		if m.statement.End > 0 {
			entries = append(entries, entry)
		}
	}
	return entries
}

// shortened keeps the first lines of a text, and the start of each.
func shortened(text string, lines int) string {
	const longestLine = 160 // characters
	parts := strings.SplitN(strings.TrimSpace(text), "\n", lines+1)
	if len(parts) > lines {
		parts = append(parts[:lines-1], strings.TrimSuffix(parts[lines-1], "\r")+" …")
	}
	for i, line := range parts {
		line = strings.TrimRight(line, " \t\r")
		if runes := []rune(line[:min(len(line), 8*longestLine)]); len(runes) > longestLine {
			line = string(runes[:longestLine]) + " …"
		}
		parts[i] = line
	}
	return strings.Join(parts, "\n")
}
