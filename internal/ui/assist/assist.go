// Package assist tells an editor about a text in the language: its problems, what
// may be typed at a place, and what a name there means. It knows no protocol, and
// builds for a browser.
//
// It never solves, writes a file or starts a program, and its time and memory are
// bounded whatever the text says. Every offset counts the bytes of a text as it was given.
package assist

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/internal/ui/guide"
	"github.com/nadir-opt/nadir/lang"
)

// Files are those around a document. The zero value has none but the built-in libraries.
type Files struct {
	// Read returns the content of a file.
	Read func(path string) ([]byte, error)
	// List returns the names in a folder, with a slash after each that is a folder.
	List func(folder string) []string
}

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
	// "func" and so on), or "index", "function", "keyword", "method", "option", "suffix" or "file".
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
	text     string
	problems []Problem
	declared map[string]string
}

// Analyze reads a text. A name that ends in .dat makes it data.
func Analyze(ctx context.Context, name, text string, _ Files) *Document {
	d := &Document{text: text, declared: map[string]string{}}
	session := script.New(script.Host{})
	parser := lang.NewParser(ctx, &ast.File{Name: name, Text: text}, lang.Options{})
	for inData := strings.HasSuffix(name, ".dat"); ctx.Err() == nil; {
		if inData {
			err := session.Do(ctx, func(m *eval.Model) {
				read, err := parser.NextData(m.Data(false))
				txn.Must(err)
				inData = read
			})
			if d.report(err); err != nil {
				break
			}
			continue
		}
		stmt, err := parser.Next()
		if _, ends := stmt.(*ast.EndStmt); ends || errors.Is(err, io.EOF) {
			break
		}
		if load, ok := stmt.(*ast.LoadStmt); ok {
			inData = load.Command == "data" && load.File == nil
		} else if err == nil {
			_, err = session.Rehearse().Try(ctx, stmt)
		}
		if decl, ok := stmt.(ast.Decl); ok {
			d.declared[decl.Declared().Name] = parser.Text()
		}
		d.report(err)
	}
	return d
}

func (d *Document) report(err error) {
	if placed, ok := errors.AsType[*lang.Error](err); ok {
		at := min(placed.Pos.Offset, len(d.text))
		d.problems = append(d.problems, Problem{Span: Span{at, d.wordAt(at).End}, Message: placed.Message})
	}
}

func (d *Document) wordAt(offset int) Span {
	inWord := func(r rune) bool { return r == '_' || r > 127 || '0' <= r && r <= '9' || 'a' <= r|32 && r|32 <= 'z' }
	return Span{len(strings.TrimRightFunc(d.text[:offset], inWord)), len(d.text) - len(strings.TrimLeftFunc(d.text[offset:], inWord))}
}

// Problems returns those that reading has found, in the order of the text.
func (d *Document) Problems() []Problem { return d.problems }

// Complete returns the words that may replace the span, which ends at offset.
func (d *Document) Complete(offset int) (Span, []Candidate) {
	var known guide.Context
	for name := range d.declared {
		known.Names = append(known.Names, name)
	}
	line := d.text[strings.LastIndexByte(d.text[:offset], '\n')+1 : offset]
	head, words, _ := guide.New().Complete(known, line, len([]rune(line)))
	var candidates []Candidate
	for _, word := range words {
		if strings.TrimSpace(word) != "" {
			candidates = append(candidates, Candidate{Word: word, Kind: "keyword", Detail: d.declared[word]})
		}
	}
	return Span{offset - len(line) + len(head), offset}, candidates
}

// Hover describes the word at offset, if there is something to say.
func (d *Document) Hover(_ context.Context, offset int) (Hover, bool) {
	word := d.wordAt(offset)
	declaration, found := d.declared[d.text[word.Start:word.End]]
	return Hover{Span: word, Declaration: declaration}, found
}
