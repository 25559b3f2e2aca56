package sensitivity

// This file differentiates the optimal value.

import (
	"context"
	"math"

	"github.com/nadir-opt/nadir/internal/float"
)

// A Rate is a derivative from one side. It is NaN if there is none, and then has a cause.
type Rate struct {
	Value float64
	Cause string
	// noise is how far rounding may have moved it.
	noise float64
}

func missing(cause string) Rate { return Rate{Value: math.NaN(), Cause: cause} }

// sides are the signs of a fall and of a rise.
var sides = [2]float64{-1, 1}

const (
	steepInDatum = "the model has no finite slope by it"
	disagree     = "the solution is not unique, and the solutions disagree"
	noMinimum    = "the solution is degenerate, and the model curves down beside it"
)

// A slopePair is the Lagrangian's slope by a datum at both solutions.
type slopePair struct {
	Rate
	// agrees is set if both give the same. Otherwise byMultipliers is set if only their multipliers make the difference.
	agrees, byMultipliers bool
}

// lagrangianSlopes costs a pass over the derivatives, whatever the number of data.
func (s *Study) lagrangianSlopes() []slopePair {
	at, other := s.at, s.other
	count := len(at.x) - s.n
	changes, differs := make([]float64, count), make([]bool, count)
	for _, i := range s.system.rows {
		for k := s.problem.JacobianPattern.Start[i]; k < s.problem.JacobianPattern.Start[i+1]; k++ {
			if datum := int(s.problem.JacobianPattern.Column[k]) - s.n; datum >= 0 {
				changes[datum] += math.Abs(at.jacobian[k] * (other.multipliers[i] - at.multipliers[i]))
				differs[datum] = differs[datum] || !same(at.jacobian[k], other.jacobian[k])
			}
		}
	}
	pairs := make([]slopePair, count)
	for k := range pairs {
		j := s.n + k
		terms, mixed := max(at.slopeTerms[j], other.slopeTerms[j]), false
		for column, v := range at.mixed(j) {
			changes[k] += math.Abs(v * (other.x[column] - at.x[column]))
			terms, mixed = terms+math.Abs(v*at.x[column]), true
		}
		p := slopePair{Rate: Rate{Value: at.slopes[j], noise: rounding * terms}}
		if !float.Finite(terms + changes[k]) { // a second derivative is missing, which the first can do without
			p.noise, changes[k] = rounding*at.slopeTerms[j], 0
		}
		p.agrees = math.Abs(other.slopes[j]-p.Value) <= s.cancels*changes[k]+p.noise
		p.byMultipliers = !differs[k] && same(at.gradient[j], other.gradient[j])
		switch {
		case !float.Finite(p.Value):
			p = slopePair{Rate: missing(steepInDatum), agrees: true}
		case !s.system.convex && mixed:
			p = slopePair{Rate: missing(noMinimum), agrees: true}
		}
		pairs[k] = p
	}
	return pairs
}

func same(a, b float64) bool { return math.Abs(a-b) <= 10*rounding*max(math.Abs(a), math.Abs(b)) }

// optimumRates returns the derivatives of the minimum by a datum's column.
func (s *Study) optimumRates(ctx context.Context, datum int) (rates [2]Rate, err error) {
	p := s.lagrangian[datum-s.n]
	for k, side := range sides {
		switch rates[k] = p.Rate; {
		case p.agrees:
		case !p.byMultipliers:
			rates[k] = missing(disagree)
		default:
			turn, err := s.turn(ctx, datum, side)
			if err != nil {
				return rates, err
			}
			rates[k] = Rate{p.Value + side*turn.cost, turn.cause, touch * (math.Abs(p.Value) + turn.cost)}
		}
	}
	return rates, nil
}
