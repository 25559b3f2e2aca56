package ldl

// This file shares the tasks among goroutines. Who runs a task, or a band
// of a large update, changes none of its arithmetic.

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/nadir-opt/nadir/internal/algebra/dense"
	"github.com/nadir-opt/nadir/internal/cores"
)

// A job is what is done for each task. It reports whether it finished.
type job func(w *worker, task int) bool

// A crew is the workers of one factor.
type crew struct {
	workers []*worker
	// threads share a factorisation, and lightThreads the scaling and the solves.
	threads, lightThreads int
	job                   job
	// claimed counts the tasks taken, and busy the goroutines at work.
	claimed, busy atomic.Int32
	// ready queues the tasks on the way down.
	ready chan int
	// stored counts the numbers in the factor's dense blocks.
	stored atomic.Int64
	// overrun says that some task has given up, at the limit for its delayed pivots.
	overrun atomic.Bool
	// failure is the first error, stored by whoever sets failed.
	failure error
	failed  atomic.Bool
	ctx     context.Context
}

// prepare begins a factorisation, with as many threads as it repays.
func (c *crew) prepare(ctx context.Context, p *plan) {
	const lightShare = 0.1 // of a factorisation's work
	c.threads, c.lightThreads = 1, 1
	if p.work >= leastTaskWork {
		c.threads = cores.Of(ctx)
	}
	if lightShare*p.work >= leastTaskWork {
		c.lightThreads = c.threads
	}
	c.failure = nil
	c.failed.Store(false)
}

// factor eliminates all the plan's fronts.
func (c *crew) factor(ctx context.Context, f *Factor) error {
	c.stored.Store(0)
	c.overrun.Store(false)
	c.ctx = ctx
	c.ascend(f, c.threads, (*worker).factorTask)
	c.ctx = nil
	return c.failure
}

// enlist returns as many workers as the plan can occupy, up to a number of threads.
func (c *crew) enlist(f *Factor, threads int, j job) []*worker {
	count := max(1, min(threads, len(f.plan.starters)))
	for len(c.workers) < count {
		c.workers = append(c.workers, newWorker(f))
	}
	c.job = j
	c.claimed.Store(0)
	c.busy.Store(int32(count))
	return c.workers[:count]
}

// ascend does a job for each task after its inputs.
func (c *crew) ascend(f *Factor, threads int, j job) {
	workers := c.enlist(f, threads, j)
	for t := range f.parts {
		f.parts[t].awaited.Store(int32(len(f.plan.tasks[t].inputs)))
	}
	if len(workers) > 1 {
		c.run(workers, (*worker).climb)
		return
	}
	for t := range f.parts {
		if next := f.plan.tasks[t].next; f.parts[t].awaited.Load() == 0 && j(workers[0], t) && next != none {
			f.parts[next].awaited.Add(-1)
		}
	}
}

// descend does a job that cannot fail for each task before its inputs.
func (c *crew) descend(f *Factor, threads int, j job) {
	workers := c.enlist(f, threads, j)
	if len(workers) == 1 {
		for t := len(f.parts) - 1; t >= 0; t-- {
			j(workers[0], t)
		}
		return
	}
	c.ready = make(chan int, len(f.parts))
	for t := range f.parts {
		if f.plan.tasks[t].next == none {
			c.ready <- t
		}
	}
	c.run(workers, (*worker).sink)
}

func (c *crew) run(workers []*worker, way func(*worker)) {
	cores.Each(len(workers), len(workers), func(k int) {
		way(workers[k])
		c.busy.Add(-1)
	})
}

func (c *crew) fail(err error) {
	if c.failed.CompareAndSwap(false, true) {
		c.failure = err
	}
}

// A worker is the memory in which one goroutine eliminates fronts.
type worker struct {
	*Factor
	part  *part
	stack stack
	frontal
	// delayedLeaves are the current front's leaves that were unfit as pivots.
	delayedLeaves []int32
	// negativeLimit is the most that the part's count of negative pivots can reach
	// in the current front if the matrix is convex.
	negativeLimit int
	// delayLimit is the most that the part's delayWork may reach.
	delayLimit float64

	// gathered is the workspace of a solve.
	gathered []float64

	// bandsLeft counts down the bands of an update that helpers share.
	bandsLeft atomic.Int32
	helpers   sync.WaitGroup
	// help is bound once, so that starting a goroutine allocates nothing.
	help func()
}

func newWorker(f *Factor) *worker {
	w := &worker{Factor: f}
	w.help = func() {
		w.updateBands()
		w.crew.busy.Add(-1)
		w.helpers.Done()
	}
	return w
}

// climb claims tasks without inputs. Whoever finishes a task's last input does it too.
func (w *worker) climb() {
	c, p := &w.crew, w.plan
	for k := int(c.claimed.Add(1)) - 1; k < len(p.starters); k = int(c.claimed.Add(1)) - 1 {
		for t, ready := p.starters[k], true; ready && c.job(w, t); {
			t = p.tasks[t].next
			ready = t != none && w.parts[t].awaited.Add(-1) == 0
		}
	}
}

// sink takes tasks from the queue, and then queues their inputs.
func (w *worker) sink() {
	c := &w.crew
	for t := range c.ready {
		if int(c.claimed.Add(1)) == len(w.parts) {
			close(c.ready) // the last task has no inputs
		}
		c.job(w, t)
		for _, input := range w.plan.tasks[t].inputs {
			c.ready <- input
		}
	}
}

func (w *worker) factorTask(t int) bool {
	const frontsPerPoll = 64
	task := &w.plan.tasks[t]
	w.applyScale(task)
	w.part = &w.parts[t]
	w.part.reset()
	w.stack.reset()
	// A limit that tasks shared would make it a matter of timing which of them gives up, and whether another fails first.
	const leastShare = 0.25
	w.delayLimit = w.delayBudget() * max(leastShare, task.behind/w.plan.work)
	for _, input := range task.inputs {
		w.stack.borrow(&w.parts[input].output)
		w.part.delayWork += w.parts[input].delayWork
	}
	for k := task.first; k < task.end; k++ {
		if (k-task.first)%frontsPerPoll == 0 && w.stopped() || !w.factorFront(&w.plan.fronts[k]) {
			return false
		}
	}
	w.part.output.copyFrom(&w.stack)
	return true
}

// stopped reports whether the context has ended or any worker has failed.
func (w *worker) stopped() bool {
	if err := w.crew.ctx.Err(); err != nil {
		w.crew.fail(err)
	}
	return w.crew.failed.Load()
}

// bandRows rows of a panel stay in the second-level cache while they are applied.
func (m *frontal) bandRows() int { return 3 * m.full }

// update subtracts the panel from the rest of the front, with help from idle threads.
func (w *worker) update() {
	left, rows, bandRows := dense.Floor(w.done), w.panel.Rows, w.bandRows()
	if rows-left <= bandRows {
		w.panel.Update(w.a, left, left, rows)
		return
	}
	bands := (rows - left + bandRows - 1) / bandRows
	w.bandsLeft.Store(int32(bands))
	flops := float64(rows-left) * float64(rows-left) * float64(w.panel.Width)
	for range min(int(flops/leastTaskWork), bands, w.crew.threads) - 1 {
		if int(w.crew.busy.Load()) < w.crew.threads {
			w.crew.busy.Add(1)
			w.helpers.Add(1)
			go w.help()
		}
	}
	w.updateBands()
	w.helpers.Wait()
}

// updateBands works from the bottom, where the bands are longest.
func (w *worker) updateBands() {
	left, bandRows := dense.Floor(w.done), w.bandRows()
	for band := w.bandsLeft.Add(-1); band >= 0; band = w.bandsLeft.Add(-1) {
		top := left + int(band)*bandRows
		w.panel.Update(w.a, left, top, min(top+bandRows, w.panel.Rows))
	}
}
