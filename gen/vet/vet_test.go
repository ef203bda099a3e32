package vet_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/analysis"

	"github.com/fathom-mip/fathom/gen/vet"
)

func TestAnalyzer(t *testing.T) {
	if err := analysis.Validate([]*analysis.Analyzer{vet.Analyzer}); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"testdata/refused/model.go":        "8:13: a product of continuous decisions",
		"testdata/stale/model.go":          "5:1: fathom_gen.go is stale",
		"../../examples/knapsack/model.go": "",
		"vet.go":                           "",
	} {
		path, err := filepath.Abs(name)
		if err != nil {
			t.Fatal(err)
		}
		fset, got := token.NewFileSet(), ""
		file, err := parser.ParseFile(fset, path, nil, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		_, err = vet.Analyzer.Run(&analysis.Pass{Fset: fset, Files: []*ast.File{file}, Report: func(d analysis.Diagnostic) {
			at := fset.Position(d.Pos)
			got += fmt.Sprintf("%d:%d: %s\n", at.Line, at.Column, d.Message)
		}})
		if err != nil || !strings.HasPrefix(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: got %q, error %v; want %q", name, got, err, want)
		}
	}
}
