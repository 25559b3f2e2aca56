package assist

// This file finds where a name is declared and used, and renames it.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/nadir-opt/nadir/ast"
)

// A Location is a span in some file.
type Location struct {
	Span
	File *ast.File
	// Declares says that the name is declared there.
	Declares bool
}

func (m mention) location() Location { return Location{m.span(), m.at.File, m.at == m.symbol.Pos} }

// Definition returns where the name at offset is declared, unless that is in a built-in library.
func (d *Document) Definition(offset int) (Location, bool) {
	m, found := d.survey.mentionAt(d.file, offset)
	if !found || isLibrary(m.symbol.File) {
		return Location{}, false
	}
	return mention{at: m.symbol.Pos, symbol: m.symbol}.location(), true
}

// References returns where the name at offset stands, in all the files that are run with its declaration.
func (d *Document) References(ctx context.Context, offset int) []Location {
	m, found := d.survey.mentionAt(d.file, offset)
	if !found {
		return nil
	}
	return locations(d.surveysOf(ctx, m.symbol), m.symbol)
}

// surveysOf reads to its end each run that is known to hold a symbol.
func (d *Document) surveysOf(ctx context.Context, s *symbol) (surveys []*survey) {
	plans := []plan{d.survey.plan}
	if s.kind != dummyKind && !isLibrary(s.File) {
		plans = append(append(plans, d.shelf.ownPlan(s.File)), d.shelf.plansThatName(s.File)...)
	}
	for i, p := range plans {
		if !slices.ContainsFunc(plans[:i], func(other plan) bool { return slices.Equal(p.files, other.files) }) {
			surveys = append(surveys, d.shelf.survey(ctx, p, d.file, true))
		}
	}
	return surveys
}

func locations(surveys []*survey, s *symbol) (found []Location) {
	for _, v := range surveys {
		for _, m := range v.mentions {
			if m.symbol.Pos == s.Pos && !isLibrary(m.at.File) {
				found = append(found, m.location())
			}
		}
	}
	slices.SortFunc(found, func(a, b Location) int { return cmp.Or(cmp.Compare(a.File.Name, b.File.Name), a.Start-b.Start) })
	return slices.Compact(found)
}

// Renamable returns the name at offset, or why it cannot be renamed.
func (d *Document) Renamable(offset int) (Span, error) {
	m, found := d.survey.mentionAt(d.file, offset)
	switch {
	case !found:
		return Span{}, errors.New("there is no declared name here")
	case isLibrary(m.symbol.File):
		return Span{}, fmt.Errorf("%s belongs to the library %s", m.symbol.Name, m.symbol.File.Name)
	case m.symbol.kind == "function":
		return Span{}, fmt.Errorf("%s is named by the program that supplies it", m.symbol.Name)
	case m.symbol.kind == "table":
		return Span{}, fmt.Errorf("the name of the table %s may also be that of its file or sheet", m.symbol.Name)
	}
	return m.span(), nil
}

// Rename returns the places at which to write a new name for the one at offset. It refuses
// if it might miss one, or if any name would then mean something else.
func (d *Document) Rename(ctx context.Context, offset int, name string) ([]Location, error) {
	if _, err := d.Renamable(offset); err != nil {
		return nil, err
	}
	if name == "" || firstWord(name) != name || strings.IndexFunc(name, unicode.IsDigit) == 0 {
		return nil, fmt.Errorf("%q is not a name", name)
	}
	m, _ := d.survey.mentionAt(d.file, offset)
	s := m.symbol
	surveys := d.surveysOf(ctx, s)
	places := locations(surveys, s)
	renamed := d.shelf.with(places, name)
	for _, before := range surveys {
		if err := before.obstacle(s); err != nil {
			return nil, fmt.Errorf("cannot rename %s: %w", s.Name, err)
		}
		p := plan{partial: before.plan.partial}
		for _, file := range before.plan.files {
			p.files = append(p.files, renamed.texts[file.Name])
		}
		after := renamed.survey(ctx, p, renamed.texts[d.file.Name], true)
		if after.failures == before.failures && slices.Equal(before.meanings(), after.meanings()) {
			continue
		}
		if other := before.symbols[name]; other != nil {
			return nil, fmt.Errorf("%s is already declared, at %s", name, other.Where())
		}
		return nil, fmt.Errorf("cannot rename %s to %s: that is a word of the language, or another name in the same scope", s.Name, name)
	}
	return places, ctx.Err()
}

// obstacle says why renaming each mention of a symbol might not be enough.
func (v *survey) obstacle(s *symbol) error {
	takesData := s.kind == "set" || s.kind == "param" || s.kind == "variable"
	switch {
	case v.spent:
		return errors.New("the files are too large to read here")
	case v.unparsed.File != nil && (s.kind != dummyKind || v.unparsed.File == s.File):
		return fmt.Errorf("the statement at %s cannot be read", v.unparsed.Where())
	case v.unseen != "" && (takesData || v.partial && s.kind != dummyKind):
		return errors.New(v.unseen)
	}
	for _, file := range v.json {
		if takesData && strings.Contains(file.Text, `"`+s.Name+`"`) {
			return fmt.Errorf("%s gives its data", file.Name)
		}
	}
	for _, m := range v.mentions {
		if m.heads && m.symbol.Pos == s.Pos {
			return fmt.Errorf("at %s it is also the heading of a column; give that its own with ~", m.at.Where())
		}
	}
	return nil
}

// meanings returns, for each mention, the number of the first that means the same.
func (v *survey) meanings() (numbers []int) {
	first := map[*symbol]int{}
	for i, m := range v.mentions {
		if _, seen := first[m.symbol]; !seen {
			first[m.symbol] = i
		}
		numbers = append(numbers, first[m.symbol])
	}
	return numbers
}

// with returns a shelf on which a name is written at some places, which are in order.
func (s *shelf) with(places []Location, name string) *shelf {
	changed := &shelf{s.Files, maps.Clone(s.texts)}
	var text strings.Builder
	for i, done := 0, 0; i < len(places); i++ {
		at := places[i]
		text.WriteString(at.File.Text[done:at.Start] + name)
		if done = at.End; i+1 == len(places) || places[i+1].File != at.File {
			changed.put(at.File.Name, text.String()+at.File.Text[done:])
			text.Reset()
			done = 0
		}
	}
	return changed
}
