package sparse

// A Vector is a dense array with a list of the places that may not be zero.
type Vector struct {
	Index []int32
	Value []float64
	// Density is the share of nonzeros that this vector has lately held after a
	// solve, from which the next solve chooses its way.
	Density float64
}

// Resize makes v a zero vector of length n.
func (v *Vector) Resize(n int) {
	v.Index, v.Value = Sized(v.Index, n+Slack)[:0], Zeroed(v.Value, n)
}

// Clear makes v zero.
func (v *Vector) Clear() {
	if len(v.Index) > len(v.Value)/8 {
		clear(v.Value)
	} else {
		for _, i := range v.Index {
			v.Value[i] = 0
		}
	}
	v.Index = v.Index[:0]
}

// Add adds to one element. After a cancellation its place may be listed twice.
func (v *Vector) Add(i int32, value float64) {
	if v.Value[i] == 0 {
		v.Index = append(v.Index, i)
	}
	v.Value[i] += value
}

// AddLine adds a multiple of line i of a matrix.
func (v *Vector) AddLine(a *Matrix, i int, multiple float64) {
	index, value := a.Line(i)
	for k, j := range index {
		v.Add(j, multiple*value[k])
	}
}

// SquaredNorm returns the sum of the squares of a vector that lists each place once.
func (v *Vector) SquaredNorm() float64 {
	sum := 0.0
	for _, i := range v.Index {
		sum += v.Value[i] * v.Value[i]
	}
	return sum
}
