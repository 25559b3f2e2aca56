package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// kernels lets each test run on the kernels in use and on the portable ones.
type kernels struct {
	column            func(out, a, l, w []float64, stride, width, first, diagonal int) float64
	strip             func(a, l, w []float64, stride, rows, width int)
	scale             func(out, x []float64, a float64)
	combine           func(out, x, y []float64, a, b float64)
	addTriangle       func(a []float64, stride int, index []int32, packed []float64)
	forward, backward func(l, x []float64, width int)
}

// A trial is one shape of panel, with a source of entries.
type trial struct {
	*testing.T
	kernels
	random              *rand.Rand
	rows, width, stride int
}

func eachTrial(t *testing.T, run func(trial)) {
	for name, k := range map[string]kernels{
		"selected": {column, strip, scale, combine, addTriangle, forward, backward},
		"portable": {columnGo, stripGo, scaleGo, combineGo, addTriangleGo, forwardGo, backwardGo},
	} {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			for rows := Lanes; rows <= 72; rows += Lanes {
				for width := 1; width <= min(rows, 13); width++ {
					run(trial{t, k, random, rows, width, Stride(rows + width%2)})
				}
			}
		})
	}
}

func (c trial) vector(size int) []float64 {
	x := make([]float64, size)
	for i := range x {
		x[i] = c.random.Float64() - 0.5
	}
	return x
}

func (c trial) compare(got, want []float64) {
	if c.Helper(); !floats.EqualApprox(got, want, 1e-12) {
		c.Fatalf("%d rows, width %d:\n got %v\nwant %v", c.rows, c.width, got, want)
	}
}

// updated returns the first columns of a − l·wᵀ, and the rest of a as it is.
func (c trial) updated(a, l, w []float64, columns int) []float64 {
	want := slices.Clone(a)
	for j := range columns {
		for i := range c.rows {
			for t := range c.width {
				want[j*c.stride+i] -= l[t*c.stride+i] * w[t*c.stride+j]
			}
		}
	}
	return want
}

func TestColumn(t *testing.T) {
	eachTrial(t, func(c trial) {
		c.width-- // an empty panel is allowed
		a, l, w := c.vector(c.rows), c.vector(c.width*c.stride), c.vector(c.width*c.stride)
		first, diagonal, got := c.random.IntN(Lanes), c.random.IntN(c.rows), c.vector(c.rows)
		a[diagonal] = 100
		largest := c.column(got, a, l, w, c.stride, c.width, first, diagonal)
		want := c.updated(a, l, w, 1)
		clear(want[:first])
		c.compare(got, want)
		want[diagonal] = 0
		c.compare([]float64{largest}, []float64{floats.Norm(want, math.Inf(1))})
	})
}

func TestStrip(t *testing.T) {
	eachTrial(t, func(c trial) {
		a, l, w := c.vector((Lanes+1)*c.stride), c.vector(c.width*c.stride), c.vector(c.width*c.stride)
		want := c.updated(a, l, w, Lanes)
		c.strip(a, l, w, c.stride, c.rows, c.width)
		c.compare(a, want)
	})
}

func TestScaleAndCombine(t *testing.T) {
	eachTrial(t, func(c trial) {
		x, y, got, want := c.vector(c.rows), c.vector(c.rows), c.vector(c.rows), c.vector(c.rows)
		c.scale(got, x, 3)
		c.compare(got, floats.ScaleTo(want, 3, x))
		c.combine(got, x, y, 3, -2)
		c.compare(got, floats.AddScaledTo(want, want, -2, y))
	})
}

func TestAddTriangle(t *testing.T) {
	eachTrial(t, func(c trial) {
		var index []int32
		for i := range int32(c.rows) {
			if i == 1 || c.random.IntN(c.width+1) > 0 {
				index = append(index, i)
			}
		}
		a, packed := c.vector(c.rows*c.stride), c.vector(len(index)*(len(index)+1)/2)
		want, next := slices.Clone(a), 0
		for t, j := range index {
			for _, i := range index[t:] {
				want[int(j)*c.stride+int(i)] += packed[next]
				next++
			}
		}
		c.addTriangle(a, c.stride, index, packed)
		c.compare(a, want)
	})
}

func TestForwardAndBackward(t *testing.T) {
	eachTrial(t, func(c trial) {
		var packed []float64
		full := mat.NewDense(c.rows, c.rows, nil)
		for j := range c.rows {
			column := c.vector(c.rows)
			if clear(column[:j+1]); j < c.width {
				packed = append(packed, column[Floor(j):]...)
				full.SetCol(j, column)
			}
			full.Set(j, j, 1)
		}
		if size := TrapezoidSize(c.rows, c.width); size != len(packed) {
			c.Fatalf("%d rows, width %d: size %d, want %d", c.rows, c.width, size, len(packed))
		}
		undoes := func(solve func(l, x []float64, width int), l mat.Matrix) {
			var b mat.VecDense
			want := c.vector(c.rows)
			b.MulVec(l, mat.NewVecDense(c.rows, want))
			solve(packed, b.RawVector().Data, c.width)
			c.compare(b.RawVector().Data, want)
		}
		undoes(c.forward, full)
		undoes(c.backward, full.T())
	})
}

// BenchmarkUpdate measures the product in which large fronts spend their time, in the bands that package ldl uses.
func BenchmarkUpdate(b *testing.B) {
	for _, shape := range [][2]int{{200, 32}, {500, 32}, {1500, 64}, {3000, 64}} {
		rows, width, band := shape[0], shape[1], 3*shape[1]
		b.Run(strconv.Itoa(rows), func(b *testing.B) {
			stride := Stride(rows)
			a, columns := make([]float64, rows*stride), slices.Repeat([]float64{0.5}, width*stride)
			p := Panel{L: columns, W: slices.Clone(columns), Rows: rows, Width: width, Stride: stride}
			for b.Loop() {
				for top := 0; top < rows; top += band {
					p.Update(a, 0, top, min(top+band, rows))
				}
			}
			b.ReportMetric(float64(rows*(rows+Lanes)*width*b.N)/float64(b.Elapsed().Nanoseconds()), "Gflop/s")
		})
	}
}
