package tree

// This file makes a solution of the user's start, which may give only some of the integers, or be a little off.

import "math"

// given reports whether the start has a value for a column of the problem. One without stands as near to 0 as it can.
func (r *run) given(column int32) bool {
	return r.Start[column] != min(max(0, r.Model.Lower[column]), r.Model.Upper[column]) && r.Start[column] != 0
}

// completeStart fixes all the integers as near to the start as propagation allows, and then only those that were given.
func (s *search) completeStart() outcome {
	if s.Start == nil || s.best != nil || s.depth > 0 || s.started {
		return open
	}
	s.started = true
	given := 0
	for _, j := range s.integers {
		if s.given(s.origin[j]) {
			given++
		}
	}
	if given == 0 {
		return open
	}
	atStart := func(j int) (lower, upper float64) {
		value := math.Round(s.Start[s.origin[j]])
		return value, value
	}
	for _, all := range []bool{true, false} {
		s.confine(func(j int) (lower, upper float64) {
			if s.given(s.origin[j]) {
				return atStart(j)
			}
			return math.Inf(-1), math.Inf(1)
		})
		if all {
			s.confine(atStart)
		}
		v := s.narrowed()
		s.domain.Backtrack(0)
		if s.searchPart(v); s.best != nil || given == len(s.integers) {
			break
		}
	}
	return open
}
