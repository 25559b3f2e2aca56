package sensitivity

// This file rewrites formulas as the smooth ones that hold near a point.

import (
	"cmp"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
)

// A piece is a smooth copy of some nodes. Its columns are the free ones, then one for each kink, and then the data.
type piece struct {
	nearby
	graph    *graph.Graph
	copies   []graph.Node
	columns  []Column
	column   []int // by those of the formulas
	unknowns int   // how many come before the data

	kinks    []kink
	required []requirement
	// choices records each branch that was taken. It is empty if the formulas were smooth.
	choices []graph.Node

	// cause says why nothing has a derivative, and spoiled why there is none by a datum.
	cause   string
	spoiled map[int]string

	needed, blamed []bool
}

// A kink is a maximum, or with the sign −1 a minimum, whose branches are tied.
type kink struct {
	name     string
	column   int
	sign     float64
	branches []graph.Node
	rows     []int
}

// A requirement is a comparison that a logical constraint rests on.
type requirement struct {
	above, below graph.Node
	equal        bool
}

func newPiece(f Formulas, tie float64) *piece {
	count := f.Graph.Len()
	p := &piece{nearby: newNearby(f, tie), graph: graph.New(), spoiled: map[int]string{}, needed: make([]bool, count), blamed: make([]bool, count)}
	for _, d := range f.Decisions {
		if p.manner[d.Node] != flat {
			p.blame(d.Node, "it decides a set, a subscript or a condition, at "+d.Where)
		}
	}
	return p
}

// blame gives a cause to the data that move a node. If a free column does too, nothing has a derivative.
func (p *piece) blame(root graph.Node, cause string) {
	g := p.Graph
	for pending := []graph.Node{root}; len(pending) > 0; {
		n := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; p.blamed[n] || p.manner[n] == flat {
			continue
		}
		p.blamed[n] = true
		switch {
		case g.Op(n) != graph.OpVariable:
			pending = append(pending, g.Operands(n)...)
		case p.free[n]:
			p.cause = cmp.Or(p.cause, "the solution lies on the edge of a condition, or of a jump")
		default:
			p.spoiled[g.Index(n)] = cause
		}
	}
}

const atJump = "it is at the edge of a condition, or of a jump"

func (p *piece) need(n graph.Node) { p.needed[n] = true }

// require keeps a condition true, or false, by the comparisons that are tied in it.
func (p *piece) require(n graph.Node, holds bool) {
	g := p.Graph
	op, operands := g.Op(n), g.Operands(n)
	if p.choices = append(p.choices, n); p.settled(n) {
		return
	}
	switch {
	case op == graph.OpNot:
		p.require(operands[0], !holds)
	case op == graph.OpIf && p.settled(operands[0]):
		p.require(p.taken(n), holds)
	case (op == graph.OpAnd || op == graph.OpOr) && (holds == (op == graph.OpAnd) || slices.ContainsFunc(operands, p.settled)):
		p.require(operands[0], holds)
		p.require(operands[1], holds)
	case holds && (op == graph.OpLessEqual || op == graph.OpEqual):
		p.keep(requirement{operands[1], operands[0], op == graph.OpEqual})
	case !holds && op == graph.OpLess:
		p.keep(requirement{operands[0], operands[1], false})
	default:
		p.blame(n, atJump)
	}
}

func (p *piece) keep(r requirement) {
	p.need(r.above)
	p.need(r.below)
	p.required, p.choices = append(p.required, r), append(p.choices, r.above, r.below)
}

// sources returns the operands that a node follows near the point, and whether it has a kink there. Without any it is a constant.
func (p *piece) sources(n graph.Node) (operands []graph.Node, kinked bool) {
	g := p.Graph
	switch op := g.Op(n); {
	case p.manner[n] == flat || op.IsTruth() || steps(g, n):
		return nil, false
	case op == graph.OpIf:
		return []graph.Node{p.taken(n)}, false
	case op == graph.OpMin || op == graph.OpMax:
		operands = p.attaining(n)
		return operands, len(operands) > 1
	}
	return g.Operands(n), g.Op(n) == graph.OpAbs && p.tied(g.Operands(n)[0], graph.Zero)
}

// jumpsItself reports whether a node jumps for a reason other than an operand that it follows.
func (p *piece) jumpsItself(n graph.Node, sources []graph.Node) bool {
	return p.manner[n] == jumping && (p.worst(sources) != jumping || p.Graph.Op(n) == graph.OpIf && !p.settled(p.Graph.Operands(n)[0]))
}

// mark passes the need for each node on, and counts the kinks that the solution moves.
func (p *piece) mark() (kinks int) {
	g := p.Graph
	for n := graph.Node(len(p.needed) - 1); n >= 0; n-- {
		if !p.needed[n] {
			continue
		}
		sources, kinked := p.sources(n)
		for _, source := range sources {
			p.need(source)
		}
		switch {
		case p.jumpsItself(n, sources) && g.Op(n) == graph.OpIf:
			p.blame(g.Operands(n)[0], atJump)
		case p.jumpsItself(n, sources):
			p.blame(n, atJump)
		case kinked && p.anyFree(sources):
			kinks++
		case kinked:
			for _, source := range sources {
				p.blame(source, "it is at a kink of "+kinkName(g.Op(n)))
			}
		}
	}
	return kinks
}

func (p *piece) anyFree(nodes []graph.Node) bool {
	return slices.ContainsFunc(nodes, func(n graph.Node) bool { return p.free[n] && p.manner[n] != flat })
}

func kinkName(op graph.Op) string {
	return map[graph.Op]string{graph.OpAbs: "abs", graph.OpMin: "min", graph.OpMax: "max"}[op]
}

// build copies the nodes that are needed.
func (p *piece) build() {
	kinks := p.mark()
	p.column = make([]int, len(p.Columns))
	number := func(role Role) {
		for j, c := range p.Columns {
			if c.Role == role {
				p.column[j], p.columns = len(p.columns), append(p.columns, c)
			}
		}
	}
	number(Free)
	p.columns = append(p.columns, make([]Column, kinks)...)
	p.unknowns = len(p.columns)
	number(Datum)
	p.copies = make([]graph.Node, len(p.needed))
	for n, needed := range p.needed {
		if needed {
			p.copies[n] = p.copyOf(graph.Node(n), p.unknowns-kinks)
		}
	}
}

func (p *piece) copyOf(n graph.Node, firstKink int) graph.Node {
	from, to := p.Graph, p.graph
	op := from.Op(n)
	if op == graph.OpVariable && p.manner[n] != flat {
		return to.Variable(p.column[from.Index(n)])
	}
	sources, kinked := p.sources(n)
	if p.free[n] && (op >= graph.OpAbs || steps(from, n)) {
		p.choices = append(append(p.choices, n, graph.Node(p.manner[n])), sources...)
	}
	if len(sources) == 0 {
		return to.Constant(p.value[n])
	}
	branches := make([]graph.Node, len(sources))
	for k, source := range sources {
		branches[k] = p.copies[source]
	}
	if op == graph.OpAbs {
		if branches = append(branches, to.Scale(-1, branches[0])); p.value[sources[0]] < 0 && !kinked {
			branches, p.choices = branches[1:], append(p.choices, -n)
		}
	}
	switch {
	case kinked && p.anyFree(sources):
		k := kink{name: kinkName(op), column: firstKink + len(p.kinks), sign: 1, branches: branches}
		if op == graph.OpMin {
			k.sign = -1
		}
		p.kinks, p.choices = append(p.kinks, k), append(p.choices, n)
		p.columns[k.column] = Column{Free, p.value[n], cmp.Or(p.size[n], 1)}
		return to.Variable(k.column)
	case op >= graph.OpAbs:
		return branches[0]
	}
	return to.Rebuild(from, n, branches)
}
