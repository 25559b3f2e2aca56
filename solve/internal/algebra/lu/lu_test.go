package lu_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nadir-opt/nadir/solve/internal/algebra/lu"
	"github.com/nadir-opt/nadir/solve/internal/algebra/sparse"
)

var pivoting = lu.Pivoting{Threshold: 0.1, Smallest: 1e-11}

func never() bool { return false }

// A basis is a choice among columns, of which the first size are the unit ones.
type basis struct {
	size    int
	columns sparse.Matrix
	slots   []int32
	factor  lu.Factor
}

// newBasis has a hidden diagonal, and up to extra more entries in each column.
func newBasis(r *rand.Rand, size, extra int) *basis {
	b := &basis{size: size}
	for i := range int32(size) {
		b.columns.Append([]int32{i}, []float64{1})
	}
	for _, i := range r.Perm(size) {
		b.slots = append(b.slots, b.addColumn(r, i, extra))
	}
	return b
}

func (b *basis) addColumn(r *rand.Rand, diagonal, extra int) int32 {
	var v sparse.Vector
	v.Resize(b.size)
	for range r.IntN(extra + 1) {
		v.Value[r.IntN(b.size)] = r.NormFloat64() / 2
	}
	v.Value[diagonal] = 1 + r.Float64()
	v.Relist(0)
	b.columns.Append(v.Index, slices.DeleteFunc(v.Value, func(x float64) bool { return x == 0 }))
	return int32(b.columns.Len() - 1)
}

func (b *basis) factorize() []lu.Gap { return b.factor.Factorize(&b.columns, b.slots, pivoting, never) }

func (b *basis) dense() mat.Matrix {
	transposed := mat.NewDense(b.size, b.size, nil)
	for k, j := range b.slots {
		b.columns.AddTo(transposed.RawRowView(k), int(j), 1)
	}
	return transposed.T()
}

// check multiplies solutions back, in both directions and by both the sparse and the dense sweeps.
func (b *basis) check(t *testing.T, r *rand.Rand) {
	t.Helper()
	matrix := b.dense()
	for way := range 4 {
		v := sparse.Vector{Density: float64(way / 2)}
		v.Resize(b.size)
		for range 1 + r.IntN(3) {
			v.Add(r.Int32N(int32(b.size)), r.NormFloat64())
		}
		side := mat.NewVecDense(b.size, slices.Clone(v.Value))
		var residual mat.VecDense
		if way%2 == 0 {
			b.factor.Solve(&v)
			residual.MulVec(matrix, mat.NewVecDense(b.size, v.Value))
		} else {
			b.factor.SolveTransposed(&v)
			residual.MulVec(matrix.T(), mat.NewVecDense(b.size, v.Value))
		}
		if residual.SubVec(&residual, side); !(residual.Norm(2) <= 1e-9*(1+math.Sqrt(v.SquaredNorm()))) {
			t.Fatalf("size %d, way %d, %d updates: the residual is %g", b.size, way, b.factor.Updates(), residual.Norm(2))
		}
		listed := slices.Sorted(slices.Values(v.Index))
		if v.Relist(0); !slices.Equal(listed, v.Index) {
			t.Fatalf("size %d, way %d: %v are listed, and %v are not zero", b.size, way, listed, v.Index)
		}
	}
}

// exchange puts a new column in the slot of its largest pivot, which it misstates by a factor.
func (b *basis) exchange(r *rand.Rand, misstated float64) bool {
	var column, row sparse.Vector
	column.Resize(b.size)
	row.Resize(b.size)
	j := b.addColumn(r, r.IntN(b.size), 4)
	column.AddLine(&b.columns, int(j), 1)
	b.factor.SolveEntering(&column)
	slot := column.Index[0]
	for _, k := range column.Index {
		if math.Abs(column.Value[k]) > math.Abs(column.Value[slot]) {
			slot = k
		}
	}
	b.factor.InverseRow(slot, &row)
	b.slots[slot] = j
	return b.factor.Update(slot, misstated*column.Value[slot])
}

// eachBasis goes from triangular matrices, through sparse nuclei, to dense blocks.
func eachBasis(t *testing.T, count uint64, test func(r *rand.Rand, b *basis)) {
	for seed := range count {
		r := rand.New(rand.NewPCG(seed, 1))
		b := newBasis(r, 1+r.IntN(140), []int{1, 3, 6, 40}[seed%4])
		if gaps := b.factorize(); gaps != nil {
			t.Fatalf("seed %d: gaps %v", seed, gaps)
		}
		test(r, b)
	}
}

func TestSolutionsMultiplyBack(t *testing.T) {
	eachBasis(t, 200, func(r *rand.Rand, b *basis) { b.check(t, r) })
}

func TestUpdatesHoldUntilTheFactorsAreWorn(t *testing.T) {
	eachBasis(t, 24, func(r *rand.Rand, b *basis) {
		for updates := 1; !b.factor.Worn(math.MaxInt32 / 4); updates++ {
			if !b.exchange(r, 1) || b.factor.Updates() != updates {
				t.Fatalf("size %d: update %d failed", b.size, updates)
			}
			if updates%9 == 1 {
				b.check(t, r)
			}
		}
		b.check(t, r)
	})
}

func TestAnUpdateNoticesAWrongPivot(t *testing.T) {
	eachBasis(t, 20, func(r *rand.Rand, b *basis) {
		if b.exchange(r, 1+1e-6) {
			t.Fatalf("size %d: the update was accepted", b.size)
		}
	})
}

func TestASnapshotTakesUpdatesBack(t *testing.T) {
	eachBasis(t, 40, func(r *rand.Rand, b *basis) {
		var snapshot lu.Snapshot
		b.exchange(r, 1)
		b.factor.Save(&snapshot)
		slots := slices.Clone(b.slots)
		for round := range 3 {
			for range 10 {
				b.exchange(r, 1)
			}
			if b.check(t, r); round == 1 {
				b.factorize()
			}
			b.factor.Restore(&snapshot)
			copy(b.slots, slots)
			b.check(t, r)
		}
	})
}

func TestUnitColumnsFillTheGapsOfASingularMatrix(t *testing.T) {
	eachBasis(t, 200, func(r *rand.Rand, b *basis) {
		for range 3 {
			b.slots[r.IntN(b.size)] = b.slots[r.IntN(b.size)]
		}
		rank := len(slices.Compact(slices.Sorted(slices.Values(b.slots))))
		gaps := b.factorize()
		if len(gaps) != b.size-rank {
			t.Fatalf("size %d, rank %d: gaps %v", b.size, rank, gaps)
		}
		for _, gap := range gaps {
			b.slots[gap.Slot] = gap.Row
		}
		if gaps := b.factorize(); gaps != nil {
			t.Fatalf("size %d: gaps %v are left", b.size, gaps)
		}
		b.check(t, r)
	})
}

func TestALongFactorisationCanBeStopped(t *testing.T) {
	b := newBasis(rand.New(rand.NewPCG(1, 2)), 200, 200)
	if gaps := b.factor.Factorize(&b.columns, b.slots, pivoting, func() bool { return true }); len(gaps) < b.size/2 {
		t.Errorf("it went on until %d columns were left", len(gaps))
	}
}

func BenchmarkFactorize(b *testing.B) {
	basis := newBasis(rand.New(rand.NewPCG(1, 3)), 2000, 4)
	for b.Loop() {
		basis.factorize()
	}
}

func TestLongColumnsAmongShortRows(t *testing.T) {
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 2))
		b := newBasis(r, 300, 4)
		for _, slot := range r.Perm(b.size)[:3] {
			b.slots[slot] = b.addColumn(r, slot, 3*b.size)
		}
		for _, gap := range b.factorize() {
			b.slots[gap.Slot] = gap.Row
		}
		if gaps := b.factorize(); gaps != nil {
			t.Fatalf("seed %d: gaps %v", seed, gaps)
		}
		b.check(t, r)
	}
}

func TestALargeSparseBasisHoldsThroughItsUpdates(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 1))
	b := newBasis(r, 1500, 1)
	if gaps := b.factorize(); gaps != nil {
		t.Fatalf("gaps %v", gaps)
	}
	for !b.factor.Worn(math.MaxInt32 / 4) {
		if !b.exchange(r, 1) {
			t.Fatalf("update %d failed", b.factor.Updates())
		}
		if b.factor.Updates()%40 == 0 {
			b.check(t, r)
		}
	}
}
