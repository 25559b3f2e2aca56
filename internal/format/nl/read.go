// Package nl reads and writes the two files by which AMPL talks to a solver:
// the model (.nl) and its solution (.sol).
package nl

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/condition"
	"github.com/nadir-opt/nadir/internal/objective"
)

// A Model is what a .nl file holds. Of several objectives its instance has the first.
type Model struct {
	Instance *compile.Instance
	Options  Options
	// Objectives are all of the file's.
	Objectives []objective.Ranked

	// Rows is how many a .sol file tells of. The logical constraints follow those, then the
	// variable's side of each complementarity constraint, and then the special ordered sets.
	Rows int

	objectives, logical int
	partners            []int // of the rows that are a variable's side
	sets                []string
}

// IsBinary reports whether the file's bytes must reach [Read] undecoded.
func IsBinary(content []byte) bool {
	return len(content) > 1 && content[0] == 'b' && content[1] != 0
}

// Read parses a .nl file, text or binary.
func Read(ctx context.Context, file *ast.File) (*Model, error) {
	r := &reader{scanner: scanner{file: file}, ctx: ctx, graph: graph.New()}
	if r.header = readHeader(&r.scanner); !r.ok() {
		return nil, r.err
	}
	r.definitions = slices.Repeat([]graph.Node{undefined}, r.defined.total())
	r.bodies = make([]body, r.rows+r.objectives+r.logical)
	r.start = make([]float64, r.variables)
	for r.more() {
		r.segment()
	}
	if r.checkComplete(); !r.ok() {
		return nil, r.err
	}
	m := r.model()
	if r.addSets(m); !r.ok() {
		return nil, r.err
	}
	return m, nil
}

const undefined graph.Node = -1

type reader struct {
	scanner
	header
	ctx   context.Context
	steps int
	graph *graph.Graph

	definitions       []graph.Node
	bodies            []body // the rows, the objectives, and the logical constraints
	start             []float64
	bounds, rowLimits []limits
	entries           int
	suffixes          map[suffixKey]map[int]mark
	texts             []text

	waiting  []operator // scratch
	operands []graph.Node
	terms    []graph.Term
}

type body struct {
	linear         []graph.Term
	nonlinear      graph.Node
	seen, maximize bool
}

type limits struct {
	lower, upper float64
	// A row that has none complements a variable, counted from 1, and sides says which of its bounds count.
	variable, sides int
}

// The bits of [limits.sides].
const lowerSide, upperSide = 1, 2

func (r *reader) goOn() bool {
	if r.steps++; r.steps%4096 == 0 && r.ok() {
		r.err = r.ctx.Err()
	}
	return r.ok()
}

func (r *reader) segment() {
	switch letter := r.letter(); letter {
	case 'C':
		r.nonlinearPart(r.index("constraint", r.rows), false)
	case 'O':
		i := r.rows + r.index("objective", r.objectives)
		r.nonlinearPart(i, r.integer() != 0)
	case 'L':
		r.nonlinearPart(r.rows+r.objectives+r.index("logical constraint", r.logical), false)
	case 'J':
		r.linearPart(r.index("constraint", r.rows))
	case 'G':
		r.linearPart(r.rows + r.index("objective", r.objectives))
	case 'V':
		r.definition()
	case 'r':
		r.rowLimits = r.limitsList(r.rows, true)
	case 'b':
		r.bounds = r.limitsList(r.variables, false)
	case 'x':
		r.list(r.count("start values"), func() {
			if j, value := r.index("variable", r.variables), r.real(); r.ok() {
				r.start[j] = value
			}
		})
	case 'd':
		r.list(r.count("start values"), func() { r.integer(); r.real() })
	case 'k', 'K': // running totals, or each by itself
		r.list(r.count("column counts"), func() { r.integer() })
	case 'S':
		r.suffix()
	default:
		r.failf("expected the letter of a segment, found %q", letter)
	}
}

// list ends the segment's first line, and reads n more.
func (r *reader) list(n int, item func()) {
	r.line()
	for ; n > 0 && r.goOn(); n-- {
		item()
		r.line()
	}
}

func (r *reader) nonlinearPart(i int, maximize bool) {
	r.line()
	if node := r.expression(); r.ok() {
		b := &r.bodies[i]
		b.nonlinear, b.maximize, b.seen = node, maximize, true
	}
}

func (r *reader) linearPart(i int) {
	n := r.count("entries")
	if terms := r.linearTerms(n); r.ok() {
		r.bodies[i].linear = terms
		r.entries += n
	}
}

func (r *reader) linearTerms(n int) []graph.Term {
	var terms []graph.Term
	r.list(n, func() {
		if node, weight := r.variable(), r.real(); weight != 0 {
			terms = append(terms, graph.Term{Weight: weight, Node: node})
		}
	})
	return terms
}

func (r *reader) definition() {
	j := r.index("variable", r.variables+len(r.definitions)) - r.variables
	if j < 0 {
		r.failf("variable %d cannot be defined: it is one of the model's own", j+r.variables)
	}
	n := r.count("entries")
	r.integer() // where it is used
	terms := r.linearTerms(n)
	if terms = append(terms, graph.Term{Weight: 1, Node: r.expression()}); r.ok() {
		r.definitions[j] = r.graph.Sum(0, terms...)
	}
}

// The kinds of line in the segments of limits and bounds.
const (
	kindRange, kindUpper, kindLower, kindFree, kindEqual, kindComplement = '0', '1', '2', '3', '4', '5'
)

func (r *reader) limitsList(n int, ofRows bool) []limits {
	var all []limits
	r.list(n, func() {
		l := limits{lower: math.Inf(-1), upper: math.Inf(1)}
		switch kind := r.letter(); kind {
		case kindRange:
			l.lower, l.upper = r.real(), r.real()
		case kindUpper:
			l.upper = r.real()
		case kindLower:
			l.lower = r.real()
		case kindFree:
		case kindEqual:
			l.lower = r.real()
			l.upper = l.lower
		case kindComplement:
			if !ofRows {
				r.failf("only a constraint can complement a variable")
			}
			if l.sides = r.integer(); l.sides < 0 || l.sides > lowerSide|upperSide {
				r.failf("expected which bounds are complemented, 0 to 3, found %d", l.sides)
			}
			if l.variable = r.integer(); l.variable < 1 || l.variable > r.variables {
				r.failf("there is no variable %d to complement: the header declares %d, counted here from 1", l.variable, r.variables)
			}
		default:
			r.failf("expected the kind of a limit, 0 to 5, found %q", kind)
		}
		all = append(all, l)
	})
	return all
}

// checkComplete notices a file that was cut off between two segments, or within its last number.
func (r *reader) checkComplete() {
	missing := slices.ContainsFunc(r.bodies, func(b body) bool { return !b.seen })
	unfinishedLine := r.order == nil && r.file.Text[len(r.file.Text)-1] != '\n'
	if missing || unfinishedLine || len(r.bounds) < r.variables || len(r.rowLimits) < r.rows || r.entries < r.jacobianEntries+r.gradientEntries {
		r.failCutOff()
	}
}

func (r *reader) model() *Model {
	in := compile.NewInstance(r.graph)
	m := &Model{Instance: in, Options: r.options, Rows: r.rows, objectives: r.objectives, logical: r.logical}
	for j, b := range r.bounds {
		in.AddVariable(b.lower, b.upper, r.start[j], r.isInteger(j))
	}
	for i, l := range r.rowLimits {
		if l.variable > 0 {
			l.lower, l.upper = 0, 0 // so that the limits come to hold its level
		}
		var constant float64
		r.terms, constant = r.graph.Flatten(r.terms[:0], r.bodies[i].terms()...)
		if in.AddRow(l.lower, l.upper, r.terms...); in.Nonlinear[i] == graph.Zero {
			in.RowLower[i], in.RowUpper[i] = l.lower-constant, l.upper-constant
		} else { // the row keeps its value, as the file's writer sees it
			in.Nonlinear[i] = r.graph.Sum(constant, graph.Term{Weight: 1, Node: in.Nonlinear[i]})
		}
	}
	for _, b := range r.bodies[r.rows+r.objectives:] {
		in.AddRow(1, math.Inf(1), graph.Term{Weight: 1, Node: condition.Of(r.graph, b.nonlinear)})
	}
	r.addPairs(m)
	r.addObjectives(m)
	return m
}

func (r *reader) addObjectives(m *Model) {
	in := m.Instance
	for i, b := range r.bodies[r.rows:][:r.objectives] {
		in.SetObjective(b.maximize, b.terms()...)
		ranked := objective.Ranked{Objective: in.Objective, Name: fmt.Sprintf("_sobj[%d]", i+1)}
		ranked.Rank(func(suffix string) float64 { return r.suffixes[suffixKey{suffix, OfObjectives}][i].value })
		m.Objectives = append(m.Objectives, ranked)
	}
	if r.objectives > 0 {
		in.Objective = m.Objectives[0].Objective
	}
}

func (r *reader) addPairs(m *Model) {
	in := m.Instance
	for i, l := range r.rowLimits {
		if l.variable == 0 {
			continue
		}
		j, lower, upper := l.variable-1, math.Inf(-1), math.Inf(1)
		if l.sides&lowerSide != 0 {
			lower = in.Lower[j]
		}
		if l.sides&upperSide != 0 {
			upper = in.Upper[j]
		}
		in.AddPair(in.AddLinearRow(lower, upper, []int32{int32(j)}, []float64{1}), i, in.RowLower[i])
		m.partners = append(m.partners, i)
	}
}

func (b body) terms() []graph.Term { return append(b.linear, graph.Term{Weight: 1, Node: b.nonlinear}) }
