package order

// This file defines the nested dissection order.

import (
	"context"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"github.com/nadir-opt/nadir/internal/cores"
)

// A dissection orders two halves of a graph before the separator between them, recursively.
type dissection struct {
	whole *Graph
	// Pieces of at most this many vertices are ordered by minimum degree.
	leafSize int
	// numberings holds slices of none, as long as the whole graph, for withHalo.
	numberings sync.Pool
	// idle counts the cores that are not at work.
	idle atomic.Int32
}

// dissect returns the vertices in a nested dissection order.
func dissect(ctx context.Context, g *Graph) ([]int32, error) {
	// Nearly all the gain over minimum degree comes from the first few separators.
	const leastLeaf, leaves = 200, 64
	d := &dissection{whole: g, leafSize: max(leastLeaf, g.Size()/leaves)}
	d.idle.Store(int32(cores.Of(ctx) - 1))
	d.numberings.New = func() any {
		numbering := filled(g.Size(), none)
		return &numbering
	}
	c, limit := &cut{Graph: g, side: make([]side, g.Size())}, g.crowdedDegree()
	for v := range int32(g.Size()) {
		if len(g.Neighbours(v)) > limit {
			c.side[v] = between
		}
	}
	order := identity(g.Size())
	d.orderHalves(ctx, c, order)
	return order, ctx.Err()
}

// orderPiece sorts the vertices of the whole graph that g's stand for.
func (d *dissection) orderPiece(ctx context.Context, g *Graph, vertices []int32) {
	// A half this small means that the graph has no useful separator.
	const leastShare = 50
	if ctx.Err() != nil {
		return
	}
	if len(vertices) > d.leafSize {
		c := separate(ctx, g, nil, rand.New(rand.NewPCG(uint64(vertices[0]), 0)))
		if min(c.mass[0], c.mass[1]) > max(c.mass[0], c.mass[1])/leastShare {
			d.orderHalves(ctx, c, vertices)
			return
		} else if ctx.Err() != nil {
			return
		}
	}
	// An error is the context's, which dissect reports.
	order, _ := minimumDegree(ctx, d.withHalo(vertices), len(vertices))
	for k, v := range order {
		order[k] = vertices[v]
	}
	copy(vertices, order)
}

func (d *dissection) orderHalves(ctx context.Context, c *cut, vertices []int32) {
	if ctx.Err() != nil {
		return
	}
	var members [3][]int32
	number := make([]int32, len(vertices))
	for v, s := range c.side {
		number[v] = int32(len(members[s]))
		members[s] = append(members[s], vertices[v])
	}
	var pieces [3][]int32
	for s, list := range members {
		pieces[s] = vertices[:copy(vertices, list)]
		vertices = vertices[len(list):]
	}
	threads, unfinished := 2, new(atomic.Int32)
	if d.idle.Add(-1) < 0 {
		threads = 1
		d.idle.Add(1)
	}
	unfinished.Store(2)
	cores.Each(threads, 2, func(s int) {
		if len(pieces[s]) > 0 {
			d.orderPiece(ctx, c.half(side(s), number), pieces[s])
		}
		if threads > 1 && unfinished.Add(-1) == 1 { // the other half may now use this core
			d.idle.Add(1)
		}
	})
}

// half returns the graph of one side, with its vertices numbered as given.
func (c *cut) half(s side, number []int32) *Graph {
	g := &Graph{start: []int32{0}, adjacent: make([]int32, 0, len(c.adjacent)/2)}
	for v := range int32(c.Size()) {
		if c.side[v] != s {
			continue
		}
		for _, u := range c.Neighbours(v) {
			if c.side[u] == s {
				g.adjacent = append(g.adjacent, number[u])
			}
		}
		g.start, g.weight = append(g.start, int32(len(g.adjacent))), append(g.weight, c.weight[v])
	}
	return g
}

// withHalo returns the graph of the given vertices, followed by their neighbours in the separators.
func (d *dissection) withHalo(vertices []int32) *Graph {
	pooled := d.numberings.Get().(*[]int32)
	defer d.numberings.Put(pooled)
	number, members := *pooled, append([]int32(nil), vertices...)
	for k, v := range vertices {
		number[v] = int32(k)
	}
	var row, column []int32
	for k, v := range vertices {
		for _, u := range d.whole.Neighbours(v) {
			if number[u] == none {
				number[u], members = int32(len(members)), append(members, u)
			}
			if number[u] > int32(k) {
				row, column = append(row, number[u]), append(column, int32(k))
			}
		}
	}
	g := NewGraph(len(members), row, column)
	for k, v := range members {
		g.weight[k], number[v] = d.whole.weight[v], none
	}
	return g
}
