package interior_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/nadir-opt/nadir/internal/cores"
	"github.com/nadir-opt/nadir/solve/internal/linear/interior"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/lptest"
)

// The simplex method would mend any point, so the iterations are judged before crossover.
func TestReachesTheOptimumInFewIterations(t *testing.T) {
	solved := 0
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 1))
		model := lptest.Random(r, 20+r.IntN(100), 20+r.IntN(80), 1+r.IntN(4))
		want := lp.New(model)
		if want.Solve(t.Context(), lp.Limits{}) != lp.Optimal {
			continue
		}
		solved++
		iterations, objective := 0, 0.0
		path := interior.New(interior.Program{Model: model})
		path.Progress = func(report interior.Report) error {
			iterations, objective = iterations+1, report.Objective
			return nil
		}
		if err := path.Follow(t.Context(), 1e-9); err != nil || iterations > 20 || !lptest.Near(objective, want.Objective()) {
			t.Errorf("seed %d: %g after %d iterations, want %g: %v", seed, objective, iterations, want.Objective(), err)
		}
		got, point := lp.New(model), path.Point()
		if status := got.CrossOver(t.Context(), point); status != lp.Optimal || !lptest.Near(got.Objective(), want.Objective()) {
			t.Errorf("seed %d: crossover ended %v at %g, want %g", seed, status, got.Objective(), want.Objective())
		}
	}
	if solved < 100 {
		t.Errorf("only %d programs had an optimum", solved)
	}
}

// At a vertex that is not degenerate, the first basis is the right one.
func TestCrossOverNeedsNoPivotAtAUniqueOptimum(t *testing.T) {
	for seed := range uint64(30) {
		r, model := rand.New(rand.NewPCG(seed, 2)), new(lp.Model)
		for range 80 {
			model.AddColumn(-r.Float64(), 0, 1+r.Float64())
		}
		for range 50 {
			index, value := lptest.RandomLine(r, 80, 5)
			for k := range value {
				value[k] = 0.5 + r.Float64()
			}
			model.AddRow(index, value, -1, 1+r.Float64())
		}
		path, solver := interior.New(interior.Program{Model: model}), lp.New(model)
		if err := path.Follow(t.Context(), 1e-11); err != nil {
			t.Fatal(err)
		}
		if status := solver.CrossOver(t.Context(), path.Point()); status != lp.Optimal || solver.Iterations() > 0 {
			t.Errorf("seed %d: %v after %d pivots", seed, status, solver.Iterations())
		}
	}
}

// dispatch meets a demand in each hour from some plants, whose sizes are columns in every hour. With ramps, it suits the augmented system.
func dispatch(hours int, ramps bool) *lp.Model {
	const plants = 4
	r, model := rand.New(rand.NewPCG(3, 3)), new(lp.Model)
	for p := range plants {
		model.AddColumn(float64(hours*(plants-p))/10, 0, math.Inf(1))
	}
	for hour := range hours {
		var outputs []int32
		for p := range int32(plants) {
			j := int32(model.AddColumn(float64(p)+r.Float64(), 0, math.Inf(1)))
			outputs = append(outputs, j)
			model.AddRow([]int32{p, j}, []float64{-0.5 - r.Float64()/2, 1}, math.Inf(-1), 0)
			for back := int32(1); ramps && back <= int32(min(hour, 2)); back++ {
				model.AddRow([]int32{j - back*plants, j}, []float64{-1, 1}, -1, 1)
			}
		}
		demand := 2 + r.Float64()
		model.AddRow(outputs, []float64{1, 1, 1, 1}, demand, demand)
	}
	return model
}

func TestThreadsChangeNoBit(t *testing.T) {
	for _, model := range []*lp.Model{dispatch(4000, false), dispatch(2000, true)} {
		var points []lp.Point
		for _, threads := range []int{1, 3} {
			path := interior.New(interior.Program{Model: model})
			iterations, enough := 0, errors.New("enough")
			path.Progress = func(interior.Report) error {
				if iterations++; iterations < 3 {
					return nil
				}
				return enough
			}
			if err := path.Follow(cores.Limit(t.Context(), threads), 1e-8); !errors.Is(err, enough) {
				t.Fatal(err)
			}
			points = append(points, path.Point())
		}
		if !reflect.DeepEqual(points[0], points[1]) {
			t.Errorf("%d rows: three threads reach another point than one", len(model.RowLower))
		}
	}
}

// Most costs are penalties that are not paid, so the first tolerance leaves the others unresolved.
func TestSettlingResolvesSmallCosts(t *testing.T) {
	model, r := new(lp.Model), rand.New(rand.NewPCG(4, 4))
	const rows, penalty = 200, 1e9
	for range rows {
		var index []int32
		for _, cost := range []float64{1 + r.Float64(), 1 + r.Float64(), penalty, penalty * 2, penalty * 3} {
			index = append(index, int32(model.AddColumn(cost, 0, math.Inf(1))))
		}
		model.AddRow(index, []float64{1, 1, 1, -1, 1}, 1, 1)
	}
	want := 0.0
	for i := range rows {
		want += min(model.Cost[5*i], model.Cost[5*i+1])
	}
	path := interior.New(interior.Program{Model: model})
	if err := path.Follow(t.Context(), 1e-6); err != nil {
		t.Fatal(err)
	}
	excess := func() float64 { return floats.Dot(model.Cost, path.Point().Values[:len(model.Cost)])/want - 1 }
	before := excess()
	if path.Settle(t.Context(), 1e-8, 100); before < 1e-5 || math.Abs(excess()) > 1e-6 {
		t.Errorf("the objective is off by %g before settling, and by %g after", before, excess())
	}
}

// Heat barely reaches the far end of the rod at first, so those temperatures are all but held at their lower limit.
func TestHardlyAnyInterior(t *testing.T) {
	const steps, points, conduction = 60, 60, 2.0
	model := new(lp.Model)
	at := func(step, point int) int32 { return int32(step*points + point) }
	for step := range steps {
		for point := range points {
			model.AddColumn(-float64(step/(steps-1)*min(1, points-1-point)), 0, float64(min(step, 1)))
		}
	}
	for step := 1; step < steps; step++ {
		model.AddRow([]int32{at(step, 0), at(step, 1)}, []float64{1, -1}, 0, 0)
		for point := 1; point < points-1; point++ {
			index := []int32{at(step-1, point), at(step, point-1), at(step, point), at(step, point+1)}
			model.AddRow(index, []float64{-1, -conduction, 1 + 2*conduction, -conduction}, 0, 0)
		}
	}
	if err := interior.New(interior.Program{Model: model}).Follow(t.Context(), 1e-11); err != nil {
		t.Error(err)
	}
}
