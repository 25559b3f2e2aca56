package sweep

// This file reads the cases from a table.

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/format/table"
	"github.com/nadir-opt/nadir/lang"
)

// Input says where the cases come from: either Over or Vary.
type Input struct {
	Over           string
	Stdin          io.Reader // for "-"
	Sheet, Decimal string
	// Labels are columns that are only carried over, whatever they are named.
	Labels []string
	Vary   []string
}

type cases struct {
	names   []string // of the columns, as they were written
	columns []int    // that give params
	params  []string // which those give, as the model spells them
	rows    func(context.Context, func([]table.Entry) error) error
	close   func()

	count   int
	middle  func() int // the number of the typical case
	typical []any
	digest  string
	varies  []bool // by column
	numeric []bool // by column: it holds numbers, and nothing else
}

func (s Study) readCases(ctx context.Context) (c *cases, err error) {
	params := catalogue(s.Model.Params())
	if len(params) == 0 {
		return nil, errors.New("the model has no params to sweep; one from a .nl, MPS or LP file never has")
	} else if s.Input.Over == "" {
		c, err = combinations(s.Input.Vary, params)
	} else {
		c, err = s.openTable(ctx, params)
	}
	if err != nil {
		return nil, err
	}
	if err = c.survey(ctx); err == nil {
		err = s.checkColumns(c, params)
	}
	if err == nil && c.count == 0 {
		err = fmt.Errorf("%s has a header, but no cases", s.Input.Over)
	}
	if err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

func (s Study) openTable(ctx context.Context, params catalogue) (*cases, error) {
	source, size, closeSource, err := s.Input.open()
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", s.Input.Over, cmp.Or(errors.Unwrap(err), err))
	}
	spec, find, declared := table.NewStreamSpec(s.Input.Over, s.Input.Sheet, s.Input.Decimal), params.finder(), s.Model.Names()
	spec.Warn = func(at ast.Pos, message string) { s.Console.Caution(&lang.Error{Pos: at, Message: message}) }
	stream, err := spec.OpenStream(ctx, source, size, func(column string) bool { _, found := find(column); return found })
	c := &cases{close: closeSource}
	if err == nil {
		numeric := make([]bool, len(stream.Names))
		for i, column := range stream.Names {
			name, subscripts := split(column)
			if p, found := find(column); found && !slices.Contains(s.Input.Labels, column) && (name == p.Name || !slices.Contains(declared, name)) {
				c.columns, c.params, numeric[i] = append(c.columns, i), append(c.params, p.Name+subscripts), !p.Symbolic
			}
		}
		c.names, c.middle = stream.Names, func() int { return c.count / 2 }
		c.rows = func(ctx context.Context, take func([]table.Entry) error) error {
			return stream.Read(ctx, numeric, take)
		}
		err = stream.SettleDecimal(ctx, numeric)
	}
	if err != nil {
		closeSource()
		return nil, withFlag(err)
	}
	return c, nil
}

func withFlag(err error) error {
	advice := ""
	if errors.Is(err, table.ErrWhichDecimal) {
		advice = " with --decimal point or --decimal comma"
	} else if errors.Is(err, table.ErrWhichSheet) {
		advice = " with --sheet"
	}
	if placed, ok := errors.AsType[*lang.Error](err); ok {
		return &lang.Error{Pos: placed.Pos, Message: placed.Message + advice, Cause: placed.Cause}
	}
	return fmt.Errorf("%w%s", err, advice)
}

// open keeps a pipe in memory, since the cases are gone through more than once.
func (in Input) open() (_ io.ReaderAt, size int64, closeSource func(), err error) {
	pipe := in.Stdin
	if in.Over != "-" {
		file, err := os.Open(in.Over)
		if err != nil {
			return nil, 0, nil, err
		}
		closeSource = func() { _ = file.Close() } // it was only read
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return file, info.Size(), closeSource, nil
		}
		defer closeSource()
		pipe = file
	}
	content, err := io.ReadAll(pipe)
	return bytes.NewReader(content), int64(len(content)), func() {}, err
}

// each numbers the rows from 0. take ends it early, and well, with [io.EOF].
func (c *cases) each(ctx context.Context, take func(number int, row []table.Entry) error) error {
	number := -1
	if err := c.rows(ctx, func(row []table.Entry) error { number++; return take(number, row) }); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// survey digests the values and not the bytes, which differ each time that a workbook is saved.
func (c *cases) survey(ctx context.Context) error {
	digest, first := sha256.New(), []table.Entry(nil)
	fmt.Fprintf(digest, "%q %q %v\n", c.names, c.params, c.columns)
	c.varies, c.numeric = make([]bool, len(c.names)), slices.Repeat([]bool{true}, len(c.names))
	var line []byte
	err := c.each(ctx, func(number int, row []table.Entry) error {
		if c.count, line = number+1, line[:0]; number == 0 {
			first = slices.Clone(row)
		}
		for i, e := range row {
			value := valueOf(e)
			c.varies[i] = c.varies[i] || e.Fault == nil && value != valueOf(first[i])
			c.numeric[i] = c.numeric[i] && (e.Missing || e.IsNumber || strings.Trim(e.Text, "+-0123456789.,") == "")
			line = appendField(line, value)
		}
		_, err := digest.Write(append(line, '\n'))
		return err
	})
	if c.digest = short(digest); err != nil {
		return err
	}
	return c.each(ctx, func(number int, row []table.Entry) error {
		if number < c.middle() {
			return nil
		}
		c.typical = c.values(nil, row)
		return io.EOF
	})
}

// values appends what a row gives the params.
func (c *cases) values(to []any, row []table.Entry) []any {
	for _, i := range c.columns {
		to = append(to, valueOf(row[i]))
	}
	return to
}

func valueOf(e table.Entry) any {
	switch {
	case e.Fault != nil:
		return e.Fault
	case e.Missing:
		return nil
	case e.IsNumber:
		return e.Number
	}
	return e.Text
}
