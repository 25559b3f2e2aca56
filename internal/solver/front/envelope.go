package front

// This file keeps the parts of some points and lines that none of them dominates.

import (
	"cmp"
	"math"
	"slices"
)

// A piece is a line of feasible points that falls from a to b, or one point twice.
type piece struct{ a, b spot }

func (p piece) isLine() bool { return p.a.z != p.b.z }

// normal returns the weights of the sum that is constant along a line.
func (p piece) normal() pair { return pair{1, (p.b.z[0] - p.a.z[0]) / (p.a.z[1] - p.b.z[1])} }

func (p piece) at(share float64) spot {
	switch share {
	case 0:
		return p.a
	case 1:
		return p.b
	}
	between := spot{x: make([]float64, len(p.a.x))}
	for k := range 2 {
		between.z[k] = p.a.z[k] + share*(p.b.z[k]-p.a.z[k])
	}
	for j, v := range p.a.x {
		between.x[j] = v + share*(p.b.x[j]-v)
	}
	return between
}

// An envelope has its pieces in the order of the first objective.
type envelope struct {
	pieces []piece
	tie    pair // values that are nearer are the same
}

func (e *envelope) covers(better, worse spot) bool {
	return better.z[0] <= worse.z[0]+e.tie[0] && better.z[1] <= worse.z[1]+e.tie[1]
}

func (e *envelope) span() pair {
	first, last := e.pieces[0].a.z, e.pieces[len(e.pieces)-1].b.z
	return pair{last[0] - first[0], first[1] - last[1]}
}

func (e *envelope) add(p piece) {
	fresh := []piece{p}
	for _, old := range e.pieces {
		fresh = e.without(fresh, old)
	}
	for _, p := range fresh {
		e.pieces = e.without(e.pieces, p)
	}
	e.pieces = append(e.pieces, fresh...)
	slices.SortStableFunc(e.pieces, func(p, q piece) int { return cmp.Compare(p.a.z[0]+p.b.z[0], q.a.z[0]+q.b.z[0]) })
}

// without takes from some pieces what another one matches or betters.
func (e *envelope) without(pieces []piece, by piece) (rest []piece) {
	for _, p := range pieces {
		from, to := e.shadow(p, by)
		if from > to || p.isLine() && !e.visible(p, to-from) && to-from < 1 {
			rest = append(rest, p)
			continue
		}
		if e.visible(p, from) {
			rest = append(rest, piece{p.a, p.at(from)})
		}
		if e.visible(p, 1-to) {
			rest = append(rest, piece{p.at(to), p.b})
		}
	}
	return rest
}

// visible reports whether the ends of a share of a piece can be told apart.
func (e *envelope) visible(p piece, share float64) bool {
	return share*(p.b.z[0]-p.a.z[0]) > e.tie[0] || share*(p.a.z[1]-p.b.z[1]) > e.tie[1]
}

// shadow returns the shares of p between which another piece matches or betters it. They cross if it does so nowhere.
func (e *envelope) shadow(p, by piece) (from, to float64) {
	from, to = 0, 1
	keep := func(weight pair, on spot) {
		level, tie := weight.dot(on.z), weight.dot(e.tie)
		atStart, atEnd := weight.dot(p.a.z)-level, weight.dot(p.b.z)-level
		switch crossing := min(max(atStart/(atStart-atEnd), 0), 1); {
		case max(atStart, atEnd) < -tie:
			from = math.Inf(1)
		case atStart < -tie:
			from = max(from, crossing)
		case atEnd < -tie:
			to = min(to, crossing)
		}
	}
	keep(only(0), by.a)
	if keep(only(1), by.b); by.isLine() {
		keep(by.normal(), by.a)
	}
	return from, to
}

// open reports which ends of a piece its neighbours dominate.
func (e *envelope) open(i int) (start, end bool) {
	p := e.pieces[i]
	dominates := func(better, worse spot) bool { return e.covers(better, worse) && !e.covers(worse, better) }
	return p.isLine() && i > 0 && dominates(e.pieces[i-1].b, p.a), p.isLine() && i+1 < len(e.pieces) && dominates(e.pieces[i+1].a, p.b)
}
