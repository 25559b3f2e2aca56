package ldl

// This file eliminates the pivots of one front. A candidate's column is brought
// up to date only when it is tried; the rest of the front waits for a whole
// panel of pivots, and then takes them in one matrix product.

import (
	"math"

	"github.com/nadir-opt/nadir/internal/algebra/dense"
)

// panelWidth balances the product's speed against the cost of updating candidates. A front
// too large for the caches is read once for each panel, so it takes wider ones.
func panelWidth(rows int) int {
	const narrow, wide, uncached = 32, 64, 1000
	if rows >= uncached {
		return wide
	}
	return narrow
}

// goodQuality is the ratio of a pivot to its column at which no better one is sought.
const goodQuality = 0.1

// leastInOrder is the ratio below which a pivot is zero even for [Factor.InOrder].
const leastInOrder = 1e-14

// noise is the share of a row's size that rounding may leave where it has cancelled.
const noise = 1e-13

// A frontal is the dense matrix of the front in hand.
type frontal struct {
	// a holds the lower triangle, not yet updated by the panel.
	a []float64
	// rows names the plan's column for each row. The first summed of them await no
	// other front and may be pivots, and the first done have been eliminated.
	rows         []int32
	summed, done int
	// panel holds L and W = L·D for the latest pivots, and two spare columns for candidates.
	panel dense.Panel
	// full is the width at which the panel is applied.
	full  int
	index []int32
}

// begin adds the border to the rows, and clears a matrix for them all.
func (m *frontal) begin(summed int, border []int32) {
	m.rows = append(m.rows, border...)
	rows, stride := dense.Ceil(len(m.rows)), dense.Stride(len(m.rows))
	m.summed, m.done, m.full = summed, 0, panelWidth(len(m.rows))
	m.panel.Rows, m.panel.Stride, m.panel.Width = rows, stride, 0
	resize(&m.panel.L, (m.full+1)*stride)
	resize(&m.panel.W, (m.full+1)*stride)
	resize(&m.a, rows*stride)
	const clearWhole = 64 // below this many rows, skipping the upper triangle saves nothing
	if rows < clearWhole {
		clear(m.a)
		return
	}
	for j := range rows {
		clear(m.a[j*stride:][dense.Floor(j):rows])
	}
}

// panelColumns returns the columns of L and W that lie ahead places past the panel's end.
func (m *frontal) panelColumns(ahead int) (l, w []float64) {
	at := (m.panel.Width + ahead) * m.panel.Stride
	return m.panel.L[at : at+m.panel.Rows], m.panel.W[at : at+m.panel.Rows]
}

// eliminate tries the summed rows in turn until none makes a pivot. It reports
// whether to go on with the factorisation.
func (w *worker) eliminate() bool {
	for next, failures := 0, 0; failures < w.summed-w.done; {
		if next < w.done || next >= w.summed {
			next = w.done
		}
		if w.tryPivot(next) {
			failures = 0
		} else {
			next, failures = next+1, failures+1
		}
		if w.panel.Width >= w.full {
			if w.nonconvex() || w.stopped() {
				return false
			}
			w.storePanel()
			w.flush()
		}
	}
	w.storePanel()
	if w.done < len(w.rows) {
		w.flush()
	}
	if w.summed == len(w.rows) && w.done < w.summed { // only overflow leaves a whole matrix without a pivot
		w.crew.fail(ErrNotFinite)
		return false
	}
	return true
}

// flush applies the panel and empties it.
func (w *worker) flush() {
	w.update()
	w.panel.Width = 0
}

// A candidate is a summed row's column, up to date.
type candidate struct {
	row    int
	column []float64
	// largest is the largest magnitude off the diagonal.
	diagonal, largest float64
}

func (c *candidate) quality() float64 { return math.Abs(c.diagonal) / c.largest }

// examine brings a row's column up to date, in the panel's first or second spare column.
func (m *frontal) examine(row, spare int) candidate {
	stride := m.panel.Stride
	for i := m.done; i < row; i++ {
		m.a[row*stride+i] = m.a[i*stride+row]
	}
	_, column := m.panelColumns(spare)
	largest := m.panel.Column(column, m.a, row, m.done)
	return candidate{row, column, column[row], largest}
}

// vanished reports whether nothing but rounding error is left of a candidate. A
// row that came with a diagonal is judged against it, however small it was.
func (w *worker) vanished(c *candidate) bool {
	const largestScaled = 4
	if c.largest > largestScaled*noise {
		return false
	}
	size := math.Abs(w.entries[w.plan.start[w.rows[c.row]]])
	if size == 0 {
		size = 1
	}
	return max(math.Abs(c.diagonal), c.largest) <= noise*size
}

// tryPivot takes the row as a pivot if it is good. Otherwise it takes the best of
// the row, the summed row most strongly tied to it, and the two together,
// provided that this passes the threshold.
func (w *worker) tryPivot(row int) bool {
	first := w.examine(row, 0)
	if w.vanished(&first) {
		w.pivotZero(row)
		return true
	}
	size := math.Abs(first.diagonal)
	if size >= max(goodQuality, w.threshold)*first.largest || w.InOrder && size > leastInOrder*first.largest {
		w.pivotSingle(&first)
		return true
	}
	partner := none
	for i := w.done; i < w.summed; i++ {
		if v := math.Abs(first.column[i]); v > size {
			partner, size = i, v
		}
	}
	if partner == none {
		if first.quality() >= w.threshold {
			w.pivotSingle(&first)
			return true
		}
		return false
	}
	second := w.examine(partner, 1)
	pair := pairQuality(&first, &second)
	switch best := max(first.quality(), second.quality(), pair); {
	case w.vanished(&second):
		w.pivotZero(partner)
	case !(best >= w.threshold):
		return false
	case pair >= min(best, max(goodQuality, w.threshold)):
		w.pivotPair(&first, &second)
	case best == first.quality():
		w.pivotSingle(&first)
	default:
		copy(first.column, second.column)
		second.column = first.column
		w.pivotSingle(&second)
	}
	return true
}

// pairQuality is the reciprocal of a bound on the multipliers of a 2×2 pivot.
// Counting the tie between the two rows among their columns' entries also keeps
// the determinant from being a difference of near equals.
func pairQuality(x, y *candidate) float64 {
	a, b, c := math.Abs(x.diagonal), math.Abs(x.column[y.row]), math.Abs(y.diagonal)
	return math.Abs(x.diagonal*y.diagonal-b*b) / max(c*x.largest+b*y.largest, b*x.largest+a*y.largest)
}

// promote exchanges a row with an earlier one, whose place it is about to be
// eliminated in. Its own part of a is not kept, as the panel has its column.
func (m *frontal) promote(row, place int) {
	a, stride := m.a, m.panel.Stride
	m.rows[row], m.rows[place] = m.rows[place], m.rows[row]
	a[row*stride+row] = a[place*stride+place]
	for i := place + 1; i < row; i++ {
		a[i*stride+row] = a[place*stride+i]
	}
	copy(a[row*stride:][row+1:len(m.rows)], a[place*stride+row+1:])
	l, w := m.panel.L, m.panel.W
	for at := 0; at < (m.panel.Width+2)*stride; at += stride {
		l[at+row], l[at+place] = l[at+place], l[at+row]
		w[at+row], w[at+place] = w[at+place], w[at+row]
	}
}

func (w *worker) pivotSingle(c *candidate) {
	w.part.countSign(c.diagonal)
	w.pivotWith(c.row, 1/c.diagonal)
}

func (w *worker) pivotZero(row int) {
	w.part.zero++
	w.pivotWith(row, 0)
}

// pivotWith eliminates the row whose column is in the panel's first spare column.
func (w *worker) pivotWith(row int, inverse float64) {
	if row != w.done {
		w.promote(row, w.done)
	}
	l, column := w.panelColumns(0)
	top := dense.Floor(w.done)
	dense.Scale(l[top:], column[top:], inverse)
	w.inverse[w.rows[w.done]] = inverse
	w.done++
	w.panel.Width++
}

func (w *worker) pivotPair(x, y *candidate) {
	a, b, c := x.diagonal, x.column[y.row], y.diagonal
	determinant := a*c - b*b
	if determinant < 0 {
		w.part.negative++
	} else if a < 0 {
		w.part.negative += 2
	}
	p := w.done
	if x.row != p {
		w.promote(x.row, p)
	}
	if y.row == p {
		y.row = x.row
	}
	if y.row != p+1 {
		w.promote(y.row, p+1)
	}
	inverse := pair{w.rows[p], w.rows[p+1], c / determinant, -b / determinant, a / determinant}
	w.part.pairs = append(w.part.pairs, inverse)
	w.inverse[inverse.i], w.inverse[inverse.j] = 1, 1
	first, _ := w.panelColumns(0)
	second, _ := w.panelColumns(1)
	top := dense.Floor(p)
	dense.Combine(first[top:], x.column[top:], y.column[top:], inverse.a, inverse.b)
	dense.Combine(second[top:], x.column[top:], y.column[top:], inverse.b, inverse.c)
	first[p+1] = 0
	w.done += 2
	w.panel.Width += 2
}

// storePanel adds the panel's columns to the factor.
func (w *worker) storePanel() {
	width, stride := w.panel.Width, w.panel.Stride
	first := w.done - width
	if rows := w.rows[first:]; suitsBlock(len(rows), width) {
		w.crew.stored.Add(int64(width * len(rows)))
		w.part.addBlock(rows, w.panel.L[first:], stride, width)
		return
	}
	for t := range width {
		p := first + t
		w.part.addColumn(w.rows[p], w.rows[p+1:], w.panel.L[t*stride+p+1:], 1)
	}
}
