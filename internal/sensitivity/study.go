// Package sensitivity differentiates the optimum of a model by its data.
//
// Near a solution a model is a smooth program: integers and conditions are held, and
// each kink that the solution sits on gets a variable and rows. Newton's method makes the
// solution exact, and its KKT matrix is factored. The optimum's derivatives are then one
// gradient of the Lagrangian, and the solution's by one datum are one solve.
//
// The matrix may be singular. A random vector of its null space leads to a second solution,
// with other multipliers, and a derivative exists if both give the same. Where a datum breaks
// a tie, each side is a linear and then a quadratic program (Ralph and Dempe, 1995).
package sensitivity

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/condition"
	"github.com/nadir-opt/nadir/internal/float"
)

// A Model is a solved one, in whose graph some data are variables too.
type Model struct {
	Formulas
	Objective graph.Node
	Maximize  bool
	// Limits are the rows and the variables' bounds.
	Limits []Limit
	// Optimum is the objective that the solve reported.
	Optimum float64
}

// Formulas are a graph, with what is known of its variables.
type Formulas struct {
	Graph     *graph.Graph
	Columns   []Column
	Decisions []Decision
}

// A Column is one of a graph's variables.
type Column struct {
	Role  Role
	Value float64
	// Size is how large it is meant to be. For a datum that is the parameter's magnitude.
	Size float64
}

// A Role says how a column may move.
type Role uint8

// The roles.
const (
	Held Role = iota
	Free
	Datum
)

// A Limit is Lower ≤ Body ≤ Upper. It is an equation if both are the same node.
type Limit struct {
	Body, Lower, Upper graph.Node
	// Dual is the solve's, or NaN.
	Dual float64
}

// A Decision is a formula of the data whose value went into a set, a subscript or a condition.
type Decision struct {
	Node  graph.Node
	Where string
}

// A Study gives the derivatives at one solution. It is not for concurrent use.
type Study struct {
	*site
	model *Model
	piece *piece
	sense float64 // 1 to minimise, and −1 to maximise
	// ofLimit lists the rows of the smooth program that each limit has become.
	ofLimit map[int][]signedRow
	// lagrangian is its slope by each datum, at the solution and at the second one.
	lagrangian []slopePair
	// loose are the kinks that only their curvature holds.
	loose []kink
	moves map[int]*[2]move
}

type signedRow struct {
	row  int
	sign float64
}

// New studies a solution. An error says why it has no derivatives at all.
func New(ctx context.Context, m *Model) (s *Study, err error) {
	// A solver leaves a kink by about its tolerance, or by the root of that if nothing presses on it.
	for _, tie := range []float64{1e-6, 1e-3} {
		s = &Study{model: m, sense: 1, moves: map[int]*[2]move{}}
		if m.Maximize {
			s.sense = -1
		}
		if err = s.locate(ctx, tie); !errors.Is(err, errInexact) || len(s.piece.choices) == 0 {
			break
		}
	}
	if err == nil {
		err = s.survey(ctx)
	}
	if err == nil {
		err = s.checkKinks()
	}
	if err != nil {
		return nil, err
	}
	s.lagrangian = s.lagrangianSlopes()
	return s, nil
}

// locate polishes the solution, until the smooth piece that it ends on is the one that it was polished on.
func (s *Study) locate(ctx context.Context, tie float64) error {
	const attempts = 4
	f := s.model.Formulas
	f.Columns = slices.Clone(f.Columns)
	s.piece = s.pieceAt(f, tie)
	root, optimum := s.model.Objective, s.model.Optimum
	if off := math.Abs(s.piece.value[root] - optimum); s.piece.cause == "" && !(off <= 1e-6*max(s.piece.size[root], math.Abs(optimum))) {
		return errors.New("the objective no longer has the value that the solve gave it, as when its data has changed since")
	}
	for range attempts {
		if s.piece.cause != "" {
			return errors.New(s.piece.cause)
		}
		in, sizes, multipliers := s.program()
		var err error
		if s.site, err = newSite(ctx, in, s.piece.unknowns, sizes, multipliers); err != nil {
			return err
		}
		for j, column := range s.piece.column {
			if f.Columns[j].Role == Free {
				f.Columns[j].Value = s.at.x[column]
			}
		}
		if len(s.piece.choices) == 0 {
			return nil
		}
		next := s.pieceAt(f, touch)
		if slices.Equal(next.choices, s.piece.choices) {
			return nil
		}
		s.piece = next
	}
	return errInexact
}

func (s *Study) pieceAt(f Formulas, tie float64) *piece {
	p := newPiece(f, tie)
	p.need(s.model.Objective)
	for _, l := range s.model.Limits {
		if s.isLogical(l) {
			p.require(l.Body, true)
			continue
		}
		p.need(l.Body)
		p.need(l.Lower)
		p.need(l.Upper)
	}
	p.build()
	return p
}

func (s *Study) isLogical(l Limit) bool {
	g := s.model.Graph
	return l.Lower == graph.One && g.IsConstant(l.Upper) && condition.Required(g, l.Body, 1, g.Value(l.Upper))
}

// program writes the piece as a minimisation whose rows are equations, or have a lower limit only.
func (s *Study) program() (in *compile.Instance, sizes, multipliers []float64) {
	p := s.piece
	in, s.ofLimit = compile.NewInstance(p.graph), map[int][]signedRow{}
	for _, c := range p.columns {
		in.AddVariable(math.Inf(-1), math.Inf(1), c.Value, false)
		sizes = append(sizes, c.Size)
	}
	in.SetObjective(false, graph.Term{Weight: s.sense, Node: p.copies[s.model.Objective]})
	add := func(above, below graph.Node, sign float64, equal bool, multiplier float64) int {
		multipliers = append(multipliers, multiplier)
		return in.AddRow(0, upperLimit(equal), graph.Term{Weight: sign, Node: above}, graph.Term{Weight: -sign, Node: below})
	}
	for k, l := range s.model.Limits {
		if s.isLogical(l) {
			continue
		}
		equal := l.Lower == l.Upper
		for side, limit := range []graph.Node{l.Lower, l.Upper} {
			if sign := float64(1 - 2*side); float.Finite(p.value[limit]) && (side == 0 || !equal) {
				multiplier := sign * s.sense * l.Dual
				if !equal {
					multiplier = max(multiplier, 0)
				}
				s.ofLimit[k] = append(s.ofLimit[k], signedRow{add(p.copies[l.Body], p.copies[limit], sign, equal, multiplier), sign})
			}
		}
	}
	for _, r := range p.required {
		add(p.copies[r.above], p.copies[r.below], 1, r.equal, math.NaN())
	}
	for i := range p.kinks {
		k := &p.kinks[i]
		for _, branch := range k.branches {
			k.rows = append(k.rows, add(p.graph.Variable(k.column), branch, k.sign, false, math.NaN()))
		}
	}
	return in, sizes, multipliers
}

func upperLimit(equal bool) float64 {
	if equal {
		return 0
	}
	return math.Inf(1)
}

// checkKinks makes sure that no kink's variable has anything to gain by leaving its branches.
func (s *Study) checkKinks() error {
	if len(s.piece.kinks) == 0 {
		return nil
	}
	rises, falls, curved := make([]int, s.n), make([]int, s.n), make([]bool, s.n)
	wish := func(j int, gain float64) {
		if gain > significant {
			rises[j]++
		} else if gain < -significant {
			falls[j]++
		}
	}
	for j := range s.n {
		wish(j, -s.at.gradient[j]/s.at.costScale(j))
	}
	for _, i := range s.touching {
		for j, slope := range s.at.row(i) {
			if wish(j, slope*s.sizes[j]/s.at.play[i]); s.equal[i] {
				wish(j, -slope*s.sizes[j]/s.at.play[i])
			}
		}
	}
	for e := range s.at.curvatures {
		curved[e.row], curved[e.column] = true, true
	}
	for _, k := range s.piece.kinks {
		pressure, change, drawn := 0.0, 0.0, rises[k.column]
		for _, i := range k.rows {
			pressure, change = pressure+s.at.multipliers[i], change+s.other.multipliers[i]-s.at.multipliers[i]
		}
		if k.sign < 0 {
			drawn = falls[k.column]
		}
		own := len(slices.DeleteFunc(slices.Clone(k.rows), func(i int) bool { return !s.at.touches(i) }))
		switch {
		case pressure > significant*s.at.costScale(k.column) && math.Abs(change) <= s.cancels*pressure:
		case drawn > own:
			return fmt.Errorf("the solution lies on a kink of %s that it could leave either way", k.name)
		case curved[k.column]:
			s.loose = append(s.loose, k)
		}
	}
	return nil
}
