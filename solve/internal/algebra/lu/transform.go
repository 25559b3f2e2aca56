package lu

// This file applies the updates' row transformations, in the work array. Each
// makes a new position from a retired one and from multiples of others.

import "math/bits"

// workPerTransform is that of a transformation, apart from its entries.
const workPerTransform = 4

// transform needs the marks.
func (f *Factor) transform() {
	const worthAsking, workPerMark = 1000, 3 * workPerNonzero
	if all := workPerTransform*len(f.retired) + len(f.transforms.entries); all > worthAsking && f.hasFewerMarks(all/workPerMark) {
		f.transformMarked()
	} else {
		f.transformAll()
	}
}

func (f *Factor) hasFewerMarks(limit int) bool {
	for w := busyFrom(f.pending, 0); w < len(f.pending) && limit > 0; w = busyFrom(f.pending, w+1) {
		limit -= bits.OnesCount64(f.pending[w])
	}
	return limit > 0
}

func (f *Factor) transformAll() {
	spent := workPerTransform*len(f.retired) + len(f.transforms.entries)
	f.Work, f.overhead = f.Work+spent, f.overhead+spent
	work := f.work
	for k, old := range f.retired {
		x := work[old] + dot(f.transforms.line(int32(k)), work)
		work[old] = 0
		if x != 0 {
			work[f.size+k] = x
			mark(f.pending, int32(f.size+k))
		}
	}
}

// dot keeps two sums, since one would wait for itself.
func dot(line []entry, x []float64) float64 {
	var even, odd float64
	for ; len(line) >= 2; line = line[2:] {
		even += line[0].Value * x[line[0].Index]
		odd += line[1].Value * x[line[1].Index]
	}
	if len(line) > 0 {
		even += line[0].Value * x[line[0].Index]
	}
	return even + odd
}

// transformMarked meets only the transformations that read a marked position. No position changes once one has read it, so they make a triangle.
func (f *Factor) transformMarked() {
	before := f.Work
	f.indexReaders()
	f.sweepUp(&f.readers, nil, 0)
	for w := busyFrom(f.pending, f.size>>6); w < len(f.pending); w = busyFrom(f.pending, w+1) {
		for rest := f.pending[w]; rest != 0; rest &= rest - 1 {
			if k := w<<6 + bits.TrailingZeros64(rest) - f.size; k >= 0 {
				f.work[f.retired[k]] = 0
			}
		}
	}
	f.overhead += f.Work - before
}

func (f *Factor) indexReaders() {
	if f.indexed == 0 {
		f.readers.reset(f.capacity)
	}
	for ; f.indexed < len(f.retired); f.indexed++ {
		fresh, line := int32(f.size+f.indexed), f.transforms.line(int32(f.indexed))
		f.readers.push(f.retired[f.indexed], entry{Index: fresh, Value: -1})
		for _, e := range line {
			f.readers.push(e.Index, entry{Index: fresh, Value: -e.Value})
		}
		f.Work += workPerNonzero * (1 + len(line))
	}
}

func (f *Factor) transformTransposed() {
	work, pending := f.work, f.pending
	for w := busyBefore(pending, len(pending)); w >= f.size>>6; w = busyBefore(pending, w) {
		for rest := pending[w]; rest != 0; {
			bit := bits.Len64(rest) - 1
			k := w<<6 + bit - f.size
			if k < 0 {
				return
			}
			x := work[f.size+k]
			if work[f.size+k] = 0; counts(x) {
				work[f.retired[k]] = x
				mark(pending, f.retired[k])
				subtractAndMark(work, pending, -x, f.transforms.line(int32(k)))
			}
			rest = pending[w] & (1<<(bit&63) - 1)
		}
	}
}
