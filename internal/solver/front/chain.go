package front

// This file finds the front of a linear program, by the dichotomy of Aneja and Nair (1979).

import (
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/solve"
)

// straight is the share of the objectives' terms by which a vertex must lie below the line between its neighbours.
const straight = 1e-10

// A slice is the model with its integers held.
type slice struct {
	*search
	exact *variant.Solver // with no wider gap than usual
	held  *compile.Instance
	of    [2]compile.Objective
	last  *solve.Result // whose basis the next solve starts from
	// sound stays set while every solve proves its optimum.
	sound bool
}

// addSlice adds the front of the points that have the integers of x. It reports false if those are no linear program.
func (s *search) addSlice(x []float64) bool {
	var key []byte
	for j, integer := range s.in.Integer {
		if integer {
			key = fmt.Append(key, x[j]+0, " ")
		}
	}
	if s.slices[string(key)] || s.stopped() {
		return true
	}
	part := s.sliceAt(x)
	if !part.isLinear() {
		return false
	}
	s.slices[string(key)] = true
	chain := part.chain(s.spotAt(x))
	if s.polyhedral = part.sound && key == nil; s.polyhedral {
		s.envelope.pieces = nil
	}
	for i := range max(len(chain)-1, 1) {
		if line := (piece{chain[i], chain[min(i+1, len(chain)-1)]}); s.polyhedral {
			s.envelope.pieces = append(s.envelope.pieces, line)
		} else {
			s.envelope.add(line)
		}
	}
	return true
}

// sliceAt puts numbers in the place of the integers, so that products with them, and conditions on them, fold away.
func (s *search) sliceAt(x []float64) *slice {
	from, g := s.in, graph.New()
	in := compile.NewInstance(g)
	in.Pairs, in.VariableName, in.RowName = from.Pairs, from.VariableName, from.RowName
	for j, v := range x {
		if from.Integer[j] {
			in.AddVariable(v, v, v, false)
		} else {
			in.AddVariable(from.Lower[j], from.Upper[j], v, false)
		}
	}
	nodes := g.Substitute(from.Graph, func(j int) graph.Node {
		if from.Integer[j] {
			return g.Constant(x[j])
		}
		return g.Variable(j)
	}, append([]graph.Node{s.minimised[0].Nonlinear, s.minimised[1].Nonlinear}, from.Nonlinear...)...)
	terms := func(columns []int32, values []float64, curved graph.Node) []graph.Term {
		all := []graph.Term{{Weight: 1, Node: curved}}
		for i, j := range columns {
			all = append(all, graph.Term{Weight: values[i], Node: g.Variable(int(j))})
		}
		return all
	}
	part := &slice{search: s, exact: new(*s.solver), held: in, sound: true}
	part.exact.Gap = 0
	for k, o := range s.minimised {
		in.SetObjective(false, terms(o.Column, o.Value, nodes[k])...)
		part.of[k] = in.Objective
	}
	for i, curved := range nodes[2:] {
		columns, values := from.Linear.Row(i)
		switch {
		case from.Nonlinear[i] == graph.Zero:
			in.AddLinearRow(from.RowLower[i], from.RowUpper[i], columns, values)
		case len(columns) == 0 && g.IsConstant(curved) && len(from.Pairs) == 0: // x has met it
			in.AddLinearRow(math.Inf(-1), math.Inf(1), nil, nil)
		default:
			in.AddRow(from.RowLower[i], from.RowUpper[i], terms(columns, values, curved)...)
		}
	}
	return part
}

// isLinear also holds of what is convex and piecewise linear.
func (s *slice) isLinear() bool {
	for k := range 2 {
		p, err := s.posed(s.held, s.of, query{only(k), unlimited()}, nil).Problem(s.ctx, s.solver.Cache)
		if err != nil || len(p.Pairs) > 0 {
			return s.ctx.Err() != nil
		}
		if _, curved := p.In(s.ctx, solve.Smooth).Nonlinear(); curved {
			return s.ctx.Err() != nil
		}
	}
	return true
}

// took returns the point of a solve, or the given one if it has none.
func (s *slice) took(result *solve.Result, otherwise spot) spot {
	if s.sound = s.sound && result.Status == solve.Optimal; !result.Status.Solved() {
		return otherwise
	}
	return s.spotAt(result.X)
}

func (s *slice) least(weight pair, from spot) spot {
	s.last = s.settled(s.exact.Solve(s.ctx, s.posed(s.held, s.of, query{weight, unlimited()}, from.x), s.last, nil))
	return s.took(s.last, from)
}

// chain returns the vertices of the front, in order.
func (s *slice) chain(from spot) []spot {
	var ends [2]spot
	for k := range ends {
		ends[k] = s.least(only(k), from)
		ends[k] = s.took(s.settled(s.second(s.exact, s.held, s.of, k, ends[k])), ends[k])
	}
	for k := range ends {
		if s.envelope.covers(ends[k], ends[1-k]) {
			return ends[k : k+1]
		}
	}
	chain, pending := []spot{ends[0]}, []spot{ends[1]}
	for len(pending) > 0 {
		line := piece{chain[len(chain)-1], pending[len(pending)-1]}
		if at := s.least(line.normal(), line.a); s.bends(line, at) && at.z[0] > line.a.z[0] && at.z[1] > line.b.z[1] {
			pending = append(pending, at)
			continue
		}
		// A solve may have stopped in the middle of a line.
		if n := len(chain); n > 1 && !s.bends(piece{chain[n-2], line.b}, line.a) {
			chain = chain[:n-1]
		}
		chain, pending = append(chain, line.b), slices.Delete(pending, len(pending)-1, len(pending))
	}
	return chain
}

func (s *slice) bends(line piece, at spot) bool {
	weight := line.normal()
	return weight.dot(at.z) < weight.dot(line.a.z)-straight*weight.dot(s.size)
}
