package ipm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir/solve"
)

func TestEveryStrategySolvesHS071(t *testing.T) {
	first := Method{}.firstStrategy()
	for k, s := range append([]strategy{first}, (&task{problem: hs071()}).alternatives(first)...) {
		if s.scatter > 0.1 || s.reformulated != nil {
			continue // far starts find other local minima, and it has no other form
		}
		t.Run(fmt.Sprint(k, s.name), func(t *testing.T) {
			result, err := solve.Run(t.Context(), hs071(), only{s}, nil)
			if err != nil {
				t.Fatal(err)
			}
			wantStatus(t, result, solve.LocallyOptimal)
			wantNear(t, "x", result.X, 1e-7, 1, 4.74299963, 3.82114998, 1.37940829)
			wantNear(t, "duals", result.Duals, 1e-6, 0.55229366, -0.16146857)
		})
	}
}

// only is the method with a given list of strategies.
type only []strategy

func (only) Name() string { return "ipm" }

func (o only) Solve(ctx context.Context, p *solve.Problem, observe solve.Observer) (solve.Answer, error) {
	return Method{}.newTask(ctx, p, observe).solve(ctx, o), nil
}

func TestPlantedOptimaOfConvexModels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 600 {
		q, optimum := plantedQuadratic(random, 1+random.IntN(10), random.IntN(12), trial%2 == 0)
		method := Method{Barrier: []string{"auto", "auto", "monotone"}[trial%3]}
		result := run(t, q.problem(), method)
		if result.Status != solve.Optimal || math.Abs(result.Objective-optimum) > 1e-6*max(1, math.Abs(optimum)) {
			t.Errorf("trial %d: %s (%s) at %g, want %g", trial, result.Status, result.Message, result.Objective, optimum)
		}
	}
}

func TestDualsOfAMaximum(t *testing.T) {
	// The optimum is √(2·limit), which grows at the rate ½ where the limit is 2.
	result := run(t, &solve.Problem{
		Start: []float64{0, 0}, RowUpper: []float64{2}, Maximize: true,
		Objective:   func(x []float64) float64 { return x[0] + x[1] },
		Constraints: func(x, c []float64) { c[0] = x[0]*x[0] + x[1]*x[1] },
	}, Method{})
	wantStatus(t, result, solve.LocallyOptimal)
	wantNear(t, "x", result.X, 1e-8, 1, 1)
	wantNear(t, "duals", result.Duals, 1e-8, 0.5)
}

func TestPresolvedRowsKeepTheirDuals(t *testing.T) {
	// The first row fixes x₀, which makes the second a bound on x₁; the third forces x₂ and x₃.
	result := run(t, quadratic{
		curvature: []float64{1, 1}, cost: []float64{0, 0, -1, -6},
		rows:     [][]float64{{2, 0, 0, 0}, {1, 1, 0, 0}, {0, 0, 1, 2}},
		rowLower: []float64{2, 4, -inf}, rowUpper: []float64{2, inf, 0}, lower: []float64{-inf, -inf, 0, 0},
	}.problem(), Method{})
	wantStatus(t, result, solve.Optimal)
	wantNear(t, "x", result.X, 1e-8, 1, 3, 0, 0)
	wantNear(t, "duals", result.Duals, 1e-7, -1, 3, -3)
}

func TestWarmStartSavesIterations(t *testing.T) {
	first := run(t, controller(20, 3).problem(), Method{})
	cold := run(t, controller(20, 2.95).problem(), Method{})
	next := controller(20, 2.95).problem()
	next.Start, next.Previous = first.X, first
	warm := run(t, next, Method{})
	wantStatus(t, warm, solve.Optimal)
	wantNear(t, "x", warm.X, 1e-5, cold.X...)
	if 2*warm.Iterations > cold.Iterations {
		t.Errorf("%d iterations warm, %d cold", warm.Iterations, cold.Iterations)
	}
}

func TestMisleadingWarmStart(t *testing.T) {
	p := hs071()
	p.Previous = &solve.Result{Status: solve.LocallyOptimal, X: p.Start, Duals: []float64{-1e9, 1e9}}
	wantStatus(t, run(t, p, Method{}), solve.LocallyOptimal)
}

func TestLimits(t *testing.T) {
	result := run(t, hs071(), Method{MaxIterations: 2})
	if wantStatus(t, result, solve.Limit); result.Iterations != 2 || result.X == nil {
		t.Errorf("%d iterations, x = %v", result.Iterations, result.X)
	}
	for _, method := range []Method{{}, {Retry: true}, {Starts: 5}} {
		ctx, cancel := context.WithCancel(t.Context())
		result, err := solve.Run(ctx, hs071(), method, func(step solve.Iteration) {
			if step.Number == 3 {
				cancel()
			}
		})
		if err != nil {
			t.Fatal(err)
		}
		if wantStatus(t, result, solve.Limit); result.Iterations != 3 || result.X == nil {
			t.Errorf("%+v: %d iterations, x = %v", method, result.Iterations, result.X)
		}
	}
}

func TestRefusals(t *testing.T) {
	p := hs071()
	p.Integer = []bool{false, false, true, false}
	_, err := solve.Run(t.Context(), p, Method{}, nil)
	if refusal, ok := errors.AsType[*solve.UnsuitableError](err); !ok || !strings.Contains(refusal.Reason, "x[2]") {
		t.Errorf("an integer variable gave %v", err)
	}
	for option, method := range map[string]Method{
		"tolerance": {Tolerance: -1}, "max_iterations": {MaxIterations: -1}, "starts": {Starts: -1}, "barrier": {Barrier: "steep"},
	} {
		if _, err := solve.Run(t.Context(), hs071(), method, nil); err == nil || !strings.Contains(err.Error(), option) {
			t.Errorf("a bad %s gave %v", option, err)
		}
	}
}

// ripples has many local minima, and its least value at (1, 1).
func ripples() *solve.Problem {
	return &solve.Problem{
		Start: []float64{-3, 4}, Lower: []float64{-4, -4}, Upper: []float64{5, 5}, Copy: ripples,
		Objective: func(x []float64) (f float64) {
			for _, v := range x {
				f += (v-1)*(v-1)/10 + 1 - math.Cos(3*(v-1))
			}
			return f
		},
	}
}

func TestMultistart(t *testing.T) {
	if single := run(t, ripples(), Method{}); single.Objective < 0.1 {
		t.Fatal("one start is enough, so the test shows nothing")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	serial := run(t, ripples(), Method{Starts: 60, Seed: 7})
	wantNear(t, "x", serial.X, 1e-7, 1, 1)
	runtime.GOMAXPROCS(5)
	parallel := run(t, ripples(), Method{Starts: 60, Seed: 7})
	if !slices.Equal(serial.X, parallel.X) || serial.Message != parallel.Message || serial.Iterations != parallel.Iterations {
		t.Errorf("one thread gave %+v, five gave %+v", serial, parallel)
	}
	if other := run(t, ripples(), Method{Starts: 60, Seed: 8}); other.Iterations == serial.Iterations && other.Message == serial.Message {
		t.Error("the seed changes nothing")
	}
}

func TestIterationsDoNotAllocate(t *testing.T) {
	p := controller(20, 3).problem()
	// With its Hessian overstated, Newton's method creeps.
	pattern, hessian := p.Hessian()
	p.Hessian = func() (solve.Pattern, solve.HessianFunc) {
		return pattern, func(x []float64, sigma float64, y, values []float64) { hessian(x, 500*sigma, y, values) }
	}
	allocations := func(iterations int) float64 {
		return testing.AllocsPerRun(5, func() { run(t, p, Method{Barrier: "monotone", MaxIterations: iterations}) })
	}
	if few, many := allocations(60), allocations(90); many > few+5 {
		t.Errorf("%g allocations for 60 iterations, %g for 90", few, many)
	}
}

func TestConstantDerivativesAreEvaluatedOnce(t *testing.T) {
	p := controller(10, 3).problem()
	calls, jacobian, prepare := 0, p.Jacobian, p.Hessian
	p.Jacobian = func(x, values []float64) { calls++; jacobian(x, values) }
	p.Hessian = func() (solve.Pattern, solve.HessianFunc) {
		pattern, hessian := prepare()
		return pattern, func(x []float64, sigma float64, y, values []float64) { calls++; hessian(x, sigma, y, values) }
	}
	var seen []int
	if _, err := solve.Run(t.Context(), p, Method{}, func(solve.Iteration) { seen = append(seen, calls) }); err != nil {
		t.Fatal(err)
	}
	if len(seen) < 3 || seen[0] != seen[len(seen)-1] {
		t.Errorf("calls so far at each iteration: %v", seen)
	}
}

func BenchmarkController(b *testing.B) {
	first := run(b, controller(20, 3).problem(), Method{})
	cold, warm := controller(20, 2.95).problem(), controller(20, 2.95).problem()
	warm.Start, warm.Previous = first.X, first
	for name, p := range map[string]*solve.Problem{"cold": cold, "warm": warm} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				wantStatus(b, run(b, p, Method{}), solve.Optimal)
			}
		})
	}
}

func TestTurnsGoByWorkAndNotByTheClock(t *testing.T) {
	steps := func(workEach float64) (count int) {
		r := &runner{attempt: &attempt{strategy: strategy{standing: rival}}}
		r.step = func() (struct{}, bool) {
			r.work += workEach
			count++
			return struct{}{}, true
		}
		r.takeTurn(1)
		return count
	}
	if cheap, dear := steps(1), steps(rivalWork/4); cheap != 2*usualTurn || dear != 8 {
		t.Errorf("a second turn has %d cheap steps, or %d dear ones", cheap, dear)
	}
}
