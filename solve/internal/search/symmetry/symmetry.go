// Package symmetry finds permutations of a model's columns that map it onto itself, as
// identical machines or plants give, and keeps a search from visiting the images of a node.
//
// The search for them refines colours and singles out vertices, in two partitions
// side by side (Darga, Sakallah and Markov 2008). It does not backtrack, so it may miss
// some; each that it returns has been checked against the matrix.
package symmetry

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

const (
	// The work allowed, in edges visited.
	baseWork, workPerEntry = 300_000, 100
	// mostMoves bounds the memory, and the time at each node.
	mostMoves = 1 << 20
)

// A graph has a vertex for each column and then each row, and an edge for each coefficient.
type graph struct {
	edges lp.Matrix
	work  int
}

// digest is never 0, nor is a sum of millions.
func digest(value float64) uint64 {
	h := math.Float64bits(value) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32) * 0xbf58476d1ce4e5b9
	return h>>24 | 1
}

func newGraph(model *lp.Model) *graph {
	g, n := new(graph), len(model.Cost)
	g.edges.Transpose(&model.Rows, n)
	for k := range g.edges.Index {
		g.edges.Index[k] += int32(n)
	}
	for i := range model.RowLower {
		g.edges.Append(model.Rows.Line(i))
	}
	return g
}

// A finder holds two partitions with the same cells. It maps the left one onto the right one.
type finder struct {
	left, right *partition
	integer     []bool
	image       []int32   // by vertex
	entry       []float64 // by vertex, while two are compared
	group       *Group
}

// Find returns symmetries that move integer columns and none that is pinned, or nil. pinned may be nil.
func Find(ctx context.Context, model *lp.Model, integer, pinned []bool) (group *Group, work int) {
	g := newGraph(model)
	f := &finder{left: newPartition(g, byColour(model, integer, pinned)), integer: integer}
	limit := g.work + baseWork + workPerEntry*len(model.Rows.Index)
	for j := range int32(len(integer)) {
		if g.work > limit || ctx.Err() != nil || f.group != nil && f.group.size > mostMoves {
			break
		}
		if integer[j] && !f.left.alone(j) {
			f.moveAndPin(j, limit)
		}
	}
	if f.group != nil {
		f.group.addProducts()
	}
	return f.group, g.work + len(model.Rows.Index)
}

func byColour(model *lp.Model, integer, pinned []bool) func(a, b int32) int {
	n := int32(len(integer))
	colour := func(v int32) [4]float64 {
		switch {
		case v >= n:
			return [4]float64{3, model.RowLower[v-n], model.RowUpper[v-n]}
		case pinned != nil && pinned[v]:
			return [4]float64{2, float64(v)}
		case integer[v]:
			return [4]float64{1, model.Cost[v], model.Lower[v], model.Upper[v]}
		}
		return [4]float64{0, model.Cost[v], model.Lower[v], model.Upper[v]}
	}
	return func(a, b int32) int {
		first, second := colour(a), colour(b)
		return slices.Compare(first[:], second[:])
	}
}

// moveAndPin looks for a symmetry from a column to each other of its cell. Later ones leave it where it is.
func (f *finder) moveAndPin(j int32, limit int) {
	if f.right == nil {
		f.right, f.image, f.entry = f.left.clone(), make([]int32, len(f.left.order)), make([]float64, len(f.left.order))
		for v := range f.image {
			f.image[v] = int32(v)
		}
	}
	for _, other := range slices.Sorted(slices.Values(f.left.members(f.left.cell[j]))) {
		if other != j && f.left.work <= limit {
			if f.match(j, other) {
				f.keepIfSymmetry()
			}
			f.left.undo()
			f.right.undo()
		}
	}
	for _, p := range [...]*partition{f.left, f.right} {
		p.single(j)
		p.commit()
	}
}

// match singles out pairs until each cell with several members has the same on both sides.
func (f *finder) match(from, to int32) bool {
	left, right := f.left, f.right
	var seen [2]int
	for compared := 0; ; compared = len(left.splits) {
		left.single(from)
		right.single(to)
		if !slices.Equal(left.splits[compared:], right.splits[compared:]) {
			return false
		}
		var found bool
		if from, found = f.nextAstray(&seen); !found {
			return true
		}
		// The partner has gone the other way, which makes an exchange of the two if there is one.
		cell := left.cell[from]
		partner := slices.IndexFunc(right.members(cell), func(v int32) bool { return left.cell[v] != cell })
		to, left.work = right.members(cell)[partner], left.work+partner
	}
}

// nextAstray returns a vertex whose cells differ, and which is not alone on the left.
func (f *finder) nextAstray(seen *[2]int) (v int32, found bool) {
	for side, moved := range [...][]int32{f.left.moved, f.right.moved} {
		for ; seen[side] < len(moved); seen[side]++ {
			if v = moved[seen[side]]; f.left.cell[v] != f.right.cell[v] && !f.left.alone(v) {
				return v, true
			}
		}
	}
	return 0, false
}

func (f *finder) keepIfSymmetry() {
	var support []int32
	for _, v := range slices.Concat(f.left.moved, f.right.moved) {
		if f.left.cell[v] != f.right.cell[v] && f.image[v] == v {
			f.image[v], support = f.right.order[f.left.place[v]], append(support, v)
		}
	}
	if !slices.ContainsFunc(support, func(v int32) bool { return !f.left.alone(v) || !f.keepsEdges(v) }) {
		f.group = cmp.Or(f.group, &Group{})
		f.group.add(support, f.image, f.integer)
	}
	for _, v := range support {
		f.image[v] = v
	}
}

// keepsEdges reports whether the edges of a vertex's image are the images of its edges.
func (f *finder) keepsEdges(v int32) bool {
	own, ownValues := f.left.edges.Line(int(v))
	theirs, theirValues := f.left.edges.Line(int(f.image[v]))
	f.left.work += len(own) + len(theirs)
	for k, w := range theirs {
		f.entry[w] = theirValues[k]
	}
	same := len(own) == len(theirs)
	for k, w := range own {
		same = same && f.entry[f.image[w]] == ownValues[k]
	}
	for _, w := range theirs {
		f.entry[w] = 0
	}
	return same
}
