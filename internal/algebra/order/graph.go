package order

import "math"

// A Graph is the pattern of a symmetric matrix without its diagonal.
type Graph struct {
	// Vertex v's neighbours are adjacent[start[v]:start[v+1]], each listed once.
	start, adjacent []int32
	// weight counts the rows that each vertex stands for.
	weight []int32
}

// NewGraph joins row[k] and column[k] for each k, ignoring loops and repeats.
func NewGraph(size int, row, column []int32) *Graph {
	start := make([]int32, size+2)
	for k, i := range row {
		if j := column[k]; i != j {
			start[i+2]++
			start[j+2]++
		}
	}
	for v := range size {
		start[v+2] += start[v+1]
	}
	adjacent := make([]int32, start[size+1])
	for k, i := range row {
		if j := column[k]; i != j {
			adjacent[start[i+1]], adjacent[start[j+1]] = j, i
			start[i+1]++
			start[j+1]++
		}
	}
	g := &Graph{start[:size+1], adjacent, filled(size, 1)}
	g.dropRepeats()
	return g
}

func (g *Graph) dropRepeats() {
	seenBy := filled(g.Size(), none)
	kept := int32(0)
	for v := range int32(g.Size()) {
		neighbours := g.Neighbours(v)
		g.start[v] = kept
		for _, u := range neighbours {
			if seenBy[u] != v {
				seenBy[u] = v
				g.adjacent[kept] = u
				kept++
			}
		}
	}
	g.start[g.Size()] = kept
	g.adjacent = g.adjacent[:kept]
}

// Size returns the number of vertices.
func (g *Graph) Size() int { return len(g.weight) }

// Edges returns the number of edges.
func (g *Graph) Edges() int { return len(g.adjacent) / 2 }

// Neighbours returns the vertices joined to v, which the caller must not change.
func (g *Graph) Neighbours(v int32) []int32 { return g.adjacent[g.start[v]:g.start[v+1]] }

// crowdedDegree is the degree above which a vertex is ordered last without
// study: updating it at every step would make the ordering quadratic. It is lower
// where that sets only a few aside, since those then make a small front at the root.
func (g *Graph) crowdedDegree() int {
	const slow = 200 // the degree from which a vertex's updates cost time to speak of
	root := math.Sqrt(float64(g.Size()))
	usual, lower, above := max(16, int(10*root)), max(slow, int(2*root)), 0
	for v := range int32(g.Size()) {
		if len(g.Neighbours(v)) > lower {
			above++
		}
	}
	if float64(above) > root/2 {
		return usual
	}
	return min(usual, lower)
}

// contract merges each vertex with its mate, if it has one. It returns the new
// graph, the summed strengths of its edges, and the new vertex for each old one.
func (g *Graph) contract(mate, strength []int32) (coarse *Graph, coarseStrength, into []int32) {
	into = make([]int32, g.Size())
	size := int32(0)
	for v, u := range mate {
		if u == none || int(u) > v {
			into[v] = size
			size++
		} else {
			into[v] = into[u]
		}
	}
	start, weight := make([]int32, size+1), make([]int32, size)
	adjacent, coarseStrength := make([]int32, 0, len(g.adjacent)), make([]int32, 0, len(g.adjacent))
	edgeTo := filled(int(size), none)
	for first, second := range mate {
		if second != none && int(second) < first {
			continue
		}
		c := into[first]
		for _, v := range [2]int32{int32(first), second} {
			if v == none {
				break
			}
			weight[c] += g.weight[v]
			for e := g.start[v]; e < g.start[v+1]; e++ {
				if u := into[g.adjacent[e]]; edgeTo[u] >= start[c] {
					coarseStrength[edgeTo[u]] += strengthOf(strength, e)
				} else if u != c {
					edgeTo[u] = int32(len(adjacent))
					adjacent, coarseStrength = append(adjacent, u), append(coarseStrength, strengthOf(strength, e))
				}
			}
		}
		start[c+1] = int32(len(adjacent))
	}
	return &Graph{start, adjacent, weight}, coarseStrength, into
}

func strengthOf(strength []int32, edge int32) int32 {
	if strength == nil {
		return 1
	}
	return strength[edge]
}

// none stands for no vertex.
const none = -1

func filled(size int, value int32) []int32 {
	s := make([]int32, size)
	for i := range s {
		s[i] = value
	}
	return s
}

func identity(size int) []int32 {
	s := make([]int32, size)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

func total(weights []int32) (sum int32) {
	for _, w := range weights {
		sum += w
	}
	return sum
}

// Inverse returns the place of each vertex in an order.
func Inverse(order []int32) []int32 {
	place := make([]int32, len(order))
	for k, v := range order {
		place[v] = int32(k)
	}
	return place
}
