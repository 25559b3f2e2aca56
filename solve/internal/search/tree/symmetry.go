package tree

// This file keeps the search out of the mirror images of its nodes.

import (
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/symmetry"
)

// symmetries returns those of the view, or nil. It looks when first asked.
func (s *search) symmetries() *symmetry.Group {
	if !s.groupKnown && s.depth == 0 {
		const ticksPerEdge = 10
		var work int
		s.group, work = symmetry.Find(s.ctx, s.model, s.integer, s.kept())
		s.groupKnown = true
		s.advance(ticksPerEdge * work)
	}
	return s.group
}

// isSymmetric reports whether there is so much symmetry that a restart should keep that rather than the cuts.
func (s *search) isSymmetric() bool {
	const share = 0.2 // of the integers
	return s.symmetries() != nil && float64(s.group.Moved()) > share*float64(len(s.integers))
}

// breakSymmetry fixes at a node what its branches allow, and reports whether any point is left.
func (s *search) breakSymmetry(n *node) bool {
	if n.depth == 0 || s.symmetries() == nil {
		return true
	}
	branched := make([]int, n.depth)
	for at := n; at.depth > 0; at = at.parent {
		branched[at.depth-1] = at.branch.Side.Column()
	}
	const mostRounds = 20 // since integers without bounds could push each other up for ever
	for range mostRounds {
		bounds := s.group.Order(s.domain, branched)
		if len(bounds) == 0 {
			break
		}
		if !s.fix(n, bounds...) {
			return false
		}
	}
	return true
}

// spreadBounds gives equivalent columns the same bounds at the root, and reports whether any point is left.
func (s *search) spreadBounds() bool {
	const mostRounds = 5
	for round := 0; round < mostRounds && s.group != nil; round++ {
		if bounds := s.group.Spread(s.domain); len(bounds) == 0 {
			break
		} else if !s.assume(bounds) {
			return false
		}
	}
	return true
}

// kept marks the columns that curves or rules read, or is nil.
func (v view) kept() []bool {
	if v.ruled == nil {
		return v.curved
	}
	keep := slices.Clone(v.ruled)
	for j, curved := range v.curved {
		keep[j] = keep[j] || curved
	}
	return keep
}
