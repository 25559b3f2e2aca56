package ldl

// This file groups columns into fronts, and numbers them.

import "github.com/nadir-opt/nadir/internal/algebra/order"

// Work is counted in the floating-point operations that the dense kernels could
// do in the same time.
const (
	// frontWork is the bookkeeping for a front of any size, and pivotWork for a pivot.
	frontWork = 3000
	pivotWork = 1000
	// moveWork clears, packs and adds one entry of a contribution.
	moveWork = 25
	// storeWork scales and stores one entry of the factor, and reads it in a few solves.
	storeWork = 40
)

// work returns the cost of a front with the given numbers of pivots and border rows.
func work(pivots, border int) float64 {
	k, b := float64(pivots), float64(border)
	return frontWork + pivotWork*k + moveWork*b*b/2 + storeWork*k*(b+k/2) + k*(b*b+b*k+k*k/3)
}

// A group describes a column of the tree, and the front of which it is the last, if any.
type group struct {
	// pivots is zero for a column that belongs to a later column's front.
	pivots int32
	leaf   bool
	// host is the last column of the column's front.
	host int32
	// zeros counts the entries that the front stores only because it is dense.
	zeros float64
}

// amalgamate merges each front into its parent while the zeros that this brings
// cost less than a separate front.
func amalgamate(tree *order.Tree, weak []bool) []group {
	n := int32(len(tree.Parent))
	groups := make([]group, n)
	first := make([]int32, n) // where each subtree begins
	for j := range n {
		parent := &groups[j]
		parent.pivots, first[j] = 1, j
		for c := j - 1; c >= 0 && tree.Parent[c] == j; c = first[c] - 1 {
			first[j] = first[c]
			child, border := &groups[c], float64(tree.Count[c]-1)
			rows := float64(parent.pivots + tree.Count[j] - 1)
			added := float64(child.pivots) * (rows - border)
			zeros := parent.zeros + child.zeros + added
			switch childless := first[c] == c; {
			case childless && (weak == nil || !weak[tree.Vertex[c]]):
				child.leaf, child.pivots = true, 0
			case added == 0 || zeros*(storeWork+rows) <= frontWork+moveWork*border*border/2:
				parent.pivots, parent.zeros, child.pivots = parent.pivots+child.pivots, zeros, 0
			case childless:
				child.leaf, child.pivots = true, 0
			}
		}
	}
	for j := n - 1; j >= 0; j-- {
		switch g := &groups[j]; {
		case tree.Parent[j] == none && first[j] == j && j < n-1: // alone, so any front will do
			g.leaf, g.pivots, g.host = true, 0, n-1
		case g.pivots > 0:
			g.host = j
		default:
			g.host = groups[tree.Parent[j]].host
		}
	}
	return groups
}

// A subtree sums up a front and its descendants.
type subtree struct {
	top, parent, leaves, fronts int32
	// own is the front's share of the work.
	work, own float64
}

// subtrees lists the fronts in the tree's order, and last a root above them all.
// It also returns the index of each column's front.
func subtrees(tree *order.Tree, groups []group) (all []subtree, index []int32) {
	index = make([]int32, len(groups))
	count := int32(0)
	for j, g := range groups {
		if index[j] = count; g.pivots > 0 {
			count++
		}
	}
	all = make([]subtree, count+1)
	for j, g := range groups {
		index[j] = index[g.host]
		s, border := &all[index[j]], int(tree.Count[j]-1)
		if g.leaf {
			s.leaves++
			s.own += work(1, border) - frontWork
		} else if g.pivots > 0 {
			s.top, s.parent = int32(j), count
			if above := tree.Parent[j]; above != none {
				s.parent = index[groups[above].host]
			}
			s.fronts++
			s.own += work(int(g.pivots), border)
			s.work += s.own
			all[s.parent].fronts += s.fronts
			all[s.parent].work += s.work
		}
	}
	return all, index
}

// heavyFirst places the fronts in a postorder where children of at least the
// given work come before their siblings.
func heavyFirst(all []subtree, heavy float64) (place []int32) {
	root := len(all) - 1
	place = make([]int32, len(all))
	free := make([]struct{ start, end int32 }, len(all)) // the places left for each front's descendants
	place[root], free[root].end = int32(root), int32(root)
	for k := root - 1; k >= 0; k-- {
		s := all[k]
		if room := &free[s.parent]; s.work >= heavy {
			free[k].start = room.start
			room.start += s.fronts
		} else {
			room.end -= s.fronts
			free[k].start = room.end
		}
		place[k] = free[k].start + s.fronts - 1
		free[k].end = place[k]
	}
	return place
}

// arrange numbers the fronts and their columns, and divides them into tasks.
func arrange(tree *order.Tree, groups []group) *plan {
	all, index := subtrees(tree, groups)
	root := int32(len(all) - 1)
	p := &plan{vertex: make([]int32, len(groups)), fronts: make([]front, root), work: all[root].work}
	grain := max(p.work/tasksWanted, leastTaskWork)
	place := heavyFirst(all, grain)
	placed := make([]subtree, root)
	for k, s := range all[:root] {
		s.parent = place[s.parent]
		placed[place[k]] = s
	}
	var previous front
	for k, s := range placed {
		f := &p.fronts[k]
		// Both marks start at the end of their range, and fall as columns are placed.
		f.firstLeaf = previous.end + s.leaves
		f.end = f.firstLeaf + groups[s.top].pivots
		f.firstPivot, f.parent = f.end, none
		f.borderStart, f.borderEnd = previous.borderEnd, previous.borderEnd+int(tree.Count[s.top]-1)
		if s.parent != root {
			f.parent = s.parent
			p.fronts[s.parent].children++
		}
		previous = *f
	}
	for j := len(groups) - 1; j >= 0; j-- {
		f := &p.fronts[place[index[j]]]
		mark := &f.firstPivot
		if groups[j].leaf {
			mark = &f.firstLeaf
		}
		*mark--
		p.vertex[*mark] = tree.Vertex[j]
	}
	p.tasks = divide(placed, grain)
	for t := range p.tasks {
		task := &p.tasks[t]
		task.firstColumn, task.endColumn = p.fronts[task.first].firstLeaf, p.fronts[task.end-1].end
	}
	p.listStarters()
	return p
}
