package layers

import (
	"os/exec"
	"strings"
	"testing"
)

const module = "github.com/fathom-mip/fathom/"

// allowed reports whether one package may import another.
func allowed(importer, imported string) bool {
	above, unit := Place(importer)
	below, other := Place(imported)
	return above < below || unit == other
}

func TestImportsRunDownwards(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		fields := strings.Fields(line)
		pkg := strings.TrimPrefix(fields[0], module)
		if _, name := Place(pkg); name == "" {
			t.Errorf("%s is in no layer", pkg)
			continue
		}
		for _, path := range fields[1:] {
			if imported, ours := strings.CutPrefix(path, module); ours && !allowed(pkg, imported) {
				t.Errorf("%s imports %s, which is not below it", pkg, imported)
			}
		}
	}
}

func TestUpwardAndSidewaysImportsAreRefused(t *testing.T) {
	for _, pair := range [][2]string{
		{"internal/mip/branch", "internal/mip/bnb"}, {"internal/mip/lns", "internal/mip/jump"},
		{"internal/mip/cons", "internal/mip/cons/lazy"}, {"gen/emit", "solver"}, {"model/genrt", "internal/lp/simplex"},
	} {
		if allowed(pair[0], pair[1]) {
			t.Errorf("%s may import %s", pair[0], pair[1])
		}
	}
}
