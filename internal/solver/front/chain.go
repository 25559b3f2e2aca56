package front

// This file finds the front of a linear program, by the dichotomy of Aneja and Nair (1979).

import (
	"slices"

	"github.com/nadir-opt/nadir/solve"
)

// straight is the share of the objectives' terms by which a vertex must lie below the line between its neighbours.
const straight = 1e-10

// addSlice adds the front of the widest linear program around x. It reports false if there is none.
func (s *search) addSlice(x []float64) bool {
	if len(s.in.Pairs) > 0 {
		return false
	}
	for d := ofIntegers; d <= ofKinks && !s.stopped(); d++ {
		switch part := s.sliceAt(x, d); {
		case part == nil:
			return false
		case s.slices[string(part.choices)]:
			return true
		case part.isLinear():
			s.slices[string(part.choices)] = true
			part.addChain(part.chain(s.spotAt(x)))
			return true
		}
	}
	return s.stopped()
}

func (s *slice) addChain(chain []spot) {
	whole, lines := len(s.choices) == 0, max(len(chain)-1, 1)
	if s.polyhedral = whole && s.sound; s.polyhedral {
		s.envelope.pieces = nil
	} else if whole { // it was cut short, but its vertices are on the front
		s.sure = append(s.sure, chain[1:lines]...)
	}
	for i := range lines {
		if line := (piece{chain[i], chain[min(i+1, len(chain)-1)]}); s.polyhedral {
			s.envelope.pieces = append(s.envelope.pieces, line)
		} else {
			s.envelope.add(line)
		}
	}
}

// took returns the point of a solve, or the given one if it has none.
func (s *slice) took(result *solve.Result, otherwise spot) spot {
	if s.sound = s.sound && result.Status == solve.Optimal; !result.Status.Solved() {
		return otherwise
	}
	return s.spotAt(result.X)
}

func (s *slice) least(weight pair, from spot) spot {
	s.last = s.settled(s.exact.Solve(s.ctx, s.posed(s.held, s.of, query{weight, unlimited()}, from.x), s.last, nil))
	return s.took(s.last, from)
}

// chain returns the vertices of the front, in order.
func (s *slice) chain(from spot) []spot {
	var ends [2]spot
	for k := range ends {
		ends[k] = s.least(only(k), from)
		ends[k] = s.took(s.settled(s.second(s.exact, s.held, s.of, k, ends[k])), ends[k])
	}
	for k := range ends {
		if s.envelope.covers(ends[k], ends[1-k]) {
			return ends[k : k+1]
		}
	}
	chain, pending := []spot{ends[0]}, []spot{ends[1]}
	for len(pending) > 0 {
		line := piece{chain[len(chain)-1], pending[len(pending)-1]}
		if at := s.least(line.normal(), line.a); s.bends(line, at) && at.z[0] > line.a.z[0] && at.z[1] > line.b.z[1] {
			pending = append(pending, at)
			continue
		}
		// A solve may have stopped in the middle of a line.
		if n := len(chain); n > 1 && !s.bends(piece{chain[n-2], line.b}, line.a) {
			chain = chain[:n-1]
		}
		chain, pending = append(chain, line.b), slices.Delete(pending, len(pending)-1, len(pending))
	}
	return chain
}

func (s *slice) bends(line piece, at spot) bool {
	weight := line.normal()
	return weight.dot(at.z) < weight.dot(line.a.z)-straight*weight.dot(s.size)
}
