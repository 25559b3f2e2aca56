package table

// This file turns the rows of a stream into values.

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// NewStreamSpec is for a file that a person has named, whatever its ending. The
// sheet and the decimal mark, "point" or "comma", may be "".
func NewStreamSpec(path, sheet, decimal string) Spec {
	s := Spec{Path: path, part: sheet, partGiven: sheet != "", options: map[string]string{"decimal": decimal}}
	if s.complete(); s.format != workbookFormat {
		s.format = csvFormat
	}
	return s
}

// An Entry is a cell of a [Stream]. Its Text is as it was written. One with a Fault has no value.
type Entry struct {
	Value
	Fault error
}

// SettleDecimal takes the decimal mark from the first cell of a numeric column that shows it.
// It fails if none does, and that matters.
func (t *Stream) SettleDecimal(ctx context.Context, numeric []bool) error {
	if t.decimal = map[string]byte{"point": '.', "comma": ','}[t.spec.options["decimal"]]; t.decimal != 0 {
		return nil
	}
	var doubt error
	settled := errors.New("settled")
	err := t.eachRow(ctx, func(g *grid, row int) error {
		for i := range numeric {
			c := g.at(row, g.bounds().left+i)
			if !numeric[i] || c.kind == numberCell || !strings.ContainsAny(c.text, ".,") {
				continue
			}
			both := readingsOf(c.text)
			if t.decimal = both.only(); t.decimal != 0 {
				return settled
			}
			if doubt == nil && both.ambiguous() && (!t.first.pointIsDecimal || strings.Contains(c.text, ",")) {
				doubt = g.errorAt(c, "%s in the column %s is %g or %g, and no other cell tells which; %w", c.text, t.Names[i], both.point, both.comma, ErrWhichDecimal)
			}
		}
		return nil
	})
	if errors.Is(err, settled) {
		return nil
	} else if err != nil {
		return err
	}
	return doubt
}

// Read passes each row to take, with an entry for each of the Names. A row with more cells than that
// has a Fault in each. The row is reused after take returns.
func (t *Stream) Read(ctx context.Context, numeric []bool, take func(row []Entry) error) error {
	entries := make([]Entry, len(t.Names))
	return t.eachRow(ctx, func(g *grid, row int) error {
		left := g.bounds().left
		if slices.ContainsFunc(g.totals, func(a area) bool { return a.top <= row && row <= a.bottom }) {
			return nil
		}
		blank := true
		for i := range entries {
			entries[i] = t.entry(g.at(row, left+i), t.Names[i], numeric[i])
			blank = blank && entries[i].Missing
		}
		switch {
		case t.first.strictWidth && g.width(row) > len(entries):
			for i := range entries {
				entries[i].Fault = errors.New("the row has more cells than the header; a value that holds the separator needs quotes")
			}
		case blank && !t.first.strictWidth: // a note beside the table
			return nil
		}
		return take(entries)
	})
}

func (t *Stream) entry(c cell, column string, numeric bool) (e Entry) {
	switch e.Text = c.text; {
	case c.kind == faultyCell:
		e.Text, e.Fault = "", fmt.Errorf("the cell of %s %s", column, c.text)
	case c.kind == blankCell || c.text == "." && (numeric || c.kind == untypedCell):
		e.Missing = true
	case c.kind == numberCell:
		e.Number, _ = strconv.ParseFloat(c.text, 64) // it was written from a number
		e.IsNumber = true
	case numeric:
		both := readingsOf(c.text)
		e.Number = both.with(t.decimal)
		if e.IsNumber = !math.IsNaN(e.Number); !e.IsNumber {
			if e.Number, e.Fault = 0, fmt.Errorf("%s must be a number, not %q", column, brief(c.text)); both.only() != 0 {
				e.Fault = fmt.Errorf("%s for %s does not have the decimal mark of the other cases", c.text, column)
			}
		}
	case c.kind == untypedCell:
		if e.Number, e.IsNumber = labelNumber(c.text, t.decimal); !e.IsNumber {
			e.Number = 0
		}
	}
	return e
}

// Folded drops what people vary in the name of a column.
func Folded(name string) string { return folded(name) }
