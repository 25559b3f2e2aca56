package expand

// This file brings any point of a solve into the model, and not only the best.

import (
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/set"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// Declared returns how many of the instance's leading variables are the model's own.
func (x *Expanded) Declared() int { return x.variables.Len() }

// Pool names the values of some points of the instance.
func (x *Expanded) Pool(points [][]float64) *state.Pool {
	pool := &state.Pool{Points: points}
	for j := range x.variables.Len() {
		e, at := x.variables.Element(j)
		if n := len(pool.Variables); n == 0 || pool.Variables[n-1].Name != e.Name {
			pool.Variables = append(pool.Variables, state.Keyed{Name: e.Name})
		}
		last := &pool.Variables[len(pool.Variables)-1]
		last.Keys = append(last.Keys, append([]set.Value{}, at.Key...))
	}
	return pool
}

// Adopt gives the variables their values at a point of a pool.
func Adopt(m *eval.Model, pool *state.Pool, number int, where ast.Pos) {
	values := rounded(m, append([]float64{}, pool.Points[number]...))
	for _, v := range pool.Variables {
		e := m.Lookup(v.Name)
		if e == nil || e.Kind != state.Variable || e.Subscripts() != len(v.Keys[0]) {
			txn.Fail(where, "this solution is of a variable %s that the model no longer has", v.Name)
		}
		domain := e.FiniteDomain()
		entries := (*e.Holder("")).Over(domain)
		for k, key := range v.Keys {
			position := domain.Find(key)
			if position < 0 {
				txn.Fail(where, "this solution is of a variable %s that the model no longer has", e.Element(key))
			}
			entries[position] = state.EntryOf(set.Number(values[k]))
			e.MarkSolved(state.Place{Domain: domain, Position: position, Key: key})
		}
		e.Solved("", domain, entries)
		values = values[len(v.Keys):]
	}
	m.Clock++
}
