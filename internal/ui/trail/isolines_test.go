package trail

import (
	"math"
	"testing"
)

func TestOutlinesEncloseTheRegionsArea(t *testing.T) {
	w := Window{Point{-3, -3}, Point{3, 3}}
	for name, c := range map[string]struct {
		f    func(x, y float64) float64
		area float64
	}{
		"a ring":       {func(x, y float64) float64 { return math.Abs(math.Hypot(x, y)-1.5) - 0.5 }, 3 * math.Pi},
		"a half-plane": {func(x, y float64) float64 { return x + y - 0.01 }, 18.06},
	} {
		f, area := newField(), 0.0
		for k := range f {
			at := w.at(float64(k%(cells+1)), float64(k/(cells+1)))
			f[k] = c.f(at.X, at.Y)
		}
		for _, curve := range f.outlines(w, 0) {
			for k, a := range curve {
				b := curve[(k+1)%len(curve)]
				area += (a.X*b.Y - b.X*a.Y) / 2
			}
		}
		if math.Abs(area-c.area) > 0.01 {
			t.Errorf("%s has the area %g, want %g", name, area, c.area)
		}
		for _, line := range isolines(f.outlines(w, 0)) {
			for _, at := range line {
				if math.Abs(c.f(at.X, at.Y)) > 1e-3 {
					t.Fatalf("%v is not on the edge of %s", at, name)
				}
			}
		}
	}
}
