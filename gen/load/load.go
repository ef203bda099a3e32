// Package load finds the model functions in Go packages and type-checks them.
//
// It leaves out files that an earlier run generated, and keeps type errors for
// later, since callers name SolveM before it exists. Imports come from the
// build cache; the source of one is read only if a model looks inside it.
//
// It is plumbing, a stage of package gen: programs have no need of it.
package load

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/fathom-mip/fathom/gen/fresh"
	"github.com/fathom-mip/fathom/gen/internal/variant"
)

// Module is the import path of Fathom.
const Module = "github.com/fathom-mip/fathom"

// generatedImports are the packages that generated code may need.
var generatedImports = []string{
	Module + "/dsl", Module + "/model", Module + "/model/genrt", Module + "/solver", Module + "/gen/fresh",
	"context", "math", "runtime", "slices", "testing", "time",
}

// Dir is one directory of Go files.
type Dir struct {
	Path  string
	Name  string           // of the package
	Units []*Unit          // empty if it has no model
	Stray []token.Position // of directives that mark no function

	Files, Ignored []string // the Go files that this build has, and those that it leaves out
}

// Unit is the models of a directory that share a generated file: those of the
// package, of its tests, or of its external tests.
type Unit struct {
	*Package
	Program *Program
	Output  string // the name of the generated file
	Models  []*ast.FuncDecl
	Taken   map[string]bool // every package-level name, those in tests included
	Varies  bool            // build constraints may choose among the files of its models and their helpers

	// Set by package lower.
	Lowered map[*ast.FuncDecl]*Package
	Folded  bool // the value of a named constant has been copied
}

// sources is a directory's parsed files: the package, its tests and its external tests.
type sources struct {
	meta  *packages.Package
	names [3][]string
	files [3][]*ast.File
	all   []string // generated files too
}

// Load reads the packages that the patterns match, relative to dir.
func Load(ctx context.Context, dir string, patterns ...string) ([]*Dir, error) {
	return load(ctx, dir, nil, patterns)
}

// Tagged is Load for the package in dir, in the build that has, of the given tags, only those that are on.
func Tagged(ctx context.Context, dir string, tags, on []string) ([]*Dir, error) {
	for flag := range strings.FieldsSeq(os.Getenv("GOFLAGS")) {
		if list, ok := strings.CutPrefix(strings.TrimLeft(flag, "-"), "tags="); ok {
			on = slices.Concat(on, slices.DeleteFunc(strings.Split(list, ","), func(tag string) bool { return slices.Contains(tags, tag) }))
		}
	}
	return load(ctx, dir, []string{"-tags=" + strings.Join(on, ",")}, []string{"."})
}

func load(ctx context.Context, dir string, flags, patterns []string) ([]*Dir, error) {
	p := &Program{Fset: token.NewFileSet(), imports: map[string]*packages.Package{}, checked: map[string]*Package{}, flags: flags, ofGenerated: map[string]bool{}}
	found, err := p.list(ctx, dir, patterns)
	if err != nil {
		return nil, err
	}
	wanted := map[string]bool{}
	var failures []error
	for _, s := range found {
		failures = append(failures, p.parse(s, wanted))
	}
	if err := errors.Join(failures...); err != nil {
		return nil, err
	}
	if len(wanted) > 0 {
		if err := p.loadImports(ctx, dir, wanted); err != nil {
			return nil, err
		}
	}
	var dirs []*Dir
	for _, s := range found {
		dirs = append(dirs, &Dir{Path: s.meta.Dir, Name: strings.TrimSuffix(s.meta.Name, "_test"), Units: p.units(s), Stray: p.stray(s), Files: s.all, Ignored: s.meta.IgnoredFiles})
	}
	return dirs, nil
}

func (p *Program) list(ctx context.Context, dir string, patterns []string) ([]*sources, error) {
	config := &packages.Config{Context: ctx, Dir: dir, BuildFlags: p.flags, Tests: true, Mode: packages.NeedName | packages.NeedFiles | packages.NeedModule | packages.NeedForTest}
	listed, err := packages.Load(config, patterns...)
	if err != nil {
		return nil, err
	}
	byDir := map[string]*sources{}
	for _, pkg := range listed {
		if len(pkg.GoFiles)+len(pkg.IgnoredFiles) == 0 && len(pkg.Errors) > 0 {
			return nil, errors.New(pkg.Errors[0].Msg)
		}
		if pkg.Name == "main" && strings.HasSuffix(pkg.ID, ".test") {
			continue
		}
		s := byDir[pkg.Dir]
		if s == nil {
			s = &sources{meta: pkg}
			byDir[pkg.Dir] = s
		}
		if pkg.ForTest == "" {
			s.meta = pkg
		}
		for _, name := range pkg.GoFiles {
			part := 0
			switch {
			case pkg.ForTest != "" && pkg.PkgPath != pkg.ForTest:
				part = 2
			case strings.HasSuffix(name, "_test.go"):
				part = 1
			}
			if s.all = append(s.all, name); variant.Number(filepath.Base(name)) == 0 && !slices.Contains(s.names[part], name) {
				s.names[part] = append(s.names[part], name)
			}
		}
	}
	if len(byDir) == 0 {
		return nil, fmt.Errorf("no Go package matches %s", strings.Join(patterns, " "))
	}
	var found []*sources
	for _, path := range slices.Sorted(maps.Keys(byDir)) {
		found = append(found, byDir[path])
	}
	return found, nil
}

// parse reads a directory, if it has a model, and adds its imports to wanted.
func (p *Program) parse(s *sources, wanted map[string]bool) error {
	last := -1 // the last part with a model
	for part, names := range s.names {
		for _, name := range names {
			text, err := os.ReadFile(name)
			if err != nil {
				return err
			}
			if strings.Contains(string(text), fresh.Directive) {
				last = part
			}
		}
	}
	if last < 0 {
		return nil
	}
	for part, names := range s.names {
		for _, name := range slices.Sorted(slices.Values(names)) {
			file, err := p.parseFile(name)
			if err != nil && part <= last {
				return err
			} else if file == nil {
				continue
			}
			s.files[part] = append(s.files[part], file)
			for _, spec := range file.Imports {
				if path, _ := strconv.Unquote(spec.Path.Value); part <= last && path != "C" && path != s.meta.PkgPath {
					wanted[path] = true
				}
			}
		}
	}
	for _, path := range generatedImports {
		wanted[path] = true
	}
	return nil
}

func (p *Program) parseFile(name string) (*ast.File, error) {
	return parser.ParseFile(p.Fset, name, nil, parser.ParseComments|parser.SkipObjectResolution)
}

func (p *Program) loadImports(ctx context.Context, dir string, wanted map[string]bool) error {
	config := &packages.Config{
		Context: ctx, Dir: dir, BuildFlags: p.flags, Fset: p.Fset,
		Mode: packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedTypes | packages.NeedExportFile | packages.NeedModule,
	}
	roots, err := packages.Load(config, slices.Sorted(maps.Keys(wanted))...)
	if err != nil {
		return err
	}
	packages.Visit(roots, nil, func(pkg *packages.Package) { p.imports[pkg.PkgPath] = pkg })
	for _, path := range generatedImports {
		if pkg := p.imports[path]; pkg != nil && len(pkg.Errors) > 0 {
			return fmt.Errorf("generated code needs %s: %s", path, pkg.Errors[0].Msg)
		} else if pkg != nil {
			packages.Visit([]*packages.Package{pkg}, nil, func(dep *packages.Package) { p.ofGenerated[dep.PkgPath] = true })
		}
	}
	return nil
}

// units type-checks as much of a directory as its models need.
func (p *Program) units(s *sources) []*Unit {
	var models [3][]*ast.FuncDecl
	taken := map[string]bool{}
	for part, files := range s.files {
		for _, file := range files {
			models[part] = append(models[part], fresh.Models(file)...)
			for _, decl := range file.Decls {
				for _, name := range fresh.Names(decl) {
					taken[name] = true
				}
			}
		}
	}
	var units []*Unit
	var files []*ast.File
	var tested *Package
	for part := range s.files {
		files = append(files, s.files[part]...)
		if len(models[part]) == 0 && (part != 1 || len(models[2]) == 0) {
			continue
		}
		var pkg *Package
		if part == 2 {
			pkg = p.check(s.meta.PkgPath+"_test", s.meta, s.files[2], tested)
		} else {
			pkg = p.check(s.meta.PkgPath, s.meta, slices.Clone(files), nil)
			tested = pkg
		}
		if len(models[part]) > 0 {
			units = append(units, &Unit{Package: pkg, Program: p, Output: fresh.Outputs[part], Models: models[part], Taken: taken, Varies: p.varies(s), Lowered: map[*ast.FuncDecl]*Package{}})
		}
	}
	return units
}

func (p *Program) stray(s *sources) []token.Position {
	var stray []token.Position
	for _, file := range slices.Concat(s.files[:]...) {
		models := fresh.Models(file)
		for _, group := range file.Comments {
			at := slices.IndexFunc(group.List, fresh.IsDirective)
			if at >= 0 && !slices.ContainsFunc(models, func(m *ast.FuncDecl) bool { return m.Doc == group }) {
				stray = append(stray, p.Fset.Position(group.List[at].Pos()))
			}
		}
	}
	return stray
}
