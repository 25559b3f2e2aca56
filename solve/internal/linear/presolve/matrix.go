package presolve

import "github.com/nadir-opt/nadir/solve/internal/linear/lp"

// An entry is one of a coefficient's two copies.
type entry struct {
	index int32
	twin  int32 // where the other copy stands in its line
	value float64
}

// A matrix can be read by rows and by columns, and loses or gains an entry in constant time.
type matrix struct {
	rows, columns [][]entry
	entries       int
}

func newMatrix(a *lp.Matrix, width int, abandoned func() bool) (m matrix, complete bool) {
	m = matrix{rows: make([][]entry, a.Len()), columns: make([][]entry, width)}
	counts := make([]int32, width)
	for _, j := range a.Index {
		counts[j]++
	}
	pool := make([]entry, 2*len(a.Index))
	for j, count := range counts {
		m.columns[j], pool = pool[:0:count], pool[count:]
	}
	for i := range m.rows {
		if i%64 == 0 && abandoned() {
			return m, false
		}
		index, value := a.Line(i)
		m.rows[i], pool = pool[:0:len(index)], pool[len(index):]
		for k, j := range index {
			m.insert(int32(i), j, value[k])
		}
	}
	return m, true
}

func (m *matrix) insert(i, j int32, value float64) {
	m.rows[i] = append(m.rows[i], entry{j, int32(len(m.columns[j])), value})
	m.columns[j] = append(m.columns[j], entry{i, int32(len(m.rows[i]) - 1), value})
	m.entries++
}

// set changes the entry that stands at k in row i.
func (m *matrix) set(i, k int32, value float64) {
	e := &m.rows[i][k]
	e.value, m.columns[e.index][e.twin].value = value, value
}

// delete removes the entry that stands at k in row i. The last of its row, and of its column, take its places.
func (m *matrix) delete(i, k int32) {
	e := m.rows[i][k]
	closeGap(m.rows, m.columns, i, k)
	closeGap(m.columns, m.rows, e.index, e.twin)
	m.entries--
}

func closeGap(lines, crossing [][]entry, i, k int32) {
	line := lines[i]
	if last := line[len(line)-1]; int(k) < len(line)-1 {
		line[k], crossing[last.index][last.twin].twin = last, k
	}
	lines[i] = line[:len(line)-1]
}

// find returns where column j stands in row i, or −1.
func (m *matrix) find(i, j int32) int32 {
	if len(m.rows[i]) < len(m.columns[j]) {
		for k, e := range m.rows[i] {
			if e.index == j {
				return int32(k)
			}
		}
		return -1
	}
	for _, e := range m.columns[j] {
		if e.index == i {
			return e.twin
		}
	}
	return -1
}
