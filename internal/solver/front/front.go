// Package front finds the best trade-offs between two objectives.
//
// Within, both are minimised and have no constant. The front is kept as the lower
// envelope of what has been found, and solves then show that nothing lies below that,
// or find what does. With its choices held, a linear model's front is a convex
// chain, which weighted sums give. A curved front is sampled.
package front

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/compile"
	"github.com/nadir-opt/nadir/internal/objective"
	"github.com/nadir-opt/nadir/internal/solver/variant"
	"github.com/nadir-opt/nadir/solve"
)

// A Point is a feasible point, with the objectives' values.
type Point struct {
	Values [2]float64
	X      []float64
	// Joined says that the straight line to the next point is part of the front, in the variables too.
	Joined bool
	// Open marks the end of a line that is not itself part of the front.
	Open bool
}

// A Front begins where the first objective is best.
type Front struct {
	Status solve.Status
	Points []Point
	// Exact is set where it is proven that this is the whole front.
	Exact   bool
	Summary string
}

// seeds is how many points are spread over a front before it is completed, so that a limit leaves some of each part.
const seeds = 5

// Find returns the whole front if it can, and otherwise so many samples of it.
func Find(ctx context.Context, solver *variant.Solver, in *compile.Instance, of [2]objective.Ranked, samples int) (Front, error) {
	s := &search{ctx: ctx, solver: solver, in: in, of: of, floors: map[query]float64{}, slices: map[string]bool{}}
	if err := s.prepare(); err != nil {
		return Front{}, err
	}
	if ends, found := s.findEnds(); !found {
		return ends, s.err
	}
	s.discrete = s.isDiscrete(0) || s.isDiscrete(1)
	whole := s.discrete || s.addSlice(s.sure[0].x)
	if whole && !s.polyhedral {
		s.sample(min(seeds, samples))
		whole = s.complete()
	}
	if whole && !s.discrete && slices.ContainsFunc(s.envelope.pieces, s.failsCheck) {
		whole, s.polyhedral = false, false
	}
	if !whole {
		s.sample(samples)
	}
	return s.front(whole), s.err
}

// A pair holds something for each objective.
type pair [2]float64

func (p pair) dot(q pair) float64 { return p[0]*q[0] + p[1]*q[1] }

// A spot is a feasible point.
type spot struct {
	z pair
	x []float64
}

type search struct {
	ctx    context.Context
	solver *variant.Solver
	in     *compile.Instance
	of     [2]objective.Ranked

	minimised [2]compile.Objective
	problems  [2]*solve.Problem // with those

	// size is that of an objective's terms, and resolution the least difference in it that is looked for.
	size, resolution pair
	stepped          [2]bool // it has no values that are closer than that
	discrete         bool    // the front has no lines
	polyhedral       bool    // the model is a linear program, whose chain is the envelope

	sure     []spot // that solves have placed on the front
	sliced   int    // how many of those have had their slices added
	envelope envelope
	floors   map[query]float64 // what each solve has proven
	slices   map[string]bool   // the choices whose chains are in the envelope

	doubt   string // why some solve has proven less than was asked
	limited bool
	err     error
}

func (s *search) prepare() (err error) {
	for k, o := range s.of {
		in := variant.Of(s.in)
		variant.Blend(in, false, []compile.Objective{o.Objective}, []float64{variant.Sense(o.Objective)})
		// The nodes must be in the graph that all variants are copies of.
		in.Objective.Constant, s.in = 0, in
		s.minimised[k] = in.Objective
		if s.problems[k], err = variant.Of(in).Problem(context.WithoutCancel(s.ctx), s.solver.Cache); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) stopped() bool { return s.err != nil || s.ctx.Err() != nil }

func (s *search) spotAt(x []float64) spot {
	return spot{pair{s.problems[0].Objective(x), s.problems[1].Objective(x)}, x}
}

// findEnds returns the front if it has no ends to go on from.
func (s *search) findEnds() (_ Front, found bool) {
	for k := range 2 {
		result := s.best(k, query{limit: unlimited()})
		switch {
		case s.err != nil:
			return Front{}, false
		case result.Status == solve.Unbounded:
			return Front{Status: result.Status, Summary: result.Message + ", so the front has no end; give it a bound"}, false
		case result.Status == solve.Infeasible && k == 0:
			return Front{Status: result.Status, Exact: true, Summary: "no point is feasible"}, false
		case len(s.sure) == 0 && s.ctx.Err() != nil:
			return Front{Status: solve.Limit, Summary: "a limit ended the search before the first point was settled"}, false
		case len(s.sure) == 0:
			return Front{Status: result.Status, Summary: cmp.Or(result.Message, "no point was found")}, false
		}
	}
	s.measure()
	return Front{}, true
}

// front reports only what no point is known to dominate.
func (s *search) front(whole bool) Front {
	f := Front{Status: solve.Optimal, Exact: s.polyhedral || whole && s.unproven() == nil}
	e := s.envelope
	if s.limited = s.limited || s.ctx.Err() != nil; !whole || !f.Exact && s.limited {
		e = s.vouched(whole)
	}
	lines := 0
	for i, p := range e.pieces {
		openStart, openEnd := e.open(i)
		openStart, openEnd = openStart && !s.polyhedral, openEnd && !s.polyhedral
		if n := len(f.Points); n == 0 || !slices.Equal(f.Points[n-1].X, p.a.x) {
			f.Points = append(f.Points, s.point(p.a, openStart))
		}
		if p.isLine() {
			f.Points[len(f.Points)-1].Joined = true
			f.Points, lines = append(f.Points, s.point(p.b, openEnd)), lines+1
		}
	}
	f.Summary = describe(len(e.pieces)-lines, lines)
	switch {
	case f.Exact:
		f.Summary += ", proven to be the whole front" + s.precision()
	case s.limited:
		f.Status, f.Summary = solve.Limit, f.Summary+"; a limit cut the search short, so parts of the front may be missing"
		if s.doubt != "" {
			f.Summary += ", and better points may exist: " + s.doubt
		}
	case !whole && s.doubt == "":
		f.Summary += " sampled from the front, each proven to be on it; there may be others between them"
	default:
		f.Status = solve.LocallyOptimal
		f.Summary += ", of which none dominates another, but better ones may exist: " + cmp.Or(s.doubt, "the solves left a gap")
	}
	return f
}

// vouched leaves out the parts that no solve has shown to be on the front.
func (s *search) vouched(withLines bool) envelope {
	e := envelope{tie: s.envelope.tie}
	for i, p := range s.envelope.pieces {
		if withLines && p.isLine() && s.proves(s.below(i)) {
			e.add(p)
		}
	}
	for _, at := range s.sure {
		e.add(piece{at, at})
	}
	return e
}

// failsCheck judges a piece on the whole model. Its ends come from a slice, or lie between the points of two solves.
func (s *search) failsCheck(p piece) bool {
	return !(s.problems[0].Violation(p.a.x) <= solve.Tolerance && s.problems[0].Violation(p.b.x) <= solve.Tolerance)
}

func (s *search) point(at spot, open bool) Point {
	p := Point{X: at.x, Open: open}
	for k, z := range s.spotAt(at.x).z {
		p.Values[k] = variant.Sense(s.of[k].Objective)*z + s.of[k].Constant + 0
	}
	return p
}

func (s *search) precision() string {
	if s.polyhedral || s.stepped[0] && s.stepped[1] {
		return ""
	}
	text := ", to within"
	for k, o := range s.of {
		if !s.stepped[k] {
			if k == 1 && !s.stepped[0] {
				text += " and"
			}
			text += fmt.Sprintf(" %.1g in %s", s.resolution[k], o.Name)
		}
	}
	return text
}

func describe(points, lines int) string {
	count := func(n int, thing string) string {
		if n == 1 {
			return "1 " + thing
		}
		return fmt.Sprintf("%d %ss", n, thing)
	}
	switch {
	case lines == 0:
		return count(points, "point")
	case points == 0:
		return count(lines, "line")
	}
	return count(lines, "line") + " and " + count(points, "lone point")
}

func unlimited() pair { return pair{math.Inf(1), math.Inf(1)} }
