// Package order finds elimination orders that keep the factor of a sparse
// symmetric matrix sparse, and predicts that factor's shape.
package order

import "context"

// dissectionFlops is the work for each edge above which nested dissection, which
// tends to save a third of it or more, repays its time in a dozen factorisations.
const dissectionFlops = 5000

// Choose orders the graph by minimum degree and, if the factorisation would then
// be costly enough, by nested dissection too. It returns the better order's tree.
//
// If mate is not nil, it names a vertex to keep next to each vertex, or holds -1.
func Choose(ctx context.Context, g *Graph, mate []int32) (*Tree, error) {
	merged, expand := g, func(order []int32) []int32 { return order }
	if mate != nil {
		merged, expand = mergePairs(g, mate)
	}
	order, err := minimumDegree(ctx, merged, merged.Size())
	if err != nil {
		return nil, err
	}
	best := newTree(g, expand(order))
	if best.Flops() <= dissectionFlops*float64(g.Size()+g.Edges()) {
		return best, ctx.Err()
	}
	if order, err = dissect(ctx, merged); err != nil {
		return nil, err
	}
	if tree := newTree(g, expand(order)); tree.Flops() < best.Flops() {
		best = tree
	}
	return best, nil
}

// mergePairs returns the graph with one vertex for each pair, and a function that
// turns an order of that graph into one of g.
func mergePairs(g *Graph, mate []int32) (merged *Graph, expand func([]int32) []int32) {
	merged, _, into := g.contract(mate, nil)
	member := make([]int32, merged.Size())
	for v, u := range into {
		member[u] = int32(v)
	}
	return merged, func(order []int32) []int32 {
		expanded := make([]int32, 0, g.Size())
		for _, u := range order {
			v := member[u]
			if mate[v] != none {
				expanded = append(expanded, mate[v])
			}
			expanded = append(expanded, v)
		}
		return expanded
	}
}
