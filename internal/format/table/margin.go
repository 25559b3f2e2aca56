package table

// This file tells a table's rows from the notes that people put among them.

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// warnAt gives the first few warnings of each kind, and then says that there are more.
func (r *reader) warnAt(c cell, format string, args ...any) {
	const mostOfAKind = 10
	if r.warnings == nil {
		r.warnings = map[string]int{}
	}
	if r.warnings[format]++; r.Warn == nil || r.warnings[format] > mostOfAKind+1 {
		return
	}
	message := fmt.Sprintf(format, args...)
	if r.warnings[format] > mostOfAKind {
		message += "; no more like this are reported"
	}
	r.Warn(r.g.pos(c), message)
}

// firstCell returns a row's first filled cell, and whether that is a text with nothing beside it.
func (g *grid) firstCell(row int) (first cell, alone bool) {
	for _, c := range g.filled(row) {
		if first.kind != blankCell {
			return first, false
		}
		first = c
	}
	return first, first.kind != numberCell && first.kind != faultyCell && math.IsNaN(readingsOf(first.text).with('.'))
}

// pattern compiles an expression when it is first used, so that a run without tables starts sooner.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

// noteMark is how a footnote usually opens.
var noteMark = pattern(`(?i)^((data )?(sources?|notes?|footnotes?|remarks?|n\.?b\.?|quellen?|fuentes?|fonte|bron|anmerkung(en)?|hinweis|notas?)\s*:` +
	`|[*†‡©¹²³].*\pL.* |[*†‡©¹²³]+ .*\pL|(\(\w\)|\[\w\]|\d\)) .*\pL.* )`)

// A clue says how much a row looks like a note, or a label like that of a total.
type clue int

const (
	noClue   clue = iota
	doubtful      // it may as well be a member that has no values
	plain
)

// prose is how a sentence or a heading goes, and the name of a member seldom does.
var prose = pattern(`^\(.*\)$|^\[.*\]$|\pL:( |$)| \pL{4,}[.!]$`)

// withoutNotes leaves out what is plainly a note, and warns of that and of what may be one.
func (r *reader) withoutNotes(rows []int) []int {
	if len(rows) < 2 || r.g.keyed || r.layout.Keys == 0 || r.options["notes"] == "keep" {
		return rows
	}
	members := r.usualMember(rows)
	kept, inNotes := make([]int, 0, len(rows)), false
	for k := 0; k < len(rows) && poll(r.ctx, k) == nil; k++ {
		c, found := r.noteIn(rows, k, members, inNotes)
		if r.g.area != nil { // whoever drew the range meant this row to be in it
			found = min(found, doubtful)
		}
		left := found == plain || found == doubtful && r.options["notes"] == "skip"
		if inNotes = left && len(kept) > 0 && (inNotes || noteMark().MatchString(c.text) || r.standsApart(rows, k)); !left {
			kept = append(kept, rows[k])
		}
		if found != noClue && r.options["notes"] == "" {
			r.warnAt(c, map[clue]string{
				plain:    `%q is taken for a note, and not read; add "notes=skip" or "notes=keep" to the table's strings`,
				doubtful: `%q is read as a row, though it may be a note; add "notes=skip" or "notes=keep" to the table's strings`,
			}[found], brief(c.text))
		}
	}
	return kept
}

// A likeness is how the table's members look.
type likeness struct {
	narrow        bool // they have no values beside them
	marked, prose bool
	spaces        int // the most in one
}

// usualMember judges by the rows that have values, or if none has, by the majority.
func (r *reader) usualMember(rows []int) (like likeness) {
	const sampled = 1000
	var full, all []string
	for _, row := range rows[:min(len(rows), sampled)] {
		c, alone := r.g.firstCell(row)
		if all = append(all, c.text); !alone {
			full = append(full, c.text)
		}
	}
	if like.narrow = full == nil || r.hasHeader() && r.g.width(r.header.row) == 1; like.narrow {
		full = all
	}
	marked, sentences, spaces := 0, 0, make([]int, len(full))
	for k, text := range full {
		if spaces[k] = strings.Count(text, " "); noteMark().MatchString(text) {
			marked, spaces[k] = marked+1, 0
		} else if prose().MatchString(text) {
			sentences++
		}
	}
	slices.Sort(spaces)
	if like.spaces = spaces[len(spaces)-1]; like.narrow {
		const longerName = 2 // as Rio de Janeiro is than Oslo
		like.spaces = spaces[(len(spaces)-1)/2] + longerName
	}
	like.marked, like.prose = 2*marked > len(full), 2*sentences > len(full)
	return like
}

// noteIn says how much a row looks like a note.
func (r *reader) noteIn(rows []int, k int, members likeness, inNotes bool) (cell, clue) {
	c, alone := r.g.firstCell(rows[k])
	apart := r.standsApart(rows, k)
	if !alone && !apart && !inNotes || members.marked {
		return c, noClue
	}
	wordy := strings.Count(c.text, " ") > max(members.spaces, 1)
	marked, sentence := noteMark().MatchString(c.text), !members.prose && prose().MatchString(c.text)
	switch spans := r.spansValues(rows[k]); {
	case marked && (apart || inNotes || !members.narrow), alone && (inNotes || spans || wordy && (apart || sentence && !members.narrow)):
		return c, plain
	case alone && (marked || wordy || sentence || apart && !members.narrow):
		return c, doubtful
	}
	return c, noClue
}

// spansValues reports whether a row's first key is merged with the cell of another column, as a heading between rows is.
func (r *reader) spansValues(row int) bool {
	first := r.header.columns[0]
	for j := first + 1; r.g.at(row, j).merged&beside != 0; j++ {
		if slices.Contains(r.header.columns, j) {
			return true
		}
	}
	return false
}

// standsApart reports whether a row follows the totals, or a gap that is not just the file's spacing.
func (r *reader) standsApart(rows []int, k int) bool {
	if k == 0 {
		return false
	}
	if above, _ := r.g.firstCell(rows[k-1]); totalIn(above.text) == plain && k > 1 && !r.valuesFollow(rows[k:]) {
		return true
	}
	usual := rows[0] - r.header.row
	if k > 1 {
		usual = rows[k-1] - rows[k-2]
	}
	return rows[k]-rows[k-1] > usual
}

// valuesFollow looks a few rows ahead, to tell a subtotal from the end of the table.
func (r *reader) valuesFollow(rows []int) bool {
	const ahead = 5
	return slices.ContainsFunc(rows[:min(len(rows), ahead)], func(row int) bool {
		c, alone := r.g.firstCell(row)
		return !alone && !noteMark().MatchString(c.text)
	})
}
