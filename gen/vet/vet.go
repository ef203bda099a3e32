// Package vet offers the generator's checks as an analyzer.
package vet

import (
	"context"
	"errors"
	"go/ast"
	"go/token"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/analysis"

	"github.com/fathom-mip/fathom/gen"
	"github.com/fathom-mip/fathom/gen/fresh"
	"github.com/fathom-mip/fathom/gen/internal/variant"
)

// Analyzer reports what "fathom gen" would refuse, and generated code that is stale.
//
// A model's helpers may be in other packages, whose source an analysis.Pass
// does not have, so it runs the generator on the package as saved on disk.
var Analyzer = &analysis.Analyzer{
	Name:             "fathom",
	Doc:              "check model functions, and that their generated code is up to date",
	Run:              run,
	RunDespiteErrors: true, // callers name SolveM before it exists
}

func run(pass *analysis.Pass) (any, error) {
	anchor := anchorOf(pass)
	if !anchor.IsValid() {
		return nil, nil
	}
	files, err := gen.Generate(context.Background(), filepath.Dir(pass.Fset.File(anchor).Name()), ".")
	refused, ok := errors.AsType[gen.Errors](err)
	if err != nil && !ok {
		return nil, err
	}
	for _, e := range refused {
		if pos := find(pass, e.Pos); pos.IsValid() {
			pass.Report(analysis.Diagnostic{Pos: pos, Message: e.Message})
		}
	}
	for _, file := range files {
		diff, err := file.Diff()
		if err != nil {
			return nil, err
		}
		if diff != "" {
			pass.Reportf(anchor, "%s is stale; run go generate", filepath.Base(file.Path))
			break
		}
	}
	return nil, nil
}

// anchorOf returns the position of the first directive, or else of a file that
// was generated, or none if the package has nothing to do with models.
func anchorOf(pass *analysis.Pass) token.Pos {
	generated := token.NoPos
	for _, file := range pass.Files {
		for _, group := range file.Comments {
			if at := slices.IndexFunc(group.List, fresh.IsDirective); at >= 0 {
				return group.List[at].Pos()
			}
		}
		if ast.IsGenerated(file) && variant.Number(filepath.Base(pass.Fset.File(file.Pos()).Name())) > 0 {
			generated = file.Package
		}
	}
	return generated
}

// find returns a position in the files of the pass, or none if it is in another.
func find(pass *analysis.Pass, at token.Position) token.Pos {
	for _, syntax := range pass.Files {
		if file := pass.Fset.File(syntax.Pos()); file.Name() == at.Filename && at.Offset <= file.Size() {
			return file.Pos(at.Offset)
		}
	}
	return token.NoPos
}
