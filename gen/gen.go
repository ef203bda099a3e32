// Package gen compiles model functions into Go code that fills a sparse problem.
//
// Its stages are the packages below it: load finds and type-checks the models,
// lower turns them into the form of package ir, flow works out with package
// shape which values depend on decisions, and emit writes the result. Package
// vet offers the same checks as an analyzer, and package fresh is what the
// generated test calls.
package gen

import (
	"cmp"
	"context"
	"fmt"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/gen/emit"
	"github.com/fathom-mip/fathom/gen/flow"
	"github.com/fathom-mip/fathom/gen/fresh"
	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/load"
	"github.com/fathom-mip/fathom/gen/lower"
)

// Error is a reason to refuse a model.
type Error struct {
	Pos     token.Position
	Message string
}

func (e Error) Error() string { return fmt.Sprintf("%v: %s", e.Pos, e.Message) }

// Errors is all the reasons found, in order of position and one to a line.
type Errors []Error

func (list Errors) Error() string {
	lines := make([]string, len(list))
	for i, e := range list {
		lines[i] = e.Error()
	}
	return strings.Join(lines, "\n")
}

// Generate compiles the models in the packages that the patterns match, as the
// go command reads them in dir. It returns each generated file as it should
// be, and writes nothing. If a model is refused the error is an Errors, and
// the files are those of the packages that have no error.
func Generate(ctx context.Context, dir string, patterns ...string) ([]File, error) {
	dirs, err := load.Load(ctx, dir, patterns...)
	if err != nil {
		return nil, err
	}
	var files []File
	var all Errors
	for _, d := range dirs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		outputs, errs, err := compileDir(d)
		if err != nil {
			return nil, err
		}
		if all = append(all, errs...); len(errs) > 0 {
			continue
		}
		for _, name := range fresh.Outputs {
			if file := (File{filepath.Join(d.Path, name), outputs[name]}); file.Code != nil || file.generatedBefore() {
				files = append(files, file)
			}
		}
	}
	if len(all) == 0 {
		return files, nil
	}
	slices.SortStableFunc(all, func(a, b Error) int {
		return cmp.Or(cmp.Compare(a.Pos.Filename, b.Pos.Filename), cmp.Compare(a.Pos.Line, b.Pos.Line))
	})
	return files, slices.CompactFunc(all, func(a, b Error) bool { return a.Pos.Filename == b.Pos.Filename && a.Pos.Line == b.Pos.Line })
}

// compileDir returns the generated files of one directory, by name.
func compileDir(d *load.Dir) (map[string][]byte, Errors, error) {
	var errs Errors
	for _, pos := range d.Stray {
		errs = append(errs, Error{pos, fresh.Directive + " must be in the comment directly above a function"})
	}
	if len(d.Units) == 0 {
		return nil, errs, nil
	}
	report := func(list []ir.Error) {
		for _, e := range list {
			errs = append(errs, Error{d.Units[0].Program.Fset.Position(e.Pos), e.Message})
		}
	}
	var test emit.Freshness
	for _, unit := range d.Units {
		sources, broken := unit.Dependencies()
		test.Sources = append(test.Sources, sources...)
		for _, e := range broken {
			report([]ir.Error{{Pos: e.Pos, Message: e.Msg}})
		}
	}
	if len(errs) > 0 {
		return nil, errs, nil
	}
	var err error
	if test.Digest, err = fresh.Digest(d.Path, test.Sources); err != nil {
		return nil, nil, err
	}
	outputs := map[string][]byte{}
	for _, unit := range d.Units {
		code, refused := compileUnit(unit, test)
		outputs[unit.Output] = code
		report(refused)
	}
	if name := fresh.Outputs[1]; outputs[name] == nil && len(errs) == 0 {
		outputs[name], err = emit.TestFile(d.Units[0], d.Name, test)
	}
	return outputs, errs, err
}

func compileUnit(unit *load.Unit, test emit.Freshness) (code []byte, errs []ir.Error) {
	at := unit.Models[0].Pos()
	defer func() {
		if cause := recover(); cause != nil {
			errs = append(errs, ir.Error{Pos: at, Message: fmt.Sprintf("the generator failed on this model (%v); please report it", cause)})
		}
	}()
	l := lower.New(unit)
	var models []*ir.Model
	for _, decl := range unit.Models {
		at = decl.Pos()
		m, refused := flow.Analyze(l, decl)
		models, errs = append(models, m), append(errs, refused...)
	}
	if len(errs) > 0 {
		return nil, errs
	}
	file := emit.NewFile(l)
	for _, m := range models {
		file.Reserve(m)
	}
	for _, m := range models {
		at = m.Func.Pos
		file.Add(m)
	}
	if unit.Output == fresh.Outputs[1] {
		file.AddTest(test)
	}
	return file.Render()
}
