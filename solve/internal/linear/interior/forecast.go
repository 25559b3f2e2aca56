package interior

import (
	"context"
	"math"
)

// IterationWork plans the factor, and returns about what an iteration will cost, in the unit of [lp.Solver.Work].
func (p *Path) IterationWork(ctx context.Context) (int, error) {
	const flopsPerUnit, perEntry, perVariable = 15, 15, 100
	s := p.system
	if s.factor == nil {
		if err := s.plan(ctx, false); err != nil {
			return 0, err
		}
	}
	const endless = 1e15 // which still leaves room to multiply
	flops := s.analysis.Work()
	// The solves read the whole factor, whose entries are at most the root of its flops times its size.
	entries := float64(len(s.values)+len(p.rows.Index)) + math.Sqrt(flops*float64(len(s.work)))/4
	return int(min(flops/flopsPerUnit+perEntry*entries+perVariable*float64(p.n+p.m), endless)), nil
}
