// Package mps reads and writes linear, quadratic and mixed-integer models in the MPS format.
package mps

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/format/flat"
	"github.com/nadir-opt/nadir/lang"
)

// Read parses a file in the free format or the fixed one. Nothing in a file
// says which it is, and only the fixed one allows blanks within names, so that
// is tried where the free one fails.
//
// The warnings name what is left unused, and where other programs read otherwise.
func Read(ctx context.Context, file *ast.File) (_ *compile.Instance, warnings []*lang.Error, err error) {
	r := newReader(file, false)
	instance, err := r.read(ctx)
	if free, failed := errors.AsType[*lang.Error](err); failed {
		r = newReader(file, true)
		instance, err = r.read(ctx)
		if fixed, failed := errors.AsType[*lang.Error](err); failed && fixed.Pos.Offset <= free.Pos.Offset {
			err = free
		}
	}
	if err != nil {
		return nil, nil, err
	}
	return instance, r.built.Warnings, nil
}

type reader struct {
	model
	file  *ast.File
	fixed bool

	section       string
	firstSet      string // of the RHS, RANGES or BOUNDS vectors in this section
	hasFirstSet   bool
	insideMarkers bool
	dollarNames   bool  // a name begins with $, which then opens no comment
	sense         field // as OBJSENSE gave it
	commentSense  field
	objectiveName field

	current   int32             // the column of the latest record
	filled    map[[2]int32]bool // the entries by row and column, once a column has come a second time
	form      form
	hasResult bool // the latest general constraint
	ended     bool // ENDATA has been read, though a quadratic part may follow
}

func newReader(file *ast.File, fixed bool) *reader {
	// Room for what the usual layout holds spares the copies of growing.
	head, rest, _ := strings.Cut(file.Text, "\nCOLUMNS")
	body, _, _ := strings.Cut(rest, "\nRHS")
	const shortestLine = 5
	rows, lines := min(strings.Count(head, "\n"), len(head)/shortestLine), min(strings.Count(body, "\n"), len(body)/shortestLine)
	if rest == "" {
		rows = 0
	}
	built := flat.NewBuilder(file)
	if strings.HasPrefix(file.Text, ownOpening) {
		built.Huge = flat.AlwaysInfinite
	}
	return &reader{file: file, fixed: fixed, model: model{
		rows: make([]row, 0, rows), columns: make([]column, 0, lines/2), entries: make([]entry, 0, 2*lines),
		rowIndex: make(map[string]int32, rows), columnIndex: make(map[string]int32, max(rows, lines/8)), objective: -1,
		products: map[int32][]flat.Product{}, indicators: map[int32]flat.Indicator{}, built: built,
	}}
}

func (r *reader) read(ctx context.Context) (*compile.Instance, error) {
	var fields []field
	offset, count := 0, 0
	for text := range strings.Lines(r.file.Text) {
		line := field{withoutLineEnd(text), offset}
		offset += len(text)
		if count++; count%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		var err error
		switch {
		case line.text == "":
		case line.text[0] == '*':
			r.comment(line)
		case r.section == "ENDATA":
			err = r.afterTheEnd(line)
		case isBlank(line.text[0]):
			if fields = r.split(line, fields[:0]); len(fields) == 0 {
				return nil, r.errorf(line, "this line does not keep to the columns of the fixed format")
			}
			err = r.record(fields)
		default:
			fields = r.withoutComment(splitFree(line, fields[:0]))
			err = r.header(fields)
		}
		if err != nil {
			return nil, err
		}
	}
	if r.section != "ENDATA" {
		return nil, r.errorf(field{offset: len(strings.TrimRight(r.file.Text, "\n"))}, "the file ends without ENDATA; it may be cut off")
	}
	if err := cmp.Or(r.checkStrays(), r.checkResult(), r.chooseObjective()); err != nil {
		return nil, err
	}
	r.supplyBounds()
	return r.instance()
}

func (r *reader) split(line field, into []field) []field {
	if !r.fixed {
		return r.withoutComment(splitFree(line, into))
	}
	if rest := pastFixed(line); rest.text != "" {
		r.warnOnce("margin", rest, "text past column 61 is not used")
	}
	return splitFixed(line, into)
}

// withoutComment ends a record at a field that begins with $, from the third on.
func (r *reader) withoutComment(fields []field) []field {
	for k := 2; k < len(fields) && !r.dollarNames; k++ {
		if fields[k].text[0] == '$' {
			return fields[:k]
		}
	}
	return fields
}

// sections says of each known section whether it can be read.
var sections = map[string]bool{
	"NAME": true, "OBJSENSE": true, "OBJSENS": true, "OBJNAME": true,
	"ROWS": true, "COLUMNS": true, "RHS": true, "RANGES": true, "BOUNDS": true, "ENDATA": true,
	"LAZYCONS": true, "USERCUTS": true, "QUADOBJ": true, "QMATRIX": true, "QSECTION": true, "QCMATRIX": true,
	"SOS": true, "SETS": true, "INDICATORS": true, "GENCONS": true, "PWLOBJ": true,
	"CSECTION": false, "PWLNAM": false, "PWLCON": false, "SCENARIOS": false,
}

func (r *reader) header(fields []field) error {
	name := strings.ToUpper(fields[0].text)
	supported, known := sections[name]
	opening := r.section == "" || r.section == "NAME" || strings.HasPrefix(r.section, "OBJ")
	switch {
	case known && !supported:
		return r.errorf(fields[0], "the %s section is not supported", name)
	case known && len(fields) > 2 && !opening:
		return r.record(fields) // a record that begins with, say, a vector called RHS
	case known && len(fields) > 2 && name != "NAME":
		return r.errorf(fields[2], "expected the end of the line, found %s", fields[2].text)
	case known:
		return r.open(name, fields)
	case r.section == "" || r.section == "NAME" || len(fields) == 1 && !opening:
		return r.errorf(fields[0], "%s is not the name of an MPS section", fields[0].text)
	}
	return r.record(fields) // the free format needs no indent
}

func (r *reader) open(section string, fields []field) error {
	r.closeForm()
	r.section, r.hasFirstSet = section, false
	switch _, quadratic := conventions[section]; {
	case quadratic:
		return r.openForm(fields)
	case section == "ENDATA":
		r.ended = true
	case r.ended:
		return r.errorf(fields[0], "a %s section after ENDATA is not supported", section)
	case strings.HasPrefix(section, "OBJ") && len(fields) > 1:
		return r.record(fields[1:])
	}
	return nil
}

// afterTheEnd looks for more of a model, such as the quadratic part that some writers put there.
func (r *reader) afterTheEnd(line field) error {
	fields := splitFree(line, nil)
	name := strings.ToUpper(fields[0].text)
	if _, known := sections[name]; known && !isBlank(line.text[0]) {
		if name == "NAME" {
			return nil
		}
		return r.open(name, fields)
	}
	const endOfFile = "\x1a" // in DOS
	if name != "ENDATA" && name != endOfFile {
		r.warnOnce("end", fields[0], "the text after ENDATA is not used")
	}
	return nil
}

func (r *reader) record(fields []field) error {
	switch r.section {
	case "OBJSENSE", "OBJSENS":
		return r.readSense(fields[0])
	case "OBJNAME":
		r.objectiveName = fields[0]
		return nil
	case "ROWS", "LAZYCONS", "USERCUTS":
		return r.row(fields)
	case "COLUMNS":
		return r.column(fields)
	case "RHS":
		return r.vector(fields, func(row *row) *given { return &row.rhs })
	case "RANGES":
		return r.vector(fields, func(row *row) *given { return &row.span })
	case "BOUNDS":
		return r.bound(fields)
	case "QUADOBJ", "QSECTION", "QMATRIX", "QCMATRIX":
		return r.product(fields)
	case "SOS", "SETS":
		return r.setRecord(fields)
	case "INDICATORS":
		return r.indicator(fields)
	case "GENCONS":
		return r.generalRecord(fields)
	case "PWLOBJ":
		return r.costPoint(fields)
	}
	return r.errorf(fields[0], "expected a section such as ROWS, in the first column")
}

func (r *reader) number(f field) (float64, error) {
	value, ok := parseNumber(f.text)
	if !ok {
		return 0, r.errorf(f, "expected a number, found %s", f.text)
	}
	return value, nil
}

func (r *reader) errorf(at field, format string, args ...any) error {
	// Text pasted from a page has these, and they look like blanks. They may also be part of a name.
	line, _, _ := strings.Cut(r.file.Text[strings.LastIndexByte(r.file.Text[:at.offset], '\n')+1:], "\n")
	if strings.ContainsRune(line, '\u00a0') {
		format += "; the line holds a no-break space, which does not part fields"
	}
	return &lang.Error{Pos: ast.Pos{File: r.file, Offset: at.offset}, Message: fmt.Sprintf(format, args...)}
}

func (r *reader) warnOnce(topic string, at field, format string, args ...any) {
	r.built.WarnOnce(topic, at.offset, format, args...)
}
