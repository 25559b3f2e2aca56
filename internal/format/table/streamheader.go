package table

// This file finds the header of a stream, by the names that its reader knows.

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// findSheet opens the part that was named, or else the sheet whose header has the most known cells.
func (t *Stream) findSheet(ctx context.Context, data []byte, known func(string) bool) error {
	b, err := t.spec.openWorkbook(ctx, data, false)
	if err != nil {
		return err
	}
	var best, rival *sheet
	if b.partGiven {
		best, err = b.choose(Layout{}, false)
	}
	for i, most := 0, -1; !b.partGiven && i < len(b.index.Sheets); i++ {
		s, err := b.readSheet(i)
		if err != nil {
			return err
		}
		if _, found := s.likeliestHeader(known, 0); found > most {
			best, rival, most = s, nil, found
		} else if found == most && found > 0 {
			rival = s
		}
	}
	switch {
	case err != nil:
		return err
	case rival != nil:
		return fmt.Errorf("in %s, the sheets %s and %s fit equally; %w", b.Path, best.name, rival.name, ErrWhichSheet)
	case best != nil:
		t.first = &best.grid
	}
	return nil
}

// These end errors that the caller can say how to mend.
var (
	ErrWhichSheet   = errors.New("name one")
	ErrWhichDecimal = errors.New("name the decimal mark")
)

func (t *Stream) readHeader(known func(string) bool) error {
	if t.first == nil || t.first.isEmpty() {
		return fmt.Errorf("%s is empty", t.spec.Path)
	}
	t.header, _ = t.first.likeliestHeader(known, t.separator)
	t.Names = t.first.names(t.header, t.separator)
	return nil
}

// likeliestHeader returns the first of the widest rows if none has a known name.
func (g *grid) likeliestHeader(known func(string) bool, separator byte) (header, most int) {
	b, widest := g.bounds(), 0
	for row, seen := b.top, 0; row <= b.bottom && seen <= titleRows; row++ {
		names, found := g.names(row, separator), 0
		for _, name := range names {
			if known(name) {
				found++
			}
		}
		if found > most || most == 0 && len(names) > widest {
			header, most, widest = row, found, len(names)
		}
		if seen += min(len(names), 1); found > 1 {
			break // later rows are data, which may hold such names too
		}
	}
	return header, most
}

// names joins what the separator has split within brackets, as in cost[a,b] without quotes.
func (g *grid) names(row int, separator byte) (names []string) {
	for j, width := g.bounds().left, g.width(row); j < width; j++ {
		name, n := g.at(row, j).text, len(names)-1
		if separator == ',' && n >= 0 && strings.Count(names[n], "[") > strings.Count(names[n], "]") {
			names[n] += "," + name
		} else {
			names = append(names, name)
		}
	}
	return names
}
