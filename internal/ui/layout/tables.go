package layout

// This file aligns the columns of data statements.

import (
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/lang"
)

const (
	columnGap = 2
	// widestColumn keeps one long text from padding every other row.
	widestColumn = 60
)

// breakAfterHeadings starts a new line after each := or template of the data statement that
// opens tokens, if the entries that follow it take several lines, so that they can be aligned.
func breakAfterHeadings(tokens []token) {
	afterAssignment, afterTemplate := -1, -1 // the first entries, where they share that line
	for i := 1; i < len(tokens) && !tokens[i].First && !tokens[i].is(";"); i++ {
		t, n := &tokens[i], templateLength(tokens[i:])
		switch {
		case t.is(":", ":=", "="):
			afterAssignment, afterTemplate = -1, -1
		case t.isComment():
		case t.breaks == 0 && tokens[i-1].is(":=", "="):
			afterAssignment = i
		case t.breaks > 0:
			if afterAssignment >= 0 {
				tokens[afterAssignment].breaks = 1
			}
			if afterTemplate >= 0 && n == 0 {
				tokens[afterTemplate].breaks = 1
			}
			afterAssignment, afterTemplate = -1, -1
		}
		if n > 0 {
			afterTemplate = -1
			if i += n - 1; i+1 < len(tokens) && tokens[i+1].breaks == 0 && !tokens[i+1].isComment() && !tokens[i+1].is(",") {
				afterTemplate = i + 1
			}
		}
	}
}

// templateLength counts the tokens of a template such as [a, *], if they start with one.
func templateLength(tokens []token) int {
	if len(tokens) == 0 || !tokens[0].is("(", "[") {
		return 0
	}
	n := 1 + slices.IndexFunc(tokens, func(t token) bool { return t.is(")", "]") })
	if !slices.ContainsFunc(tokens[:n], func(t token) bool { return t.is("*") }) {
		return 0
	}
	return n
}

// A cell is an entry, or a tuple or template, with any comma after it.
type cell struct {
	text  string
	right bool // it reads best at the right of its column
}

// A row is a line of a table. A heading's cells are its labels, and before them stands its lead.
type row struct {
	*line
	lead, tail string
	cells      []cell
}

// A table is rows, and the headings above them.
type table struct{ headings, rows []row }

func alignTables(lines []line) {
	var t table
	inLabels := false
	flush := func() {
		t.align()
		t = table{}
	}
	for i := range lines {
		l := &lines[i]
		first := l.first()
		if first == nil {
			continue
		}
		if first.First || !first.Data {
			flush()
		}
		if !first.Data {
			continue
		}
		switch r, isHeading := rowOf(l); {
		case isHeading || inLabels:
			if len(t.rows) > 0 {
				flush()
			}
			t.headings = append(t.headings, r)
		case len(r.cells) > 0 && !slices.ContainsFunc(l.tokens, func(t token) bool { return t.isComment() }):
			t.rows = append(t.rows, r)
		}
		inLabels = endsInLabels(l, inLabels)
	}
	flush()
}

// endsInLabels reports whether a : is still waiting for its := after a line.
func endsInLabels(l *line, before bool) bool {
	for _, t := range slices.Backward(l.tokens) {
		if t.is(":", ":=", "=", ";") {
			return t.is(":")
		}
	}
	return before
}

// rowOf takes a line apart. It is a heading if it starts a statement, is a template, or has a : or :=.
func rowOf(l *line) (r row, isHeading bool) {
	r.line = l
	tokens := l.tokens
	start := len(tokens)
	for start > 0 && !tokens[start-1].is(":") {
		start--
	}
	end := start
	for end < len(tokens) && !tokens[end].is(":=", "=", ";") {
		end++
	}
	if r.tail = join(tokens[end:]); r.tail != "" && !tokens[end].tight {
		r.tail = " " + r.tail
	}
	if n := templateLength(tokens); start == 0 && (l.first().First || n > 0 && (n == end || end < len(tokens) && !tokens[end].is(";"))) {
		return r, true
	}
	r.lead, r.cells = join(tokens[:start]), cellsOf(tokens[start:end])
	return r, start > 0 || end < len(tokens) && !tokens[end].is(";")
}

func cellsOf(tokens []token) (cells []cell) {
	for start, i, open := 0, 0, 0; i < len(tokens); i++ {
		if tokens[i].is("(", "[") {
			open++
		} else if tokens[i].is(")", "]") {
			open--
		}
		if i+1 == len(tokens) || open <= 0 && !tokens[i+1].tight {
			t := tokens[start]
			cells = append(cells, cell{join(tokens[start : i+1]), t.Kind == lang.NumberToken || t.text == "." || t.text == "+" || t.text == "-"})
			start = i + 1
		}
	}
	return cells
}

// A tableColumn is known by its width, the space before it, and its alignment.
type tableColumn struct {
	width, gap int
	left       bool
}

func (t *table) align() {
	var columns []tableColumn
	even := true
	for _, r := range t.rows {
		even = even && len(r.cells) == len(t.rows[0].cells)
		for j, c := range r.cells {
			if j == len(columns) {
				columns = append(columns, tableColumn{gap: min(j, 1) * columnGap})
			}
			columns[j].fit(c.text)
			columns[j].left = columns[j].left || !c.right
		}
	}
	// Labels stand over the last columns, unless the rows are wrapped or ragged.
	headings := slices.DeleteFunc(t.headings, func(h row) bool { return !even || len(h.cells) == 0 || len(h.cells) >= len(columns) })
	if len(t.rows)+len(headings) < 2 {
		return
	}
	for _, h := range headings {
		for j, c := range h.cells {
			columns[len(columns)-len(h.cells)+j].fit(c.text)
		}
	}
	margin := t.rows[0].indent * indentWidth
	for _, h := range headings {
		keys := len(columns) - len(h.cells)
		if h.lead != "" {
			columns[keys].gap += max(0, h.indent*indentWidth+widthOf(h.lead)+columnGap-margin-startOf(columns, keys))
		}
	}
	for _, h := range headings {
		keys := len(columns) - len(h.cells)
		room := margin + startOf(columns, keys) - h.indent*indentWidth - widthOf(h.lead)
		h.code = h.lead + spaces(room) + fill(h.cells, columns[keys:]) + h.tail
	}
	for _, r := range t.rows {
		r.code = fill(r.cells, columns) + r.tail
	}
}

func (c *tableColumn) fit(text string) {
	if width := widthOf(text); width <= widestColumn {
		c.width = max(c.width, width)
	}
}

func startOf(columns []tableColumn, j int) int {
	at := columns[j].gap
	for _, c := range columns[:j] {
		at += c.gap + c.width
	}
	return at
}

func fill(cells []cell, columns []tableColumn) string {
	var text strings.Builder
	owed := 0 // by the cell before
	for j, c := range cells {
		if j > 0 {
			owed += columns[j].gap
		}
		spare := max(0, columns[j].width-widthOf(c.text))
		if !columns[j].left {
			owed, spare = owed+spare, 0
		}
		text.WriteString(spaces(owed) + c.text)
		owed = spare
	}
	return text.String()
}

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }
