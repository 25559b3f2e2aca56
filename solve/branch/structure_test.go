package branch_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/branch"
	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
	"github.com/nadir-opt/nadir/solve/internal/linear/lptest"
)

// machines gives each job to one of some like machines, so that the last ends soonest.
func machines(lengths []float64, count int) (*lp.Model, []bool) {
	model := new(lp.Model)
	end := int32(model.AddColumn(1, 0, math.Inf(1)))
	loads := make([][]int32, count)
	for range lengths {
		var choices []int32
		for m := range loads {
			j := int32(model.AddColumn(0, 0, 1))
			choices, loads[m] = append(choices, j), append(loads[m], j)
		}
		model.AddRow(choices, slices.Repeat([]float64{1}, count), 1, 1)
	}
	for _, load := range loads {
		model.AddRow(append([]int32{end}, load...), append([]float64{-1}, lengths...), math.Inf(-1), 0)
	}
	return model, append([]bool{false}, slices.Repeat([]bool{true}, len(lengths)*count)...)
}

func soonestEnd(lengths, loads []float64, best float64) float64 {
	if len(lengths) == 0 {
		return slices.Max(loads)
	}
	for m, load := range loads {
		if load+lengths[0] < best && slices.Index(loads, load) == m {
			loads[m] += lengths[0]
			best = min(best, soonestEnd(lengths[1:], loads, best))
			loads[m] = load
		}
	}
	return best
}

func TestLikeMachinesAgreeWithEnumeration(t *testing.T) {
	for seed := range uint64(25) {
		r := rand.New(rand.NewPCG(seed, 8))
		lengths, count := make([]float64, 8+r.IntN(3)), 3+r.IntN(3)
		for k := range lengths {
			lengths[k] = 10 + 30*r.Float64()
		}
		lengths[1] = lengths[0]
		model, integer := machines(lengths, count)
		got, want := run(t, model, integer, branch.Method{}), soonestEnd(lengths, make([]float64, count), math.Inf(1))
		if got.Status != solve.Optimal || !lptest.Near(got.Objective, want) {
			t.Fatalf("seed %d: got %s %g, want %g", seed, got.Status, got.Objective, want)
		}
	}
}

// beside appends a model that shares nothing with what is there.
func beside(whole, part *lp.Model) {
	first := int32(len(whole.Cost))
	for j, cost := range part.Cost {
		whole.AddColumn(cost, part.Lower[j], part.Upper[j])
	}
	for i := range part.RowLower {
		index, value := part.Rows.Line(i)
		index = slices.Clone(index)
		for k := range index {
			index[k] += first
		}
		whole.AddRow(index, value, part.RowLower[i], part.RowUpper[i])
	}
	whole.Offset += part.Offset
}

func TestBlocksAreSolvedApartOnAllThreads(t *testing.T) {
	for _, items := range []int{14, 26} { // easy blocks, and ones that take several rounds
		if items > 20 && testing.Short() {
			break
		}
		whole, want, nodes := new(lp.Model), 0.0, 0
		for seed := range uint64(5) {
			part, integer := knapsacks(seed, items, 4)
			alone := run(t, part, integer, branch.Method{})
			want, nodes = want+alone.Objective, nodes+alone.Iterations
			beside(whole, part)
		}
		integer := slices.Repeat([]bool{true}, len(whole.Cost))
		got := run(t, whole, integer, branch.Method{})
		if got.Status != solve.Optimal || !lptest.Near(got.Objective, want) || got.Iterations > 5*nodes+100 {
			t.Errorf("got %s %g in %d nodes; the parts have %g in %d", got.Status, got.Objective, got.Iterations, want, nodes)
		}
		odd := new(lp.Model) // three pairs that each sum to 1
		for _, pair := range [][]int32{{0, 1}, {1, 2}, {0, 2}} {
			odd.AddColumn(1, 0, 1)
			odd.AddRow(pair, []float64{1, 1}, 1, 1)
		}
		beside(whole, odd)
		if got := run(t, whole, append(integer, true, true, true), branch.Method{}); got.Status != solve.Infeasible {
			t.Errorf("with an infeasible block: got %s", got.Status)
		}
	}
}

func TestThreadsGiveOneAnswer(t *testing.T) {
	model, integer := knapsacks(3, 28, 5)
	var problem func() *solve.Problem
	problem = func() *solve.Problem {
		p := lptest.Problem(model)
		p.Integer, p.Copy = integer, problem
		return p
	}
	results := map[int]*solve.Result{}
	for _, threads := range []int{1, 3, 3} {
		p, bound := problem(), math.Inf(-1)
		p.Threads = threads
		got, err := solve.Run(t.Context(), p, branch.Method{}, func(step solve.Iteration) {
			if step.Bound != nil {
				bound = max(bound, *step.Bound)
			}
		})
		if err != nil || got.Status != solve.Optimal || bound > got.Objective+1e-9 {
			t.Fatalf("%d threads: %+v, %v, with a bound of %g on the way", threads, got, err, bound)
		}
		if first := results[threads]; first != nil && (first.Iterations != got.Iterations || !slices.Equal(first.X, got.X)) {
			t.Errorf("one run took %d nodes, and another %d", first.Iterations, got.Iterations)
		}
		results[threads] = got
	}
	if !lptest.Near(results[1].Objective, results[3].Objective) || results[1].Iterations == results[3].Iterations {
		t.Errorf("alone %g in %d nodes, in a team %g in %d", results[1].Objective, results[1].Iterations, results[3].Objective, results[3].Iterations)
	}
}

// Three equations in forty binaries are hard to meet, unless one is told most of a way.
func TestPartOfAStartIsCompleted(t *testing.T) {
	const columns, untold = 40, 3
	r, model, hidden := rand.New(rand.NewPCG(5, 9)), new(lp.Model), make([]float64, columns)
	var all []int32
	for j := range hidden {
		all, hidden[j] = append(all, int32(model.AddColumn(r.Float64(), 0, 1))), float64(j%2)
	}
	for range 3 {
		weights, sum := make([]float64, columns), 0.0
		for j := range weights {
			weights[j] = float64(1000 + r.IntN(9000))
			sum += weights[j] * hidden[j]
		}
		model.AddRow(all, weights, sum, sum)
	}
	for _, told := range []bool{false, true} {
		p := lptest.Problem(model)
		if p.Integer = slices.Repeat([]bool{true}, columns); told {
			copy(p.Start, hidden[:columns-2*untold])
		}
		got, err := solve.Run(t.Context(), p, branch.Method{MaxIterations: 1}, nil)
		if err != nil || slices.Equal(got.X, hidden) != told {
			t.Errorf("told %t: got %v, %v", told, got.X, err)
		}
	}
}

// A chain of periods, each met by a fixed charge and a flow that may be carried on, has rows enough to count as large.
func TestALargeModelEndsWithItsDuals(t *testing.T) {
	const periods, charge, holding = 1100, 5.0, 3.0
	model, stock := new(lp.Model), int32(-1)
	var integer []bool
	for range periods {
		on, made, next := int32(model.AddColumn(charge, 0, 1)), int32(model.AddColumn(1, 0, 2)), int32(model.AddColumn(holding, 0, 1))
		model.AddRow([]int32{on, made}, []float64{-2, 1}, math.Inf(-1), 0)
		if stock < 0 {
			model.AddRow([]int32{made, next}, []float64{1, -1}, 1, 1)
		} else {
			model.AddRow([]int32{stock, made, next}, []float64{1, 1, -1}, 1, 1)
		}
		stock, integer = next, append(integer, true, false, false)
	}
	got := run(t, model, integer, branch.Method{})
	if want := periods/2*(charge+holding) + periods; got.Status != solve.Optimal || !lptest.Near(got.Objective, want) || len(got.Duals) != 2*periods {
		t.Errorf("got %s %g with %d duals, want %g", got.Status, got.Objective, len(got.Duals), want)
	}
}

// lots plans some products' batches over the periods, in a store with room for all. It also returns the least cost, by Wagner and Whitin's recurrence.
func lots(products, periods int) (model *lp.Model, integer []bool, least float64) {
	r, model := rand.New(rand.NewPCG(2, 9)), new(lp.Model)
	var stocks []int32
	for range products {
		demand, best := make([]float64, periods), make([]float64, periods+1)
		setup := make([]float64, periods)
		for t := range demand {
			demand[t], setup[t] = 10+90*r.Float64(), 200+300*r.Float64()
			made, on := int32(model.AddColumn(0, 0, math.Inf(1))), int32(model.AddColumn(setup[t], 0, 1))
			stocks, integer = append(stocks, int32(model.AddColumn(1, 0, math.Inf(1)))), append(integer, false, true, false)
			index, value := []int32{made, on + 1}, []float64{1, -1}
			if t > 0 {
				index, value = slices.Insert(index, 0, made-1), slices.Insert(value, 0, 1)
			}
			model.AddRow(index, value, demand[t], demand[t])
			model.AddRow([]int32{made, on}, []float64{1, -100 * float64(periods)}, math.Inf(-1), 0)
			best[t+1] = math.Inf(1)
			for from, held, carried := t, 0.0, 0.0; from >= 0; from-- {
				held, carried = held+carried, carried+demand[from]
				best[t+1] = min(best[t+1], best[from]+setup[from]+held)
			}
		}
		least += best[periods]
	}
	model.AddRow(stocks, slices.Repeat([]float64{1}, len(stocks)), math.Inf(-1), 1e3*float64(len(stocks)))
	return model, integer, least
}

func TestThreadsBesideALongRootGiveOneAnswer(t *testing.T) {
	const gap = 1e-3
	model, integer, least := lots(44, 36)
	var problem func() *solve.Problem
	problem = func() *solve.Problem {
		p := lptest.Problem(model)
		p.Integer, p.Copy, p.Threads = integer, problem, 2
		return p
	}
	var first []float64
	for range 2 {
		got, err := solve.Run(t.Context(), problem(), branch.Method{Gap: gap}, nil)
		if err != nil || got.Status != solve.Optimal || got.Bound > least+1e-6 || got.Objective < least-1e-6 || got.Objective > least/(1-gap) {
			t.Fatalf("got %+v, %v, want %g", got, err, least)
		}
		if first != nil && !slices.Equal(first, got.X) {
			t.Error("the runs differ")
		}
		first = got.X
	}
}
