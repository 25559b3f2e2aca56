package domain

// This file propagates clauses with two watched bounds each.

import (
	"cmp"
	"slices"
)

// maxClauses is the number of learned clauses at which the less useful half is forgotten.
const maxClauses = 6000

// A clause says that at least one of its bounds holds. The first two are watched.
type clause struct {
	bounds []Bound
	used   int32 // the conflict in which it last took part
	levels int32 // how many its bounds had when it was learned, if that was worked out
}

type watch struct {
	clause int32
	// While another bound of the clause holds, or the watched one's value is not excluded, there is nothing to do.
	blockerSide    Side
	blocker, value float64
}

type clauses struct {
	learned []clause // after the given ones
	given   int
	watches [][]watch // by the side whose rise can exclude the watched bound
	watched int       // the steps of the trail that the clauses have seen
	fresh   []int32   // clauses that may be unit without any further step
}

// AddClause makes one of some bounds hold everywhere. Only the last may be on a continuous
// variable. The domain must be at the root, and have learned nothing yet.
func (d *Domain) AddClause(bounds ...Bound) {
	open := make([]Bound, 0, len(bounds))
	for _, b := range bounds {
		if d.Holds(b) {
			return
		} else if !d.Excludes(b) {
			open = append(open, b)
		}
	}
	// Of two bounds on one side the weaker says all.
	slices.SortFunc(open, func(a, b Bound) int { return cmp.Or(cmp.Compare(a.Side, b.Side), cmp.Compare(a.Value, b.Value)) })
	d.addClause(slices.CompactFunc(open, func(a, b Bound) bool { return a.Side == b.Side }), 0)
	d.given = len(d.learned)
}

func (d *Domain) addClause(bounds []Bound, levels int) {
	switch len(bounds) {
	case 0:
		d.empty = true
	case 1:
		d.Restrict(bounds[0])
	default:
		d.learned = append(d.learned, clause{bounds, int32(d.conflicts), int32(levels)})
		c := int32(len(d.learned) - 1)
		d.watchClause(c)
		d.fresh = append(d.fresh[:0], c)
	}
}

func (d *Domain) watchClause(c int32) {
	bounds := d.learned[c].bounds
	for k := range 2 {
		s := bounds[k].Side.Opposite()
		d.watches[s] = append(d.watches[s], watch{c, bounds[1-k].Side, bounds[1-k].Value, bounds[k].Value})
	}
}

func (d *Domain) propagateClauses() bool {
	for _, c := range d.fresh {
		bounds := d.learned[c].bounds
		unit := !slices.ContainsFunc(bounds[1:], func(b Bound) bool { return !d.Excludes(b) })
		if unit && !d.enforce(c) {
			d.fresh = d.fresh[:0]
			return false
		}
	}
	d.fresh = d.fresh[:0]
	for ; d.watched < len(d.trail); d.watched++ {
		if d.roles != nil && !d.channel(d.trail[d.watched]) {
			return false
		}
		if s := d.trail[d.watched].Side; len(d.watches[s]) > 0 && !d.visitWatches(s) {
			return false
		}
	}
	return true
}

// enforce makes the first bound of a clause hold, all others being excluded.
func (d *Domain) enforce(c int32) bool {
	first := d.learned[c].bounds[0]
	if d.Excludes(first) {
		return d.fail(clauseReason(c))
	}
	if !d.Holds(first) {
		d.tighten(first, clauseReason(c))
	}
	return true
}

func (d *Domain) visitWatches(s Side) bool {
	list, kept, ok := d.watches[s], 0, true
	d.Work += len(list)
	for _, w := range list {
		if ok && d.bound[s]+w.value > Tolerance && d.bound[w.blockerSide] < w.blocker {
			bounds := d.learned[w.clause].bounds
			if bounds[0].Side.Opposite() == s {
				bounds[0], bounds[1] = bounds[1], bounds[0]
			}
			w.blockerSide, w.blocker = bounds[0].Side, bounds[0].Value
			if !d.Holds(bounds[0]) {
				if d.moveWatch(w, bounds) {
					continue
				}
				ok = d.enforce(w.clause)
			}
		}
		list[kept] = w
		kept++
	}
	d.watches[s] = list[:kept]
	return ok
}

// moveWatch puts a bound that is not excluded in the second place, if there is one.
func (d *Domain) moveWatch(w watch, bounds []Bound) bool {
	d.Work += len(bounds) / 2
	for k := 2; k < len(bounds); k++ {
		if !d.Excludes(bounds[k]) {
			bounds[1], bounds[k] = bounds[k], bounds[1]
			s := bounds[1].Side.Opposite()
			w.value = bounds[1].Value
			d.watches[s] = append(d.watches[s], w)
			return true
		}
	}
	return false
}

// Stale reports whether a [Domain.Restart] would bring anything new.
func (d *Domain) Stale() bool {
	return d.empty || d.lowered || len(d.pending) > 0 || d.isCrowded()
}

// usualClauses is fewer for a small model, where each variable would watch so many that they cost more than the LP.
func (d *Domain) usualClauses() int {
	const perColumn, least = 10, 300
	if d.sharp {
		return maxClauses
	}
	return min(least+perColumn*len(d.Integer), maxClauses)
}

// isCrowded leaves a search that rests on its clauses more room as it goes on.
func (d *Domain) isCrowded() bool {
	const conflictsPerClause = 25
	room := d.usualClauses()
	if d.sharp {
		room += d.conflicts / conflictsPerClause
	}
	return len(d.learned)-d.given > room
}

// Restart returns to the root, forgets old clauses if there are too many, and propagates.
func (d *Domain) Restart() bool {
	d.Backtrack(0)
	if d.isCrowded() {
		d.forgetClauses()
	}
	for i := 0; d.lowered && i < len(d.rows); i++ {
		if r := &d.rows[i]; r.slack < r.reach {
			d.enqueue(int32(i))
		}
	}
	d.lowered = false
	return d.Propagate()
}

// forgetClauses renumbers the clauses, which is safe at the root, whose steps are never explained.
func (d *Domain) forgetClauses() {
	// A clause that is shorter by one bound, or by one level, may be idle this much longer.
	const conflictsPerBound, conflictsPerLevel = 50, 500
	merit := func(c clause) int {
		if d.sharp {
			return int(c.used) - conflictsPerLevel*int(c.levels)
		}
		return int(c.used) - conflictsPerBound*len(c.bounds)
	}
	slices.SortStableFunc(d.learned[d.given:], func(a, b clause) int { return cmp.Compare(merit(b), merit(a)) })
	keep := (len(d.learned) + d.given) / 2
	if !d.sharp {
		keep = d.given + d.usualClauses()/2
	}
	clear(d.learned[keep:])
	d.learned, d.fresh = d.learned[:keep], d.fresh[:0]
	for s := range d.watches {
		d.watches[s] = d.watches[s][:0]
	}
	for c := range d.learned {
		d.watchClause(int32(c))
	}
}
