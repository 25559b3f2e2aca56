package console

// This file shows how many of many cases are done.

import (
	"fmt"
	"io"
	"sync"
	"time"
)

// Where no person watches, a tally writes its first line after firstLine, and the rest further apart.
const firstLine, longestSilence = 10 * time.Second, 5 * time.Minute

// A Tally keeps a line of the terminal up to date, or else writes one now and then.
type Tally struct {
	// Stop takes the line away. It may be called again.
	Stop func()

	guard       sync.Mutex
	done, total int
	remark      string
	// The pace is taken from the first result on, since a queue or a first solve may come before that.
	firstDone int
	firstAt   time.Time
}

// StartTally begins with some cases done.
func (c *Console) StartTally(done, total int) *Tally {
	t, quit := &Tally{done: done, total: total}, make(chan struct{})
	var shown sync.WaitGroup
	shown.Go(func() { t.show(c.Err, quit) })
	t.Stop = sync.OnceFunc(func() { close(quit); shown.Wait() })
	return t
}

// Update gives the number that are done, and a remark to follow it.
func (t *Tally) Update(done int, remark string) {
	t.guard.Lock()
	defer t.guard.Unlock()
	if done > t.done && t.firstAt.IsZero() {
		t.firstDone, t.firstAt = done, time.Now()
	}
	t.done, t.remark = done, remark
}

func (t *Tally) show(to io.Writer, quit <-chan struct{}) {
	watched, wait, shown := IsTerminal(to), firstLine, false
	if watched {
		wait = progressDelay
	}
	for {
		select {
		case <-quit:
			if shown {
				fmt.Fprint(to, eraseLine)
			}
			return
		case now := <-time.After(wait):
			if shown = watched; watched {
				fmt.Fprintf(to, "%s%.*s", eraseLine, progressWidth, t.line(now))
				wait = 2 * progressPeriod
			} else {
				fmt.Fprintln(to, t.line(now))
				wait = min(2*wait, longestSilence)
			}
		}
	}
}

func (t *Tally) line(now time.Time) string {
	t.guard.Lock()
	defer t.guard.Unlock()
	line := fmt.Sprintf("%d of %d cases (%d%%)", t.done, t.total, 100*int64(t.done)/int64(t.total))
	if !t.firstAt.IsZero() && t.done > t.firstDone {
		line += ", " + roughly(now.Sub(t.firstAt).Seconds()*float64(t.total-t.done)/float64(t.done-t.firstDone)) + " left"
	}
	if t.remark != "" {
		line += "; " + plain(t.remark)
	}
	return line
}

func roughly(seconds float64) string {
	const minute, hour = 60, 3600
	switch {
	case seconds < 2*minute:
		return fmt.Sprintf("%.0f s", max(seconds, 1))
	case seconds < 2*hour:
		return fmt.Sprintf("%.0f min", seconds/minute)
	}
	return fmt.Sprintf("%.1f h", seconds/hour)
}

// Caution prints a warning that is not the model's own.
func (c *Console) Caution(warning error) { c.warn(warning) }
