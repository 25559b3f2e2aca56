//go:build !amd64 || purego

package sparse

func pack(index []int32, value, x []float64, floor float64) int {
	return packGo(index, value, x, floor)
}

func list(index []int32, x []float64, floor float64) int { return listGo(index, x, floor) }

func addLines(x []float64, start, index []int32, value []float64, lines []int32, multiples []float64) {
	addLinesGo(x, start, index, value, lines, multiples)
}

func eliminate(x []float64, entries []Entry, backward bool) { eliminateGo(x, entries, backward) }
