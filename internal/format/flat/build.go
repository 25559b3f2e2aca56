// Package flat holds what MPS and LP files have in common: named columns, and
// rows that are at most quadratic. A [Builder] leads from those to an instance,
// and [Of] leads back.
package flat

import (
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/ast/interval"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/condition"
	"github.com/nadir-opt/nadir/lang"
	"github.com/nadir-opt/nadir/solve"
)

// A Name has the offset in its file where it first appears.
type Name struct {
	Text   string
	Offset int
}

// A Column that is Semi may be 0 as well as within its bounds.
type Column struct {
	Name          Name
	Lower, Upper  float64
	Integer, Semi bool
}

// A Product is Value·x[I]·x[J].
type Product struct {
	I, J  int32
	Value float64
}

// A Body is Σ Values·x[Columns] + Σ Products. Its terms may come in any order, and repeat.
type Body struct {
	Columns  []int32
	Values   []float64
	Products []Product
}

// Writers stand for infinity with a number: 1e30 by custom, and 1e20 as CPLEX, HiGHS and SCIP read it.
const (
	AlwaysInfinite = 1e30
	// UsuallyInfinite is so only where it lifts a limit, and not in a file of our
	// own, whose writer leaves infinite limits out.
	UsuallyInfinite = 1e20
)

// InfiniteFrom returns the value, or the infinity of its sign if it is at least that large.
func InfiniteFrom(least, value float64) float64 {
	if math.Abs(value) >= least {
		return math.Copysign(math.Inf(1), value)
	}
	return value
}

// A Builder gathers a model from a file. Its columns may change until [Builder.Instance].
type Builder struct {
	Columns []Column
	// Huge is the size from which a limit is none.
	Huge     float64
	Warnings []*lang.Error

	file      *ast.File
	in        *compile.Instance
	rows      []Name
	objective Name
	warned    map[string]bool
	binaries  []Member // that must be so
	costs     []graph.Term
	err       error
}

// NewBuilder starts a model with no columns, no rows and an objective of 0.
func NewBuilder(file *ast.File) *Builder {
	return &Builder{
		Huge: UsuallyInfinite, file: file, in: compile.NewInstance(graph.New()),
		objective: Name{Text: "objective"}, warned: map[string]bool{},
	}
}

// WarnOnce gives the first warning on each topic.
func (b *Builder) WarnOnce(topic string, offset int, format string, args ...any) {
	if !b.warned[topic] {
		b.warned[topic] = true
		b.Warnings = append(b.Warnings, &lang.Error{Pos: ast.Pos{File: b.file, Offset: offset}, Message: fmt.Sprintf(format, args...)})
	}
}

// Reserve makes room for the rows' linear terms, before the first row.
func (b *Builder) Reserve(rows, entries int) {
	in := b.in
	in.Linear.Start, in.Linear.Column, in.Linear.Value = slices.Grow(in.Linear.Start, rows), make([]int32, 0, entries), make([]float64, 0, entries)
	in.RowLower, in.RowUpper = slices.Grow(in.RowLower, rows), slices.Grow(in.RowUpper, rows)
	in.Nonlinear, b.rows = slices.Grow(in.Nonlinear, rows), slices.Grow(b.rows, rows)
}

// AddRow does not keep the body.
func (b *Builder) AddRow(name Name, lower, upper float64, body Body) {
	lower, upper = b.lifted(lower, upper)
	i := b.in.AddLinearRow(lower, upper, body.Columns, body.Values)
	b.in.Nonlinear[i], b.rows = b.sum(body.Products), append(b.rows, name)
}

// SetObjective does not keep the body. The name may be empty.
func (b *Builder) SetObjective(name Name, maximize bool, constant float64, body Body) {
	b.in.SetLinearObjective(maximize, body.Columns, body.Values)
	b.in.Objective.Constant, b.in.Objective.Nonlinear = constant+0, b.sum(body.Products)
	if b.objective.Offset = name.Offset; name.Text != "" {
		b.objective = name
	}
}

func (b *Builder) sum(products []Product) graph.Node {
	if len(products) == 0 {
		return graph.Zero
	}
	g, terms := b.in.Graph, make([]graph.Term, len(products))
	for k, p := range products {
		terms[k] = graph.Term{Weight: p.Value, Node: g.Mul(g.Variable(int(min(p.I, p.J))), g.Variable(int(max(p.I, p.J))))}
	}
	return g.Sum(0, terms...)
}

// lifted removes the limits that only stand for infinity.
func (b *Builder) lifted(lower, upper float64) (float64, float64) {
	if lower <= -b.Huge && lower != upper {
		lower = math.Inf(-1)
	}
	if upper >= b.Huge && lower != upper {
		upper = math.Inf(1)
	}
	return lower, upper
}

// Instance finishes the model.
func (b *Builder) Instance() (*compile.Instance, error) {
	if b.checkBinaries(); b.err != nil {
		return nil, b.err
	}
	if b.costs != nil {
		b.addCosts()
	}
	in, file, variables := b.in, b.file, make([]string, 0, len(b.Columns))
	for _, c := range b.Columns {
		lower, upper := b.lifted(c.Lower, c.Upper)
		in.AddVariable(lower, upper, 0, c.Integer)
		variables = append(variables, c.Name.Text)
	}
	rows, objective := b.rows, b.objective
	for j, c := range b.Columns {
		if c.Semi && allowZero(in, j) {
			rows = append(rows, Name{c.Name.Text + ".gap", c.Name.Offset})
		}
	}
	row := func(i int) Name {
		if i == solve.ObjectiveRow {
			return objective
		}
		return rows[i]
	}
	in.VariableName = func(j int) string { return variables[j] }
	in.RowName = func(i int) string { return row(i).Text }
	in.RowPlace = func(i int) string { return ast.Pos{File: file, Offset: row(i).Offset}.Where() }
	return in, nil
}

// allowZero lets variable j be 0 as well as within its bounds, and reports whether that takes a row.
func allowZero(in *compile.Instance, j int) bool {
	spans := []interval.Interval{interval.Point(0), {Lower: in.Lower[j], Upper: in.Upper[j]}}
	switch own := spans[1]; {
	case own.Contains(0):
		return false
	case own.IsEmpty() || math.IsInf(own.Lower, 1) || math.IsInf(own.Upper, -1):
		in.Lower[j], in.Upper[j] = 0, 0
		return false
	case own.Upper < 0:
		slices.Reverse(spans)
	}
	in.Lower[j], in.Upper[j] = spans[0].Lower, spans[1].Upper
	in.AddRow(1, math.Inf(1), graph.Term{Weight: 1, Node: condition.Between(in.Graph, in.Graph.Variable(j), spans...)})
	return true
}
