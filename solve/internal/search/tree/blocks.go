package tree

// This file solves the parts of a model that share no row one by one, since
// their trees then add up where they would otherwise multiply.

import (
	"cmp"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

// easyNodes is the first limit for each block, and each round has ten times the last.
const easyNodes = 500

// A block is a connected part of a view.
type block struct {
	columns, rows []int32
	model         *lp.Model
	integer       []bool
	result        Result
}

func (b *block) gap() float64 { return b.result.Objective - b.result.Bound }

// blocksOf returns a view's blocks, the largest first, or nil if fewer than two have integers.
func blocksOf(v view) []*block {
	leader := make([]int32, len(v.integer))
	for j := range leader {
		leader[j] = int32(j)
	}
	find := func(j int32) int32 {
		for ; leader[j] != j; j = leader[j] {
			leader[j] = leader[leader[j]]
		}
		return j
	}
	for i := range v.model.RowLower {
		index, _ := v.model.Rows.Line(i)
		for _, j := range index {
			leader[find(j)] = find(index[0])
		}
	}
	byLeader, discrete := map[int32]*block{}, map[int32]bool{}
	for j, integer := range v.integer {
		if leader[j] = find(int32(j)); integer {
			discrete[leader[j]] = true
		}
	}
	if len(discrete) < 2 {
		return nil
	}
	var blocks []*block
	place := make([]int32, len(leader))
	for j, first := range leader {
		b := byLeader[first]
		if b == nil {
			b = &block{model: new(lp.Model), result: Result{Objective: math.Inf(1), Bound: math.Inf(-1)}}
			byLeader[first], blocks = b, append(blocks, b)
		}
		place[j] = int32(b.model.AddColumn(v.model.Cost[j], v.model.Lower[j], v.model.Upper[j]))
		b.columns, b.integer = append(b.columns, int32(j)), append(b.integer, v.integer[j])
	}
	for i := range v.model.RowLower {
		index, value := v.model.Rows.Line(i)
		if len(index) == 0 {
			return nil // presolve was cut short
		}
		b := byLeader[leader[index[0]]]
		b.model.AddRow(gather(place, index), value, v.model.RowLower[i], v.model.RowUpper[i])
		b.rows = append(b.rows, int32(i))
	}
	slices.SortStableFunc(blocks, func(a, b *block) int { return cmp.Compare(len(b.columns), len(a.columns)) })
	return blocks
}

// problem returns a block's, which is solved once its gap is within an amount, or is only rounding.
func (b *block) problem(allowed float64) Problem {
	const rounding = 1e-12 // of its terms, which other blocks may all but cancel
	p := Problem{Model: b.model, Integer: b.integer, Start: b.result.X, Bound: new(b.result.Bound), Judge: b.judge}
	p.AllowedGap = func(x []float64, _ float64) float64 {
		size := 0.0
		for j, cost := range b.model.Cost {
			size += math.Abs(cost * x[j])
		}
		return max(allowed, rounding*size)
	}
	return p
}

// judge is stricter than the problem's own, which has the last word on the whole point.
func (b *block) judge(x []float64) (objective float64, feasible bool) {
	for i, lower := range b.model.RowLower {
		terms := b.model.Rows.PreciseDot(i, x)
		if max(less(lower, terms), -less(b.model.RowUpper[i], terms)) > lp.Hair*terms.Size() {
			return 0, false
		}
	}
	for j, cost := range b.model.Cost {
		objective += cost * x[j]
	}
	return objective, true
}

// solveBlocks returns the view without its easy blocks, and restart if that has changed it. Where several
// are hard it solves them all. If that does not close the gap, the view is left to the ordinary search.
func (t *task) solveBlocks(v view) (view, outcome) {
	if t.depth > 0 || t.Curves != nil || t.Rules != nil || t.MaxNodes > 0 || t.MaxWork > 0 || t.undivided {
		return v, open
	}
	blocks := blocksOf(v)
	if blocks == nil {
		return v, open
	}
	if result := t.solveEach(blocks[1:], easyNodes, 0); result != open {
		return t.afterBlocks(v, result)
	}
	if !slices.ContainsFunc(blocks[1:], func(b *block) bool { return b.gap() > b.result.allowed }) {
		return withFixed(v, blocks[1:]), restart
	}
	result := t.solveEach(blocks[:1], easyNodes, 0)
	for nodes := 10 * easyNodes; result == open || result == stopped; nodes *= 10 {
		t.combine(v, blocks)
		// Each may have an even share of the gap that the others leave.
		share := 0.0
		if t.best != nil {
			share = 0.9 * t.allowed / float64(len(blocks))
		}
		hard := slices.DeleteFunc(slices.Clone(blocks), func(b *block) bool { return b.gap() <= max(share, b.result.allowed) })
		switch {
		case t.gapClosed():
			return v, closed
		case result == stopped:
			return v, stopped
		case len(hard) == 0:
			return t.afterBlocks(v, broken)
		}
		result = t.solveEach(hard, nodes, share)
	}
	return t.afterBlocks(v, result)
}

func (t *task) afterBlocks(v view, result outcome) (view, outcome) {
	switch result {
	case closed:
		t.prove(math.Inf(1))
	case broken:
		t.undivided, result = true, open
	default:
	}
	return v, result
}

// solveEach is closed if a block has no point, and broken if one cannot be settled.
func (t *task) solveEach(blocks []*block, nodes int, allowed float64) outcome {
	cores.Each(t.Threads, len(blocks), func(k int) {
		p := blocks[k].problem(allowed)
		p.MaxNodes = nodes
		blocks[k].result = Solve(t.ctx, p)
	})
	result := open
	for _, b := range blocks {
		t.nodes += b.result.Nodes
		switch claim := b.result.Answer().Claim; {
		case claim == solve.ClaimInfeasible:
			return closed
		case claim != solve.ClaimConverged && claim != solve.ClaimLimit:
			result = broken
		}
	}
	if t.ctx.Err() != nil {
		return stopped
	}
	return result
}

// combine proves the sum of the blocks' bounds, and tries their points as one.
func (t *task) combine(v view, blocks []*block) {
	bound, x := v.model.Offset, make([]float64, len(v.integer))
	for _, b := range blocks {
		bound += b.result.Bound
		for k, value := range b.result.X {
			x[b.columns[k]] = value
		}
	}
	if !slices.ContainsFunc(blocks, func(b *block) bool { return b.result.X == nil }) && !t.keepRoughly(v.expand(x)) {
		t.consider(v.expand(x))
	}
	t.prove(bound)
	t.report(0)
}

// withFixed returns the view with some blocks at their best points. What their bounds fall short by comes off the objective.
func withFixed(v view, blocks []*block) view {
	model := *v.model
	model.Lower, model.Upper = slices.Clone(model.Lower), slices.Clone(model.Upper)
	model.RowLower, model.RowUpper = slices.Clone(model.RowLower), slices.Clone(model.RowUpper)
	for _, b := range blocks {
		model.Offset -= b.gap()
		for k, j := range b.columns {
			model.Lower[j], model.Upper[j] = b.result.X[k], b.result.X[k]
		}
		for _, i := range b.rows {
			model.RowLower[i], model.RowUpper[i] = math.Inf(-1), math.Inf(1)
		}
	}
	v.model = &model
	return v
}
