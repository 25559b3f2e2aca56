package sensitivity

// This file finds out which rows hold a solution, and how far it and its multipliers are unique.

import (
	"context"
	"math"
	"slices"
)

// surveyed is what [site.survey] finds.
type surveyed struct {
	// touching are the rows at their limits. The system has those that some multipliers press on.
	// Of the others, the weak ones are at their limits in all solutions.
	touching, weak []int
	// other is a second solution with its multipliers, in a random direction. It is the first if that is unique.
	other                          *point
	manySolutions, manyMultipliers bool
	// cancels is the share of its terms' changes by which something that is the same at both may differ.
	cancels float64
}

func (s *site) survey(ctx context.Context) error {
	at := s.at
	var holding []int
	for i := range at.rows {
		if !at.touches(i) {
			continue
		}
		if s.touching = append(s.touching, i); s.equal[i] || at.pressure(i) > significant {
			holding = append(holding, i)
		} else {
			s.weak = append(s.weak, i)
		}
	}
	s.dropNoise()
	holding, err := s.addDependent(ctx, holding)
	if err == nil {
		err = s.factor(ctx, holding)
	}
	if err != nil {
		return err
	}
	s.findOther()
	s.shallow = s.shallow || s.softens()
	if !s.at.curved() { // by Goldman and Tucker, some solution of a linear program leaves them all
		s.weak = nil
	} else if s.manySolutions && len(s.weak) > 0 {
		s.weak, err = s.at.stuck(ctx, holding, s.weak, true)
	}
	return err
}

// addDependent moves to the holding rows those weak ones that other multipliers would press on.
// By Tucker's theorem they are the ones that cannot be left while the holding rows stay.
func (s *site) addDependent(ctx context.Context, holding []int) ([]int, error) {
	if len(s.weak) == 0 {
		return holding, nil
	}
	if s.at.curved() { // then it is likely that the rows are independent, and the program is spared
		if err := s.factor(ctx, slices.Concat(holding, s.weak)); err != nil {
			return nil, err
		}
		if v := s.system.nullVector(); v == nil || !anyNonzero(v[s.n+len(holding):]) {
			return holding, nil
		}
	}
	stuck, err := s.at.stuck(ctx, holding, s.weak, false)
	s.weak = slices.DeleteFunc(s.weak, func(i int) bool { _, found := slices.BinarySearch(stuck, i); return found })
	return append(holding, stuck...), err
}

func anyNonzero(v []float64) bool {
	return slices.ContainsFunc(v, func(x float64) bool { return x != 0 })
}

// findOther takes a long step if the solutions lie on a straight line, and otherwise one so short that they seem to.
func (s *site) findOther() {
	const long, short = 0.3, 1e-7
	const cancelsIfLong, cancelsIfShort = 1e-7, 1e-3
	s.other, s.cancels = s.at, cancelsIfLong
	if s.n+len(s.system.rows) == 0 {
		return
	}
	v, rows := s.system.nullVector(), s.system.rows
	if v == nil {
		return
	}
	s.manySolutions, s.manyMultipliers = anyNonzero(v[:s.n]), anyNonzero(v[s.n:])
	unit := math.Sqrt(s.system.unit) // which makes the step about as long as the sizes
	if s.other = s.evaluate(s.at.moved(rows, v, long*unit)); !(s.other.residual(rows) <= cancelsIfLong) {
		s.other, s.cancels = s.evaluate(s.at.moved(rows, v, short*unit)), cancelsIfShort
	}
}
