package latex_test

import (
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/ast"
	"github.com/nadir-opt/nadir/internal/formula/latex"
	"github.com/nadir-opt/nadir/lang"
)

func TestExpressions(t *testing.T) {
	for text, want := range map[string]string{
		"(sum {i in I} x[i])*y":             `\left(\sum_{i \in I} x_{i}\right) \, y`,
		"sum {i in 1..n: i > j} (x[i] + 1)": `\sum_{\substack{i=1 \\ i > j}}^{n} \left(x_{i} + 1\right)`,
		"a - (b - c) - -d":                  `a - \left(b - c\right) - \left(-d\right)`,
		"(-x)^2 + (x^2)^3 + (a/b)^2":        `\left(-x\right)^{2} + \left(x^{2}\right)^{3} + \left(\frac{a}{b}\right)^{2}`,
		"(i + 1) mod n + 1":                 `\left(\left(i + 1\right) \bmod n\right) + 1`,
		"k in {1..n} diff {i, j}":           `k \in \left\{1, \dots, n\right\} \setminus \left\{i,\ j\right\}`,
		"(1..9 by 2) cross (n..1 by -1)":    `\left\{1, 3, \dots, 9\right\} \times \left\{n, n - 1, \dots, 1\right\}`,
		"2*3*(1/2)":                         `2 \cdot 3 \cdot \frac{1}{2}`,
		"x_1[i] + Omega2 + x^((a+b)/2)":     `x_{1,i} + \Omega_{2} + x^{\left(a + b\right)/2}`,
		"(a or b) and not c":                `\left(a \lor b\right) \land \lnot c`,
		`x["\input{a}_$%"]`:                 `x_{\text{\textbackslash{}input\{a\}\_\$\%}}`,
	} {
		x, err := lang.ParseExpr(&ast.File{Text: text})
		if err != nil {
			t.Fatal(err)
		}
		if got := (latex.Typesetter{}).Expr(x); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestDocumentNeedsNoData(t *testing.T) {
	m, err := nadir.Load(t.Context(), nadir.Text(`
		set CITY "50% & 中"; set LINK within {CITY, CITY}; param n; set ENDS = {0, n}; param cost_km {LINK} >= 0;
		var ship {LINK, 1..n} >= 0, <= 9; var open {CITY} binary;
		minimize total: sum {(i, j) in LINK, t in 1..n} (`+strings.Repeat("cost_km[i, j]*ship[i, j, t] + ", 9)+`1);
		s.t. few {i in CITY: i != "Oslo"}: open[i] <= 1; s.t. spare: open["Oslo"] = 0;`))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := m.Export(t.Context(), &out, nadir.TeX); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`\DeclareUnicodeCharacter{4E2D}`, `\text{50\% \& 中}`, `\mathit{LINK} \subseteq \mathit{CITY} \times \mathit{CITY}`,
		`\mathit{ENDS} = \left\{0,\ n\right\}`,
		`0 \le \mathit{ship}_{i,j,k} \le 9`, `\forall\, (i, j) \in \mathit{LINK},\ k \in \left\{1, \dots, n\right\}`,
		`\mathit{open}_{i} \in \{0, 1\}`, `\text{minimize}\quad & \sum_{(i, j) \in \mathit{LINK}} \sum_{t=1}^{n} \Bigl(`,
		"\\\\\n& \\qquad {} + \\mathit{cost\\_km}", `\text{subject to}`, `\forall\, i \in \mathit{CITY} : i \ne \text{Oslo}`, `\text{(spare)}`,
	} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %s in\n%s", want, &out)
		}
	}
}
