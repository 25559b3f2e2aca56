// Package layout formats the language. It changes nothing but white space, and keeps
// the author's line breaks; there is one layout, and no options.
package layout

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/format/text"
	"github.com/nadir-opt/nadir/internal/format/wholefile"
	"github.com/nadir-opt/nadir/lang"
)

// Format returns a file's content laid out, in the same encoding, or its first syntax
// error. A name that ends in .dat makes it data; one with no ending of the language's leaves that to the text.
func Format(ctx context.Context, name string, content []byte) ([]byte, error) {
	var refusal error
	modes, err := modesOf(ctx, name, content)
	for _, data := range modes {
		var formatted []byte
		formatted, err = text.Respace(content, func(source string) (string, error) {
			tokens, err := lang.Tokens(ctx, &ast.File{Name: name, Text: source}, data)
			if err != nil {
				return "", err
			}
			return arrange(source, tokens), nil
		})
		if err != nil {
			break
		}
		changes := func(data bool) bool { return !sameTokens(ctx, content, formatted, data) }
		if bytes.Equal(content, formatted) || !slices.ContainsFunc(modes, changes) {
			return formatted, nil
		}
		refusal = errors.New("a change of its spacing might change what it says")
	}
	if _, placed := errors.AsType[*lang.Error](err); placed {
		return nil, err
	}
	return nil, fmt.Errorf("cannot format %s: %w", name, cmp.Or(ctx.Err(), err, refusal))
}

// Replace writes a file whole or not at all, and keeps its permissions.
func Replace(path string, content []byte) error {
	return wholefile.Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// modesOf says whether a file starts in data mode, or both if that cannot be told.
func modesOf(ctx context.Context, name string, content []byte) (data []bool, err error) {
	switch ending := strings.ToLower(filepath.Ext(name)); ending {
	case ".dat":
		return []bool{true}, nil
	case ".opt", ".mod", ".run":
		return []bool{false}, nil
	case ".nl", ".mps", ".qps", ".json", ".gz":
		return nil, fmt.Errorf("a %s file is not text in the language", ending)
	}
	source, err := text.Decode(content)
	if err != nil {
		return nil, err
	}
	file := &ast.File{Name: name, Text: source}
	if tokens, _ := lang.Tokens(ctx, file, true); !resemblesData(source, tokens) {
		return []bool{false}, nil
	}
	_, asModel := lang.Tokens(ctx, file, false)
	switch _, asData := lang.Tokens(ctx, file, true); {
	case asModel == nil && asData == nil:
		return []bool{false, true}, nil
	case asModel == nil:
		return []bool{false}, nil
	}
	return []bool{true}, nil
}

// resemblesData reports whether a text opens with data statements that all give values.
func resemblesData(source string, tokens []lang.Token) (found bool) {
	givesValues := regexp.MustCompile(`^(defaultsym|nodefaultsym|include|(set|param|var)?\s*[\pL\pN_]*\s*(default\b|[:\[(]))`)
	for _, t := range tokens {
		switch {
		case !t.First:
		case !t.Data:
			return found
		case !givesValues.MatchString(source[t.Start:]):
			return false
		default:
			found = true
		}
	}
	return found
}

// sameTokens is the last guard. It reads both versions as a run would.
func sameTokens(ctx context.Context, before, after []byte, data bool) bool {
	read := func(content []byte) (string, []lang.Token, error) {
		source, undecoded := text.Decode(content)
		tokens, err := lang.Tokens(ctx, &ast.File{Text: source}, data)
		return source, tokens, cmp.Or(undecoded, err)
	}
	a, old, errOld := read(before)
	b, changed, errChanged := read(after)
	return errOld == nil && errChanged == nil && slices.EqualFunc(old, changed, func(s, t lang.Token) bool {
		return s.Kind == t.Kind && s.First == t.First && s.Data == t.Data && spelling(a, s) == spelling(b, t)
	})
}

// spelling returns a token as it is printed.
func spelling(source string, t lang.Token) string {
	if t.Kind == lang.CommentToken || t.Kind == lang.UnreadToken {
		return strings.TrimRight(source[t.Start:t.End], " \t\n")
	}
	return source[t.Start:t.End]
}
