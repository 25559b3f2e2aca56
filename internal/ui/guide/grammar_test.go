package guide

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/nadir-opt/nadir/internal/interp/script"
)

func TestVSCodeHighlightsEveryCommand(t *testing.T) {
	const path = "../../../cmd/vscode/nadir.tmLanguage.json"
	grammar, err := os.ReadFile(path)
	if os.IsNotExist(err) {
		t.Skip("the extension is no part of the Go module")
	} else if err != nil {
		t.Fatal(err)
	}
	for _, word := range script.Keywords() {
		if !strings.HasPrefix(word, "subj") && word != "s.t." && !regexp.MustCompile(`[|:(]`+word+`[|)]`).Match(grammar) {
			t.Errorf("%s lacks %s", path, word)
		}
	}
}
