package memory

import (
	"bytes"
	"context"
	"errors"
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

func TestSizes(t *testing.T) {
	for text, want := range map[string]int64{
		"500MB": 500e6, "2GiB": 2 << 30, " 1.5 gb ": 15e8, "4G": 4 << 30, "512Mi": 512 << 20, "1e30TB": 1 << 62,
		"500": 0, "": 0, "MB": 0, "-1GB": 0, "0MB": 0, "2 GBB": 0, "nanGB": 0, "3 pints": 0,
	} {
		if got, err := Parse(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q gives %d and %v, want %d", text, got, err, want)
		}
	}
	for size, want := range map[float64]string{500e6: "500 MB", 2 << 30: "2 GiB", 300 << 20: "300 MiB", 1234567890: "1.235 GB"} {
		if got := Format(size); got != want {
			t.Errorf("%g is written %s, want %s", size, got, want)
		}
	}
}

func limited(t *testing.T) (ctx context.Context, limit float64) {
	debug.FreeOSMemory()
	limit = 2*resident() + 100e6
	ctx, release := WithLimit(t.Context(), int64(limit))
	t.Cleanup(release)
	return ctx, limit
}

func TestAConcurrentWatcherEndsGrowthButNotGarbage(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	const block = 1 << 20
	ctx, limit := limited(t)
	for range int(1.2 * limit / block) {
		runtime.KeepAlive(bytes.Repeat([]byte{1}, block))
		for resident() > full*limit && ctx.Err() == nil { // however slow the machine, the watcher gets its turn
			time.Sleep(interval)
		}
	}
	if ctx.Err() != nil {
		t.Fatalf("garbage ended the context: %v", Err(ctx))
	}
	var kept [][]byte
	for len(kept) < int(limit/block) && ctx.Err() == nil {
		kept = append(kept, bytes.Repeat([]byte{1}, block))
	}
	<-ctx.Done()
	if err := Err(ctx); !errors.Is(err, ErrLimit) || !errors.Is(err, ctx.Err()) {
		t.Errorf("after %d blocks: %v", len(kept), err)
	}
	runtime.KeepAlive(kept)
}

func TestARefusalLeavesTheContextToConcurrentWork(t *testing.T) {
	outer, limit := limited(t)
	ctx, release := WithLimit(outer, 1<<50)
	defer release()
	if err := Afford(ctx, limit/10, "a little"); err != nil || Refusal(ctx) != nil {
		t.Errorf("a tenth of the limit: %v", err)
	}
	if err := Afford(ctx, limit, "a lot"); !errors.Is(err, ErrLimit) || !errors.Is(Refusal(ctx), err) || ctx.Err() != nil {
		t.Errorf("all of the outer limit: %v, and the context has %v", err, ctx.Err())
	}
}
