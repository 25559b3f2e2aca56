package indexed_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
)

const declarations = `
set I; set J; set A within I cross J; set T ordered; set N {I} within J; param n;
param a {I}; param Q {I, I}; param M {I, J}; param p {I} symbolic in I;
var x {I}; var z {J}; var y {1..n}; var f {A}; var s {T}; var t; var w {i in 1..n, j in 1..i}; var g {1..n, 0..n};
var r {i in I} = sum {j in J} M[i, j]*z[j] - a[i]*x[i];
func square(u) = u^2;
func norm(v{K}) = sqrt(sum {k in K} v[k]^2);
s.t. flow {i in I}: sum {(i, j) in A} M[i, j]*f[i, j]^2 <= x[i]*t;
s.t. stock {u in T: ord(u) > 1}: s[u] = s[prev(u)]^2 + 1;
s.t. band {i in 2..n}: 1 <= sum {j in 1..i} y[j]*y[i-1] <= 3;
s.t. right {j in J}: 2 >= z[j]^3;
`

const values = `
data; set I := a b c; set J := 1 2 3; set A := a 1 a 3 b 1 c 2; set T := u v w; param n := 4;
set N[a] := 1 2; set N[b] := ; set N[c] := 2 3; param p := a b b b c a; model;
let {i in I} a[i] := Uniform(1, 2); let {i in I, j in I} Q[i, j] := Uniform(1, 2); let {i in I, j in J} M[i, j] := Uniform(1, 2);
let {j in 1.._nvars: _var[j].astatus = 'in'} _var[j] := Uniform(0.5, 2);
`

func load(t *testing.T, text string) *nadir.Model {
	t.Helper()
	m, err := nadir.Load(t.Context(), nadir.Text(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestPrintedWithoutData(t *testing.T) {
	m := load(t, declarations)
	for _, c := range [][3]string{
		{"sum {i in I} (x[i] - a[i])^2", "x", "d/dx[k] = 2*(x[k] - a[k])  for k in I"},
		{"sum {i in 1..n-1} y[i]*y[i+1]", "y", "d/dy[k] = (if k <= n - 1 then y[k + 1]) + (if k >= 2 then y[k - 1])  for k in 1..n"},
		{"sum {i in I} r[i]^2", "z[h]", "d/dz[h] = 2*(sum {i in I} M[i, h]*r[i])  for h in J"},
		{"sum {i in I, j in N[i]} z[j]*x[i]", "z", "d/dz[k] = sum {i in I: k in N[i]} x[i]  for k in J"},
		{"sum {i in I} t*log(2)", "t", "d/dt = log(2)*card(I)"},
		{"right", "z[j]", "d right[k]/dz[j] = if j = k then 3*z[k]^2  for k in J, j in J"},
		{"right[j]", "z[j]", "d right[j]/dz[j] = 3*z[j]^2"},
		{"right", "z[1]", "d right[j]/dz[1] = if j = 1 then 3*z[j]^2  for j in J"},
		{"right", "z", "d right[j]/dz[k] = if k = j then 3*z[j]^2  for j in J, k in J"},
	} {
		got, err := m.IndexedDerivatives(t.Context(), c[0], []string{c[1]}, false)
		if err != nil || got[0].Text != c[2] {
			t.Errorf("%s gives %v, %v; want %s", c[0], got, err, c[2])
		}
	}
}

// Every first and second derivative, read again with data, must equal that of the expanded model at every subscript.
func TestAgainstExpandedDerivatives(t *testing.T) {
	bare := load(t, declarations)
	equation := regexp.MustCompile(`^d2? ?(.*?)/d(\w+(?:\[.*?\])?)(?: d(\S+(?:\[.*?\])?|\w+\[.*?\]))? = (.*?)(?:  for (.*))?$`)
	for _, of := range []string{
		"sum {i in 1..n-1} (100*(y[i+1] - y[i]^2)^2 + (1 - y[i])^2)",
		"sum {i in 2..n-1} (y[i-1] - 2*y[i] + y[i+1])^4 + y[1]*y[n]",
		"sum {i in 1..n} y[i]^2*y[n+1-i] + sum {i in 1..2} y[2*i]^3",
		"sum {i in 1..n, j in i+1..n} 1/(y[i] + y[j]^2)",
		"sum {i in 1..2, j in 1..2} i*y[i+j]^3",
		"sum {i in 1..n by 2} y[i]^3 + sum {i in 1..n: i mod 2 = 0} sin(y[i])",
		"sum {i in 1..n} (if i > 1 then y[i-1]*y[i] else y[n]^2)",
		"sum {i in I, j in I} Q[i, j]*x[i]*x[j]/2",
		"sum {i in I} x[i]*(sum {i in I} x[i]^2)",
		"sum {i in I} x[p[i]]^2*x[i]",
		"sum {i in I} square(r[i]) + t*norm(z) + norm({j in J} z[j] - t)",
		"log(sum {i in I} exp(x[i])) + prod {j in J} (z[j] + t) + logsumexp({j in J} z[j]^2)",
		"sum {i in I} x[i]*(sum {j in N[i]} z[j])^2",
		"exp(sum {(i, j) in A} f[i, j]/9)*sum {(i, j) in A} f[i, j]*z[j]*x[i]",
		"prod {(i, j) in A} f[i, j]",
		"sum {i in 1..n, j in 1..i} w[i, j]*w[i, i]*y[j]",
		"sum {i in 1..n, j in 1..n} (g[i, j] - g[j, i-1])^2",
		"max {i in I} x[i]^2 + sum {i in I} (abs(x[i] - 1)^3 + max(x[i], t)^2 + <<1; 2, 3>> x[i]^2)",
		"sum {i in I} (if x[i] > t then x[i]^2 else t*x[i])",
		"sum {u in T: u != last(T)} ord(u)*s[u]*s[next(u)]",
		"sum {i in I} a[i]*flow[i].body^2",
		"flow", "stock", "band", "right", "r",
	} {
		all, err := bare.IndexedDerivatives(t.Context(), of, nil, true)
		if err != nil || len(all) < 2 {
			t.Errorf("%s: %v, %v", of, all, err)
		}
		script := declarations + values
		for _, d := range all {
			parts := equation.FindStringSubmatch(d.Text)
			subject, over := of, ""
			if parts[1] != "" {
				subject = parts[1]
			}
			if parts[5] != "" {
				over = "{" + parts[5] + "}"
			}
			expanded := fmt.Sprintf("diff(%s, %s)", subject, strings.TrimSuffix(parts[2]+", "+parts[3], ", "))
			script += fmt.Sprintf("check %s: abs((%s) - %s) <= 1e-9*(1 + abs(%[3]s));\n", over, parts[4], expanded)
		}
		if _, err := nadir.Load(t.Context(), nadir.Text(script+"check;")); err != nil {
			t.Errorf("%s: %v", of, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	m := load(t, declarations+`var chain {i in 1..n} = if i = 1 then t else chain[i-1]*y[i]; s.t. either: t <= 0 or t >= 1;`)
	for of, want := range map[string]string{
		"chain":             "a recursive definition",
		"either":            "logical or complementarity",
		"right[1].slack":    "use right.body",
		"sum {i in I} q[i]": "q is not defined",
	} {
		if _, err := m.IndexedDerivatives(t.Context(), of, nil, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", of, err, want)
		}
	}
}
