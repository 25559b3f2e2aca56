package cores_test

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/nadir-opt/nadir/internal/cores"
)

func TestLimit(t *testing.T) {
	all := t.Context()
	three := cores.Limit(all, 3)
	got := []int{cores.Of(all), cores.Of(three), cores.Of(cores.Limit(three, 0)), cores.Of(cores.Limit(three, 1))}
	if want := []int{runtime.GOMAXPROCS(0), 3, 3, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEachKeepsToItsThreads(t *testing.T) {
	for threads := 1; threads <= 4; threads++ {
		var running atomic.Int32
		calls := make([]int, 200)
		cores.Each(threads, len(calls), func(k int) {
			if now := int(running.Add(1)); now > threads {
				t.Errorf("%d calls at once on %d threads", now, threads)
			}
			runtime.Gosched()
			calls[k]++
			running.Add(-1)
		})
		if slices.Min(calls) != 1 || slices.Max(calls) != 1 {
			t.Errorf("%d threads made the calls %v", threads, calls)
		}
	}
}

func TestConcurrentPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "broken" {
			t.Errorf("recovered %v", cause)
		}
	}()
	cores.Each(3, 10, func(int) { panic("broken") })
}
