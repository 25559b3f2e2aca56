package sensitivity

// This file finds out how each node of a graph behaves near a point.

import (
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/condition"
	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/stdlib"
)

// A manner is how a node behaves, from the best to the worst.
type manner uint8

const (
	flat manner = iota
	continuous
	jumping
)

// nearby holds, by node, the value, how much that moves if the columns move by their sizes, and the manner.
type nearby struct {
	Formulas
	tie         float64 // the share of their size by which two values that the solution moves may differ, and be equal
	value, size []float64
	manner      []manner
	free        []bool // it holds a free column
}

func newNearby(f Formulas, tie float64) nearby {
	g := f.Graph
	count := g.Len()
	b := nearby{f, tie, make([]float64, count), make([]float64, count), make([]manner, count), make([]bool, count)}
	var operands []float64
	for n := range graph.Node(count) {
		if g.Op(n) == graph.OpVariable {
			if c := f.Columns[g.Index(n)]; c.Role == Held {
				b.value[n], b.size[n] = c.Value, math.Abs(c.Value)
			} else {
				b.value[n], b.size[n], b.manner[n], b.free[n] = c.Value, c.Size, continuous, c.Role == Free
			}
			continue
		}
		operands = operands[:0]
		for _, operand := range g.Operands(n) {
			operands, b.free[n] = append(operands, b.value[operand]), b.free[n] || b.free[operand]
		}
		b.value[n] = g.Apply(n, operands)
		b.size[n] = b.sizeOf(n, operands)
		b.manner[n] = b.mannerOf(n, operands)
	}
	return b
}

func (b *nearby) sizeOf(n graph.Node, values []float64) (size float64) {
	const nudge = 1e-7 // small enough for a slope, and large enough for rounding
	g := b.Graph
	operands := g.Operands(n)
	switch op := g.Op(n); {
	case op == graph.OpSum:
		for k, w := range g.Weights(n) {
			size += math.Abs(w) * b.size[operands[k]]
		}
		return size + math.Abs(g.Value(n))
	case op == graph.OpIf:
		return b.size[b.taken(n)]
	case op == graph.OpMin || op == graph.OpMax:
		for _, operand := range b.attaining(n) {
			size = max(size, b.size[operand])
		}
		return size
	case op.IsTruth() || steps(g, n):
		return math.Abs(b.value[n])
	}
	for k, operand := range operands {
		values[k] += nudge * b.size[operand]
		if change := math.Abs(g.Apply(n, values)-b.value[n]) / nudge; float.Finite(change) && !g.IsConstant(operand) {
			size += change
		}
		values[k] = b.value[operand]
	}
	return max(size, math.Abs(b.value[n]))
}

// margin is how far a node may be from a value, and still be at it.
func (b *nearby) margin(n graph.Node) float64 {
	switch {
	case !float.Finite(b.size[n]):
		return 0
	case b.free[n]:
		return b.tie*b.size[n] + rounding*math.Abs(b.value[n])
	}
	return rounding * b.size[n]
}

func (b *nearby) tied(u, v graph.Node) bool {
	return b.value[u] == b.value[v] || math.Abs(b.value[u]-b.value[v]) <= b.margin(u)+b.margin(v)
}

func (b *nearby) taken(choice graph.Node) graph.Node {
	if operands := b.Graph.Operands(choice); b.value[operands[0]] != 0 {
		return operands[1]
	}
	return b.Graph.Operands(choice)[2]
}

// attaining returns the operands that give a minimum or a maximum its value.
func (b *nearby) attaining(extreme graph.Node) []graph.Node {
	operands := b.Graph.Operands(extreme)
	best := operands[max(0, slices.IndexFunc(operands, func(n graph.Node) bool { return b.value[n] == b.value[extreme] }))]
	return slices.DeleteFunc(slices.Clone(operands), func(n graph.Node) bool { return n != best && !b.tied(n, best) })
}

// settled reports whether a node, taken as a condition, keeps its truth.
func (b *nearby) settled(n graph.Node) bool {
	return b.manner[n] == flat || b.manner[n] == continuous && !b.tied(n, graph.Zero)
}

func (b *nearby) worst(nodes []graph.Node) (m manner) {
	for _, n := range nodes {
		m = max(m, b.manner[n])
	}
	return m
}

func flatIf(holds bool) manner {
	if holds {
		return flat
	}
	return jumping
}

func (b *nearby) mannerOf(n graph.Node, values []float64) manner {
	g := b.Graph
	operands := g.Operands(n)
	worst := b.worst(operands)
	switch op := g.Op(n); {
	case worst == flat:
		return flat
	case op == graph.OpIf && b.settled(operands[0]):
		return b.manner[b.taken(n)]
	case op == graph.OpIf:
		return jumping
	case op == graph.OpNot:
		return flatIf(b.settled(operands[0]))
	case op == graph.OpAnd || op == graph.OpOr:
		decides := func(n graph.Node) bool { return b.settled(n) && (b.value[n] != 0) == (op == graph.OpOr) }
		return flatIf(slices.ContainsFunc(operands, decides) || b.settled(operands[0]) && b.settled(operands[1]))
	case op == graph.OpProduct && slices.ContainsFunc(operands, func(n graph.Node) bool { return b.manner[n] == flat && b.value[n] == 0 }):
		return flat
	case worst == jumping:
		return jumping
	case op.IsTruth():
		return flatIf(operands[0] == operands[1] || !b.tied(operands[0], operands[1]))
	case op == graph.OpMin || op == graph.OpMax:
		return b.worst(b.attaining(n))
	case steps(g, n):
		return flatIf(b.onOneStep(n, values, func() float64 { return g.Apply(n, values) }))
	case condition.Builtin(g, n) == "mod" && !b.onOneStep(n, values, func() float64 { return math.Floor(values[0] / values[1]) }):
		return jumping
	}
	return continuous
}

// steps reports whether n calls a function that is constant between its jumps.
func steps(g *graph.Graph, n graph.Node) bool {
	name := condition.Builtin(g, n)
	return name != "" && name != "mod" && stdlib.Lookup(name).Behaviour().Jumps
}

// onOneStep reports whether a function of the operands' values stays as it is when each is moved a little.
func (b *nearby) onOneStep(n graph.Node, values []float64, step func() float64) bool {
	here := step()
	for k, operand := range b.Graph.Operands(n) {
		if b.manner[operand] == flat {
			continue
		}
		for _, side := range []float64{-1, 1} {
			if values[k] = b.value[operand] + side*max(b.margin(operand), 1e-300); step() != here {
				return false
			}
		}
		values[k] = b.value[operand]
	}
	return true
}
