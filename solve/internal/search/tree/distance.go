package tree

// This file measures how closely the rows tie columns together.

import (
	"container/heap"
	"math"
	"slices"
)

// distances returns each column's from the nearest of some, by Dijkstra's method. The rows'
// lengths are blurred, so that no two calls give the same neighbours.
func (s *search) distances(from []int) []float64 {
	if s.columns.Len() == 0 {
		s.columns.Transpose(&s.model.Rows, len(s.integer))
	}
	distance, met := slices.Repeat([]float64{math.Inf(1)}, len(s.integer)), make([]bool, s.modelRows)
	power := 0.3 + s.random.Float64() // of a row's length
	var ahead crossings
	reach := func(j int, at float64) {
		distance[j] = at
		rows, _ := s.columns.Line(j)
		for _, i := range rows {
			if columns, _ := s.model.Rows.Line(int(i)); !met[i] {
				met[i] = true
				ahead = append(ahead, rowCrossing{i, at + math.Pow(float64(len(columns)), power)*(0.5+s.random.Float64())})
				heap.Fix(&ahead, len(ahead)-1)
			}
		}
	}
	for _, j := range from {
		reach(j, 0)
	}
	for len(ahead) > 0 {
		next := ahead[0]
		heap.Pop(&ahead)
		columns, _ := s.model.Rows.Line(int(next.row))
		for _, j := range columns {
			if math.IsInf(distance[j], 1) && !s.domain.Fixed(int(j)) {
				reach(int(j), next.distance)
			}
		}
	}
	s.advance(2 * ticksPerJudgedEntry * len(s.model.Rows.Index))
	return distance
}

type rowCrossing struct {
	row      int32
	distance float64
}

// crossings is a heap, the nearest first.
type crossings []rowCrossing

func (c crossings) Len() int           { return len(c) }
func (c crossings) Less(i, j int) bool { return c[i].distance < c[j].distance }
func (c crossings) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }

func (c *crossings) Push(x any) {
	if next, ok := x.(rowCrossing); ok {
		*c = append(*c, next)
	}
}

func (c *crossings) Pop() any {
	*c = (*c)[:len(*c)-1]
	return nil
}
