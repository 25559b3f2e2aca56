package assist

// This file keeps what each name in the text stands for.

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/state"
)

// A symbol is a declaration, a dummy index or a formal of a func.
type symbol struct {
	ast.Ident
	kind string
	decl ast.Decl
	// extent is the statement that declares it, unless that stands within another.
	extent Span
	item   ast.IndexItem // of a dummy index
	// faulty says that the interpreter does not know it.
	faulty, hasData bool
}

const dummyKind = "index"

// A mention is a place where a symbol's name stands.
type mention struct {
	at     ast.Pos
	symbol *symbol
	// statement is set where it declares the symbol, or gives its data.
	statement Span
	givesData bool
	// heads says that a table takes it for the heading of a column too.
	heads bool
}

func (m mention) span() Span { return Span{m.at.Offset, m.at.Offset + len(m.symbol.Name)} }

type index struct {
	symbols  map[string]*symbol // that are declared now
	mentions []mention
	builtIn  map[string]bool
}

func newIndex() index { return index{symbols: map[string]*symbol{}} }

// A scope is the dummy indices around an expression, from the innermost outwards.
type scope struct {
	*symbol
	outer *scope
}

func (x *index) lookup(names *scope, name string) *symbol {
	for ; names != nil; names = names.outer {
		if names.Name == name {
			return names.symbol
		}
	}
	return x.symbols[name]
}

func (x *index) declare(name ast.Ident, kind string, decl ast.Decl, extent Span) *symbol {
	s := &symbol{Ident: name, kind: kind, decl: decl, extent: extent}
	x.symbols[name.Name] = s
	x.mentions = append(x.mentions, mention{at: name.Pos, symbol: s, statement: extent})
	return s
}

// forget follows reset, delete and purge. One that may not be run leaves the names in doubt.
func (x *index) forget(stmt *ast.ResetStmt, doubtful bool) {
	var names []string
	switch stmt.Command {
	case "reset":
		for name := range x.symbols {
			names = append(names, name)
		}
	case "delete", "purge":
		for _, name := range stmt.Names {
			names = append(names, name.Name)
		}
	}
	for _, name := range names {
		if s := x.symbols[name]; s != nil && doubtful {
			s.faulty = true
		} else {
			delete(x.symbols, name)
		}
	}
}

// mentionsIn returns one for each place, in order.
func (x *index) mentionsIn(file *ast.File) (mentions []mention) {
	for _, m := range x.mentions {
		if m.at.File == file {
			mentions = append(mentions, m)
		}
	}
	slices.SortStableFunc(mentions, func(a, b mention) int { return cmp.Compare(a.at.Offset, b.at.Offset) })
	return slices.CompactFunc(mentions, func(a, b mention) bool { return a.at == b.at })
}

// mentionAt finds the name that holds an offset, or ends at it.
func (x *index) mentionAt(file *ast.File, offset int) (mention, bool) {
	for _, m := range x.mentions {
		if span := m.span(); m.at.File == file && span.Start <= offset && offset <= span.End {
			return m, true
		}
	}
	return mention{}, false
}

func kindOf(decl ast.Decl) string {
	return state.NewEntity(decl, &state.NamedProblem{}).Kind.String()
}

// kindOfKeyword returns that of what a statement declares, or "".
func kindOfKeyword(word string) string {
	switch word {
	case "set", "param", "func", "function", "problem", "table":
		return word
	case "var", "arc":
		return "variable"
	case "minimize", "maximize":
		return "objective"
	case "subject", "subj", "s", "node":
		return "constraint"
	}
	return ""
}

func isLibrary(file *ast.File) bool {
	return strings.HasPrefix(filepath.ToSlash(file.Name), "std/") && filepath.Ext(file.Name) == ""
}
