package nadir

// This file checks a sweep against its model, before any case is solved.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/binding"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
	"github.com/nadir-opt/nadir/lang"
)

// A Param is what [Model.Params] tells of a declaration.
type Param struct {
	Name string
	// Symbolic is set if it takes strings as well as numbers.
	Symbolic bool
}

// Params returns the params that have been declared, in order.
func (m *Model) Params() (params []Param) {
	_ = m.use(context.Background(), func(model *eval.Model) { // what cannot be used has none
		for _, e := range model.Entities() {
			if d, ok := e.Decl.(*ast.ParamDecl); ok {
				params = append(params, Param{e.Name, d.Symbolic})
			}
		}
	})
	return params
}

// A sweepPlan is what the workers of a sweep share, and only read.
type sweepPlan struct {
	Sweep
	model   *Model // to be copied
	columns []sweptColumn
	reports []ast.Expr
	start   *warmStart // or nil
}

type sweptColumn struct {
	binding.Element
	position int // in a case
	serial   int32
}

func (m *Model) planSweep(ctx context.Context, s Sweep) (*sweepPlan, error) {
	if s.Jobs < 0 || s.TimeLimit < 0 {
		return nil, errors.New("the jobs and the time limit of a sweep cannot be negative")
	}
	p := &sweepPlan{Sweep: s}
	err := m.use(ctx, func(model *eval.Model) {
		model.CheckOverrides()
		reached := p.findColumns(model)
		for _, text := range s.Reports {
			p.reports = append(p.reports, parseReport(model, text, reached))
		}
		m.checkHeard(model, p.columns)
	})
	if err == nil && m.config.Using != "" {
		_, err = m.Method(ctx, m.config.Using)
	} else if err == nil && m.pending != nil {
		_, err = m.make(m.pending, false)
	}
	if err != nil {
		return nil, err
	}
	p.model = m.Clone()
	c := &p.model.config
	c.Output, c.Warn, c.Report, c.BeforeSolve, c.Observe, c.AfterSolve = nil, nil, nil, nil, nil, nil
	c.Threads = cmp.Or(c.Threads, 1)
	return p, p.model.use(ctx, (*eval.Model).SettleData)
}

// findColumns returns the entities that the cases can change.
func (p *sweepPlan) findColumns(model *eval.Model) (reached map[*eval.Entity]bool) {
	reached, named := map[*eval.Entity]bool{}, map[string]bool{}
	for position, text := range p.Params {
		element, err := binding.ParseElement(text)
		txn.Must(err)
		e, key := element.In(model)
		switch {
		case e.Kind != state.Param:
			txn.Fail(ast.Pos{}, "cannot sweep %s: it is %s, not a param", text, e.Kind.WithArticle())
		case len(key) != e.Subscripts():
			txn.Fail(ast.Pos{}, "cannot sweep %s: it has %d subscripts, and %s takes %d", text, len(key), e.Name, e.Subscripts())
		case named[e.Element(key)]:
			txn.Fail(ast.Pos{}, "the cases give %s twice", e.Element(key))
		}
		named[e.Element(key)], reached[e] = true, true
		p.columns = append(p.columns, sweptColumn{element, position, e.Serial})
	}
	for _, e := range model.InOrder() {
		reached[e] = reached[e] || slices.ContainsFunc(e.Reads(), func(read *eval.Entity) bool { return reached[read] })
	}
	for _, column := range p.columns {
		verifyIfFixed(model, column.Element, reached)
	}
	// A param may decide the subscripts of a later one.
	slices.SortStableFunc(p.columns, func(a, b sweptColumn) int { return cmp.Compare(a.serial, b.serial) })
	return reached
}

// verifyIfFixed fails on a subscript that no case can make valid.
func verifyIfFixed(model *eval.Model, element binding.Element, reached map[*eval.Entity]bool) {
	if e, key := element.In(model); !slices.ContainsFunc(e.DomainReads(), func(read *eval.Entity) bool { return reached[read] }) {
		e.Verify(key, false)
	}
}

// parseReport also takes buy[milk] for buy['milk'], as the name of a column does.
func parseReport(model *eval.Model, text string, reached map[*eval.Entity]bool) ast.Expr {
	x, err := lang.ParseExpr(&ast.File{Name: "report", Text: text})
	txn.Must(err)
	ref, _ := x.(*ast.Ref)
	literal := ref != nil && len(ref.Subscripts) > 0 && model.Lookup(ref.Name) != nil
	for i := 0; ref != nil && i < len(ref.Subscripts); i++ {
		switch s := ref.Subscripts[i].(type) {
		case *ast.Number, *ast.String:
		case *ast.Ref:
			if s.Subscripts == nil && s.Suffix == "" && !model.Scope().Knows(s.Name) {
				ref.Subscripts[i] = &ast.String{Pos: s.Pos, Value: s.Name}
			} else {
				literal = false
			}
		default:
			literal = false
		}
	}
	if item := model.Scope().Item(x); item.Domain != nil || item.Value == nil {
		txn.Fail(x.Position(), "a report is one value; give subscripts, or a sum")
	}
	if literal {
		verifyIfFixed(model, binding.Element{Name: ref.Name, Subscripts: ref.Subscripts}, reached)
	}
	return x
}

// checkHeard fails for a param whose new values would not get everywhere that the old ones did.
func (m *Model) checkHeard(model *eval.Model, columns []sweptColumn) {
	for i, column := range columns {
		if i > 0 && columns[i-1].Name == column.Name {
			continue
		}
		param, topic := model.Lookup(column.Name), "sweep of "+column.Name
		readers := append([]*eval.Entity{param}, model.Dependents(param)...)
		for _, e := range readers {
			if at, onlyStart, found := e.Commanded(); found && !onlyStart {
				txn.Fail(at, "cannot sweep %s: this command depends on it, and commands run once, not for each case; "+
					"say the same in a declaration, with := or default", param.Name)
			} else if found {
				m.warnOnce(topic, at, fmt.Sprintf("this start depends on %s, but is the same in every case; one in the variable's declaration would follow them", param.Name))
			}
		}
		if len(readers) == 1 {
			m.warnOnce(topic, param.Pos(), fmt.Sprintf("no declaration uses %s, so its values change no solve", param.Name))
		}
	}
}
