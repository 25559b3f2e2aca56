package guide

// This file completes the word before the cursor.

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/nadir-opt/nadir/internal/interp/eval"
	"github.com/nadir-opt/nadir/internal/interp/script"
	"github.com/nadir-opt/nadir/internal/interp/state"
	"github.com/nadir-opt/nadir/internal/solver/methods"
)

// A Context is what the session adds to the language's own words.
type Context struct {
	// Names are the model's, and Commands and Topics those of the session and its help.
	Names, Commands, Topics []string
	// Unfinished says that the line continues a statement, and InData that this is one of data.
	Unfinished, InData bool
	// Everything asks for a menu: with the keywords within statements, and even before a letter is typed.
	Everything bool
	// List is as [ListFolder], which [Guide.Complete] uses if it is nil.
	List func(folder string) []string
}

// A Choice is the words of one kind that may stand at a place.
type Choice struct {
	// Kind is name, for one of the context's, or keyword, function, built-in, method, option, value, suffix, topic or file.
	Kind  string
	Words []string
}

// Complete returns the words that may finish the one before the cursor, and the
// text around them. The cursor counts characters.
func (g Guide) Complete(c Context, line string, cursor int) (head string, words []string, tail string) {
	head, tail = string([]rune(line)[:cursor]), string([]rune(line)[cursor:])
	if c.List == nil {
		c.List = ListFolder
	}
	typed, choices := g.Choices(c, head)
	if choices == nil {
		return head, []string{"  "}, tail // a tab in a pasted model is only space
	}
	for _, choice := range choices {
		words = append(words, choice.Words...)
	}
	words = slices.DeleteFunc(words, func(word string) bool { return !strings.HasPrefix(word, typed) })
	slices.Sort(words)
	return strings.TrimSuffix(head, typed), slices.Compact(words), tail
}

// Choices returns the unfinished word at the end of a line, and all that may stand there.
func (g Guide) Choices(c Context, line string) (typed string, choices []Choice) {
	ending := func(pattern string) []string {
		return regexp.MustCompile(strings.ReplaceAll(pattern, `\w`, `[\pL\pM\d_]`) + `$`).FindStringSubmatch(line)
	}
	names, functions := Choice{"name", c.Names}, Choice{"function", eval.FunctionNames()}
	if m := ending(`(?:^|;)\s*(?:model|data|include|commands|save|plot) +["']?([^\s"';]*)`); m != nil {
		return m[1], []Choice{{"file", c.files(m[1])}}
	}
	if m := ending(`\busing\s+(\w+)\s*\((?:.*,)?\s*(?:(\w+)\s*=\s*)?(\w*)`); m != nil {
		return m[3], []Choice{g.optionWords(m[1], m[2])}
	}
	if m := ending(`\b(?:using|option\s+solver)\s+(\w*)`); m != nil {
		return m[1], []Choice{{"method", g.catalogue.Names()}}
	}
	if m := ending(`\boption\s+(\w*)`); m != nil {
		return m[1], []Choice{{"option", script.Options()}}
	}
	if m := ending(`^\s*help\s+(\w*)`); m != nil {
		return m[1], []Choice{{"topic", c.Topics}}
	}
	if m := ending(`\bsolve\s+(\w*)`); m != nil {
		return m[1], []Choice{{"keyword", []string{"using"}}, names}
	}
	if m := ending(`(?:[\pL_]\w+|[^s\PL]|\])\.(\w*)`); m != nil {
		return m[1], []Choice{{"suffix", slices.Concat(state.Suffixes(state.Variable), state.Suffixes(state.Constraint), state.Suffixes(state.Objective))}}
	}
	if typed = ending(`\w*`)[0]; typed == "" && !c.Everything || c.InData && c.Unfinished || strings.IndexFunc(typed, unicode.IsDigit) == 0 {
		return "", nil
	}
	if ending(`(?:^|;)\s*\w*`) != nil && !c.Unfinished && !c.InData {
		return typed, []Choice{{"keyword", slices.Concat(script.Keywords(), c.Commands)}, names, functions}
	}
	if choices = []Choice{names, functions, {"built-in", eval.BuiltinNames()}}; c.Everything {
		choices = append(choices, Choice{"keyword", strings.Fields(innerWords)})
	}
	return typed, choices
}

// innerWords stand within statements.
const innerWords = `and atleast atmost binary by circular coeff complements count cross default diff dimen div else exactly
	exists forall from if in integer inter interval less logical mod not numberof obj or ordered prod reversed setof sum
	symbolic symdiff then to union until while within`

// optionWords returns a method's options, or the choices of one of them.
func (g Guide) optionWords(method, option string) Choice {
	names := Choice{Kind: "option"}
	if entry, found := g.catalogue.Lookup(method); found {
		for _, o := range methods.Options(entry.Method) {
			if o.Name == option {
				return Choice{"value", o.Choices}
			}
			names.Words = append(names.Words, o.Name)
		}
	}
	return names
}

func (c Context) files(typed string) (paths []string) {
	folder, _ := filepath.Split(typed)
	for _, name := range c.List(filepath.Clean(folder)) {
		paths = append(paths, folder+name)
	}
	return paths
}

// ListFolder returns the names in a folder on the disk, with a slash after each that is a folder.
func ListFolder(folder string) (names []string) {
	entries, _ := os.ReadDir(folder) // one that cannot be read offers nothing
	for _, entry := range entries {
		if entry.IsDir() {
			names = append(names, entry.Name()+"/")
		} else {
			names = append(names, entry.Name())
		}
	}
	return names
}
