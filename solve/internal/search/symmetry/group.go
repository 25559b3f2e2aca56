package symmetry

// This file draws bounds from symmetries.

import "github.com/nadir-opt/nadir/solve/internal/search/domain"

// A Group holds some of a model's symmetries. It is not changed once found, so searches may share it.
type Group struct {
	moves [][]move // by integer column
	count int32
	size  int
}

type move struct{ symmetry, image int32 }

func (g *Group) add(support, image []int32, integer []bool) {
	if g.moves == nil {
		g.moves = make([][]move, len(integer))
	}
	for _, v := range support {
		if int(v) < len(integer) && integer[v] {
			g.moves[v] = append(g.moves[v], move{g.count, image[v]})
			g.size++
		}
	}
	g.count++
}

// Moved counts the integer columns that some symmetry moves.
func (g *Group) Moved() (count int) {
	for _, moves := range g.moves {
		count += min(1, len(moves))
	}
	return count
}

// Order returns bounds under which a point is no less than its images, compared column by column in the
// order in which a node's ancestors branched. Of each set of equivalent points one meets them in
// some leaf (van Doornmalen and Hojny 2024). They may follow from each other, so ask until there are none.
func (g *Group) Order(d *domain.Domain, branched []int) (bounds []domain.Bound) {
	var decided []bool
	for _, j := range branched {
		for _, m := range g.moves[j] {
			if decided == nil {
				decided = make([]bool, g.count)
			}
			if decided[m.symmetry] {
				continue
			}
			k := int(m.image)
			for _, b := range [2]domain.Bound{domain.AtLeast(j, d.Lower(k)), domain.AtMost(k, d.Upper(j))} {
				if !d.Holds(b) {
					bounds = append(bounds, b)
				}
			}
			decided[m.symmetry] = d.Upper(j) > d.Lower(k)
		}
		d.Work += len(g.moves[j])
	}
	return bounds
}

// Spread returns the bounds that the root's give to their columns' images.
func (g *Group) Spread(d *domain.Domain) (bounds []domain.Bound) {
	for j, moves := range g.moves {
		for _, m := range moves {
			for _, pair := range [2][2]int{{j, int(m.image)}, {int(m.image), j}} {
				for _, b := range [2]domain.Bound{domain.AtLeast(pair[1], d.RootLower(pair[0])), domain.AtMost(pair[1], d.RootUpper(pair[0]))} {
					if !d.HoldsAtRoot(b) {
						bounds = append(bounds, b)
					}
				}
			}
		}
	}
	return bounds
}
