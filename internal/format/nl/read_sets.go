package nl

// This file reads suffixes, of which only those for special ordered sets and for several objectives change the model.

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/nadir-opt/nadir/ast/graph"
	"github.com/nadir-opt/nadir/internal/condition"
	"github.com/nadir-opt/nadir/internal/objective"
)

// realValued is added to the owner of a suffix that is not integer.
const realValued = 4

type suffixKey struct {
	name string
	of   Owner
}

// A mark is a suffix's value for one owner, with its offset in the file.
type mark struct {
	value float64
	at    int
}

func (r *reader) suffix() {
	kind, n := r.integer(), r.count("suffix values")
	key, marks := suffixKey{r.name(), Owner(kind % realValued)}, map[int]mark{}
	ofSets := key.of == OfVariables && slices.Contains([]string{"sosno", "ref", "sos", "sosref"}, key.name)
	ranks := objective.Suffixes()
	ofRanks := key.of == OfObjectives && slices.Contains(ranks[:], key.name)
	r.list(n, func() {
		i := r.integer()
		if ofRanks && (i < 0 || i >= r.objectives) {
			r.failf("there is no objective %d: the header declares %d", i, r.objectives)
		}
		if ofSets && (i < 0 || i >= r.variables) {
			r.failf("there is no variable %d: the header declares %d", i, r.variables)
		}
		m := mark{at: r.last}
		if kind&realValued == 0 {
			m.value = float64(r.integer())
		} else if ofSets || ofRanks {
			m.value = r.real()
		} else {
			r.anyReal()
		}
		if (ofSets || ofRanks) && m.value != 0 {
			marks[i] = m
		}
	})
	if r.suffixes == nil {
		r.suffixes = map[suffixKey]map[int]mark{}
	}
	r.suffixes[key] = marks
}

func (r *reader) addSets(m *Model) {
	r.addSetsOf(m, "sosno", "ref")
	// AMPL marks rows too where it has spelt a piecewise-linear term with binary variables. Those rows say it all.
	if r.suffixes[suffixKey{"sos", OfRows}] == nil {
		r.addSetsOf(m, "sos", "sosref")
	}
}

func (r *reader) addSetsOf(m *Model, numbering, order string) {
	numbers, weights := r.suffixes[suffixKey{numbering, OfVariables}], r.suffixes[suffixKey{order, OfVariables}]
	sets := map[float64][]int{}
	for _, j := range slices.Sorted(maps.Keys(numbers)) {
		sets[numbers[j].value] = append(sets[numbers[j].value], j)
	}
	for _, number := range slices.Sorted(maps.Keys(sets)) {
		members, kind, name := sets[number], condition.SOS2, fmt.Sprintf("%s[%g]", numbering, number)
		if number > 0 && numbering == "sosno" {
			kind = condition.SOS1
		}
		slices.SortStableFunc(members, func(i, j int) int { return cmp.Compare(weights[i].value, weights[j].value) })
		nodes := make([]graph.Node, len(members))
		for k, j := range members {
			if nodes[k] = r.graph.Variable(j); kind == condition.SOS2 && len(members) > 2 && k > 0 && weights[j].value == weights[members[k-1]].value {
				r.last = numbers[j].at
				r.failf("the set %s has no order: the variables %d and %d have the same %s", name, members[k-1], j, order)
			}
		}
		m.Instance.AddRow(1, math.Inf(1), graph.Term{Weight: 1, Node: condition.Call(r.graph, kind, nodes...)})
		m.sets = append(m.sets, name)
	}
}
