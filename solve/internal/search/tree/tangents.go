package tree

// This file brings the curves into the LP as Kelley's cuts.

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/float"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/search/cuts"
	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

const (
	// curvedTolerance is the LP's tolerance where there are curves. The errors of
	// a sum's many terms add up, and must stay within the model's tolerance.
	curvedTolerance = 1e-9
	// NearlyActive is the slack within which a curve counts as active at a subproblem's solution.
	NearlyActive = 1e-4
)

type tangents struct {
	*search
	columns    []int     // the view's columns that curves read
	continuous int       // among them
	place      []int32   // by the problem's column: that of the view
	point      []float64 // the problem's columns, of which only those of curves are set
	made       []*cuts.Cut
}

func newTangents(s *search) *tangents {
	t := &tangents{search: s, place: make([]int32, len(s.Integer)), point: make([]float64, len(s.Integer))}
	for j, original := range s.origin {
		if t.place[original] = int32(j); s.curved[j] {
			if t.columns = append(t.columns, j); !s.integer[j] {
				t.continuous++
			}
		}
	}
	s.lp.Tolerance = curvedTolerance
	return t
}

// at returns the problem's point, as far as the curves care, with the given values of the view's columns.
func (t *tangents) at(value func(j int) float64) []float64 {
	for _, j := range t.columns {
		t.point[t.origin[j]] = min(max(value(j), t.model.Lower[j]), t.model.Upper[j])
	}
	return t.point
}

// many reports whether a round of tangents needs so many pivots that a continuous subproblem is cheaper.
func (t *tangents) many() bool {
	const columns = 3000
	return t != nil && t.continuous > columns
}

func (t *tangents) solution(j int) float64 { return t.x[j] }

// collect makes cuts of the tangents at a point of the problem, and keeps those that pass a test.
func (t *tangents) collect(point []float64, least float64, wanted func(domain.Inequality) bool) {
	t.Curves.Tangents(point, least, func(q *domain.Inequality) {
		if t.ctx.Err() != nil {
			return
		}
		t.toView(q)
		// A literal at 0 is still worth a little, for the nodes to come.
		t.implied.Strengthen(q, func(l domain.Literal) float64 { return l.Of(t.x) + 0.01 })
		if wanted(*q) {
			t.made = append(t.made, cuts.NewCut(*q))
		}
	})
}

func (t *tangents) toView(q *domain.Inequality) {
	const widestTangent = 1e9
	for k, j := range q.Index {
		q.Index[k] = t.place[j]
	}
	cuts.Clean(q, t.domain, widestTangent)
}

func always(domain.Inequality) bool { return true }

// atFractionalPoint returns the tangents that cut deep. With perspective, it
// also takes them where the switched variables would be if their switches were fully on.
func (t *tangents) atFractionalPoint(perspective bool) []*cuts.Cut {
	depth := 1e-3
	if perspective {
		depth = 1e-5
	}
	deep := func(q domain.Inequality) bool { return q.Excess(t.x) > depth*min(1, q.Norm()) }
	t.made = t.made[:0]
	if perspective && slices.ContainsFunc(t.columns, func(j int) bool { return t.switchedOn(j) != t.x[j] }) {
		t.collect(t.at(t.switchedOn), math.Inf(-1), deep)
	}
	if len(t.made) == 0 || !t.many() {
		t.collect(t.at(t.solution), domain.Tolerance, deep)
	}
	return t.made
}

// switchedOn scales a variable that some literal holds at its lower bound by how false that literal is.
func (t *tangents) switchedOn(j int) float64 {
	lower, on := t.domain.RootLower(j), 1.0
	if t.integer[j] {
		return t.x[j]
	}
	for _, c := range t.implied.Causes[domain.UpperSide(j)] {
		if -c.Value <= lower {
			on = min(on, 1-c.Literal.Of(t.x))
		}
	}
	if on == 1 || on < 1e-4 {
		return t.x[j]
	}
	return lower + (t.x[j]-lower)/on
}

// atIntegerPoint cuts off an integral solution that the curves reject, and
// reports whether it added anything. If the same LP keeps giving such
// solutions, it solves the continuous subproblem, whose tangents settle the
// assignment at once.
func (t *tangents) atIntegerPoint(round int, stuck bool) bool {
	const cheapRounds = 2
	t.made = t.made[:0]
	if !stuck {
		t.collect(t.at(t.solution), 2*curvedTolerance, func(q domain.Inequality) bool { return q.Excess(t.x) > 2*curvedTolerance })
	}
	if round >= cheapRounds || len(t.made) == 0 {
		t.complete(t.expand(t.x), true)
	}
	return t.addCuts(t.made)
}

// completeFixed solves, from a point of the view, for a domain that fixes every integer, and leaves the LP alone.
func (t *tangents) completeFixed(from []float64) []float64 {
	x := slices.Clone(from)
	for _, j := range t.integers {
		x[j] = t.domain.Lower(j)
	}
	return t.complete(t.expand(x), false)
}

// complete returns the problem's point, or nil if there is none or it was found before.
func (t *tangents) complete(x []float64, cut bool) []float64 {
	var key []byte
	for j, integer := range t.Integer {
		if integer {
			x[j] = math.Round(x[j])
			key = binary.AppendVarint(key, int64(x[j]))
		}
	}
	if hasCuts, done := t.completed[string(key)]; hasCuts || done && !cut {
		return nil
	}
	t.completed[string(key)] = cut
	t.advance(ticksPerCompletedEntry * (len(t.Model.Rows.Index) + len(x)))
	point := t.Curves.Complete(t.ctx, x)
	if point != nil {
		if cut {
			t.collect(point, -NearlyActive, always)
		}
		t.consider(point)
		t.updateCutoff()
	}
	return point
}

// settle returns a bound for a domain that fixes every integer, where tangents have not closed it.
func (t *tangents) settle() float64 {
	lower, upper := slices.Clone(t.Model.Lower), slices.Clone(t.Model.Upper)
	for _, j := range t.columns {
		if t.domain.Fixed(j) {
			lower[t.origin[j]], upper[t.origin[j]] = t.domain.Lower(j), t.domain.Lower(j)
		}
	}
	x := t.rounded(t.expand(t.x))
	point, bound := t.Curves.Settle(t.ctx, slices.Clone(x), lower, upper)
	if point != nil {
		t.consider(point)
		if t.updateCutoff(); bound < t.cutoff && t.refutedByTangents(x, point) {
			return math.Inf(1)
		}
	}
	return bound
}

// refutedByTangents reports whether the linear rows, and the tangents at a point, leave nothing with the integers of x.
func (t *tangents) refutedByTangents(x, at []float64) bool {
	outer := *t.Model
	outer.Rows, outer.RowLower, outer.RowUpper = lp.Matrix{}, slices.Clone(outer.RowLower), slices.Clone(outer.RowUpper)
	outer.Rows.CopyFrom(&t.Model.Rows)
	t.Curves.Tangents(at, 0, func(q *domain.Inequality) { outer.AddRow(q.Index, q.Value, math.Inf(-1), q.Limit) })
	f := newFixedProgram(&outer, t.Integer)
	return !f.fix(x) || f.solver.Refine(t.ctx, lp.Precision{Folded: f.folded}) == lp.Infeasible
}

// alongRay cuts off the direction in which the LP is unbounded, if any curve bends that way.
// It looks farther in each round, since a near tangent may turn the ray only a little.
func (t *tangents) alongRay(round int) bool {
	const growth, farthestFirst = 3, 1e12
	from, ray := t.lp.Values(), domain.Inequality{Value: t.lp.UnboundedRay()}
	blocks := func(q domain.Inequality) bool {
		const parallel = 1e-9
		var rate float.Sum
		for k, j := range q.Index {
			rate.AddProduct(q.Value[k], ray.Value[j])
		}
		return rate.Value() > parallel*rate.Size()
	}
	t.made = t.made[:0]
	for length := min(math.Pow(growth, float64(round)), farthestFirst); length < lp.Infinity && len(t.made) == 0; length *= 10 {
		step := length / ray.Largest()
		t.collect(t.at(func(j int) float64 { return from[j] + step*ray.Value[j] }), 0, blocks)
	}
	return t.addCuts(t.made)
}
