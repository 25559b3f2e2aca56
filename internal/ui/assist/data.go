package assist

// This file reads data statements into the model, and goes on after a faulty entry.

import (
	"errors"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/lang"
)

// readData reads one data statement, and reports whether there was one.
func (v *survey) readData(parser *lang.Parser, file *ast.File, at place) bool {
	var read bool
	var err error
	first := len(v.mentions)
	if v.partial && len(v.symbols) == 0 {
		read, err = parser.NextData(nil)
	} else {
		_ = v.session.Do(v.budget, func(m *eval.Model) { // its fault has been reported
			sink := &dataSink{survey: v, model: m.Data(v.unsure || at.nested)}
			read, err = parser.NextData(sink)
			txn.Must(sink.failure)
		})
	}
	v.unsure = v.unsure || at.nested
	if err != nil {
		v.reportUnparsed(err)
	}
	for i, extent := first, extentOf(parser); i < len(v.mentions); i++ {
		if m := &v.mentions[i]; m.at.File == file && extent.Start <= m.at.Offset && m.span().End <= extent.End {
			m.statement = extent
		}
	}
	return read || err != nil
}

// errTold ends a data statement about which nothing more need be said.
var errTold = errors.New("told")

// A dataSink stands between the parser and the model.
type dataSink struct {
	*survey
	model   lang.DataSink
	failure error
	faults  int
}

func (d *dataSink) guard(use func()) error {
	const mostInStatement = 10
	if err := txn.Try(use); err != nil {
		d.report(err)
		if d.failure, d.faults = err, d.faults+1; d.faults >= mostInStatement || isOverBudget(err) {
			return errTold
		}
	}
	return nil
}

// open reports whether the model can take data for a name.
func (d *dataSink) open(name ast.Ident, use func()) bool {
	s := d.symbols[name.Name]
	if s != nil {
		d.mentions = append(d.mentions, mention{at: name.Pos, symbol: s, givesData: true})
		s.hasData = true
	}
	if s == nil && d.partial || s != nil && s.faulty || d.exhausted() {
		return false
	}
	d.missesNames = d.missesNames || s == nil && name.File == d.subject
	return d.guard(use) == nil && d.failure == nil
}

// Values implements [lang.DataSink].
func (d *dataSink) Values(name ast.Ident) (lang.ValueSink, error) {
	var values lang.ValueSink
	if !d.open(name, func() { values = must(d.model.Values(name)) }) {
		return values, errTold
	}
	return lang.ValueSink{
		Subscripts: values.Subscripts,
		Add: func(key []lang.Literal, value lang.Literal) error {
			return d.guard(func() { txn.Must(values.Add(key, value)) })
		},
		Default: func(value lang.Literal) error { return d.guard(func() { txn.Must(values.Default(value)) }) },
	}, nil
}

// Members implements [lang.DataSink].
func (d *dataSink) Members(name ast.Ident, subscripts []lang.Literal) (lang.MemberSink, error) {
	var members lang.MemberSink
	if !d.open(name, func() { members = must(d.model.Members(name, subscripts)) }) {
		return members, errTold
	}
	add := func(member []lang.Literal) error { return d.guard(func() { txn.Must(members.Add(member)) }) }
	return lang.MemberSink{Dimen: members.Dimen, Add: add}, nil
}

func must[T any](result T, err error) T {
	txn.Must(err)
	return result
}
