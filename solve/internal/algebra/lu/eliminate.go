package lu

// This file takes one pivot out of the nucleus.

import "math"

func (f *Factor) eliminate(row, slot int32) {
	n := &f.builder.nucleus
	n.rowsByCount.remove(row, n.rows.count(row))
	n.columnsByCount.remove(slot, n.columns.count(slot))
	n.entries -= int(n.rows.count(row) + n.columns.count(slot) - 1)
	pivot := n.columns.remove(slot, row)
	n.rows.remove(row, slot)
	position := f.place(row, slot, pivot)

	start := len(f.lColumns.entries)
	for _, e := range n.columns.line(slot) {
		n.rowsByCount.remove(e.Index, n.rows.count(e.Index))
		n.rows.remove(e.Index, slot)
		if math.Abs(e.Value) > negligible {
			n.multiplier[e.Index] = e.Value / pivot
			f.lColumns.entries = append(f.lColumns.entries, entry{Index: e.Index, Value: e.Value / pivot})
		}
	}
	f.lColumns.seal(position, start)
	multipliers := f.lColumns.line(position)

	start = len(f.uRows.entries)
	for _, e := range n.rows.line(row) {
		j := e.Index
		n.columnsByCount.remove(j, n.columns.count(j))
		if u := n.takeOut(row, e); math.Abs(u) > negligible {
			f.uRows.entries = append(f.uRows.entries, entry{Index: j, Value: u})
			f.cost += n.subtractFromColumn(j, u, multipliers) / 4
		}
		n.largest[j] = -1
		n.columnsByCount.insert(j, n.columns.count(j))
		f.cost += 2
	}
	f.uRows.seal(position, start)

	for _, e := range n.columns.line(slot) {
		n.multiplier[e.Index] = 0
		n.rowsByCount.insert(e.Index, n.rows.count(e.Index))
	}
}

// inColumn returns the column's copy of an entry of a row.
func (n *nucleus) inColumn(row int32, e entry) *entry {
	column, k := n.columns.line(e.Index), int(e.Value)
	if k >= len(column) || column[k].Index != row {
		for k = 0; column[k].Index != row; k++ {
		}
	}
	return &column[k]
}

// inRow returns the row's copy of an entry, or nil.
func (n *nucleus) inRow(row, slot int32) *entry {
	line := n.rows.line(row)
	for k := range line {
		if line[k].Index == slot {
			return &line[k]
		}
	}
	return nil
}

// takeOut removes an entry of a row from its column, and returns its value.
func (n *nucleus) takeOut(row int32, e entry) float64 {
	column := n.columns.line(e.Index)
	if len(column) < longColumn {
		return n.columns.remove(e.Index, row)
	}
	gap, last := n.inColumn(row, e), column[len(column)-1]
	if int(n.rows.count(last.Index)) < longColumn {
		n.inRow(last.Index, e.Index).Value = e.Value
	}
	value := gap.Value
	*gap = last
	n.columns.spans[e.Index].end--
	return value
}

// subtractFromColumn returns about the number of entries that it has looked at.
func (n *nucleus) subtractFromColumn(slot int32, u float64, multipliers []entry) (visited int) {
	column := n.columns.line(slot)
	if len(multipliers) == 0 {
		return min(len(column), longColumn)
	}
	if len(column) >= longColumn {
		for _, e := range multipliers {
			visited += 2 * int(n.rows.count(e.Index))
		}
		if visited < len(column) {
			n.subtractByRows(slot, u, multipliers)
			return visited
		}
	}
	n.visits++
	visit, seenIn, multiplier := n.visits, n.seenIn, n.multiplier
	for k := range column {
		e := &column[k]
		e.Value -= u * multiplier[e.Index]
		seenIn[e.Index] = visit
	}
	for _, e := range multipliers {
		if seenIn[e.Index] != visit {
			n.fill(e.Index, slot, -u*e.Value)
		}
	}
	return int(n.columns.count(slot))
}

func (n *nucleus) subtractByRows(slot int32, u float64, multipliers []entry) {
	for _, e := range multipliers {
		if found := n.inRow(e.Index, slot); found != nil {
			n.inColumn(e.Index, *found).Value -= u * e.Value
		} else {
			n.fill(e.Index, slot, -u*e.Value)
		}
	}
}

func (n *nucleus) fill(row, slot int32, value float64) {
	n.rows.push(row, entry{Index: slot, Value: float64(n.columns.count(slot))})
	n.columns.push(slot, entry{Index: row, Value: value})
	n.entries++
}
