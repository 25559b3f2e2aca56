package symmetry

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/nadir-opt/nadir/solve/internal/linear/lp"
)

// copies returns a random block several times over, in shuffled columns, with a row that joins like columns.
func copies(r *rand.Rand, count, width int) (model *lp.Model, at [][]int32) {
	model = &lp.Model{}
	order := r.Perm(count * width)
	for range order {
		model.AddColumn(0, 0, 1)
	}
	weights := make([]float64, width)
	for k := range weights {
		weights[k] = float64(1 + k + r.IntN(2)*width)
	}
	var firsts []int32
	for c := range count {
		var own []int32
		for k := range width {
			own = append(own, int32(order[c*width+k]))
		}
		model.AddRow(own, weights, math.Inf(-1), 3)
		at, firsts = append(at, own), append(firsts, own[0])
	}
	model.AddRow(firsts, slices.Repeat([]float64{1}, count), 1, math.Inf(1))
	return model, at
}

func TestCopiesAreExchangedAndNothingElse(t *testing.T) {
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 1))
		count, width := 3+r.IntN(4), 2+r.IntN(4)
		model, at := copies(r, count, width)
		model.Cost[at[0][r.IntN(width)]] = 1e-12 // sets the first apart
		group, _ := Find(t.Context(), model, slices.Repeat([]bool{true}, count*width), nil)
		if alike := count - 1; group == nil || group.count != []int32{2: 2, 6, 24, 120}[alike]-1 {
			t.Fatalf("seed %d: got %+v for %d like blocks", seed, group, alike)
		}
		for c := range count {
			for k, j := range at[c] {
				var got, want []int32
				for _, m := range group.moves[j] {
					got = append(got, m.image)
				}
				for other := 1; other < count && c > 0; other++ {
					if other != c {
						want = append(want, at[other][k])
					}
				}
				if slices.Sort(got); !slices.Equal(slices.Compact(got), slices.Sorted(slices.Values(want))) {
					t.Fatalf("seed %d: column %d goes to %v, want %v", seed, j, got, want)
				}
			}
		}
	}
}

// Colours cannot tell a ring of six from two of three, but no symmetry joins them.
func TestRingsThatLookAlike(t *testing.T) {
	model, ring := new(lp.Model), []int{}
	for number, size := range []int{6, 3, 3} {
		first := len(model.Cost)
		for range size {
			model.AddColumn(1, 0, 1)
			ring = append(ring, min(number, 1))
		}
		for k := range size {
			model.AddRow([]int32{int32(first + k), int32(first + (k+1)%size)}, []float64{1, 1}, 1, 2)
		}
	}
	pinned := make([]bool, len(ring))
	pinned[0] = true
	group, _ := Find(t.Context(), model, slices.Repeat([]bool{true}, len(ring)), pinned)
	if group == nil || len(group.moves[0])+len(group.moves[3]) > 0 || group.Moved() != 10 {
		t.Fatalf("got %+v, want all moved but the pinned column and its opposite", group)
	}
	for j, moves := range group.moves {
		if slices.ContainsFunc(moves, func(m move) bool { return ring[m.image] != ring[j] }) {
			t.Errorf("column %d goes to %v", j, moves)
		}
	}
}
