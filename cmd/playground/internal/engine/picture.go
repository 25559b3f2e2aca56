package engine

// This file prepares what the page draws: the steps of a solve, and the plane of two variables.

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/nadir-opt/nadir/internal/ui/trail"
	"github.com/nadir-opt/nadir/solve"
)

const (
	// mostMarks is about one for each pixel across a chart.
	mostMarks = 500
	// side is that of the square in which the page gets the plane, with y downward as in SVG.
	side = 1000
	// farOut is where a cut's end is moved to, since browsers do not draw lines of astronomical length.
	farOut = 1e6
)

type step struct {
	Number    number `json:"number"`
	Objective number `json:"objective"`
	Violation number `json:"violation"`
	Bound     number `json:"bound"`
	Best      number `json:"best"`
}

func stepsOf(t *trail.Trail) (steps []step) {
	for _, s := range thin(t.Steps) {
		steps = append(steps, step{number(s.Number), number(s.Objective), number(s.Violation), number(s.Bound), number(s.Best)})
	}
	return steps
}

// thin keeps the first and the last, and evenly spaced ones between.
func thin[T any](all []T) []T {
	if len(all) <= mostMarks {
		return all
	}
	kept := make([]T, mostMarks)
	for k := range kept {
		kept[k] = all[k*(len(all)-1)/(mostMarks-1)]
	}
	return kept
}

// quickToSurvey reports whether a map, which takes some 26,000 values, would be ready in about three seconds.
func quickToSurvey(p *solve.Problem) bool {
	const values, allowed, tries = 16, 2 * time.Millisecond, 3 // a pause may spoil one try
	rows := make([]float64, len(p.RowLower))
	for range tries {
		began := time.Now()
		for k := 0; k < values && time.Since(began) < allowed; k++ {
			x := []float64{p.Start[0] + float64(k), p.Start[1]}
			p.Objective(x)
			p.Constraints(x, rows)
		}
		if time.Since(began) < allowed {
			return true
		}
	}
	return false
}

// A spot is a place in the square.
type spot [2]float64

func (s spot) MarshalJSON() ([]byte, error) {
	text := strconv.AppendFloat([]byte{'['}, s[0], 'f', 1, 64)
	return append(strconv.AppendFloat(append(text, ','), s[1], 'f', 1, 64), ']'), nil
}

type axis struct {
	Name string  `json:"name"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

type contour struct {
	Level float64  `json:"level"`
	Lines [][]spot `json:"lines"`
	Below [][]spot `json:"below"`
}

// A plane is a [trail.Map] in the square. A box is two opposite corners.
type plane struct {
	Across     axis      `json:"across"`
	Up         axis      `json:"up"`
	Feasible   [][]spot  `json:"feasible"`
	Contours   []contour `json:"contours"`
	Boundaries [][]spot  `json:"boundaries"`
	Cuts       [][]spot  `json:"cuts"`
	NoBetter   [][]spot  `json:"noBetter"`
	Infeasible [][]spot  `json:"infeasible"`
	Open       [][]spot  `json:"open"`
	Points     []spot    `json:"points"`
	Searched   bool      `json:"searched"`
}

func planeOf(m trail.Map) *plane {
	s := square{m.Window}
	p := &plane{
		Across: axis{clip(m.Across), s.Low.X, s.High.X}, Up: axis{clip(m.Up), s.Low.Y, s.High.Y},
		Feasible: s.lines(m.Feasible), Boundaries: s.lines(m.Boundaries), Cuts: s.lines(m.Cuts), Contours: []contour{},
		NoBetter: s.boxes(m.Boxes[solve.BoxNoBetter]), Infeasible: s.boxes(m.Boxes[solve.BoxInfeasible]), Open: s.boxes(m.Boxes[solve.BoxOpen]),
		Points: s.line(thin(m.Points)), Searched: m.Searched,
	}
	for _, c := range m.Contours {
		p.Contours = append(p.Contours, contour{c.Level, s.lines(c.Lines), s.lines(c.Below)})
	}
	return p
}

type square struct{ trail.Window }

func (s square) line(points []trail.Point) []spot {
	spots := make([]spot, len(points))
	for k, at := range points {
		x, y := side*(at.X-s.Low.X)/(s.High.X-s.Low.X), side*(s.High.Y-at.Y)/(s.High.Y-s.Low.Y)
		spots[k] = spot{min(max(x, -farOut), farOut), min(max(y, -farOut), farOut)}
	}
	return slices.DeleteFunc(spots, func(at spot) bool { return math.IsNaN(at[0] + at[1]) })
}

func (s square) lines(all [][]trail.Point) [][]spot {
	placed := make([][]spot, len(all))
	for k, points := range all {
		placed[k] = s.line(points)
	}
	return placed
}

func (s square) boxes(all []trail.Window) [][]spot {
	placed := make([][]spot, len(all))
	for k, box := range all {
		placed[k] = s.line([]trail.Point{box.Low, box.High})
	}
	return placed
}
