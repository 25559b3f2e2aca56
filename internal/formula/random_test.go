package formula_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
)

func randomText(r *rand.Rand, depth int) string {
	pick := func(words string) string { all := strings.Fields(words); return all[r.IntN(len(all))] }
	if depth == 0 {
		return pick("x x x x y y 1 2 3 0.5 (x+1) (x-y) (1-x^2) (2*x)")
	}
	a, b := randomText(r, depth-1), randomText(r, r.IntN(depth))
	switch r.IntN(12) {
	case 0, 1, 2:
		return "(" + a + pick("+ -") + b + ")"
	case 3, 4, 5:
		return "(" + a + pick("* /") + b + ")"
	case 6, 7:
		return "(" + a + "^" + pick("2 2 3 4 (-1) (-2) (1/2) (3/2) (1/3) (-1/2) y (y+1) (y/2)") + ")"
	case 8:
		return pick("min max atan2 logsumexp") + "(" + a + "," + b + ")"
	case 9:
		return fmt.Sprintf("(%s(%s)%s%s(%[2]s))", pick("sin cos tan sinh exp abs"), b, pick("* / + -"), pick("sin cos cosh exp sqrt"))
	}
	return pick("sqrt sqrt abs exp log sin cos tan tanh asin acos atan asinh acosh atanh erf log10 log1pexp -") + "(" + a + ")"
}

// evaluator returns the value and the compiled slope by x, with pi as the number.
func evaluator(t *testing.T, f *nadir.Expression) func(x, y float64) (value, slope float64) {
	closures, err := f.Compile(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return func(x, y float64) (float64, float64) {
		names := f.Variables()
		point, gradient := make([]float64, len(names)), make([]float64, len(names)+1)
		for j, name := range names {
			point[j] = map[string]float64{"x": x, "y": y, "pi": math.Pi}[name]
		}
		closures.Gradient(point, gradient[1:])
		return closures.Value(point), gradient[1+slices.Index(names, "x")]
	}
}

// The printed derivative, read again, must have the compiled one's value wherever that is
// well defined, negative arguments included. The second derivative is checked against the printed first.
func TestPrintedDerivativesKeepTheirValue(t *testing.T) {
	compared := 0
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 1))
		text := randomText(r, 2+int(seed%2))
		for range 1 + (seed+1)%2 {
			f, err := nadir.ParseExpression(t.Context(), text)
			if err != nil { // a constant part has no value
				break
			}
			printed := f.Derivative("x").String()
			if strings.Contains(printed, "NaN") || strings.Contains(printed, "Infinity") || strings.Contains(printed, "/0") {
				break
			}
			raw, read := evaluator(t, f), evaluator(t, parse(t, printed))
			for range 8 {
				x, y := 4*r.Float64()-2, 4*r.Float64()-2
				if r.IntN(2) == 0 && (strings.Contains(text, "^y") || strings.Contains(text, "^(y")) { // a negative base has whole powers
					y = math.Round(1.7 * y)
				}
				value, want := raw(x, y)
				_, near := raw(x+1e-7, y)
				if !(math.Abs(value) < 1e4 && math.Abs(want) < 1e4 && math.Abs(near-want) < 1e-3) || y == 0 {
					continue
				}
				compared++
				if got, _ := read(x, y); !(math.Abs(got-want) <= 1e-6*(1+math.Abs(want))) {
					t.Errorf("seed %d: %s gives %s, which at (%g, %g) is %g, not %g", seed, text, printed, x, y, got, want)
					break
				}
			}
			text = printed
		}
	}
	if compared < 500 {
		t.Errorf("only %d points were compared", compared)
	}
}
