package front

// This file searches everywhere below the envelope, until nothing is left to find.

import (
	"slices"

	"github.com/nadir-opt/nadir/internal/solver/variant"
)

// A claim is that a query has no value below a level. A query is asked once, so that the search ends.
type claim struct {
	query
	level float64
	start []float64 // or nil
}

func (s *search) proves(c claim) bool {
	floor, asked := s.floors[c.query]
	return asked && floor >= c.level
}

// complete reports false if it meets a part of the front that may be curved.
func (s *search) complete() bool {
	for !s.stopped() {
		for ; !s.discrete && s.sliced < len(s.sure); s.sliced++ {
			if !s.addSlice(s.sure[s.sliced].x) {
				return false
			}
		}
		claims := s.unproven()
		next := slices.IndexFunc(claims, func(c claim) bool {
			_, asked := s.floors[c.query]
			return !asked
		})
		if next < 0 {
			break
		}
		if c := claims[next]; s.discrete {
			s.best(slices.Index(c.weight[:], 1), c.query)
		} else if result := s.ask(c.query, c.start); variant.Feasible(result) && result.Objective < c.level && !s.addSlice(result.X) {
			return false
		}
	}
	return true
}

// unproven returns the claims that are still needed to make the envelope the front.
func (s *search) unproven() (claims []claim) {
	pieces := s.envelope.pieces
	add := func(c claim) {
		if !s.proves(c) {
			claims = append(claims, c)
		}
	}
	add(claim{query: query{only(0), unlimited()}, level: pieces[0].a.z[0] - s.resolution[0]})
	add(claim{query: query{only(1), unlimited()}, level: pieces[len(pieces)-1].b.z[1] - s.resolution[1]})
	for i, p := range pieces {
		if p.isLine() {
			add(s.below(i))
		}
		if i > 0 && !s.envelope.covers(pieces[i-1].b, p.a) && !s.envelope.covers(p.a, pieces[i-1].b) {
			add(s.between(pieces[i-1].b, p.a))
		}
	}
	return claims
}

// between claims that no point is better than each of two neighbours where that one is the worse.
// The limit is on the objective that is further from its tolerances.
func (s *search) between(left, right spot) claim {
	corner, limited := pair{right.z[0] - s.resolution[0], left.z[1] - s.resolution[1]}, 0
	if s.stepped[1] && !s.stepped[0] || s.isDiscrete(1) && !s.isDiscrete(0) {
		limited = 1
	}
	c := claim{query: query{only(1 - limited), unlimited()}, level: corner[1-limited]}
	c.limit[limited] = corner[limited]
	return c
}

// below claims that no point dominates any of a line, but for its open ends.
func (s *search) below(i int) claim {
	p := s.envelope.pieces[i]
	c := claim{query: query{p.normal(), pair{p.b.z[0], p.a.z[1]}}, start: p.at(0.5).x}
	c.level = c.weight.dot(p.a.z) - c.weight.dot(s.resolution)
	openStart, openEnd := s.envelope.open(i)
	if openStart {
		c.limit[1] -= s.resolution[1]
	}
	if openEnd {
		c.limit[0] -= s.resolution[0]
	}
	return c
}
