package symmetry

// This file keeps the columns and rows in cells whose members the matrix cannot tell apart.

import (
	"cmp"
	"slices"
)

// A partition is an order of the vertices, cut into cells. A cell is named by its first place.
type partition struct {
	*graph
	order, place []int32
	cell         []int32 // by vertex
	end          []int32 // by cell
	// splits are the cells in the order of their making, and moved the vertices that went into them.
	splits, moved []int32

	waiting []int32
	queued  []bool   // by cell
	sum     []uint64 // by vertex: a digest of its edges into the splitting cell
	met     []int32
}

func newPartition(g *graph, compare func(a, b int32) int) *partition {
	size := g.edges.Len()
	p := &partition{
		graph: g, order: make([]int32, size), place: make([]int32, size), cell: make([]int32, size), end: make([]int32, size),
		queued: make([]bool, size), sum: make([]uint64, size),
	}
	for v := range p.order {
		p.order[v] = int32(v)
	}
	slices.SortFunc(p.order, func(a, b int32) int { return cmp.Or(compare(a, b), cmp.Compare(a, b)) })
	first := int32(0)
	for at, v := range p.order {
		if at == 0 || compare(p.order[at-1], v) != 0 {
			first = int32(at)
			p.enqueue(first)
		}
		p.place[v], p.cell[v], p.end[first] = int32(at), first, int32(at+1)
	}
	p.refine()
	p.commit()
	return p
}

func (p *partition) clone() *partition {
	return &partition{
		graph: p.graph, order: slices.Clone(p.order), place: slices.Clone(p.place), cell: slices.Clone(p.cell), end: slices.Clone(p.end),
		queued: p.queued, sum: p.sum, // both are clear between calls
	}
}

func (p *partition) members(cell int32) []int32 { return p.order[cell:p.end[cell]] }

func (p *partition) alone(v int32) bool { return len(p.members(p.cell[v])) == 1 }

func (p *partition) enqueue(cell int32) {
	if !p.queued[cell] {
		p.queued[cell], p.waiting = true, append(p.waiting, cell)
	}
}

// single gives a vertex a cell of its own, and draws the consequences.
func (p *partition) single(v int32) {
	p.sum[v] = 1
	p.split([]int32{v})
	p.refine()
}

// refine splits cells until all members of one have the same edges into each.
func (p *partition) refine() {
	for next := 0; next < len(p.waiting); next++ {
		splitter := p.waiting[next]
		p.queued[splitter], p.met = false, p.met[:0]
		for _, v := range p.members(splitter) {
			neighbours, values := p.edges.Line(int(v))
			p.work += 1 + len(neighbours)
			for k, w := range neighbours {
				if p.alone(w) {
					continue
				}
				if p.sum[w] == 0 {
					p.met = append(p.met, w)
				}
				p.sum[w] += digest(values[k])
			}
		}
		slices.SortFunc(p.met, func(a, b int32) int {
			return cmp.Or(cmp.Compare(p.cell[a], p.cell[b]), cmp.Compare(p.sum[a], p.sum[b]))
		})
		p.work += 8 * len(p.met)
		for rest := p.met; len(rest) > 0; {
			count := 1
			for count < len(rest) && p.cell[rest[count]] == p.cell[rest[0]] {
				count++
			}
			p.split(rest[:count])
			rest = rest[count:]
		}
	}
	p.waiting = p.waiting[:0]
}

// split moves some members of a cell, which ascend by their sums, to its end and into a cell for each sum. It clears the sums.
func (p *partition) split(some []int32) {
	whole := p.cell[some[0]]
	from := p.end[whole] - int32(len(some))
	for k, v := range some {
		at := from + int32(k)
		other := p.order[at]
		p.order[p.place[v]], p.place[other] = other, p.place[v]
		p.order[at], p.place[v] = v, at
	}
	made, cell := len(p.splits), whole
	for k, v := range some {
		if at := from + int32(k); at > whole && (k == 0 || p.sum[v] != p.sum[some[k-1]]) {
			p.end[at], p.end[cell] = p.end[cell], at
			cell, p.splits = at, append(p.splits, at)
		}
		if cell != whole {
			p.cell[v], p.moved = cell, append(p.moved, v)
		}
	}
	for _, v := range some {
		p.sum[v] = 0
	}
	p.enqueueParts(whole, p.splits[made:])
}

// enqueueParts may leave out the largest, whose edges follow from the others' (Hopcroft).
func (p *partition) enqueueParts(first int32, others []int32) {
	largest := first
	for _, cell := range others {
		if !p.queued[first] && len(p.members(cell)) > len(p.members(largest)) {
			largest = cell
		}
	}
	if largest != first {
		p.enqueue(first)
	}
	for _, cell := range others {
		if cell != largest {
			p.enqueue(cell)
		}
	}
}

func (p *partition) commit() { p.splits, p.moved = p.splits[:0], p.moved[:0] }

// undo goes back to the cells of the last commit.
func (p *partition) undo() {
	for _, cell := range slices.Backward(p.splits) {
		whole := p.cell[p.order[cell-1]]
		for _, v := range p.members(cell) {
			p.cell[v] = whole
		}
		p.end[whole] = p.end[cell]
	}
	p.commit()
}
