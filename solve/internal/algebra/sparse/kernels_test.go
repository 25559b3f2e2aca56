package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestListsKeepWhatIsAboveTheFloor(t *testing.T) {
	const floor = 0.5
	random, choices := rand.New(rand.NewPCG(1, 2)), []float64{0, 0.25, -floor, floor, 0.75, -3, math.Inf(-1), math.NaN()}
	for size := range 200 {
		x, sifted := make([]float64, size), make([]float64, size)
		places, values := []int32{}, []float64{}
		for i := range x {
			choice := random.IntN(len(choices))
			if x[i] = choices[choice]; choice > 3 {
				places, values, sifted[i] = append(places, int32(i)), append(values, x[i]), x[i]
			}
		}
		for _, portable := range []bool{false, true} {
			v, cleared := Vector{Index: make([]int32, size), Value: slices.Clone(x)}, slices.Clone(x)
			index, value, count := make([]int32, size+Slack), make([]float64, size+Slack), 0
			if portable {
				v.Index, count = v.Index[:listGo(v.Index, v.Value, floor)], packGo(index, value, cleared, floor)
			} else {
				v.Relist(floor)
				count = Pack(index, value, cleared, floor)
			}
			if !slices.Equal(v.Index, places) || !floats.Same(v.Value, sifted) {
				t.Fatalf("%v was listed as %v", x, v)
			}
			if !slices.Equal(index[:count], places) || !floats.Same(value[:count], values) || !slices.Equal(cleared, make([]float64, size)) {
				t.Fatalf("%v was packed as %v and %v, leaving %v", x, index[:count], value[:count], cleared)
			}
		}
	}
}

func TestAddLinesIsAProduct(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for size := 1; size < 20; size++ {
		var a Matrix
		full, v := mat.NewDense(size, size, nil), Vector{Value: make([]float64, size)}
		for i := range size {
			var index []int32
			var value []float64
			for _, j := range random.Perm(size)[:random.IntN(size+1)] {
				full.Set(i, j, random.NormFloat64())
				index, value = append(index, int32(j)), append(value, full.At(i, j))
			}
			if a.Append(index, value); random.IntN(3) > 0 {
				v.Add(int32(i), random.NormFloat64())
			}
		}
		var want mat.VecDense
		want.MulVec(full.T(), mat.NewVecDense(size, v.Value))
		selected, portable := make([]float64, size), make([]float64, size)
		a.AddLines(selected, &v)
		addLinesGo(portable, a.Start, a.Index, a.Value, v.Index, v.Value)
		for _, got := range [][]float64{selected, portable} {
			if diff := cmp.Diff(want.RawVector().Data, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
				t.Fatal(diff)
			}
		}
	}
}

func TestEliminationSolvesAUnitTriangle(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for size := 1; size < 20; size++ {
		for _, backward := range []bool{false, true} {
			var entries []Entry
			full, rhs := mat.NewDense(size, size, nil), make([]float64, size)
			for line := range size {
				for i := range size {
					if i != line && (i < line) == backward && random.IntN(2) == 0 {
						full.Set(i, line, random.Float64()-0.5)
						entries = append(entries, Entry{int32(i), int32(line), full.At(i, line)})
					}
				}
				full.Set(line, line, 1)
				rhs[line] = random.NormFloat64()
			}
			selected, portable := slices.Clone(rhs), slices.Clone(rhs)
			eliminate(selected, entries, backward)
			eliminateGo(portable, entries, backward)
			for _, x := range [][]float64{selected, portable} {
				var product mat.VecDense
				product.MulVec(full, mat.NewVecDense(size, x))
				if diff := cmp.Diff(rhs, product.RawVector().Data, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
					t.Fatalf("backward %t: %s", backward, diff)
				}
			}
		}
	}
}
