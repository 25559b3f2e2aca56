package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/solve/internal/search/domain"
)

// A Cut is an inequality that holds in the whole tree, or in a part of it.
type Cut struct {
	domain.Inequality
	// Within is nil, or else the bounds under which the cut holds. A pool does not keep such a cut.
	Within []domain.Bound
	// Active says that the cut is a row of the LP.
	Active bool
	// Idle counts the solves, or the searches of the pool, since it was last of use.
	Idle int

	norm   float64
	key    uint64
	pooled bool
}

// NewCut returns a cut with its own copy of q.
func NewCut(q domain.Inequality) *Cut {
	return &Cut{Inequality: q.Clone(), norm: max(q.Norm(), tolerance), key: fingerprint(q)}
}

// fingerprint is the same for inequalities that differ only in the order of their terms, or in rounding.
func fingerprint(q domain.Inequality) uint64 {
	const keptBits = 1 << 20
	mix := func(j int32, a float64) uint64 {
		h := (math.Float64bits(a)/keptBits + uint64(j+2)*0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
		return (h ^ h>>31) * 0x94d049bb133111eb
	}
	key := mix(-1, q.Limit)
	for k, j := range q.Index {
		key += mix(j, q.Value[k])
	}
	return key
}

// A Pool keeps the cuts that are not in the LP, for as long as they are of some use.
type Pool struct {
	cuts  []*Cut
	known map[uint64]*Cut

	// During a selection: the chosen cuts at unit length, by column, and their cosines with a candidate.
	chosen  [][]entry
	cosines accumulator
}

// NewPool returns an empty pool for cuts on n variables.
func NewPool(n int) *Pool { return &Pool{known: map[uint64]*Cut{}, chosen: make([][]entry, n)} }

// Add keeps a copy of q, and reports whether it is new.
func (p *Pool) Add(q domain.Inequality) bool {
	if p.known[fingerprint(q)] != nil {
		return false
	}
	p.Return(NewCut(q))
	return true
}

// Return keeps a cut that has left the LP.
func (p *Pool) Return(c *Cut) {
	c.Active, c.Idle = false, 0
	if !c.pooled && c.Within == nil {
		c.pooled, p.known[c.key] = true, c
		p.cuts = append(p.cuts, c)
	}
}

// Adopt returns this pool's own copy of a cut that belongs to another.
func (p *Pool) Adopt(c *Cut) *Cut {
	if own := p.known[c.key]; own != nil && c.Within == nil {
		return own
	}
	own := &Cut{Inequality: c.Inequality, Within: c.Within, norm: c.norm, key: c.key}
	p.Return(own)
	return own
}

type candidate struct {
	*Cut
	score float64
}

// Select returns at most the given number of cuts that exclude x, the deepest
// and sparsest first, and no two nearly parallel. It forgets those long idle.
func (p *Pool) Select(x []float64, most int) []*Cut {
	candidates := p.violated(x)
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	var chosen []*Cut
	for _, c := range candidates[:min(len(candidates), 5*most)] {
		if len(chosen) < most && !p.parallelToChosen(c.Cut, len(chosen)) {
			for k, j := range c.Index {
				p.chosen[j] = append(p.chosen[j], entry{len(chosen), c.Value[k] / c.norm})
			}
			chosen = append(chosen, c.Cut)
		}
	}
	for _, c := range chosen {
		for _, j := range c.Index {
			p.chosen[j] = p.chosen[j][:0]
		}
	}
	return chosen
}

func (p *Pool) parallelToChosen(c *Cut, chosen int) bool {
	const nearlyParallel = 0.8
	p.cosines.resize(chosen)
	for k, j := range c.Index {
		for _, e := range p.chosen[j] {
			p.cosines.add(int32(e.row), e.value*c.Value[k]/c.norm)
		}
	}
	return slices.ContainsFunc(p.cosines.index, func(k int32) bool { return p.cosines.value[k] > nearlyParallel })
}

func (p *Pool) violated(x []float64) (candidates []candidate) {
	const (
		leastEfficacy = 1e-5
		longestIdle   = 100
		roomy         = 1000 // a larger pool forgets sooner
	)
	patience := longestIdle * roomy / max(roomy, len(p.cuts))
	p.cuts = slices.DeleteFunc(p.cuts, func(c *Cut) bool {
		if c.Active {
			return false
		}
		if excess := c.Excess(x); excess > max(tolerance, leastEfficacy*c.norm) {
			c.Idle = 0
			candidates = append(candidates, candidate{c, excess / c.norm / math.Log2(float64(4+len(c.Index)))})
		} else if c.Idle++; c.Idle > patience {
			c.pooled = false
			delete(p.known, c.key)
		}
		return !c.pooled
	})
	return candidates
}
