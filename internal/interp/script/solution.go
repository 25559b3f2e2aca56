package script

// This file steps through the alternatives of a solve. AMPL's scripts
// read them from files, whose names here lead to points in memory.

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/expand"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/interp/txn"
)

// Keep lets the command solution take the points of a pool by their numbers, with or without a stub before them.
func (s *Session) Keep(stub string, pool *state.Pool) error {
	return s.Do(context.Background(), func(m *eval.Model) {
		txn.Assign(&m.Log, &m.Pools, txn.With(txn.With(m.Pools, "", pool), stub, pool))
	})
}

func (s *Session) solution(scope eval.Scope, stmt *ast.FileStmt) func() {
	if stmt.File == nil {
		txn.Fail(stmt.Pos, "solution needs the number of one, as in: solution 2;")
	}
	which, at := stmt.File, stmt.File.Position()
	if word, bare := which.(*ast.String); bare && scope.Knows(word.Value) { // as in solution k;
		which = &ast.Ref{Pos: at, Name: word.Value}
	}
	named := scope.Text(which)
	return func() {
		name := named()
		// The longest stub comes first, since one may end in a digit.
		for _, stub := range slices.Backward(slices.Sorted(maps.Keys(s.m.Pools))) {
			digits, found := strings.CutPrefix(strings.TrimSuffix(name, ".sol"), stub)
			number, err := strconv.Atoi(digits)
			if !found || err != nil {
				continue
			}
			pool := s.m.Pools[stub]
			if number < 1 || number > len(pool.Points) {
				txn.Fail(at, "there is no solution %s: the solve listed %d", name, len(pool.Points))
			}
			expand.Adopt(s.m, pool, number-1, at)
			return
		}
		if s.m.Pools == nil && !strings.HasSuffix(name, ".sol") {
			txn.Fail(at, "no solve has listed alternatives; ask with: option nadir_options 'solutions=10';")
		}
		txn.Fail(at, "%s is not among the alternatives that a solve has listed under its option sol:stub, and no file is read", name)
	}
}
