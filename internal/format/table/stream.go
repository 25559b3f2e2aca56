package table

// This file reads a table whose columns are not known beforehand, and CSV of any length.

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/format/text"
	"github.com/nadir-opt/nadir/internal/format/wholefile"
)

const (
	blockBytes = 1 << 16
	// largestBlock bounds a row, and a file that cannot be read in parts.
	largestBlock = math.MaxInt32 / 4
)

// A Stream is a table that can be gone through several times. Of CSV it holds one block of rows at a time.
type Stream struct {
	// Names are the cells of the header.
	Names []string

	spec      Spec
	source    io.ReaderAt
	separator byte
	first     *grid // which has the header
	header    int
	blocks    []block // after the first
	decimal   byte
}

// A block is whole rows of a file, as they were when it was opened.
type block struct {
	offset      int64
	size, lines int // the latter before it
	checksum    uint32
}

// OpenStream finds the header, which is the row with the most cells that are known.
// The source must stay open.
func (s Spec) OpenStream(ctx context.Context, source io.ReaderAt, size int64, known func(name string) bool) (*Stream, error) {
	t := &Stream{spec: s, source: source}
	opening := make([]byte, min(size, blockBytes))
	if _, err := source.ReadAt(opening, 0); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if bytes.IndexByte(opening, 0) >= 0 || bytes.IndexByte(opening, '\n') < 0 || s.format == workbookFormat {
		// A workbook, a gzipped file and UTF-16 cannot be cut at a line's end.
		whole, err := wholefile.Read(io.NewSectionReader(source, 0, size), size, largestBlock)
		if err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", s.Path, err)
		}
		if s.format == workbookFormat || bytes.HasPrefix(whole, []byte("PK\x03\x04")) {
			err = t.findSheet(ctx, whole, known)
		} else {
			_, err = t.scanFirst(ctx, whole, known)
		}
		return t, cmp.Or(err, t.readHeader(known))
	}
	for next := (block{}); next.offset < size; {
		var err error
		if next, err = t.cut(ctx, next, size, known); err != nil {
			return nil, err
		}
	}
	return t, t.readHeader(known)
}

// cut ends a block at the end of a row, and returns the start of the next.
func (t *Stream) cut(ctx context.Context, b block, size int64, known func(string) bool) (block, error) {
	for room := int64(blockBytes); ; room *= 2 {
		data := make([]byte, min(room, size-b.offset))
		if _, err := t.source.ReadAt(data, b.offset); err != nil {
			return b, fmt.Errorf("cannot read %s: %w", t.spec.Path, err)
		}
		last := b.offset+int64(len(data)) == size
		if !last {
			data = data[:likelyRowEnd(data)]
		}
		var g *grid
		var err error
		if b.offset == 0 {
			g, err = t.scanFirst(ctx, data, known)
		} else {
			g, err = t.scan(ctx, data, b.lines, t.spec.Warn)
		}
		// The cut may have gone through a quoted cell.
		if (len(data) == 0 || errors.Is(err, errOpenQuote)) && !last && room < largestBlock {
			continue
		} else if err != nil || len(data) == 0 {
			return b, cmp.Or(err, fmt.Errorf("%s has a row of more than 512 MB", t.spec.Path))
		}
		if b.size, b.checksum = len(data), crc32.ChecksumIEEE(data); b.offset > 0 {
			t.blocks = append(t.blocks, b)
		}
		return block{offset: b.offset + int64(b.size), lines: b.lines + strings.Count(g.file.Text, "\n")}, nil
	}
}

// likelyRowEnd returns the place after the last line break that has an even number of quotes
// before it. A stray quote, as in 5" pipe, may leave none such, and then any will do.
func likelyRowEnd(data []byte) int {
	last := bytes.LastIndexByte(data, '\n') + 1
	quoted := bytes.Count(data[:last], []byte(`"`))%2 == 1
	for end := last; end > 0; end-- {
		if data[end-1] == '\n' && !quoted {
			return end
		}
		quoted = quoted != (data[end-1] == '"')
	}
	return last
}

func (t *Stream) scan(ctx context.Context, data []byte, linesBefore int, warn func(ast.Pos, string)) (*grid, error) {
	file, err := t.decode(data, linesBefore, warn)
	if err != nil {
		return nil, err
	}
	d := delimited{grid: grid{file: file}, separator: t.separator, quotes: `"`}
	return &d.grid, d.scan(ctx, 0, math.MaxInt)
}

func (t *Stream) decode(data []byte, linesBefore int, warn func(ast.Pos, string)) (*ast.File, error) {
	decoded, guess, err := text.DecodeAs(data, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.spec.Path, err)
	}
	file := &ast.File{Name: t.spec.Path, Text: decoded, LinesBefore: linesBefore}
	if guess != nil && warn != nil {
		warn(ast.Pos{File: file, Offset: guess.Offset}, guess.String())
		t.spec.Warn = nil // once is enough
	}
	return file, nil
}

// scanFirst also picks the separator, by the names that it lets a row have, and then by that row's cells.
func (t *Stream) scanFirst(ctx context.Context, data []byte, known func(string) bool) (*grid, error) {
	file, err := t.decode(data, 0, t.spec.Warn)
	if err != nil {
		return nil, err
	}
	start, candidates := 0, []byte{',', '\t', ';', '|'}
	if line, _, _ := strings.Cut(file.Text, "\n"); len(line) == len("sep=;") && strings.HasPrefix(line, "sep=") && line[4] != '"' {
		start, candidates = len(line), []byte{line[4]}
	}
	mostFound, widest := -1, 0
	for _, separator := range candidates {
		trial := delimited{grid: grid{file: file}, separator: separator, quotes: `"`}
		_ = trial.scan(ctx, start, 4*titleRows) // a header before the fault vouches for the separator
		row, found := trial.likeliestHeader(known, separator)
		if width := len(trial.names(row, separator)); cmp.Or(cmp.Compare(found, mostFound), cmp.Compare(width, widest)) > 0 {
			t.separator, mostFound, widest = separator, found, width
		}
	}
	if widest == 1 { // in which a comma is part of a number
		t.separator = 0
	}
	d := delimited{grid: grid{file: file, strictWidth: true}, separator: t.separator, quotes: `"`}
	d.pointIsDecimal, t.first = t.separator == ',' || t.separator == 0, &d.grid
	return t.first, d.scan(ctx, start, math.MaxInt)
}

// eachRow passes on the rows below the header that are neither blank nor remarks.
func (t *Stream) eachRow(ctx context.Context, take func(g *grid, row int) error) error {
	g, top := t.first, t.header+1
	for next := 0; ; next++ {
		for row := top; row <= g.bounds().bottom; row++ {
			if c, alone := g.firstCell(row); g.width(row) == 0 || alone && len(g.rows[row]) == 1 && c.kind == untypedCell && (c.text == fence || c.text[0] == '#') {
				continue
			}
			if err := cmp.Or(poll(ctx, row), take(g, row)); err != nil {
				return err
			}
		}
		if next == len(t.blocks) {
			return nil
		}
		b := t.blocks[next]
		data := make([]byte, b.size)
		_, err := t.source.ReadAt(data, b.offset)
		if err != nil && !errors.Is(err, io.EOF) {
			return fmt.Errorf("cannot read %s: %w", t.spec.Path, err)
		} else if err != nil || crc32.ChecksumIEEE(data) != b.checksum {
			return fmt.Errorf("%s has changed since it was opened", t.spec.Path)
		}
		if g, err = t.scan(ctx, data, b.lines, nil); err != nil {
			return err
		}
		top = 0
	}
}
