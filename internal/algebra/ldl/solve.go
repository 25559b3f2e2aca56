package ldl

// This file solves with the factor: up the tasks with L and D, and down them with Lᵀ.

// Solve overwrites the right-hand side x with the solution, without iterative
// refinement. Where the matrix is singular, the unknowns of zero pivots are 0.
// The last call of Compute must have succeeded, and its limit on the cores applies.
func (f *Factor) Solve(x []float64) {
	f.operand = x
	f.crew.ascend(f, f.crew.lightThreads, (*worker).forwardTask)
	f.crew.descend(f, f.crew.lightThreads, (*worker).backwardTask)
	f.operand = nil
}

func (w *worker) forwardTask(t int) bool {
	task, x, y := &w.plan.tasks[t], w.operand, w.unknowns
	own, scale := y[task.firstColumn:task.endColumn], w.scale[task.firstColumn:task.endColumn]
	for j, v := range w.plan.vertex[task.firstColumn:task.endColumn] {
		own[j] = x[v] * scale[j]
	}
	clear(task.proxies(y))
	for _, input := range task.inputs {
		input := &w.plan.tasks[input]
		for k, v := range input.proxies(y) {
			y[input.onward[k]] += v
		}
	}
	w.parts[t].forward(y, w.inverse, &w.gathered)
	return true
}

func (w *worker) backwardTask(t int) bool {
	task, x, y := &w.plan.tasks[t], w.operand, w.unknowns
	proxies := task.proxies(y)
	for k, i := range task.onward {
		proxies[k] = y[i]
	}
	w.parts[t].backward(y, &w.gathered)
	own, scale := y[task.firstColumn:task.endColumn], w.scale[task.firstColumn:task.endColumn]
	for j, v := range w.plan.vertex[task.firstColumn:task.endColumn] {
		x[v] = own[j] * scale[j]
	}
	return true
}
