package order

// This file defines the approximate minimum degree order of Amestoy, Davis and Duff.

import (
	"context"
	"slices"
)

// minimumDegree orders the first count vertices. The others are a halo: they
// add to the degrees, but are eliminated elsewhere.
func minimumDegree(ctx context.Context, g *Graph, count int) ([]int32, error) {
	const pivotsPerPoll = 64
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	q, crowded := newQuotient(g, count)
	for step := 0; len(q.order)+len(crowded) < count; step++ {
		if step%pivotsPerPoll == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		pivot := q.takeLowest()
		clique := q.formElement(pivot)
		q.measureElements(clique)
		for _, v := range clique {
			q.updateVariable(v, pivot)
		}
		q.mergeTwins(clique)
		q.finishElement(pivot, clique)
	}
	return append(q.order, crowded...), nil
}

// A node is a variable until it is eliminated, and then an element: the clique
// that its elimination leaves behind.
type node struct {
	// The list of a variable holds its elements and then its variables; that of
	// an element holds its variables.
	start            int
	length, elements int32
	// weight is a variable's number of rows: negated while it is in the pivot's
	// clique, and zero once it is merged or eliminated.
	weight int32
	// degree bounds the weight of a variable's neighbours, or an element's variables.
	degree int32
	// mark, less the quotient's stamp, is an element's weight outside the pivot's
	// clique. It is zero for an absorbed element.
	mark int64
	// next and previous link the variables of one degree. In the pivot's clique,
	// next links those of one hash, which previous holds.
	next, previous int32
	// twin links, in a ring, the variables merged into one.
	twin int32
}

// A quotient graph stands for a partly eliminated matrix in about the space of the original.
type quotient struct {
	nodes     []node
	lists     []int32
	byDegree  []int32
	byHash    []int32
	lowest    int32 // no variable has a lower degree
	halo      int32 // the first vertex that is not to be ordered
	remaining int32 // the weight not yet eliminated
	widest    int32 // the largest weight of any element
	stamp     int64
	order     []int32
}

func newQuotient(g *Graph, count int) (q *quotient, crowded []int32) {
	size := g.Size()
	q = &quotient{
		nodes:    make([]node, size),
		lists:    append(make([]int32, 0, len(g.adjacent)*3/2+2*size), g.adjacent...),
		byDegree: filled(int(total(g.weight))+1, none),
		byHash:   filled(size, none),
		halo:     int32(count),
		stamp:    2,
		order:    make([]int32, 0, count),
	}
	limit := g.crowdedDegree()
	for v := range int32(size) {
		n := node{start: int(g.start[v]), length: g.start[v+1] - g.start[v], weight: g.weight[v], mark: 1, twin: v}
		if int(n.length) > limit && v < q.halo {
			crowded = append(crowded, v)
			n.weight, n.length = 0, 0
		}
		q.nodes[v] = n
		q.remaining += n.weight
	}
	for v := q.halo - 1; v >= 0; v-- {
		if n := &q.nodes[v]; n.weight > 0 {
			for _, u := range q.list(n) {
				n.degree += q.nodes[u].weight
			}
			q.enlist(v)
		}
	}
	return q, crowded
}

func (q *quotient) list(n *node) []int32 { return q.lists[n.start : n.start+int(n.length)] }

func (q *quotient) enlist(v int32) {
	if v >= q.halo {
		return
	}
	n := &q.nodes[v]
	n.next, n.previous = q.byDegree[n.degree], none
	if n.next != none {
		q.nodes[n.next].previous = v
	}
	q.byDegree[n.degree] = v
	q.lowest = min(q.lowest, n.degree)
}

func (q *quotient) delist(v int32) {
	if v >= q.halo {
		return
	}
	n := &q.nodes[v]
	if n.next != none {
		q.nodes[n.next].previous = n.previous
	}
	if n.previous != none {
		q.nodes[n.previous].next = n.next
	} else {
		q.byDegree[n.degree] = n.next
	}
}

func (q *quotient) takeLowest() int32 {
	for q.byDegree[q.lowest] == none {
		q.lowest++
	}
	pivot := q.byDegree[q.lowest]
	q.delist(pivot)
	q.eliminate(pivot, q.nodes[pivot].weight)
	return pivot
}

// eliminate puts a variable and its twins next in the order.
func (q *quotient) eliminate(v, weight int32) {
	q.remaining -= weight
	q.nodes[v].weight = 0
	q.order = append(q.order, v)
	for u := q.nodes[v].twin; u != v; u = q.nodes[u].twin {
		q.order = append(q.order, u)
	}
}

// formElement turns the pivot into an element that absorbs those it touched.
func (q *quotient) formElement(pivot int32) (clique []int32) {
	p := &q.nodes[pivot]
	if cap(q.lists)-len(q.lists) < min(int(p.degree), len(q.nodes)) {
		q.compact()
	}
	own, start := q.list(p), len(q.lists)
	p.degree = 0
	for _, e := range own[:p.elements] {
		element := &q.nodes[e]
		p.degree += q.gather(q.list(element))
		element.mark, element.length = 0, 0
	}
	p.degree += q.gather(own[p.elements:])
	q.widest = max(q.widest, p.degree)
	p.start, p.length = start, int32(len(q.lists)-start)
	return q.list(p)
}

// gather adds variables to the clique being formed, and returns the weight added.
func (q *quotient) gather(variables []int32) (weight int32) {
	for _, v := range variables {
		if n := &q.nodes[v]; n.weight > 0 {
			weight += n.weight
			n.weight = -n.weight
			q.lists = append(q.lists, v)
			q.delist(v)
		}
	}
	return weight
}

// compact drops the space of lists that have shrunk or died.
func (q *quotient) compact() {
	lists := make([]int32, 0, cap(q.lists))
	for v := range q.nodes {
		n := &q.nodes[v]
		list := q.list(n)
		n.start = len(lists)
		lists = append(lists, list...)
	}
	q.lists = lists
}

// measureElements marks each element that touches the clique with its weight outside it.
func (q *quotient) measureElements(clique []int32) {
	nodes, stamp := q.nodes, q.stamp
	for _, v := range clique {
		n := &nodes[v]
		for _, e := range q.list(n)[:n.elements] {
			switch element := &nodes[e]; {
			case element.mark >= stamp:
				element.mark += int64(n.weight)
			case element.mark != 0:
				element.mark = stamp + int64(element.degree+n.weight)
			}
		}
	}
}

// updateVariable prunes v's list, adds the pivot to it, and bounds v's degree outside the clique.
func (q *quotient) updateVariable(v, pivot int32) {
	nodes := q.nodes
	n := &nodes[v]
	list := q.list(n)
	var kept int32
	var outside int64
	var hash uint32
	for _, e := range list[:n.elements] {
		if element := &nodes[e]; element.mark > q.stamp {
			outside += element.mark - q.stamp
			hash += uint32(e)
			list[kept] = e
			kept++
		} else {
			element.mark, element.length = 0, 0
		}
	}
	elements := kept
	for _, u := range list[n.elements:] {
		if weight := nodes[u].weight; weight > 0 {
			outside += int64(weight)
			hash += uint32(u)
			list[kept] = u
			kept++
		}
	}
	if kept == 0 && v < q.halo { // it lies within the clique, so it goes at no cost
		nodes[pivot].degree += n.weight
		n.length = 0
		q.eliminate(v, -n.weight)
		return
	}
	n.degree = int32(min(int64(n.degree), outside))
	// There is room, as v has lost either the pivot or an absorbed element.
	list[kept], list[elements] = list[elements], list[0]
	list[0] = pivot
	n.elements, n.length = elements+1, kept+1
	if v < q.halo {
		n.previous = int32(hash % uint32(len(nodes)))
		n.next, q.byHash[n.previous] = q.byHash[n.previous], v
	}
}

// mergeTwins makes one variable of those in the clique that have the same list.
func (q *quotient) mergeTwins(clique []int32) {
	q.stamp += int64(q.widest) + 1
	for _, v := range clique {
		if v >= q.halo || q.nodes[v].weight == 0 {
			continue
		}
		bucket := &q.byHash[q.nodes[v].previous]
		for u := *bucket; u != none && q.nodes[u].next != none; u = q.nodes[u].next {
			q.absorbTwins(&q.nodes[u])
		}
		*bucket = none
	}
}

// absorbTwins merges into n the later variables of its hash chain that have its list.
func (q *quotient) absorbTwins(n *node) {
	for _, u := range q.list(n)[1:] {
		q.nodes[u].mark = q.stamp
	}
	unmarked := func(u int32) bool { return q.nodes[u].mark != q.stamp }
	for link := &n.next; *link != none; {
		other := &q.nodes[*link]
		if other.length != n.length || other.elements != n.elements || slices.ContainsFunc(q.list(other)[1:], unmarked) {
			link = &other.next
			continue
		}
		n.weight += other.weight
		n.twin, other.twin = other.twin, n.twin
		other.weight, other.length = 0, 0
		*link = other.next
	}
	q.stamp++
}

// finishElement gives the clique's surviving variables their new degrees.
func (q *quotient) finishElement(pivot int32, clique []int32) {
	p := &q.nodes[pivot]
	p.length = 0
	for _, v := range clique {
		if n := &q.nodes[v]; n.weight != 0 {
			n.weight = -n.weight
			n.degree = min(n.degree+p.degree, q.remaining) - n.weight
			q.enlist(v)
			clique[p.length] = v
			p.length++
		}
	}
	q.lists = q.lists[:p.start+int(p.length)]
}
