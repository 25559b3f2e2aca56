package table

// This file writes a new table row by row, so that its length costs no memory.

import (
	"archive/zip"
	"bufio"
	"context"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"
)

// Holds fails unless [WriteStream] can put a table of some size, its header included, in the file of a name.
func Holds(name string, rows, columns int) error {
	switch strings.ToLower(path.Ext(name)) {
	case ".csv", ".tsv":
	case string(workbookFormat):
		if rows > sheetRows || columns > sheetColumns {
			return fmt.Errorf("a sheet holds at most %d rows and %d columns; write this table as CSV", sheetRows, sheetColumns)
		}
	default:
		return fmt.Errorf("cannot tell what to write from the name %s: it must end in .csv, .tsv or .xlsx", name)
	}
	return nil
}

// WriteStream writes the rows that fill puts, in the format that a file's name asks for. A number
// whose Text is a plain spelling of it keeps that in CSV, so that a label such as 1.10 stays as it is.
func WriteStream(ctx context.Context, to io.Writer, name, sheet string, fill func(put func([]Value) error) error) error {
	ending := strings.ToLower(path.Ext(name))
	if ending == string(workbookFormat) {
		return streamWorkbook(ctx, to, Spec{Path: name, part: sheet}, fill)
	}
	out, d := bufio.NewWriter(to), delimited{grid: grid{pointIsDecimal: true}, separator: ',', quotes: `"`}
	if ending == ".tsv" {
		d.separator = '\t'
	}
	err := fill(func(row []Value) error {
		for i, v := range row {
			if i > 0 {
				out.WriteByte(d.separator)
			}
			c := cellOf(v)
			if x, err := strconv.ParseFloat(v.Text, 64); c.kind == numberCell && err == nil && x == v.Number {
				c.text = v.Text
			}
			c.changed = true
			out.WriteString(d.spell(c, d.separator))
		}
		return out.WriteByte('\n')
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

func streamWorkbook(ctx context.Context, to io.Writer, spec Spec, fill func(put func([]Value) error) error) error {
	b, err := spec.openWorkbook(ctx, nil, true)
	if err != nil {
		return err
	}
	s, err := b.addSheet()
	if err != nil {
		return err
	}
	archive := zip.NewWriter(to)
	for _, name := range b.changed {
		part, err := createPart(archive, name)
		if err == nil && name == s.part {
			err = s.stream(part, fill)
		} else if err == nil {
			_, err = io.WriteString(part, b.parts[name])
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

func (s *sheet) stream(to io.Writer, fill func(put func([]Value) error) error) error {
	before, after, _ := strings.Cut(s.book.parts[s.part], "<sheetData/>")
	out, number := bufio.NewWriter(to), 0
	out.WriteString(before + "<sheetData>")
	err := fill(func(row []Value) error {
		w := sheetWriter{sheet: s}
		for column, v := range row {
			if c := cellOf(v); c.kind != blankCell {
				if err := w.writeCell(c, storedCell{row: number, column: column}); err != nil {
					return err
				}
			}
		}
		number++
		_, err := fmt.Fprintf(out, `<row r="%d">%s</row>`, number, w.String())
		return err
	})
	if err != nil {
		return err
	}
	out.WriteString("</sheetData>" + after)
	return out.Flush()
}

// SpeltPlainly reports whether a number's Text is all that a workbook would show of it, as that of 1.10 is not.
func SpeltPlainly(v Value) bool { return nameCell(v.Text).kind == numberCell }
