package expand

// This file tells whether two instances are the same problem.

import (
	"hash/fnv"
	"math"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/compile"
)

func mix(h, v uint64) uint64 {
	h = (h ^ v) * 0x9e3779b97f4a7c15
	return h ^ h>>32
}

// mixNumber rounds off the last bits, in which a revision's sums may differ from a fresh expansion's.
func mixNumber(h uint64, v float64) uint64 {
	const lastBits = 10
	return mix(h, (math.Float64bits(v+0)+1<<(lastBits-1))>>lastBits)
}

// fingerprint depends neither on the start, nor on how the graph numbers its nodes.
func fingerprint(in *compile.Instance) (h uint64) {
	o := in.Objective
	for _, numbers := range [][]float64{in.Lower, in.Upper, in.RowLower, in.RowUpper, in.Linear.Value, o.Value} {
		for _, v := range numbers {
			h = mixNumber(h, v)
		}
	}
	for _, indices := range [][]int32{in.Linear.Start, in.Linear.Column, o.Column} {
		for _, j := range indices {
			h = mix(h, uint64(j)+1)
		}
	}
	for j, integer := range in.Integer {
		if integer {
			h = mix(h, uint64(j)+1)
		}
	}
	if o.Maximize {
		h++
	}
	nodes := hashNodes(in.Graph)
	for _, n := range in.Nonlinear {
		h = mix(h, nodes[n])
	}
	return mix(h, nodes[o.Nonlinear])
}

func hashNodes(g *graph.Graph) []uint64 {
	hashes, callees := make([]uint64, g.Len()), map[graph.Callee]uint64{}
	for n := range graph.Node(g.Len()) {
		h := mixNumber(uint64(g.Op(n))+1, g.Value(n))
		switch g.Op(n) {
		case graph.OpVariable:
			h = mix(h, uint64(g.Index(n)))
		case graph.OpCall:
			if callees[g.Callee(n)] == 0 {
				name := fnv.New64a()
				_, _ = name.Write([]byte(g.Callee(n).Name()))
				callees[g.Callee(n)] = name.Sum64()
			}
			h = mix(h, callees[g.Callee(n)])
		case graph.OpSum:
			for _, w := range g.Weights(n) {
				h = mixNumber(h, w)
			}
		}
		for _, operand := range g.Operands(n) {
			h = mix(h, hashes[operand])
		}
		hashes[n] = h
	}
	return hashes
}
