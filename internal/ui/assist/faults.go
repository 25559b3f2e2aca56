package assist

// This file has the interpreter judge each statement, and keeps one fault from being told many times.

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/internal/solver/methods"
	"github.com/nadir-opt/nadir/lang"
)

func catalogue() methods.Catalogue { return methods.With() }

// try rehearses a statement, unless it rests on something that is faulty or unknown.
func (v *survey) try(stmt ast.Stmt, at place, found *resolution) (inner script.Rehearsal, ok bool) {
	_, hosted := stmt.(*ast.FunctionDecl) // which only the embedding program can supply
	v.embedded = v.embedded || hosted
	told := slices.ContainsFunc(found.unknown, func(name ast.Ident) bool { return v.undefined[name.Name] != "" })
	if at.blind || found.faulty || hosted || told || v.partial && found.unknown != nil || v.exhausted() {
		if told || found.faulty {
			v.reportUnknown(found.unknown)
		}
		found.condemn()
		return at.Rehearsal, false
	}
	if decl, declares := stmt.(ast.Decl); declares && found.repeats && v.unsure {
		stmt = &ast.RedeclareStmt{Pos: decl.Position(), Decl: decl}
	}
	inner, err := at.Try(v.budget, stmt)
	if err == nil {
		return inner, true
	}
	if _, resets := stmt.(*ast.ResetStmt); !resets || !v.unsure {
		v.report(err)
	}
	if placed, ok := errors.AsType[*lang.Error](err); ok && strings.Contains(placed.Message, " is not defined") {
		v.missesNames = v.missesNames || placed.Pos.File == v.subject
		v.reportUnknown(found.unknown)
	}
	if standIn := standInFor(stmt); standIn == nil {
		found.condemn()
	} else if _, err := at.Try(v.budget, standIn); err != nil && !found.repeats {
		found.condemn()
	}
	return inner, false
}

// exhausted reports whether the interpreter should be asked no more.
func (v *survey) exhausted() bool {
	v.spent = v.spent || v.budget.Err() != nil
	return v.spent || v.failures >= mostProblems
}

// standInFor returns as much of a faulty declaration as others need to be checked, or nil.
func standInFor(stmt ast.Stmt) ast.Stmt {
	switch d := stmt.(type) {
	case *ast.ParamDecl:
		return &ast.ParamDecl{Header: d.Header, Symbolic: d.Symbolic}
	case *ast.VarDecl:
		return &ast.VarDecl{Header: d.Header}
	case *ast.ObjectiveDecl:
		return &ast.ObjectiveDecl{Header: d.Header, Maximize: d.Maximize}
	}
	return nil
}

// reportUnknown tells of all the undefined names in a statement, of which the interpreter finds only the first.
func (v *survey) reportUnknown(names []ast.Ident) {
	for _, name := range names {
		if v.partial || len(v.problems) >= mostProblems {
			return
		}
		if v.undefined[name.Name] == "" {
			v.undefined[name.Name] = name.Name + " is not defined" + lang.Suggest(name.Name, maps.Keys(v.symbols))
		}
		v.missesNames = v.missesNames || name.File == v.subject
		v.add(name.Pos, v.undefined[name.Name], false)
	}
}

// checkMethod leaves a method alone if its options depend on data.
func (v *survey) checkMethod(written *ast.MethodSpec, at place) {
	if written == nil || at.blind {
		return
	}
	for _, setting := range written.Settings {
		switch x := setting.Value.(type) {
		case nil, *ast.Number, *ast.String:
		case *ast.Ref:
			if v.lookup(at.names, x.Name) != nil || v.partial {
				return
			}
		default:
			return
		}
	}
	if spec, err := at.Spec(v.budget, written); err == nil {
		if _, err := catalogue().Make(spec); err != nil {
			v.report(err)
		}
	}
}

// salvage notes what a statement with a syntax error seems to declare, so that its uses draw no more errors.
func (v *survey) salvage(file *ast.File, extent Span, inData bool) {
	heading := regexp.MustCompile(`^((?:subject|subj)\s+to\s+|[\pL.]+\s+)?([\pL_][\pL\pM\d_]*)`)
	m := heading.FindStringSubmatchIndex(file.Text[extent.Start:extent.End])
	if inData || m == nil {
		return
	}
	name := ast.Ident{Pos: ast.Pos{File: file, Offset: extent.Start + m[4]}, Name: file.Text[extent.Start+m[4] : extent.Start+m[5]]}
	keyword := firstWord(file.Text[extent.Start:])
	kind := kindOfKeyword(keyword)
	if kind == "" && slices.Contains(script.Keywords(), keyword) || v.symbols[name.Name] != nil {
		v.partial = v.partial || keyword == "model" || keyword == "include"
		return
	}
	v.declare(name, kind, nil, extent).faulty = true
}

func (v *survey) report(err error) {
	v.failures++
	if placed, ok := errors.AsType[*lang.Error](err); ok && !isOverBudget(err) {
		v.add(placed.Pos, placed.Message, false)
	}
}

func (v *survey) reportUnparsed(err error) {
	if placed, ok := errors.AsType[*lang.Error](err); ok && v.unparsed.File == nil {
		v.unparsed = placed.Pos
	}
	if !errors.Is(err, errTold) {
		v.report(err)
	}
}

func (v *survey) warn(at ast.Pos, message string) {
	if at.File == v.subject {
		v.add(at, message, true)
	}
}

// add keeps a problem of the subject. One in a file that it loads is put where that is named.
func (v *survey) add(at ast.Pos, message string, warning bool) {
	if at.File != v.subject && v.loadAt.File != nil {
		at, message, v.loadAt = v.loadAt, fmt.Sprintf("%s: %s", at.Where(), message), ast.Pos{}
	}
	if at.File == v.subject {
		v.problems = append(v.problems, Problem{spanAt(at), message, warning})
	}
}

// spanAt returns the word, string or symbol at a place, or at the end of a line the character before it.
func spanAt(at ast.Pos) Span {
	text := at.File.Text
	rest := text[at.Offset:]
	r, n := utf8.DecodeRuneInString(rest)
	switch word := firstWord(rest); {
	case word != "":
		n = len(word)
	case rest == "" || unicode.IsSpace(r):
		_, n = utf8.DecodeLastRuneInString(text[:at.Offset])
		return Span{at.Offset - n, at.Offset}
	case r == '"' || r == '\'':
		if end := strings.IndexAny(rest[1:], string(r)+"\n"); end >= 0 && rest[1+end] != '\n' {
			n = end + 2
		}
	}
	return Span{at.Offset, at.Offset + n}
}

func inWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

func firstWord(text string) string { return text[:len(text)-len(strings.TrimLeftFunc(text, inWord))] }
