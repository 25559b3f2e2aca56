package ldl

// This file turns an elimination tree into the tables that the factorisation reads.

import (
	"context"
	"fmt"
	"slices"

	"github.com/nadir-opt/nadir/internal/algebra/order"
	"github.com/nadir-opt/nadir/internal/memory"
)

// A plan numbers the columns in the order in which they are due for elimination.
type plan struct {
	// vertex is the pattern's row for each column.
	vertex []int32
	// fronts lists children before their parents.
	fronts []front
	tasks  []task
	// starters are the tasks without inputs.
	starters []int
	// width counts the columns and the tasks' proxies.
	width int32
	// work is the cost of a factorisation that delays no pivot.
	work float64

	// Column j of the lower triangle has the entries from start[j] up to
	// start[j+1], whose rows ascend from the diagonal. local is each row's place
	// in the column's front, and target the row or its proxy.
	start, row, local, target []int32
	// border lists the fronts' border rows or their proxies, and inParent their places in the parent front.
	border, inParent []int32
}

// A term is one of the pattern's values, and the entry that it is added to.
type term struct{ value, entry int32 }

// A front is a dense matrix whose rows are its own pivots and then its border:
// the later rows that their elimination changes.
type front struct {
	// The columns from firstLeaf up to firstPivot are leaves: columns that nothing
	// updates, which are eliminated straight into the front without rows in it.
	firstLeaf, firstPivot, end int32
	parent, children           int32
	// constraints and borderConstraints count those among the columns and the border.
	constraints, borderConstraints int32
	borderStart, borderEnd         int
}

func (f *front) pivots() int     { return int(f.end - f.firstPivot) }
func (f *front) borderSize() int { return f.borderEnd - f.borderStart }

// none stands for no column, front or task.
const none = -1

// maxNumbers is the most that a factorisation may hold: 8 GiB.
const maxNumbers = 1 << 30

func tooLarge(numbers float64) error {
	const perGiB = 1 << 27
	return fmt.Errorf("%w: it would take %.0f GiB or more, and the limit is %d", ErrTooLarge, numbers/perGiB, maxNumbers/perGiB)
}

// frontNumbers is the storage for working on a front: itself and its contribution.
func frontNumbers(rows int) float64 { return 1.5 * float64(rows) * float64(rows) }

func newPlan(ctx context.Context, pattern Pattern, graph *order.Graph, tree *order.Tree) (*plan, error) {
	numbers, tallest := 0.0, int32(0)
	for _, count := range tree.Count {
		numbers, tallest = numbers+float64(count), max(tallest, count)
	}
	if numbers += frontNumbers(int(tallest)); numbers > maxNumbers {
		return nil, tooLarge(numbers)
	}
	const bytesPerNumber, bytesPerRow = 10, 200 // with the zeros that join fronts, and the plan
	if err := memory.Afford(ctx, bytesPerNumber*numbers+bytesPerRow*float64(pattern.Size), "the factor"); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrTooLarge, err)
	}
	p := arrange(tree, amalgamate(tree, pattern.Weak))
	column := order.Inverse(p.vertex)
	for _, step := range []func(){
		func() { p.listEntries(graph, column) },
		func() { p.findTerms(pattern, column) },
		p.findBorders,
		func() { p.countConstraints(int32(pattern.Size - pattern.Constraints)) },
		p.appointProxies,
	} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		step()
	}
	return p, nil
}

// listEntries fills start and row. Going through the rows in order sorts each column.
func (p *plan) listEntries(graph *order.Graph, column []int32) {
	n := len(p.vertex)
	start := make([]int32, n+2)
	for j, v := range p.vertex {
		start[j+2] = start[j+1] + 1
		for _, u := range graph.Neighbours(v) {
			if int(column[u]) > j {
				start[j+2]++
			}
		}
	}
	p.row = make([]int32, start[n+1])
	for i := range int32(n) {
		p.row[start[i+1]] = i
		start[i+1]++
		for _, u := range graph.Neighbours(p.vertex[i]) {
			if j := column[u]; j < i {
				p.row[start[j+1]] = i
				start[j+1]++
			}
		}
	}
	p.start = start[:n+1]
}

// findTerms sorts the pattern's values by their entries, and hands them to the tasks.
func (p *plan) findTerms(pattern Pattern, column []int32) {
	entries, next := make([]int32, len(pattern.Row)), make([]int32, len(p.row)+1)
	for k, v := range pattern.Row {
		entries[k] = p.entry(column[v], column[pattern.Column[k]])
		next[entries[k]+1]++
	}
	for e := range p.row {
		next[e+1] += next[e]
	}
	terms := make([]term, len(entries))
	for t := range p.tasks {
		task := &p.tasks[t]
		task.terms = terms[next[p.start[task.firstColumn]]:next[p.start[task.endColumn]]]
	}
	for k, e := range entries {
		terms[next[e]] = term{int32(k), e}
		next[e]++
	}
}

// entry returns the index of the entry that joins two columns.
func (p *plan) entry(i, j int32) int32 {
	if i < j {
		i, j = j, i
	}
	rows := p.row[p.start[j]:p.start[j+1]]
	at := int(i - j) // right for a column without gaps
	if at >= len(rows) || rows[at] != i {
		at, _ = slices.BinarySearch(rows, i)
	}
	return p.start[j] + int32(at)
}

// findBorders fills border, inParent and local.
func (p *plan) findBorders() {
	if len(p.fronts) == 0 {
		return
	}
	size := p.fronts[len(p.fronts)-1].borderEnd
	p.border, p.inParent, p.local = make([]int32, size), make([]int32, size), make([]int32, len(p.row))
	place, seenBy := make([]int32, len(p.vertex)), make([]*front, len(p.vertex))
	var waiting []*front
	for k := range p.fronts {
		f := &p.fronts[k]
		children := waiting[len(waiting)-int(f.children):]
		border := p.border[f.borderStart:f.borderStart:f.borderEnd]
		include := func(rows []int32) {
			for _, i := range rows {
				if i >= f.end && seenBy[i] != f {
					seenBy[i] = f
					border = append(border, i)
				}
			}
		}
		for _, child := range children {
			include(p.border[child.borderStart:child.borderEnd])
		}
		include(p.row[p.start[f.firstLeaf]:p.start[f.end]])
		slices.Sort(border)
		p.placeRows(f, children, place)
		waiting = waiting[:len(waiting)-len(children)]
		if f.parent != none {
			waiting = append(waiting, f)
		}
	}
}

func (p *plan) countConstraints(variables int32) {
	for k := range p.fronts {
		f := &p.fronts[k]
		for _, v := range p.vertex[f.firstLeaf:f.end] {
			if v >= variables {
				f.constraints++
			}
		}
		for _, i := range p.border[f.borderStart:f.borderEnd] {
			if p.vertex[i] >= variables {
				f.borderConstraints++
			}
		}
	}
}

// placeRows records where a front's entries and its children's borders fall in it.
func (p *plan) placeRows(f *front, children []*front, place []int32) {
	for j := f.firstPivot; j < f.end; j++ {
		place[j] = j - f.firstPivot
	}
	for k, i := range p.border[f.borderStart:f.borderEnd] {
		place[i] = int32(f.pivots() + k)
	}
	for e := p.start[f.firstLeaf]; e < p.start[f.end]; e++ {
		p.local[e] = place[p.row[e]]
	}
	for _, child := range children {
		for b := child.borderStart; b < child.borderEnd; b++ {
			p.inParent[b] = place[p.border[b]]
		}
	}
}

// Work returns about the number of floating-point operations in a factorisation that delays no pivot.
func (a *Analysis) Work() float64 { return a.plan.work }
