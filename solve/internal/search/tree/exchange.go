package tree

// This file passes points, bounds, records and nodes among the members of a team, while all are paused.

import (
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

func (t *team) exchange() {
	for _, from := range t.members {
		bounds := t.newRootBounds(from)
		for _, to := range t.members {
			if to != from {
				to.adopt(from.task.run)
				to.hear(from.history)
				for _, b := range bounds {
					to.domain.Restrict(b)
				}
			}
		}
		from.news = from.news[:0]
	}
	for _, member := range t.members {
		member.updateCutoff()
	}
}

// adopt takes another run's best point if that is better.
func (r *run) adopt(other *run) {
	if other.objective < r.objective {
		r.best, r.objective, r.duals, r.allowed, r.rough = slices.Clone(other.best), other.objective, other.duals, other.allowed, other.rough
		r.found++
		r.remember(r.best)
	}
}

func (t *team) newRootBounds(s *search) (bounds []domain.Bound) {
	for _, j := range s.integers {
		for _, b := range [2]domain.Bound{domain.AtLeast(j, s.domain.RootLower(j)), domain.AtMost(j, s.domain.RootUpper(j))} {
			if b.Value > t.root[b.Side] {
				t.root[b.Side], bounds = b.Value, append(bounds, b)
			}
		}
	}
	return bounds
}

// deal evens out the best nodes, and leaves each with its owner as far as that allows.
func (t *team) deal() {
	const each = 8
	if slices.ContainsFunc(t.members, (*search).idle) {
		for _, member := range t.members {
			member.releaseSiblings()
		}
	}
	best, owners := t.takeBest(each * len(t.members))
	held := make([]int, len(t.members))
	for k, member := range t.members {
		if member.away {
			held[k] = each / 2 // which may be for long
		} else if member.inHand != nil {
			held[k] = 1
		}
	}
	for k, n := range best {
		to, poorest := owners[k], slices.Index(held, slices.Min(held))
		if held[to] > held[poorest]+1 || held[to] > 0 && held[poorest] == 0 {
			to, n.start = poorest, t.members[poorest].own(n.start)
		}
		held[to]++
		t.members[to].queue.push(n)
	}
}

func (t *team) takeBest(most int) (best []*node, owners []int) {
	for len(best) < most {
		from := -1
		for k, member := range t.members {
			if len(member.queue.nodes) > 0 && (from < 0 || member.queue.lowest() < t.members[from].queue.lowest()) {
				from = k
			}
		}
		if from < 0 {
			break
		}
		best, owners = append(best, t.members[from].queue.pop()), append(owners, from)
	}
	return best, owners
}

// releaseSiblings moves the open nodes of the plunge to the queue, but for the child with which it goes on.
func (s *search) releaseSiblings() {
	spare := len(s.siblings)
	if spare > 0 && s.siblings[spare-1].parent == s.inHand {
		spare--
	}
	for _, n := range s.siblings[:spare] {
		s.queue.push(n)
	}
	s.siblings = slices.Delete(s.siblings, 0, spare)
}
