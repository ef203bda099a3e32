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
	"slices"
	"strings"

	"github.com/fathom-mip/fathom/gen/emit"
	"github.com/fathom-mip/fathom/gen/flow"
	"github.com/fathom-mip/fathom/gen/fresh"
	"github.com/fathom-mip/fathom/gen/internal/variant"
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
		s, err := surveyDir(ctx, d)
		if err != nil {
			return nil, err
		}
		outputs, errs, err := s.files()
		if err != nil {
			return nil, err
		}
		files, all = append(files, outputs...), append(all, errs...)
	}
	if len(all) == 0 {
		return files, nil
	}
	slices.SortStableFunc(all, func(a, b Error) int {
		return cmp.Or(cmp.Compare(a.Pos.Filename, b.Pos.Filename), cmp.Compare(a.Pos.Line, b.Pos.Line))
	})
	return files, slices.CompactFunc(all, func(a, b Error) bool { return a.Pos.Filename == b.Pos.Filename && a.Pos.Line == b.Pos.Line })
}

// compileGroup returns the generated files of one variant of a directory, by name.
func compileGroup(d *load.Dir, g *group, number int) (map[string][]byte, Errors, error) {
	var errs Errors
	report := func(list ...ir.Error) {
		for _, e := range list {
			errs = append(errs, Error{g.units[0].Program.Fset.Position(e.Pos), e.Message})
		}
	}
	for _, unit := range g.units {
		_, broken := unit.Dependencies()
		for _, e := range broken {
			report(ir.Error{Pos: e.Pos, Message: e.Msg})
		}
	}
	if len(errs) > 0 {
		return nil, errs, nil
	}
	test := emit.Freshness{Constraint: g.constraint.String()}
	var compilers []*compiler
	for _, unit := range g.units {
		c := &compiler{Lowerer: lower.New(unit), part: slices.Index(fresh.Outputs[:], unit.Output)}
		unit.Output = variant.File(number, c.part)
		report(c.protect(c.analyze)...)
		sources, _ := unit.Dependencies() // with all that has been lowered
		compilers, test.Sources = append(compilers, c), append(test.Sources, sources...)
		for _, model := range unit.Models {
			if c.part != variant.ExternalTests {
				test.Models = append(test.Models, model.Name.Name)
			}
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
	for _, c := range compilers {
		report(c.protect(func() (refused []ir.Error) {
			outputs[c.Unit.Output], refused = c.emit(test)
			return refused
		})...)
	}
	if name := variant.File(number, variant.Tests); outputs[name] == nil && len(errs) == 0 {
		outputs[name], err = emit.TestFile(g.units[0], d.Name, test)
	}
	return outputs, errs, err
}

// compiler takes one unit through the stages.
type compiler struct {
	*lower.Lowerer
	part   int
	models []*ir.Model
	at     token.Pos // of the model at hand
}

// protect runs a stage, and turns its panic into an error.
func (c *compiler) protect(stage func() []ir.Error) (errs []ir.Error) {
	c.at = c.Unit.Models[0].Pos()
	defer func() {
		if cause := recover(); cause != nil {
			errs = []ir.Error{{Pos: c.at, Message: fmt.Sprintf("the generator failed on this model (%v); please report it", cause)}}
		}
	}()
	return stage()
}

func (c *compiler) analyze() (errs []ir.Error) {
	for _, decl := range c.Unit.Models {
		c.at = decl.Pos()
		m, refused := flow.Analyze(c.Lowerer, decl)
		c.models, errs = append(c.models, m), append(errs, refused...)
	}
	return errs
}

func (c *compiler) emit(test emit.Freshness) ([]byte, []ir.Error) {
	file := emit.NewFile(c.Lowerer)
	file.Constrain(test.Constraint)
	for _, m := range c.models {
		file.Reserve(m)
	}
	for _, m := range c.models {
		c.at = m.Func.Pos
		file.Add(m)
	}
	if c.part == variant.Tests {
		file.AddTest(test)
	}
	return file.Render()
}
