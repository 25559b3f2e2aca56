package layout

// This file places comments, and writes the lines out.

import (
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/nadir-opt/nadir/lang"
)

const (
	commentGap = 2
	// furthestComment is the last column to which a long line pushes its neighbours' comments.
	furthestComment = 72
	tabWidth        = 8
)

// placeComments indents those that have a line to themselves. One is indented like the
// code after it, unless its author set it in under the statement before it.
func placeComments(source string, lines []line) {
	next := 0 // the indent that the code after a comment asks for
	for i := len(lines) - 1; i >= 0; i-- {
		if first := lines[i].first(); first == nil {
			lines[i].indent = next
		} else if next = lines[i].indent; first.is("}", ")", "]") || first.is(";") && first.Data {
			next++
		}
	}
	var statement *line // on which the latest began
	statementColumn, hangs := 0, false
	for i := range lines {
		l := &lines[i]
		if first := l.first(); first != nil {
			if first.First || first.Kind == lang.BlockToken {
				statement, statementColumn = l, column(source, l.tokens[0].Start)
			}
			if hangs = true; first.Kind == lang.UnreadToken && first == &l.tokens[0] {
				l.margin = marginOf(source, first.Start)
			}
			continue
		}
		at := column(source, l.commentAt)
		hangs = hangs && statement != nil && at > statementColumn && l.indent <= statement.indent
		switch {
		case strings.Contains(l.comment, "\n"):
			l.margin, l.indent = marginOf(source, l.commentAt), 0
		case i > 0 && !l.afterBlank && lines[i-1].trails() && at == column(source, lines[i-1].commentAt):
			l.continues = true
		case hangs:
			l.indent = statement.indent + 1
		}
	}
}

// trails reports whether the line's comment is in the column to the right of the code.
func (l *line) trails() bool {
	return l.continues || len(l.tokens) > 0 && l.comment != "" && !strings.Contains(l.comment, "\n")
}

// marginOf returns the white space that starts a line, which ends at offset.
func marginOf(source string, offset int) string {
	before := source[:offset]
	return before[len(strings.TrimRight(before, " \t")):]
}

// column returns where an offset appears on its line.
func column(source string, offset int) (at int) {
	pieces := strings.Split(source[strings.LastIndexByte(source[:offset], '\n')+1:offset], "\t")
	for _, piece := range pieces[:len(pieces)-1] {
		at = ((at+widthOf(piece))/tabWidth + 1) * tabWidth
	}
	return at + widthOf(pieces[len(pieces)-1])
}

// widthOf counts the cells that a terminal gives a text: two for a wide character, and none for an accent.
func widthOf(text string) (cells int) {
	for _, r := range text {
		if r <= unicode.MaxASCII {
			cells++
		} else if kind := width.LookupRune(r).Kind(); unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
			continue
		} else if cells++; kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			cells++
		}
	}
	return cells
}

func (l *line) codeWidth() int {
	if len(l.tokens) == 0 {
		return 0
	}
	text := spaces(l.indent*indentWidth) + l.code
	return column(text, len(text))
}

func render(lines []line) string {
	var out strings.Builder
	runColumn, lastColumn := 0, 0
	for i := range lines {
		l := &lines[i]
		if l.afterBlank {
			out.WriteByte('\n')
		}
		if l.trails() && (i == 0 || l.afterBlank || !lines[i-1].trails()) {
			runColumn = commentColumn(lines[i:])
		}
		if !l.continues {
			out.WriteString(l.margin + spaces(l.indent*indentWidth))
			out.WriteString(l.code)
		}
		if l.continues {
			out.WriteString(spaces(lastColumn))
		} else if l.trails() {
			lastColumn = max(runColumn, l.codeWidth()+commentGap)
			out.WriteString(spaces(lastColumn - l.codeWidth()))
		} else if l.code != "" && l.comment != "" {
			out.WriteString(spaces(commentGap))
		}
		out.WriteString(l.comment + "\n")
	}
	return out.String()
}

// commentColumn returns that of a run of lines with comments after their code.
func commentColumn(lines []line) (at int) {
	for i := 0; i < len(lines) && lines[i].trails() && (i == 0 || !lines[i].afterBlank); i++ {
		if needed := lines[i].codeWidth() + commentGap; needed <= furthestComment {
			at = max(at, needed)
		}
	}
	return at
}
