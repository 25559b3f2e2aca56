package assist

// This file offers the words that may stand at the cursor.

import (
	"cmp"
	"context"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/ui/guide"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/stdlib"
)

// Complete returns the words that may replace the span, which ends at offset. The nearest in scope come first.
func (d *Document) Complete(offset int) (Span, []Candidate) {
	// Only what precedes the cursor is read, since the statement is seldom whole.
	text := d.file.Text[:min(max(offset, 0), len(d.file.Text))]
	tokens, _ := lang.Tokens(context.Background(), &ast.File{Text: text}, isData(d.file))
	c, ok := cursorAfter(text, tokens, isData(d.file))
	if !ok {
		return Span{len(text), len(text)}, nil
	}
	typed, choices := d.choices(c)
	var candidates []Candidate
	seen := map[string]bool{}
	for _, choice := range choices {
		for _, word := range choice.Words {
			if !seen[word] && strings.HasPrefix(strings.ToLower(word), strings.ToLower(typed)) {
				seen[word], candidates = true, append(candidates, d.candidate(word, choice.Kind))
			}
		}
	}
	return Span{len(text) - len(typed), len(text)}, candidates
}

// A cursor is what leads up to the place of typing.
type cursor struct {
	line    string // the statement so far, on one line and without comments
	dummies []string
	inData  bool
}

// cursorAfter is false within a comment, or a string that names no file.
func cursorAfter(text string, tokens []lang.Token, inData bool) (c cursor, ok bool) {
	const longest = 100 // tokens of a statement that can bear on what comes next
	spell := func(t lang.Token) string { return text[t.Start:t.End] }
	if n := len(tokens); n > 0 && tokens[n-1].End == len(text) && tokens[n-1].Kind == lang.CommentToken && text[tokens[n-1].Start] == '#' {
		return c, false
	}
	tokens = slices.DeleteFunc(tokens, func(t lang.Token) bool { return t.Kind == lang.CommentToken })
	start, outermost := 0, 0
	c.inData = inData
	for i, t := range tokens {
		if t.First && t.Depth == 0 {
			outermost = i
		}
		switch {
		case t.First:
			start = i
			c.inData = t.Data || c.inData && i == len(tokens)-1
		case t.Kind == lang.BlockToken, spell(t) == ";":
			c.inData = c.inData || i == start+1 && spell(tokens[start]) == "data"
			start = i + 1
		}
	}
	if start < len(tokens) || start > 0 && tokens[outermost].Depth == 0 && holdsStatements(spell(tokens[outermost])) {
		c.dummies = dummiesIn(text, tokens[outermost:])
	}
	for i := max(start, len(tokens)-longest); i < len(tokens); i++ {
		if c.line += spell(tokens[i]); tokens[i].End < len(text) && (i+1 == len(tokens) || tokens[i].End < tokens[i+1].Start) {
			c.line += " "
		}
	}
	if n := len(tokens); n > 0 && tokens[n-1].Kind == lang.UnreadToken && tokens[n-1].End == len(text) {
		return c, n == start+2 && slices.Contains([]string{"model", "data", "include", "commands"}, spell(tokens[start]))
	}
	return c, true
}

func holdsStatements(keyword string) bool {
	return keyword == "for" || keyword == "repeat" || keyword == "if"
}

// dummiesIn returns the names that seem to be bound in a statement, the latest first.
func dummiesIn(text string, tokens []lang.Token) (names []string) {
	spell := func(i int) string { return text[tokens[i].Start:tokens[i].End] }
	isName := func(i int) bool { return tokens[i].Kind == lang.NameToken || tokens[i].Kind == lang.WordToken }
	for i := len(tokens) - 1; i > 1; i-- {
		isFormals := spell(0) == "func" && (spell(i) == "=" || spell(i) == ":=") && spell(i-1) == ")"
		if spell(i) != "in" && spell(i) != "∈" && !isFormals {
			continue
		}
		for j := i - 1; j > 0 && spell(j) != "("; j-- {
			if isName(j) && spell(j) != "not" && spell(j) != "set" {
				names = append(names, spell(j))
			}
			if spell(i-1) != ")" {
				break
			}
		}
	}
	return names
}

func (d *Document) choices(c cursor) (typed string, choices []guide.Choice) {
	symbols := slices.SortedFunc(maps.Values(d.survey.symbols), func(a, b *symbol) int { return cmp.Compare(a.Name, b.Name) })
	namesOf := func(kinds ...string) (names []string) {
		for _, s := range symbols {
			if kinds == nil || slices.Contains(kinds, s.kind) {
				names = append(names, s.Name)
			}
		}
		return names
	}
	list := func(folder string) []string {
		if !filepath.IsAbs(folder) {
			folder = filepath.Join(filepath.Dir(d.file.Name), folder)
		}
		return d.shelf.List(folder)
	}
	typed, choices = guide.New().Choices(guide.Context{Names: append(c.dummies, namesOf()...), Everything: true, List: list}, c.line)
	before := strings.TrimSpace(strings.TrimSuffix(c.line, typed))
	switch keyword := firstWord(before); {
	case len(choices) == 1 && choices[0].Kind == "file":
		if keyword == "include" {
			choices[0].Words = append(choices[0].Words, libraries()...)
		}
	case strings.HasSuffix(c.line, ".") && len(choices) > 1: // an editor asks at every dot, for the sake of suffixes
		choices = nil
	case before == "" && c.inData:
		choices = []guide.Choice{{Kind: "keyword", Words: strings.Fields("param set var model solve end include")}}
	case before == "":
		choices = choices[:min(len(choices), 1)] // a name or a function starts a statement only at the prompt
	case c.inData && (before == keyword || strings.HasPrefix(before[len(keyword):], ":") && !strings.Contains(before, "=")):
		kinds := map[string][]string{"set": {"set"}, "param": {"param", "set"}, "var": {"variable"}}[keyword]
		choices = []guide.Choice{{Kind: "name", Words: namesOf(append(kinds, "")...)}}
	case c.inData, kindOfKeyword(keyword) != "" && keyword != "problem" && (before == keyword || before == "s.t." || before == "subject to"):
		choices = nil // a member, or a new name
	}
	return typed, choices
}

func libraries() (names []string) {
	entries, _ := fs.Glob(stdlib.Libraries, "std/*.opt") // the pattern is sound
	for _, entry := range entries {
		names = append(names, strings.TrimSuffix(entry, ".opt"))
	}
	return names
}

func (d *Document) candidate(word, kind string) Candidate {
	c := Candidate{Word: word, Kind: kind}
	switch s := d.survey.symbols[word]; {
	case kind == "name" && s != nil:
		c.Kind, c.Detail = cmp.Or(s.kind, "param"), shortened(s.declaration(), 1)
	case kind == "name":
		c.Kind = dummyKind
	case kind == "function" && stdlib.Lookup(word) != nil:
		c.Detail = stdlib.Lookup(word).Help()
	case kind == "method":
		entry, _ := catalogue().Lookup(word)
		c.Detail = entry.Help
	}
	return c
}
