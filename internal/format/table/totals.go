package table

// This file finds the rows and columns that total the others, which would silently count twice.

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// A direction is that in which a table's lines follow each other, or in which a formula adds.
type direction uint8

const (
	down direction = iota + 1
	across
)

var (
	aggregate = pattern(`(?i)^\+?(?:ROUND\()?(?:SUM|SUBTOTAL|AGGREGATE|AVERAGE)\((.*)|^\+?((?:\$?[A-Z]+\$?\d+\+)+\$?[A-Z]+\$?\d+)$`)
	reference = pattern(`!?\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?`)
)

// totalled says whether a cell's formula only gathers cells of its own column, or of its own row.
func (c storedCell) totalled() direction {
	if c.formula == "" || !aggregate().MatchString(c.formula) {
		return 0
	}
	references := reference().FindAllString(c.formula, -1)
	inColumn, inRow := references != nil, references != nil
	for _, cells := range references {
		a, ok := parseArea(cells)
		inColumn, inRow = inColumn && ok && a.left == c.column && a.right == c.column, inRow && ok && a.top == c.row && a.bottom == c.row
	}
	switch {
	case inColumn:
		return down
	case inRow:
		return across
	}
	return 0
}

// totalWords are folded, and never changed.
var totalWords = strings.Fields(`total totals grandtotal subtotal subtotals sum summe gesamt gesamtsumme zwischensumme insgesamt gesamtergebnis
	somme soustotal totaux totalgénéral totale subtotale totaal subtotaal eindtotaal totalt summa suma soma razem итого всего
	合計 合计 総計 总计 總計 小計 小计 합계 소계`)

// totalIn is plain for a label such as Total, and doubtful for one such as North Total or All.
func totalIn(label string) clue {
	const longestLabel = 60
	if len(label) > longestLabel || !strings.ContainsFunc(label, unicode.IsLetter) {
		return noClue
	}
	words := strings.FieldsFunc(strings.ToLower(label), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	switch whole := strings.Join(words, ""); {
	case slices.Contains(totalWords, whole):
		return plain
	case whole == "all" || whole == "overall" || slices.ContainsFunc(words, func(word string) bool { return slices.Contains(totalWords, word) }):
		return doubtful
	}
	return noClue
}

// A tally looks for totals among lines, which are a table's rows or its columns.
type tally struct {
	*reader
	direction
	lines, crossing []int // the places of the lines, and of the values along each
	labels          []int // the places of a line's labels along it
}

func (t tally) at(line, along int) cell {
	if t.direction == down {
		return t.g.at(line, along)
	}
	return t.g.at(along, line)
}

func (r *reader) withoutTotalRows(rows []int) ([]int, error) {
	if r.layout.Keys == 0 || len(rows) == 0 {
		return rows, nil
	}
	t := tally{reader: r, direction: down, lines: rows}
	for j, width := r.g.bounds().left, max(r.g.width(max(r.header.row, 0)), slices.Max(r.header.columns)+1); j < width; j++ {
		if t.labels = append(t.labels, j); !slices.Contains(r.header.columns[:r.layout.Keys], j) {
			t.crossing = append(t.crossing, j)
		}
	}
	return t.withoutTotals()
}

// withoutTotalColumns takes those of a 2D table.
func (r *reader) withoutTotalColumns(columns []int) ([]int, error) {
	return tally{reader: r, direction: across, lines: columns, crossing: r.dataRows(), labels: []int{r.header.row}}.withoutTotals()
}

// A candidate is a line whose label or formulas suggest a total.
type candidate struct {
	label          cell
	clue           clue
	formula, blank bool
}

func (t tally) candidate(line int) (c candidate) {
	for _, along := range t.labels {
		if label := t.at(line, along); label.kind != numberCell && label.kind != faultyCell {
			if found := totalIn(label.text); found > c.clue {
				c.label, c.clue = label, found
			}
		}
	}
	if k := slices.IndexFunc(t.crossing, func(along int) bool { return t.at(line, along).sums == t.direction }); k >= 0 {
		if c.formula = true; c.clue == noClue {
			c.label = t.at(line, t.crossing[k])
		}
	}
	if key := t.at(line, t.header.columns[0]); t.direction == down && key.kind == blankCell && c.clue == noClue && !c.formula {
		c.label, c.blank = key, true
	}
	return c
}

func (t tally) withoutTotals() ([]int, error) {
	const advice = `; add "totals=skip" or "totals=keep" to the table's strings`
	const mostGroups = 30
	choice, noun := t.options["totals"], map[direction]string{down: "row", across: "column"}[t.direction]
	if choice == "keep" {
		return t.lines, nil
	}
	// The plain lines fall into groups, which the candidates part.
	var members, starts []int
	var candidates []candidate
	var places []int
	for k, line := range t.lines {
		if err := poll(t.ctx, k); err != nil {
			return nil, err
		}
		if c := t.candidate(line); c.clue != noClue || c.formula || c.blank {
			candidates, places, starts = append(candidates, c), append(places, line), append(starts, len(members))
		} else {
			members = append(members, line)
		}
	}
	starts = append(append([]int{0}, starts...), len(members))
	left := map[int]bool{}
	for k, c := range candidates {
		line, before, after := places[k], members[starts[k]:starts[k+1]], members[starts[k+1]:starts[k+2]]
		outer := line == t.lines[0] || line == t.lines[len(t.lines)-1]
		sums := func(others []int) bool {
			return (len(others) > 1 || c.clue != noClue) && t.sums(line, others)
		}
		sure := c.formula || sums(before) || sums(after) || outer && sums(members)
		for first := k - 1; !sure && len(before) == 0 && first >= max(0, k-mostGroups); first-- { // a total of subtotals
			sure = sums(members[starts[first]:starts[k]])
		}
		switch {
		case sure && choice == "":
			return nil, t.g.errorAt(c.label, "this %s holds the totals of the others"+advice, noun)
		case sure && c.clue == noClue && t.direction == down && t.at(line, t.header.columns[0]).kind != blankCell:
			t.warnAt(c.label, "this row is skipped as a total, since its formula adds up others")
			left[line] = true
		case sure, choice == "skip" && c.clue == plain && outer && len(members) > 0:
			left[line] = true
		case len(members) > 0 && (c.clue == plain || isSubtotal(c.label.text)):
			t.warnAt(c.label, "this %s is read, since it is not the sum of the others"+advice, noun)
		}
	}
	if len(candidates) == 0 {
		t.warnOfUnlabelled(noun)
	}
	return slices.DeleteFunc(t.lines, func(line int) bool { return left[line] }), poll(t.ctx, 0)
}

func isSubtotal(label string) bool { return strings.Contains(folded(label), "subtotal") }

// warnOfUnlabelled looks for a first or last line, such as World, that sums the others too often for chance.
func (t tally) warnOfUnlabelled(noun string) {
	const fewestLines, fewestAgreeing = 3, 2
	n := len(t.lines)
	if n < fewestLines {
		return
	}
	for line, others := range map[int][]int{t.lines[0]: t.lines[1:], t.lines[n-1]: t.lines[:n-1]} {
		if agreeing, differing := t.compare(line, others); agreeing >= fewestAgreeing && differing == 0 {
			t.warnAt(t.at(line, t.labels[0]), `this %s is read, though it is the sum of the others; label it Total to skip it, or add "totals=keep" to the table's strings`, noun)
		}
	}
}

// sums reports whether, anywhere along it, a line holds the sum of the others.
func (t tally) sums(line int, others []int) bool {
	agreeing, _ := t.compare(line, others)
	return agreeing > 0
}

// compare counts the numbers along a line that are the sum of the others, and those that are not.
func (t tally) compare(line int, others []int) (agreeing, differing int) {
	const shownDigits = 1e-3 // a saved sheet holds rounded figures
	for _, along := range t.crossing {
		total, sum := t.amount(line, along), 0.0
		if math.IsNaN(total) || total == 0 {
			continue
		}
		for n := 0; n < len(others) && poll(t.ctx, n) == nil; n++ {
			if x := t.amount(others[n], along); !math.IsNaN(x) {
				sum += x
			}
		}
		if math.Abs(sum-total) < shownDigits*math.Abs(total) {
			agreeing++
		} else {
			differing++
		}
	}
	return agreeing, differing
}

// amount reads a cell as well as can be, before the decimal mark may be settled.
func (t tally) amount(line, along int) float64 {
	c := t.at(line, along)
	both := readingsOf(c.text)
	if c.kind == numberCell {
		return both.with('.')
	} else if t.decimal == 0 && both.only() != 0 {
		return both.with(both.only())
	}
	return both.with(t.decimal)
}
