package formula_test

import (
	"os"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
)

func parse(t *testing.T, text string) *nadir.Expression {
	t.Helper()
	f, err := nadir.ParseExpression(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// Each line of a file is "expression ; variables ; printed derivative".
func TestPrintedForms(t *testing.T) {
	for _, file := range []string{"testdata/textbook.txt", "testdata/exact.txt"} {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(content)) {
			fields := strings.Split(strings.TrimSpace(line), " ; ")
			d := parse(t, fields[0])
			for name := range strings.FieldsSeq(fields[1]) {
				d = d.Derivative(name)
			}
			if d.String() != fields[2] {
				t.Errorf("%s by %s is %s, want %s", fields[0], fields[1], d, fields[2])
			}
		}
	}
}

func TestLaTeX(t *testing.T) {
	for _, c := range [][3]string{
		{"x_1^2", "x_1", `2 \, x_{1}`},
		{"x^(2/3)", "x", `\frac{2}{3 \, x^{1/3}}`},
		{"3*2^x", "x", `3 \cdot 2^{x} \, \log\left(2\right)`},
		{"1/theta_max", "theta_max", `-\frac{1}{\theta_{\mathit{max}}^{2}}`},
		{"tan(x)*unit_cost", "x", `\frac{\mathit{unit\_cost}}{\cos^{2}\left(x\right)}`},
		{"x*Sigma['a_%',2]", "x", `\Sigma_{a\_\%,2}`},
		{"abs(x)", "x", `\begin{cases} -1 & \text{if } x < 0 \\ 1 & \text{otherwise} \end{cases}`},
	} {
		if got := parse(t, c[0]).Derivative(c[1]).LaTeX(); got != c[2] {
			t.Errorf("%s gives %s, want %s", c[0], got, c[2])
		}
	}
}

func TestLargeExpressionsStillPrint(t *testing.T) {
	nested := "x"
	for range 300 {
		nested = "sin(x*" + nested + ")"
	}
	for text, want := range map[string]string{
		"sum {i in 1..20000} (x[i] - i)^2 + x^2": "2*x",
		"(x + y + z + 1)^500":                    "500*(x + y + z + 1)^499",
		"x*2^99999 + x^2":                        "2*x + 2^99999",
		nested:                                   "cos(",
		"sum {i in 1..60} 1/(x + i)":             "/(x + 60)^2",
	} {
		if got := parse(t, text).Derivative("x").String(); !strings.Contains(got, want) {
			t.Errorf("%.40s gives %.200s, without %s", text, got, want)
		}
	}
}
