package ipm

// This file shifts the matrix's diagonal until the step is one of descent:
// Algorithm IC of Wächter and Biegler, with their constants.

import (
	"errors"
	"math"

	"github.com/nadir-opt/nadir/internal/algebra/ldl"
)

const (
	firstShift    = 1e-4
	smallestShift = 1e-20
	largestShift  = 1e30
	// The shift grows fast where nothing is known of its size, and falls slowly from one iteration to the next.
	blindGrowth = 100
	shiftGrowth = 8
	shiftDecay  = 1. / 3
	// dualShift·μ^¼ separates rows that depend on each other.
	dualShift = 1e-8
	// dependentRuns is how many iterations in a row must need the dual shift before it is kept.
	dependentRuns = 3
)

// inertia holds the shifts in the factored matrix, and what earlier ones suggest.
type inertia struct {
	primal, dual float64
	lastPrimal   float64 // the last one that was not zero
	dependent    int     // iterations in a row that needed the dual shift
	grew         bool    // the last primal shift had to exceed its first guess
}

// correctInertia factors the matrix with the least shifts that give it one
// negative eigenvalue for each row. singular says that an earlier factorisation
// of the same matrix proved useless.
func (s *solver) correctInertia(singular bool) bool {
	in, m := &s.inertia, len(s.target)
	separation := dualShift * math.Pow(s.mu, 0.25)
	switch {
	case singular && (m == 0 || in.dual > 0):
		in.raise()
	case singular:
		in.dual = separation
	default:
		in.begin(separation)
	}
	for in.primal <= largestShift {
		s.setDiagonal()
		found, err := s.system.Factor(s.ctx)
		s.work += s.system.Work()
		switch {
		case errors.Is(err, ldl.ErrNonconvex):
			in.raise()
		case errors.Is(err, ldl.ErrNotFinite):
			return false
		case err != nil:
			s.failure = err
			return false
		case found.Zero == 0 && found.Negative == m:
			in.remember()
			return true
		case found.Negative < m && in.dual == 0:
			in.dual = separation
		case found.Negative < m && found.Zero > 0 && in.dual < 1e-4:
			in.dual *= blindGrowth
		case found.Negative < m && s.system.Tighten():
		default:
			in.raise()
		}
	}
	return false
}

func (in *inertia) begin(separation float64) {
	in.primal, in.dual = 0, 0
	if in.dependent >= dependentRuns {
		in.dual = separation
	}
	in.grew = false
}

func (in *inertia) raise() {
	in.grew = in.primal > 0
	switch {
	case in.primal == 0 && in.lastPrimal == 0:
		in.primal = firstShift
	case in.primal == 0:
		in.primal = max(smallestShift, in.lastPrimal*shiftDecay)
	case in.lastPrimal == 0 || in.primal > 1e5*in.lastPrimal:
		in.primal *= blindGrowth
	default:
		in.primal *= shiftGrowth
	}
}

func (in *inertia) remember() {
	if in.primal > 0 {
		in.lastPrimal = in.primal
	}
	if in.dependent++; in.dual == 0 {
		in.dependent = 0
	}
}
