package sweep

// This file tells the columns that give params from the labels, and both from mistakes.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nadir-opt/nadir"
	"github.com/nadir-opt/nadir/internal/format/table"
	"github.com/nadir-opt/nadir/lang"
)

type catalogue []nadir.Param

// split parts the name of a column before its subscripts.
func split(column string) (name, subscripts string) {
	name, _, _ = strings.Cut(column, "[")
	return strings.TrimSpace(name), column[len(name):]
}

// finder returns the look-up of a column's param, which forgives case and spaces where that leaves no doubt.
func (params catalogue) finder() func(column string) (nadir.Param, bool) {
	exact, loose := map[string]nadir.Param{}, map[string][]nadir.Param{}
	for _, p := range params {
		exact[p.Name], loose[table.Folded(p.Name)] = p, append(loose[table.Folded(p.Name)], p)
	}
	return func(column string) (nadir.Param, bool) {
		name, _ := split(column)
		p, found := exact[name]
		if alike := loose[table.Folded(name)]; !found && name != "" && len(alike) == 1 {
			return alike[0], true
		}
		return p, found
	}
}

func (params catalogue) names(yield func(string) bool) {
	for _, p := range params {
		if !yield(p.Name) {
			return
		}
	}
}

// checkColumns makes sure that no column is taken for a label by mistake.
func (s Study) checkColumns(c *cases, params catalogue) error {
	const advice = "; if it is only to be carried over, add --label %q"
	usual := strings.Fields("case id name label scenario run row no nr note notes comment date")
	for _, label := range s.Input.Labels {
		if !slices.Contains(c.names, label) {
			return fmt.Errorf("the cases have no column %s%s", label, lang.Suggest(label, slices.Values(c.names)))
		}
	}
	for _, param := range c.params {
		if name, _ := split(param); slices.Contains(s.Overridden, name) {
			return fmt.Errorf("both --set and the cases give %s", name)
		}
	}
	var unsure []string
	declared := s.Model.Names()
	for i, column := range c.names {
		name, subscripts := split(column)
		stem, _, _ := strings.Cut(strings.NewReplacer("(", " ", "_", " ", ".", " ").Replace(name), " ") // of demand(north)
		hint := lang.Suggest(name, params.names)
		if hint == "" && slices.ContainsFunc(params, func(p nadir.Param) bool { return p.Name == stem }) {
			hint = "; did you mean " + stem + "?"
		}
		switch {
		case slices.Contains(c.columns, i) || slices.Contains(s.Input.Labels, column) || column == "":
		case slices.Contains(declared, name):
			return fmt.Errorf("the column %s names a part of the model that is not a param"+advice, column, column)
		case slices.Contains(usual, table.Folded(column)):
		case subscripts != "" || hint != "" && c.numeric[i]:
			return fmt.Errorf("the column %s names no param%s"+advice, column, asAside(hint), column)
		default:
			unsure = append(unsure, column+asAside(hint))
		}
	}
	if len(c.columns) == 0 {
		return fmt.Errorf("no column of %s names a param of the model; its columns are %s", s.Input.Over, strings.Join(c.names, ", "))
	} else if unsure != nil {
		s.Console.Caution(fmt.Errorf("these columns name no param, and are only carried over: %s; --label says that this is meant", strings.Join(unsure, ", ")))
	}
	return nil
}

// asAside puts what [lang.Suggest] returns in brackets.
func asAside(hint string) string {
	if hint == "" {
		return ""
	}
	return " (" + strings.TrimPrefix(hint, "; ") + ")"
}
