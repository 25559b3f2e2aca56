package nadir_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/solve"
	"github.com/nadir-opt/nadir/solve/ipm"
)

var sensitivitySeeds = flag.Uint64("sensitivity.seeds", 4, "how many models of each kind to differentiate")

// drawMoving returns a convex model in which each p[k] stands in one place, and the unit of each variable and of
// the objective. Small whole data make it degenerate in every way.
func drawMoving(random *rand.Rand, kind string, whole, rescaled bool) (text string, count int, units [5]float64) {
	var data []string
	datum := func(from, to int) string {
		v := float64(from + random.IntN(to-from+1))
		if !whole {
			v += 0.3 * random.Float64()
		}
		data = append(data, fmt.Sprint(len(data)+1, " ", v))
		return fmt.Sprintf("p[%d]", len(data))
	}
	unit := func() float64 {
		if power := random.IntN(13) - 6; rescaled {
			return math.Pow10(power)
		}
		return 1
	}
	var b, objective strings.Builder
	for j := range 4 {
		units[j] = unit()
		fmt.Fprintf(&b, "var v%d >= 0, <= %g*%s; var x%[1]d = v%[1]d/%[2]g;\n", j, units[j], datum(1, 3))
		fmt.Fprintf(&objective, " - %s*x%d", datum(0, 2), j)
		switch curved := random.IntN(4) > 0; {
		case kind == "quadratic" && curved:
			fmt.Fprintf(&objective, " + 0.5*(x%d - %s*x%d)^2", j, datum(0, 1), random.IntN(4))
		case kind == "nonlinear" && curved:
			fmt.Fprintf(&objective, " + exp(x%d - %s)", j, datum(0, 2))
		case kind == "kinked" && curved:
			fmt.Fprintf(&objective, " + 2*abs(x%d - %s) + max(x%d, x%d, 1)", j, datum(0, 2), j, random.IntN(4))
		}
	}
	units[4] = unit()
	fmt.Fprintf(&b, "minimize f: %g*(%s);\n", units[4], objective.String())
	for i := range 3 {
		term := "x"
		if kind == "nonlinear" && i == 0 {
			term = "x3*x3 + x"
		}
		fmt.Fprintf(&b, "s.t. r%d: %g*(%s%d + %s*x%d + x%d - %s) <= 0;\n", i, unit(), term, i, datum(0, 2), random.IntN(4), random.IntN(4), datum(1, 4))
	}
	return fmt.Sprintf("param p {1..%d};\n%sdata; param p := %s;", len(data), b.String(), strings.Join(data, " ")), len(data), units
}

func TestSensitivitiesAgreeWithSolvingAgain(t *testing.T) {
	for _, kind := range []string{"linear", "kinked", "quadratic", "nonlinear"} {
		t.Run(kind, func(t *testing.T) {
			var given, asked [2]int
			for seed := range *sensitivitySeeds {
				whole := seed%3 > 0
				g, a := compareWithSolvingAgain(t, kind, seed, whole)
				given[int(bit(whole))] += g
				asked[int(bit(whole))] += a
			}
			t.Logf("given %v of %v", given, asked)
			if 10*given[0] < 9*asked[0] || 3*given[1] < asked[1] {
				t.Errorf("only %v of %v derivatives were given, for general and for whole data", given, asked)
			}
		})
	}
}

// compareWithSolvingAgain takes second-order differences to each side, and also asks the same of the model in other units.
func compareWithSolvingAgain(t *testing.T, kind string, seed uint64, whole bool) (given, asked int) {
	const tolerance = 1e-2 // a solver leaves a weak bound by a millionth, over a step of a thousandth
	text, count, _ := drawMoving(rand.New(rand.NewPCG(seed, 7)), kind, whole, false)
	other, _, units := drawMoving(rand.New(rand.NewPCG(seed, 7)), kind, whole, true)
	m, rescaled, names := loaded(t, text), loaded(t, other), []string{"v0", "v1", "v2", "v3", "f"}
	solved(t, m, nil)
	solved(t, rescaled, nil)
	var method solve.Method = ipm.Method{Tolerance: 1e-12}
	if kind == "linear" || kind == "kinked" {
		method = nil
	}
	valuesAt := func(k int, change float64) (values []float64) {
		moved := m.Clone()
		p, err := m.Value("p", k+1)
		must(t, err)
		must(t, moved.Set("p", p+change, k+1))
		result, err := moved.Solve(t.Context(), method)
		must(t, err)
		for _, name := range names {
			v, _ := moved.Value(name)
			if values = append(values, v); !result.Status.Solved() {
				return nil
			}
		}
		return values
	}
	// All three points lie to one side, since a solver leaves a degenerate one by the root of its tolerance.
	differences := func(k int, step float64) (rates []float64) {
		one, two, three := valuesAt(k, step), valuesAt(k, 2*step), valuesAt(k, 3*step)
		for q := range min(len(one), len(two), len(three)) {
			rates = append(rates, (-2.5*one[q]+4*two[q]-1.5*three[q])/step)
		}
		return rates
	}
	var found [5][]nadir.Sensitivity
	for q, name := range names {
		var err error
		if found[q], err = m.Sensitivities(t.Context(), name, "p"); err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		again, err := rescaled.Sensitivities(t.Context(), name, "p")
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, other)
		}
		for k, s := range found[q] {
			if v := again[k].Value / units[q]; math.IsNaN(v) != math.IsNaN(s.Value) || math.Abs(v-s.Value) > 1e-6*(1+math.Abs(v)) {
				t.Errorf("seed %d: %s has %+v, but in other units %+v\n%s", seed, name, s, again[k], other)
				return given, asked
			}
		}
	}
	for k := int(seed % 2); k < count; k += 2 {
		for _, side := range []float64{-1, 1} {
			long := differences(k, side*1e-3)
			for q, name := range names {
				rate := map[float64]float64{-1: found[q][k].Below, 1: found[q][k].Above}[side]
				if asked++; math.IsNaN(rate) {
					continue
				}
				given++
				misses := func(want []float64) bool { return want != nil && math.Abs(rate-want[q]) > tolerance*(1+math.Abs(rate)) }
				if misses(long) && misses(differences(k, side*2e-5)) { // the long step may cross a kink
					t.Errorf("seed %d: %s has %+v, but to side %g it moves by %g\n%s", seed, name, found[q][k], side, long[q], text)
					return given, asked
				}
			}
		}
	}
	return given, asked
}
