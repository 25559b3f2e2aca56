package tree

// This file searches sub-problems in which most integers are fixed. Those in doubt stay free, with
// as many of their neighbours in the matrix as earlier searches of the kind have been able to handle.

import (
	"cmp"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// A kind of neighbourhood says which integers are in doubt, and where the others are fixed.
type kind int

const (
	roundings kind = iota // the fractional ones of the LP's solution (RENS)
	nearBest              // those on which that and the best point differ (RINS)
	crossing              // those on which the best point and an earlier one differ
	region                // a few of the best point's, at random
	kinds
)

// A lesson is what the searches of one kind have shown.
type lesson struct {
	tries, successes, ticks int
	size                    float64 // the integers to leave free
}

type lessons [kinds]lesson

func (l *lessons) total() (sum lesson) {
	for _, each := range l {
		sum.tries, sum.successes, sum.ticks = sum.tries+each.tries, sum.successes+each.successes, sum.ticks+each.ticks
	}
	return sum
}

// remember keeps the last few best points.
func (r *run) remember(x []float64) {
	const most = 5
	r.earlier = append(r.earlier[max(0, len(r.earlier)+1-most):], x)
}

// searchSomewhere takes the kind that has had least time for its successes.
func (s *search) searchSomewhere() {
	debt := func(k kind) float64 { return float64(s.lessons[k].ticks) / float64(1+s.lessons[k].successes) }
	best := roundings
	for _, k := range []kind{nearBest, crossing, region} {
		if s.best != nil && (k != crossing || len(s.earlier) > 1) && debt(k) < debt(best) {
			best = k
		}
	}
	s.searchNeighbourhood(best)
}

// searchNeighbourhood needs the domain at the root.
func (s *search) searchNeighbourhood(k kind) {
	const growth, shrinking, leastSize = 1.6, 0.7, 10
	if k != roundings && s.best == nil {
		return
	}
	l, began, found := &s.lessons[k], s.clock, s.ownFinds
	target, doubtful := s.doubts(k)
	if l.size == 0 {
		l.size = max(float64(len(doubtful)), leastSize, s.lessons[nearBest].size)
	}
	free := s.around(doubtful, int(l.size), k == roundings && (l.tries == 0 || s.best == nil))
	exhausted, searched := s.searchWithin(func(j int) (lower, upper float64) {
		switch {
		case !free[j]:
			return target[j], target[j]
		case k == roundings && l.tries == 0:
			return s.nearSolution(j)
		}
		return math.Inf(-1), math.Inf(1)
	})
	l.tries, l.ticks = l.tries+1, l.ticks+s.clock-began
	switch {
	case s.ownFinds > found:
		if l.successes++; exhausted {
			l.size *= growth
		}
	case exhausted && searched:
		l.size *= growth
	case searched && l.size <= 2*leastSize:
		s.patience++ // so few integers are worth finishing, however dear the LPs
	default:
		l.size = max(l.size*shrinking, leastSize)
	}
	l.size = min(l.size, float64(len(s.integers)))
}

// doubts returns the values at which to fix the integers, and those that are not to be.
func (s *search) doubts(k kind) (target []float64, doubtful []int) {
	target, other := make([]float64, len(s.integer)), func(j int) float64 { return s.guide[j] }
	if k == crossing {
		earlier := s.earlier[s.random.IntN(len(s.earlier)-1)]
		other = func(j int) float64 { return earlier[s.origin[j]] }
	}
	for _, j := range s.integers {
		if target[j] = math.Round(s.guide[j]); k != roundings {
			target[j] = s.best[s.origin[j]]
		}
		differs := math.Abs(target[j]-other(j)) > 0.1 || k == roundings && isFractional(s.guide[j])
		if !s.domain.Fixed(j) && (differs || k == region) {
			doubtful = append(doubtful, j)
		}
	}
	if k == region {
		s.random.Shuffle(len(doubtful), func(a, b int) { doubtful[a], doubtful[b] = doubtful[b], doubtful[a] })
		doubtful = doubtful[:min(len(doubtful), 1<<s.random.IntN(5))]
	}
	return target, doubtful
}

// around marks so many integers: the doubtful ones and those nearest to them. If the
// doubtful are more, and need not all be kept, it marks those of them that are nearest to one.
func (s *search) around(doubtful []int, size int, keepAll bool) []bool {
	chosen := doubtful
	switch {
	case len(doubtful) == 0:
	case len(doubtful) < size:
		chosen = s.nearest(doubtful, slices.DeleteFunc(slices.Clone(s.integers), s.domain.Fixed), size)
	case len(doubtful) > size && !keepAll:
		chosen = s.nearest([]int{doubtful[s.random.IntN(len(doubtful))]}, doubtful, size)
	}
	free := make([]bool, len(s.integer))
	for _, j := range chosen {
		free[j] = true
	}
	return free
}

// nearest returns the first few candidates by their distance from some columns. To cross a row is
// a step of about its length, so that what belongs closely together is freed together.
func (s *search) nearest(from, candidates []int, count int) []int {
	distance := s.distances(from)
	slices.SortStableFunc(candidates, func(a, b int) int { return cmp.Compare(distance[a], distance[b]) })
	return candidates[:min(count, len(candidates))]
}

// searchWithin solves, within a budget, the problem with the integers in the given ranges, as far
// as propagation allows them. It passes over one that is not much smaller than the whole.
func (s *search) searchWithin(ranges func(j int) (lower, upper float64)) (exhausted, searched bool) {
	const leastFixed = 0.4
	free := s.freeIntegers()
	s.confine(ranges)
	v, small := s.narrowed(), float64(s.freeIntegers()) <= (1-leastFixed)*float64(free)
	s.domain.Backtrack(0)
	s.tick()
	if s.advance(ticksPerJudgedEntry * len(s.model.Rows.Index)); !small {
		return false, false
	}
	return s.searchPart(v), true
}

// searchPart searches a part of the view for a while, and reports whether that has exhausted it.
func (s *search) searchPart(v view) (exhausted bool) {
	const mostNodes = 500
	sub := s.newTask(s.copyHistory(), s.depth+1, mostNodes)
	sub.deadline = s.clock + s.neighbourhoodTicks()
	s.away = true
	status := sub.solve(v)
	s.away = false
	s.improving += sub.iterations + sub.visited
	s.updateCutoff()
	return status == Finished
}

func (s *search) neighbourhoodTicks() int {
	const least = 100_000_000
	return (1 + s.patience) * (least + 2*s.lpTicks)
}

// confine opens levels that keep the integers within ranges, in a random order, except where that leaves no point.
func (s *search) confine(ranges func(j int) (lower, upper float64)) {
	if s.confineAtOnce(ranges) {
		return
	}
	s.domain.Open() // so that nothing is assumed at the root, even if every try fails
	limit := s.domain.Work + 3_000_000 + 20*len(s.model.Rows.Index)
	for _, k := range s.random.Perm(len(s.integers)) {
		j := s.integers[k]
		lower, upper := ranges(j)
		for _, b := range [2]domain.Bound{domain.AtLeast(j, lower), domain.AtMost(j, upper)} {
			if s.domain.Work <= limit {
				s.tryBound(b)
			} else if !s.domain.Excludes(b) {
				s.domain.Assume(b)
			}
		}
	}
}

// confineAtOnce opens one level for all the ranges, unless that leaves no point.
func (s *search) confineAtOnce(ranges func(j int) (lower, upper float64)) bool {
	level := s.domain.Level()
	s.domain.Open()
	for _, j := range s.integers {
		lower, upper := ranges(j)
		for _, b := range [2]domain.Bound{domain.AtLeast(j, lower), domain.AtMost(j, upper)} {
			if !s.domain.Excludes(b) {
				s.domain.Assume(b)
			}
		}
	}
	if s.domain.Propagate() {
		return true
	}
	s.domain.Backtrack(level)
	return false
}

// nearSolution returns the whole numbers on either side of an integer's value in the guide.
func (s *search) nearSolution(j int) (lower, upper float64) {
	return math.Floor(s.guide[j] + domain.Tolerance), math.Ceil(s.guide[j] - domain.Tolerance)
}

func (s *search) freeIntegers() (count int) {
	for _, j := range s.integers {
		if !s.domain.Fixed(j) {
			count++
		}
	}
	return count
}
