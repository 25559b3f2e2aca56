package layout

// This file parts the tokens into lines, and indents those.

import (
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/lang"
)

const indentWidth = 4

type token struct {
	lang.Token
	text   string
	breaks int  // the line ends before it
	tight  bool // no space parts it from the token before it
}

func (t *token) isComment() bool { return t.Kind == lang.CommentToken }

func (t *token) is(symbols ...string) bool {
	return (t.Kind == lang.SymbolToken || t.Kind == lang.BlockToken) && slices.Contains(symbols, t.text)
}

// A line holds code, a comment, or code and then a comment.
type line struct {
	tokens     []token
	afterBlank bool
	indent     int // in steps

	code, comment string
	commentAt     int    // in the source
	margin        string // as written, before a comment or unread text whose later lines must stay in step
	continues     bool   // its comment goes on from the one above
}

func arrange(source string, read []lang.Token) string {
	tokens, end := make([]token, len(read)), 0
	for i, t := range read {
		tokens[i] = token{Token: t, text: spelling(source, t), breaks: strings.Count(source[end:t.Start], "\n")}
		end = t.End
	}
	addBreaks(tokens)
	setSpaces(tokens)
	lines := split(tokens)
	indent(lines)
	placeComments(source, lines)
	for i := range lines {
		lines[i].code = join(lines[i].tokens)
	}
	alignTables(lines)
	return render(lines)
}

// addBreaks gives each statement a line of its own, except within braces that are on one line.
func addBreaks(tokens []token) {
	oneLine := oneLineBlocks(tokens)
	within, last := 0, &token{}
	for i := range tokens {
		t := &tokens[i]
		if t.isComment() {
			continue
		}
		closes := t.Kind == lang.BlockToken && t.text == "}"
		follows := t.First && (t.Depth == 0 || last.is(";") || last.Kind == lang.BlockToken && last.text != "else")
		if within == 0 && (follows || closes) && !opensLine(tokens, i-1) {
			t.breaks = max(t.breaks, 1)
		}
		if oneLine[i] {
			within++
		} else if closes && within > 0 {
			within--
		}
		if last = t; t.First && t.Data {
			breakAfterHeadings(tokens[i:])
		}
	}
}

// opensLine reports whether a token is a comment with no code before it on its line.
func opensLine(tokens []token, i int) bool {
	for ; i >= 0 && tokens[i].isComment(); i-- {
		if tokens[i].breaks > 0 || i == 0 {
			return true
		}
	}
	return false
}

// oneLineBlocks marks the opening braces whose partners are on the same line.
func oneLineBlocks(tokens []token) map[int]bool {
	oneLine, open, lineStart := map[int]bool{}, []int{}, 0
	for i, t := range tokens {
		if t.breaks > 0 {
			lineStart = i
		}
		if t.Kind == lang.BlockToken && t.text == "{" {
			open = append(open, i)
		} else if t.Kind == lang.BlockToken && t.text == "}" {
			opener := open[len(open)-1]
			oneLine[opener], open = opener >= lineStart, open[:len(open)-1]
		}
	}
	return oneLine
}

func split(tokens []token) (lines []line) {
	for start, i := 0, 1; i <= len(tokens); i++ {
		if i < len(tokens) && tokens[i].breaks == 0 {
			continue
		}
		code := i
		for code > start && tokens[code-1].isComment() {
			code--
		}
		lines = append(lines, line{tokens: tokens[start:code], comment: join(tokens[code:i]), afterBlank: start > 0 && tokens[start].breaks > 1})
		if code < i {
			lines[len(lines)-1].commentAt = tokens[code].Start
		}
		start = i
	}
	return lines
}

// An indenter follows the statements and brackets that are open.
type indenter struct {
	statements []int // at each depth, the indent of the line on which the latest began
	brackets   []bracket
	afterBlock bool // so that a word is the while or until of a repeat
}

type bracket struct {
	text   string
	indent int // of its line
}

func indent(lines []line) {
	var in indenter
	for i := range lines {
		l := &lines[i]
		if first := l.first(); first != nil {
			l.indent = in.before(first)
		}
		for k := range l.tokens {
			in.pass(&l.tokens[k], l.indent)
		}
	}
}

// first returns the line's first token that is no comment, or nil.
func (l *line) first() *token {
	for i := range l.tokens {
		if !l.tokens[i].isComment() {
			return &l.tokens[i]
		}
	}
	return nil
}

// before returns the indent of a line that starts with t.
func (in *indenter) before(t *token) int {
	switch depth, open := len(in.statements), len(in.brackets); {
	case t.First && t.Depth > 0:
		return in.statements[t.Depth-1] + 1
	case t.First, depth == 0, t.Kind == lang.UnreadToken:
		return 0
	case t.Kind == lang.BlockToken:
		return in.statements[t.Depth]
	case open > 0 && in.closedBy(t):
		return in.brackets[open-1].indent
	case open > 0:
		return in.brackets[open-1].indent + 1
	case t.is(";"), t.Kind == lang.WordToken && in.afterBlock:
		return in.statements[depth-1]
	default:
		return in.statements[depth-1] + 1
	}
}

func (in *indenter) closedBy(t *token) bool {
	return len(in.brackets) > 0 && (t.is(")", "]", "}") || t.is(">>") && in.brackets[len(in.brackets)-1].text == "<<")
}

func (in *indenter) pass(t *token, indent int) {
	if t.isComment() {
		return
	}
	if t.First {
		in.statements = append(in.statements[:t.Depth], indent)
	}
	switch in.afterBlock = t.Kind == lang.BlockToken; {
	case in.afterBlock:
		in.statements = in.statements[:t.Depth+1]
	case t.is("(", "[", "{", "<<"):
		in.brackets = append(in.brackets, bracket{t.text, indent})
	case in.closedBy(t):
		in.brackets = in.brackets[:len(in.brackets)-1]
	}
}
