package nadir_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/solve"
)

func TestAConcurrentLimitOnMemoryIsNamed(t *testing.T) {
	const text = `var x {1..300} >= 0; minimize f: sum {i in 1..300} (x[i] - i)^2;`
	ctx, release := nadir.WithMemoryLimit(t.Context(), 1000)
	defer release()
	if _, err := loaded(t, text).Solve(ctx, nil); !errors.Is(err, nadir.ErrMemoryLimit) || !errors.Is(err, ctx.Err()) {
		t.Errorf("expanding gave %v", err)
	}
	for limit, want := range map[string]solve.Status{"1KB": solve.Limit, "1000GiB": solve.Optimal} {
		result, err := loaded(t, text+"option nadir_options 'memory_limit="+limit+"';").Solve(t.Context(), nil)
		must(t, err)
		if result.Status != want || strings.Contains(result.Message, "memory limit") != (want == solve.Limit) {
			t.Errorf("within %s: %s, %s", limit, result.Status, result.Message)
		}
	}
	_, err := loaded(t, text+"option solver nadir; option nadir_options 'memory_limit=500';").Solve(t.Context(), nil)
	wantError(t, err, "is not a size with a unit")
}

func TestALargeSolveThatIsStoppedWhileScalingHasNoPoint(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	m := nadir.New(nadir.Config{BeforeSolve: func(*solve.Problem) { cancel() }})
	must(t, m.Load(ctx, nadir.Text(`var x {1..600} >= 0; minimize f: x[1]; s.t. r {i in 1..1000}: sum {j in 1..600} x[j] >= i;`)))
	result, err := m.Solve(ctx, nil)
	must(t, err)
	if result.Status != solve.Limit || result.X != nil || result.Message != "stopped while scaling" {
		t.Errorf("%s, %s, with %d values", result.Status, result.Message, len(result.X))
	}
	_, err = m.Value("x", 1)
	wantError(t, err, "limit")
}
