package ldl

// This file stores a task's part of the factor, and applies it.

import (
	"sync/atomic"

	"github.com/nadir-opt/nadir/internal/algebra/dense"
)

// A part is the stretch of the factor that one task computes. Its columns of L
// are in the order of their elimination, some sparse and some in dense blocks.
type part struct {
	columns []column
	index   []int32
	values  []float64

	blocks      []block
	blockRows   []int32
	blockValues arena

	pairs          []pair
	negative, zero int
	// delayWork is what delayed pivots have added, here and in the tasks that this one waits for.
	delayWork float64

	// output holds the contributions for the next task, and awaited counts this
	// task's unfinished inputs.
	output  stack
	awaited atomic.Int32
}

// A column of L has length entries below its pivot.
type column struct{ pivot, length int32 }

// A block is a packed trapezoid of L that follows a number of sparse columns.
type block struct {
	after, rows, width int32
	values             []float64
}

// A pair is the inverse [a b; b c] of the 2×2 pivot on rows i and j.
type pair struct {
	i, j    int32
	a, b, c float64
}

// reserve makes about enough room for a task, so that the first factorisation copies little.
func (p *part) reserve(plan *plan, t task) {
	var columns, entries, blockRows, blockValues int
	for _, f := range plan.fronts[t.first:t.end] {
		columns += int(f.firstPivot - f.firstLeaf)
		entries += int(plan.start[f.firstPivot] - plan.start[f.firstLeaf] - (f.firstPivot - f.firstLeaf))
		full := panelWidth(f.pivots() + f.borderSize())
		for left := f.pivots(); left > 0; left -= full {
			width, rows := min(left, full), left+f.borderSize()
			if suitsBlock(rows, width) {
				blockRows, blockValues = blockRows+rows, blockValues+dense.TrapezoidSize(dense.Ceil(rows), width)
			} else {
				columns, entries = columns+width, entries+width*rows-triangle(width)
			}
		}
	}
	withSpare := func(size int) int { return size + size/8 } // for delayed pivots
	p.columns, p.index, p.values = make([]column, withSpare(columns)), make([]int32, withSpare(entries)), make([]float64, withSpare(entries))
	p.blockRows = make([]int32, withSpare(blockRows))
	p.blockValues.reserve(withSpare(blockValues))
}

// suitsBlock reports whether columns are enough to repay gathering their rows in each solve.
func suitsBlock(rows, width int) bool {
	const leastWidth, leastEntries = 4, 150
	return width >= leastWidth && width*rows >= leastEntries
}

func (p *part) reset() {
	p.columns, p.index, p.values = p.columns[:0], p.index[:0], p.values[:0]
	p.blocks, p.blockRows = p.blocks[:0], p.blockRows[:0]
	p.pairs, p.negative, p.zero, p.delayWork = p.pairs[:0], 0, 0, 0
	p.blockValues.reset()
}

func (p *part) countSign(pivot float64) {
	if pivot < 0 {
		p.negative++
	}
}

// addColumn stores factor·values for the given rows, without the zeros.
func (p *part) addColumn(pivot int32, rows []int32, values []float64, factor float64) {
	index, kept := extend(&p.index, len(rows)), extend(&p.values, len(rows))
	count := 0
	for k, v := range values[:len(rows)] {
		index[count], kept[count] = rows[k], v*factor
		if magnitude(v) != 0 {
			count++
		}
	}
	end := len(p.index) - len(rows) + count
	p.index, p.values = p.index[:end], p.values[:end]
	p.columns = append(p.columns, column{pivot, int32(count)})
}

// addBlock stores width columns of l, whose pivots are the first of the rows.
func (p *part) addBlock(rows []int32, l []float64, stride, width int) {
	padded := dense.Ceil(len(rows))
	packed := p.blockValues.take(dense.TrapezoidSize(padded, width))
	p.blocks = append(p.blocks, block{int32(len(p.columns)), int32(len(rows)), int32(width), packed})
	p.blockRows = append(p.blockRows, rows...)
	for t := range width {
		top := dense.Floor(t)
		column := packed[:padded-top]
		*(*[dense.Lanes]float64)(column) = [dense.Lanes]float64{}
		*(*[dense.Lanes]float64)(column[len(column)-dense.Lanes:]) = [dense.Lanes]float64{}
		copy(column[t+1-top:], l[t*stride:][t+1:len(rows)])
		packed = packed[len(column):]
	}
}

// gather copies the given rows of x into the buffer, and pads them for the dense kernels.
func gather(buffer *[]float64, x []float64, rows []int32) []float64 {
	y := resize(buffer, dense.Ceil(len(rows)))
	*(*[dense.Lanes]float64)(y[len(y)-dense.Lanes:]) = [dense.Lanes]float64{}
	for k, i := range rows {
		y[k] = x[i]
	}
	return y
}

// forward applies the inverse of the part's columns of L to x, and then that of their pivots.
func (p *part) forward(x, inverse []float64, buffer *[]float64) {
	rows, done, entry := p.blockRows, int32(0), 0
	for _, b := range p.blocks {
		entry = p.forwardColumns(x, inverse, p.columns[done:b.after], entry)
		y := gather(buffer, x, rows[:b.rows])
		dense.Forward(b.values, y, int(b.width))
		for k, i := range rows[:b.width] {
			y[k] *= inverse[i]
		}
		scatter(x, rows[:b.rows], y)
		rows, done = rows[b.rows:], b.after
	}
	p.forwardColumns(x, inverse, p.columns[done:], entry)
	for _, d := range p.pairs {
		x[d.i], x[d.j] = d.a*x[d.i]+d.b*x[d.j], d.b*x[d.i]+d.c*x[d.j]
	}
}

// forwardColumns applies sparse columns that begin at an entry, and returns where they end.
func (p *part) forwardColumns(x, inverse []float64, columns []column, entry int) int {
	index, values := p.index, p.values[:len(p.index)]
	for _, c := range columns {
		pivot := x[c.pivot]
		x[c.pivot] = pivot * inverse[c.pivot]
		for end := entry + int(c.length); entry < end; entry++ {
			x[index[entry]] -= values[entry] * pivot
		}
	}
	return entry
}

// backward applies the inverse of the part's rows of Lᵀ to x.
func (p *part) backward(x []float64, buffer *[]float64) {
	rest, left, entry := p.blockRows, len(p.columns), len(p.index)
	for k := len(p.blocks) - 1; k >= 0; k-- {
		b := p.blocks[k]
		entry, left = p.backwardColumns(x, p.columns[b.after:left], entry), int(b.after)
		var rows []int32
		rest, rows = split(rest, int(b.rows))
		y := gather(buffer, x, rows)
		dense.Backward(b.values, y, int(b.width))
		scatter(x, rows[:b.width], y)
	}
	p.backwardColumns(x, p.columns[:left], entry)
}

// backwardColumns applies sparse columns that end at an entry, and returns where they begin.
func (p *part) backwardColumns(x []float64, columns []column, entry int) int {
	index, values := p.index, p.values[:len(p.index)]
	for k := len(columns) - 1; k >= 0; k-- {
		c := columns[k]
		sum := x[c.pivot]
		for start := entry - int(c.length); entry > start; {
			entry--
			sum -= values[entry] * x[index[entry]]
		}
		x[c.pivot] = sum
	}
	return entry
}
