package eval

// This file runs the blocks of a large round on several goroutines. Each block
// writes only its own memory, so the results do not depend on who runs it.

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/nadir-opt/nadir/compile/internal/shape"
)

const (
	// helperWork is the steps times terms, some 100 µs of work, that repay waking a goroutine.
	helperWork  = 200_000
	mostHelpers = 7
	// blocksPerTurn keeps neighbouring memory with one goroutine.
	blocksPerTurn = 8
)

// A stage picks one of a shape's programs.
type stage func(*shape.Shape) *shape.Program

func setupStage(s *shape.Shape) *shape.Program { return &s.Setup }

func valueStage(s *shape.Shape) *shape.Program { return &s.Value }

func partialsStage(s *shape.Shape) *shape.Program { return &s.Partials }

type crew struct {
	helpers []func() // made once, so that starting them allocates nothing
	working sync.WaitGroup
	failure atomic.Pointer[any] // the panic of a host's function

	stage  stage
	blocks []block
	next   atomic.Int32
}

func (e *Evaluator) run(r round, s stage) {
	blocks, work := e.plan.blocks[r.blocks.from:r.blocks.to], 0
	if len(blocks) > blocksPerTurn {
		for i := range blocks {
			work += int(blocks[i].terms) * s(blocks[i].shape).Steps()
		}
	}
	if work < 2*helperWork {
		e.runBlocks(&e.frame, blocks, s)
		return
	}
	c := &e.crew
	c.stage, c.blocks = s, blocks
	c.next.Store(0)
	for k := range min(work/helperWork-1, e.cores()-1, mostHelpers) {
		if k == len(c.helpers) {
			c.helpers = append(c.helpers, e.newHelper())
		}
		c.working.Add(1)
		go c.helpers[k]()
	}
	defer c.finish()
	e.takeTurns(&e.frame)
}

func (e *Evaluator) cores() int {
	if e.Threads != nil && *e.Threads > 0 {
		return min(*e.Threads, runtime.GOMAXPROCS(0))
	}
	return runtime.GOMAXPROCS(0)
}

func (c *crew) finish() {
	c.working.Wait()
	if cause := c.failure.Swap(nil); cause != nil {
		panic(*cause)
	}
}

func (e *Evaluator) newHelper() func() {
	frame := &shape.Frame{Values: e.memory}
	return func() {
		defer func() {
			if cause := recover(); cause != nil {
				e.crew.failure.Store(new(cause))
			}
			e.crew.working.Done()
		}()
		e.takeTurns(frame)
	}
}

func (e *Evaluator) takeTurns(f *shape.Frame) {
	for c := &e.crew; ; {
		from := int(c.next.Add(blocksPerTurn)) - blocksPerTurn
		if from >= len(c.blocks) {
			return
		}
		e.runBlocks(f, c.blocks[from:min(from+blocksPerTurn, len(c.blocks))], c.stage)
	}
}

func (e *Evaluator) runBlocks(f *shape.Frame, blocks []block, s stage) {
	for i := range blocks {
		if program := s(blocks[i].shape); program.Steps() > 0 {
			program.Run(e.enter(f, &blocks[i]))
		}
	}
}

func (e *Evaluator) enter(f *shape.Frame, b *block) *shape.Frame {
	f.Terms, f.Inputs, f.Consecutive = int(b.terms), b.inputs, b.consecutive
	f.Spaces[shape.Constants], f.Spaces[shape.Store], f.Spaces[shape.Result] = b.constants, e.memory[b.store:], e.memory[b.slot:]
	return f
}
