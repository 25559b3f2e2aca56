package nadir_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

const module = "github.com/nadir-opt/nadir"

// goList returns a row of words for each package, with the module's own paths shortened to "." and "./…".
func goList(t *testing.T, format string, arguments ...string) (rows [][]string) {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", append([]string{"list", "-f", format}, arguments...)...).Output()
	must(t, err)
	for line := range strings.Lines(strings.ReplaceAll(string(out), module, ".")) {
		rows = append(rows, strings.Fields(line))
	}
	return rows
}

// under matches the given packages, and those below them.
func under(paths ...string) func(string) bool {
	for i, path := range paths {
		paths[i] = regexp.QuoteMeta(path)
	}
	return regexp.MustCompile(`^(` + strings.Join(paths, "|") + `)(/|$)`).MatchString
}

func TestImportsFollowTheLayout(t *testing.T) {
	clients, ui, internal := under("./cmd", "./repl"), under("./internal/ui"), under("./internal")
	examples, language := under("./examples"), under("./lang", "./internal/interp")
	rules := map[string]func(from, to string) bool{
		"the command line and the REPL use nothing internal but ui": func(from, to string) bool {
			return clients(from) && internal(to) && !ui(to)
		},
		"examples use nothing internal": func(from, to string) bool { return examples(from) && internal(to) },
		"only the command line and the REPL use ui": func(from, to string) bool {
			return ui(to) && !clients(from) && !ui(from)
		},
		"only ui, the clients and the examples stand above the root": func(from, to string) bool {
			const testModels = "./solve/internal/sample" // which only tests import
			return to == "." && from != testModels && !ui(from) && !clients(from) && !examples(from)
		},
		"the graph knows no syntax": func(from, to string) bool {
			return under("./ast/graph")(from) && (to == "./ast" || language(to))
		},
		"derivatives, compiling and methods know no language and no file format": func(from, to string) bool {
			return under("./diff", "./compile", "./solve")(from) && (language(to) || under("./internal/format")(to))
		},
		"what is compiled or solved never passes through a formula for display": func(from, to string) bool {
			return under("./diff", "./compile", "./solve")(from) && under("./internal/formula")(to)
		},
		"file formats know no interpreter": func(from, to string) bool {
			return under("./internal/format")(from) && under("./internal/interp")(to)
		},
	}
	for _, row := range goList(t, `{{.ImportPath}} {{join .Imports " "}}`, "./...") {
		for _, imported := range row[1:] {
			for rule, broken := range rules {
				if broken(row[0], imported) {
					t.Errorf("%s imports %s, but %s", row[0], imported, rule)
				}
			}
		}
	}
}

func TestEmbeddingLinksNoPlottingOrTerminal(t *testing.T) {
	forPeople := under("gonum.org/v1/plot", "github.com/reeflective/readline", "golang.org/x/term", "github.com/alecthomas/kong", "github.com/sourcegraph/jsonrpc2")
	linked := func(packages ...string) (found []string) {
		for _, row := range goList(t, "{{.ImportPath}}", append([]string{"-deps"}, packages...)...) {
			if forPeople(row[0]) {
				found = append(found, row[0])
			}
		}
		return found
	}
	if found := linked(".", "./ast/...", "./lang", "./diff", "./compile", "./solve/...", "./stdlib"); found != nil {
		t.Errorf("an embedding program links %v", found)
	}
	if linked("./cmd/nadir") == nil {
		t.Error("the command line links none of them either, so the list is out of date")
	}
}

func TestTheCommandLineLinksNothingThatSlowsEveryStart(t *testing.T) {
	slow := under("runtime/metrics", "net/http")
	for _, row := range goList(t, `{{.ImportPath}} {{join .Imports " "}}`, "-deps", "./cmd/nadir") {
		for _, imported := range row[1:] {
			if slow(imported) {
				t.Errorf("%s imports %s", row[0], imported)
			}
		}
	}
}
