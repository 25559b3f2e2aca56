package table

// This file reads and writes CSV, and AMPL's .tab files, in which spaces separate.

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path"
	"strings"
	"unicode/utf8"

	"github.com/nadir-opt/nadir/ast"
)

const (
	byteOrderMark = "\uFEFF"
	tabMark       = "ampl.tab"
)

var errOpenQuote = errors.New("this quote is never closed")

// A delimited file keeps the manner in which it was saved, to be written in it again.
type delimited struct {
	grid
	separator byte // 0 for a single column
	quotes    string
	opening   string // a byte-order mark, and Excel's line "sep=;"
	lineEnd   string
	isTab     bool

	layout  Layout
	decimal byte
}

func (s Spec) openDelimited(ctx context.Context, file *ast.File, saved []byte, layout Layout) (document, error) {
	d := &delimited{grid: grid{file: file, strictWidth: true}, separator: separators[s.options["sep"]], quotes: `"`, lineEnd: "\n", layout: layout}
	if d.isTab = s.format == tabFormat && (len(saved) == 0 || strings.HasPrefix(file.Text, tabMark)); d.isTab {
		d.separator = ' '
	}
	if d.isTab || s.options["quote"] == "single" {
		d.quotes = `"'`
	}
	if bytes.HasPrefix(saved, []byte(byteOrderMark)) || !utf8.Valid(saved) {
		d.opening = byteOrderMark // or Excel would take the UTF-8 for its code page
	}
	if bytes.Contains(saved, []byte("\r")) {
		d.lineEnd = "\r\n"
	}
	start := 0
	if line, _, ended := strings.Cut(file.Text, "\n"); ended && d.isTab {
		start = len(line) + 1
	} else if ended && len(line) == len("sep=;") && strings.HasPrefix(line, "sep=") && line[4] != '"' {
		d.separator, d.opening, start = line[4], d.opening+line+d.lineEnd, len(line)+1
	}
	switch {
	case d.separator != 0:
	case len(saved) > 0:
		d.separator = d.detect(ctx, s, start, layout)
	case strings.EqualFold(path.Ext(s.Path), ".tsv"):
		d.separator = '\t'
	case s.options["decimal"] == "comma":
		d.separator = ';'
	default:
		d.separator = ','
	}
	d.pointIsDecimal = d.separator == ',' || d.separator == ' ' || d.separator == 0
	return d, d.scan(ctx, start, math.MaxInt)
}

// detect picks the separator under which a row names the most columns, and then has the most cells.
func (d *delimited) detect(ctx context.Context, s Spec, start int, layout Layout) byte {
	best, bestFound, bestWidth := byte(0), 0, 0
	for _, separator := range []byte{0, '\t', ';', ',', '|'} {
		trial := delimited{grid: grid{file: d.file}, separator: separator, quotes: d.quotes}
		if err := trial.scan(ctx, start, 4*titleRows); err != nil && !s.hasHeader() {
			continue // a header before the fault would have vouched for the separator
		}
		h := s.locate(&trial.grid, layout)
		width := 0
		if row := max(h.row, 0); row < len(trial.rows) {
			width = len(trial.rows[row])
		}
		if !s.hasHeader() {
			width = min(width, len(layout.Columns))
		}
		if cmp.Or(cmp.Compare(h.found, bestFound), cmp.Compare(width, bestWidth)) > 0 {
			best, bestFound, bestWidth = separator, h.found, width
		}
	}
	return best
}

// scan reads at most some rows, from an offset on.
func (d *delimited) scan(ctx context.Context, at, most int) error {
	text := d.file.Text
	var cells []cell // shared by many rows, to allocate seldom
	for first := 0; at < len(text) && len(d.rows) < most || first < len(cells); at++ {
		if len(cells) == cap(cells) {
			cells, first = append(make([]cell, 0, 1024+2*(len(cells)-first)), cells[first:]...), 0
		}
		c, err := d.field(at)
		if err != nil {
			return err
		}
		if at = int(c.end); c.start < c.end || d.separator != ' ' { // spaces may end a line
			cells = append(cells, c)
		}
		if at < len(text) && text[at] != '\n' {
			continue
		}
		d.rows, first = append(d.rows, cells[first:len(cells):len(cells)]), len(cells)
		if err := poll(ctx, len(d.rows)); err != nil {
			return err
		}
	}
	return nil
}

func (d *delimited) separates(c byte) bool {
	return c == d.separator || c == '\n' || c == '\t' && d.separator == ' '
}

func (d *delimited) skipPadding(at int) int {
	text := d.file.Text
	for at < len(text) && (text[at] == ' ' || text[at] == '\t' && d.separator != '\t') {
		at++
	}
	return at
}

// field reads the cell at an offset, up to its separator.
func (d *delimited) field(at int) (cell, error) {
	text, start := d.file.Text, d.skipPadding(at)
	end, value := start, ""
	if start < len(text) && strings.IndexByte(d.quotes, text[start]) >= 0 {
		quote := text[start : start+1]
		for more := true; more; more = strings.HasPrefix(text[end:], quote) {
			n := strings.Index(text[end+1:], quote)
			if n < 0 {
				return cell{}, d.errorAt(cell{start: int32(start)}, "%w", errOpenQuote)
			}
			end += n + 2
		}
		value = strings.ReplaceAll(text[start+1:end-1], quote+quote, quote)
		if d.separator != ' ' {
			end = d.skipPadding(end)
		}
		if end < len(text) && !d.separates(text[end]) {
			return cell{}, d.errorAt(cell{start: int32(start)}, "text follows the quote that closes this cell; a quote within a cell is written twice")
		}
		if d.isTab {
			return cell{text: value, kind: textCell, start: int32(start), end: int32(end)}, nil
		}
	} else {
		for end < len(text) && !d.separates(text[end]) {
			end++
		}
		value = text[start:end]
	}
	c := cell{start: int32(start), end: int32(end)}
	c.text, c.kind = hazard(mistakable).read(value, untypedCell)
	return c, nil
}

func (d *delimited) encode() ([]byte, error) {
	out, width := bytes.NewBufferString(d.opening), len(d.layout.Columns)
	for row := range d.rows {
		width = max(width, d.width(row))
	}
	separator := cmp.Or(d.separator, ',')
	if d.isTab {
		fmt.Fprintf(out, "%s %d %d%s", tabMark, d.layout.Keys, width-d.layout.Keys, d.lineEnd)
		separator = '\t'
	}
	for row, cells := range d.rows {
		count := len(cells)
		if d.width(row) > 1 || d.width(row) == 1 && (d.separator == ' ' || cells[0].changed) {
			count = max(count, width)
		}
		for j := range count {
			if j > 0 {
				out.WriteByte(separator)
			}
			out.WriteString(d.spell(d.at(row, j), separator))
		}
		out.WriteString(d.lineEnd)
	}
	return out.Bytes(), nil
}

func (d *delimited) spell(c cell, separator byte) string {
	text := c.text
	switch {
	case c.kind == blankCell && d.separator == ' ':
		return "."
	case !c.changed && d.separator != 0:
		return d.file.Text[c.start:c.end]
	case c.kind == numberCell:
		if readingsOf(text).ambiguous() && (!d.pointIsDecimal || d.decimal == ',') {
			text += "0" // 1.234 might be read as a thousand
		}
		if d.decimal == ',' {
			text = strings.Replace(text, ".", ",", 1)
		}
	case c.kind == textCell && d.isTab:
		if mistakable(text) || strings.ContainsAny(text, " \t\n\"'") {
			return "'" + strings.ReplaceAll(text, "'", "''") + "'"
		}
	case c.kind == textCell:
		text = hazard(mistakable).guard(text)
	}
	// Any separator that a spreadsheet might split at could start a formula.
	if strings.ContainsAny(text, d.quotes+"\n\r\t;|"+string(separator)) || c.kind == textCell && (strings.Contains(text, ",") || trimmedAway(c.text)) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}
