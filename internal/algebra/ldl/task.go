package ldl

// This file divides the fronts into tasks, and gives each task rows of its own to write to.

import (
	"cmp"
	"slices"
)

const (
	// tasksWanted is enough to balance a few threads.
	tasksWanted = 32
	// leastTaskWork outweighs waking a thread.
	leastTaskWork = 3e6
)

// A task is a run of fronts. Only its first fronts' parent needs other tasks: its inputs.
type task struct {
	first, end int
	inputs     []int
	// next is the task that this one is an input of, or none.
	next int
	// ahead is the work of this task and of all that wait for it, and behind that of it and all that it waits for.
	ahead, behind float64

	// Its columns are those from firstColumn up to endColumn. Tasks that run side by side reach the same
	// later rows, so each has proxies for them, from firstProxy on. onward is the next task's row or proxy for each.
	firstColumn, endColumn, firstProxy int32
	onward                             []int32
	// terms are those of its columns.
	terms []term
}

// proxies returns the task's proxies within a vector.
func (t *task) proxies(x []float64) []float64 { return x[t.firstProxy:][:len(t.onward)] }

// divide gathers each front's children into bundles of a grain of work or more,
// and makes tasks of the bundles wherever there are several.
func divide(placed []subtree, grain float64) (tasks []task) {
	bundled, bundles := make([]float64, len(placed)+1), make([]int32, len(placed)+1)
	closes := make([]bool, len(placed))
	for k, s := range placed {
		if bundled[s.parent] += s.work; bundled[s.parent] >= grain {
			bundled[s.parent], closes[k] = 0, true
			bundles[s.parent]++
		}
	}
	first, own := 0, 0.0
	for k, s := range placed {
		if own += s.own; closes[k] && bundles[s.parent] > 1 || k == len(placed)-1 {
			tasks = append(tasks, task{first: first, end: k + 1, next: none, ahead: own, behind: own})
			first, own = k+1, 0
		}
	}
	for t := range tasks {
		parent := int(placed[tasks[t].end-1].parent)
		for next := t + 1; next < len(tasks); next++ {
			if parent < tasks[next].end {
				tasks[t].next, tasks[next].inputs = next, append(tasks[next].inputs, t)
				tasks[next].behind += tasks[t].behind
				break
			}
		}
	}
	return tasks
}

// listStarters puts the tasks without inputs in the order in which threads should take them: the longest way first.
func (p *plan) listStarters() {
	for t := len(p.tasks) - 1; t >= 0; t-- {
		task := &p.tasks[t]
		if task.next != none {
			task.ahead += p.tasks[task.next].ahead
		}
		if len(task.inputs) == 0 {
			p.starters = append(p.starters, t)
		}
	}
	slices.SortStableFunc(p.starters, func(a, b int) int { return cmp.Compare(p.tasks[b].ahead, p.tasks[a].ahead) })
}

// appointProxies fills target, and replaces each border row that lies beyond its task by a proxy.
func (p *plan) appointProxies() {
	p.target, p.width = p.row, int32(len(p.vertex))
	if len(p.tasks) <= 1 {
		return
	}
	p.target = slices.Clone(p.row)
	proxy := make([]int32, len(p.vertex))
	for t := range p.tasks {
		task := &p.tasks[t]
		task.firstProxy = p.width
		redirect := func(rows []int32) {
			for k, i := range rows {
				if i < task.endColumn {
					continue
				}
				if proxy[i] < task.firstProxy {
					proxy[i], task.onward = p.width, append(task.onward, i)
					p.width++
				}
				rows[k] = proxy[i]
			}
		}
		for _, input := range task.inputs {
			redirect(p.tasks[input].onward)
		}
		redirect(p.border[p.fronts[task.first].borderStart:p.fronts[task.end-1].borderEnd])
		redirect(p.target[p.start[task.firstColumn]:p.start[task.endColumn]])
	}
}
