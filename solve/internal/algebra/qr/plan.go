package qr

// This file orders the columns and groups them into a tree of fronts.

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/nadir-opt/nadir/internal/algebra/order"
	"github.com/nadir-opt/nadir/internal/memory"
	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

// ErrTooLarge refuses a matrix whose factor would not fit in memory.
var ErrTooLarge = errors.New("the matrix is too large to factor")

const (
	// fewColumns are not worth ordering.
	fewColumns = 16
	// mostEntries keeps the factor, and each front, to a gigabyte.
	mostEntries = 1 << 27
)

// A Plan is the elimination for one pattern. It never changes.
type Plan struct {
	start, index []int32
	columns      int
	fronts       []front // children before parents
	frontOf      []int32 // by column
	place        []int32 // by entry: its column's position in its row's front
	size         int     // of the factor
}

// A front is a dense matrix that yields the rows of R for its leading columns.
type front struct {
	columns []int32
	pivots  int
	// rows are those of the matrix that begin at a pivot, and leads say at which.
	rows, leads []int32
	children    []int32
	parent      int32   // or -1
	inParent    []int32 // the position there of each column after the pivots
	offset      int     // of its rows in the factor
}

// Analyze plans for matrices with the pattern of a, whose lines are rows. It keeps a's slices.
func Analyze(ctx context.Context, a *sparse.Matrix, columns int) (*Plan, error) {
	tree, err := eliminationTree(ctx, a, columns)
	if err != nil {
		return nil, err
	}
	p := &Plan{start: a.Start, index: a.Index, columns: columns, frontOf: make([]int32, columns), place: make([]int32, len(a.Index))}
	for k, j := range tree.Vertex {
		if k == 0 || int(tree.Parent[k-1]) != k || tree.Count[k-1] != tree.Count[k]+1 {
			p.fronts = append(p.fronts, front{columns: make([]int32, 0, tree.Count[k]), parent: -1, offset: p.size})
		}
		f := &p.fronts[len(p.fronts)-1]
		f.columns, f.pivots, p.frontOf[j] = append(f.columns, j), f.pivots+1, int32(len(p.fronts)-1)
		if p.size += cap(f.columns); p.size > mostEntries {
			return nil, ErrTooLarge
		}
	}
	if err := memory.Afford(ctx, 8*float64(p.size), "the factor"); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrTooLarge, err)
	}
	rank := order.Inverse(tree.Vertex)
	earlier := func(i, j int32) int { return int(rank[i] - rank[j]) }
	for i := range int32(a.Len()) {
		if row := p.row(i); len(row) > 0 {
			first := slices.MinFunc(row, earlier)
			f := &p.fronts[p.frontOf[first]]
			f.rows, f.leads = append(f.rows, i), append(f.leads, rank[first]-rank[f.columns[0]])
		}
	}
	position := make([]int32, columns)
	for k := range p.fronts {
		f := &p.fronts[k]
		p.gatherColumns(f, position, earlier)
		if len(f.rows)*len(f.columns) > mostEntries {
			return nil, ErrTooLarge
		}
		if len(f.columns) > f.pivots {
			f.parent = p.frontOf[f.columns[f.pivots]]
			p.fronts[f.parent].children = append(p.fronts[f.parent].children, int32(k))
		}
	}
	return p, nil
}

func (p *Plan) row(i int32) []int32 { return p.index[p.start[i]:p.start[i+1]] }

// gatherColumns completes a front's columns, and places its rows and its children in it.
func (p *Plan) gatherColumns(f *front, position []int32, earlier func(i, j int32) int) {
	number := func() {
		for at, j := range f.columns {
			position[j] = int32(at)
		}
	}
	include := func(columns []int32) {
		for _, j := range columns {
			if at := int(position[j]); at >= len(f.columns) || f.columns[at] != j {
				position[j], f.columns = int32(len(f.columns)), append(f.columns, j)
			}
		}
	}
	number()
	for _, i := range f.rows {
		include(p.row(i))
	}
	for _, c := range f.children {
		include(p.fronts[c].columns[p.fronts[c].pivots:])
	}
	slices.SortFunc(f.columns[f.pivots:], earlier)
	number()
	for _, i := range f.rows {
		for k := p.start[i]; k < p.start[i+1]; k++ {
			p.place[k] = position[p.index[k]]
		}
	}
	for _, c := range f.children {
		child := &p.fronts[c]
		child.inParent = slices.Clone(child.columns[child.pivots:])
		for at, j := range child.inParent {
			child.inParent[at] = position[j]
		}
	}
}

// eliminationTree orders AᵀA, in which each row of A joins all of its columns.
func eliminationTree(ctx context.Context, a *sparse.Matrix, columns int) (*order.Tree, error) {
	var distinct [][]int32
	pairs := 0
	for i := range a.Len() {
		row := a.Index[a.Start[i]:a.Start[i+1]]
		if columns <= fewColumns || 4*len(row) > 3*columns {
			return chain(columns), nil
		}
		if i == 0 || !slices.Equal(row, distinct[len(distinct)-1]) {
			distinct, pairs = append(distinct, row), pairs+len(row)*(len(row)-1)/2
		}
	}
	if pairs > mostEntries/4 {
		return chain(columns), nil
	}
	from, to := make([]int32, 0, pairs), make([]int32, 0, pairs)
	for _, row := range distinct {
		for k, i := range row {
			for _, j := range row[:k] {
				from, to = append(from, i), append(to, j)
			}
		}
	}
	return order.Choose(ctx, order.NewGraph(columns, from, to), nil)
}

// chain is the tree of a dense matrix.
func chain(columns int) *order.Tree {
	t := &order.Tree{Vertex: make([]int32, columns), Parent: make([]int32, columns), Count: make([]int32, columns)}
	for j := range int32(columns) {
		t.Vertex[j], t.Parent[j], t.Count[j] = j, j+1, int32(columns)-j
	}
	if columns > 0 {
		t.Parent[columns-1] = -1
	}
	return t
}

// VarianceWork returns about the number of multiplications in [Factor.Variances].
func (p *Plan) VarianceWork() (work float64) {
	toRoot := make([]float64, len(p.fronts))
	for k, f := range slices.Backward(p.fronts) {
		if toRoot[k] = float64(f.pivots * len(f.columns)); f.parent >= 0 {
			toRoot[k] += toRoot[f.parent]
		}
		work += float64(f.pivots) * toRoot[k]
	}
	return work
}
