// Package directive reads the text that scripts give their solvers, as in
// option cplex_options 'timelimit=10 mipgap 0.01 sensitivity'.
package directive

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A Directive is NAME=VALUE, NAME VALUE, or a name alone, whose value is "1".
type Directive struct {
	Name  string
	Value string // as written, with any quotes
	Alone bool
}

// Text returns the value without its quotes.
func (d Directive) Text() string { return strings.Trim(d.Value, `"'`) }

// Parse reads any text: what makes no sense comes out as names that nothing knows.
func Parse(text string) (list []Directive) {
	words := split(text)
	for i := 0; i < len(words); i++ {
		d, rest := Directive{Name: words[i], Value: "1"}, words[i+1:]
		switch {
		case len(rest) == 1 && rest[0] == "=":
			d.Value, i = "", i+1
		case len(rest) > 1 && rest[0] == "=":
			d.Value, i = rest[1], i+2
		case len(rest) > 0 && (len(rest) == 1 || rest[1] != "=") && isValue(d.Name, rest[0]):
			d.Value, i = rest[0], i+1
		default:
			d.Alone = true
		}
		list = append(list, d)
	}
	return list
}

// isValue tells 'linear_solver ma27' from 'primalopt sensitivity'. The solvers
// whose values are words join their names with underscores.
func isValue(name, next string) bool {
	_, err := strconv.ParseFloat(next, 64)
	takesWords := name == "method" || name == "program" || strings.HasSuffix(name, "stub") || strings.Contains(name, "_") && !strings.HasPrefix(name, "assume_")
	return takesWords || err == nil || strings.ContainsAny(next[:1], `"'{(`) ||
		slices.Contains([]string{"yes", "no", "true", "false", "on", "off"}, strings.ToLower(next))
}

// split makes a word of each "=", and keeps together what is in quotes or brackets.
func split(text string) (words []string) {
	start, depth, quote := 0, 0, rune(0)
	for i, r := range text + " " {
		switch {
		case i < len(text) && quote != 0:
			if r == quote {
				quote = 0
			}
		case r == '"' || r == '\'':
			quote = r
		case r == '(' || r == '{':
			depth++
		case r == ')' || r == '}':
			depth--
		case i == len(text) || depth <= 0 && strings.ContainsRune(" \t\r\n\\=,", r) && (r != '\\' || i == start):
			if start < i {
				words = append(words, text[start:i])
			}
			if start = i + 1; r == '=' {
				words = append(words, "=")
			}
		}
	}
	return words
}

// Chosen returns the directives for the solver that a model's options select. If
// they select none, and only one solver has any, those count if that solver is one which
// people make their default. Otherwise the options' names are returned as idle.
func Chosen(options map[string]string) (list []Directive, idle []string) {
	if solver := options["solver"]; solver != "" {
		program := strings.TrimSuffix(strings.ToLower(solver[strings.LastIndexAny(solver, `/\`)+1:]), ".exe")
		// cplexamp and gurobi_ampl read cplex_options and gurobi_options.
		family := program
		for _, ending := range []string{"ampl", "amp", "asl", "_"} {
			family = strings.TrimSuffix(family, ending)
		}
		text := options["mp_options"] + " " + options[family+"_options"]
		if family != program {
			text += " " + options[program+"_options"]
		}
		return Parse(text), nil
	}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(options)), func(name string) bool {
		return !strings.HasSuffix(name, "_options") || options[name] == ""
	})
	if len(names) == 1 && slices.Contains(strings.Fields("cplex gurobi highs ipopt knitro mp nadir"), strings.TrimSuffix(names[0], "_options")) {
		return Parse(options[names[0]]), nil
	}
	return nil, names
}
