package load

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/packages"

	"github.com/fathom-mip/fathom/gen/fresh"
)

// Program is the packages that the loaded models import.
type Program struct {
	Fset    *token.FileSet
	imports map[string]*packages.Package
	checked map[string]*Package

	flags       []string        // for the go command
	ofGenerated map[string]bool // the imports that generated code has in any case
}

// Package is type-checked source.
type Package struct {
	Types  *types.Package
	Info   *types.Info
	Files  []*ast.File
	Errors []types.Error
	Dir    string
	Decls  map[string][]ast.Decl // by fresh.Names
	meta   *packages.Package
	tested *Package // the package that an external test is about
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

func (p *Program) check(path string, meta *packages.Package, files []*ast.File, tested *Package) *Package {
	pkg := &Package{Files: files, Dir: meta.Dir, Decls: map[string][]ast.Decl{}, meta: meta, tested: tested, Info: &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{}, Instances: map[*ast.Ident]types.Instance{},
	}}
	config := types.Config{
		FakeImportC: true,
		Error: func(err error) {
			if e, ok := errors.AsType[types.Error](err); ok {
				pkg.Errors = append(pkg.Errors, e)
			}
		},
		Importer: importerFunc(func(path string) (*types.Package, error) {
			if tested != nil && path == tested.Types.Path() {
				return tested.Types, nil
			}
			dep := p.imports[path]
			switch {
			case path == "unsafe":
				return types.Unsafe, nil
			case dep == nil || dep.Types == nil:
				return nil, errors.New("no such package")
			case len(dep.GoFiles) == 0 && len(dep.Errors) > 0:
				return nil, errors.New(dep.Errors[0].Msg)
			}
			return dep.Types, nil
		}),
	}
	pkg.Types, _ = config.Check(path, p.Fset, files, pkg.Info) // config.Error has collected the errors
	for _, file := range files {
		for _, decl := range file.Decls {
			for _, name := range fresh.Names(decl) {
				pkg.Decls[name] = append(pkg.Decls[name], decl)
			}
		}
	}
	return pkg
}

// Standard reports whether pkg belongs to the standard library.
func (u *Unit) Standard(pkg *types.Package) bool {
	if pkg == nil {
		return true
	}
	dep := u.Program.imports[pkg.Path()]
	return dep != nil && dep.Module == nil
}

// SameModule reports whether pkg is in the unit's own module.
func (u *Unit) SameModule(pkg *types.Package) bool {
	dep := u.Program.imports[pkg.Path()]
	return dep == nil || dep.Module != nil && u.meta.Module != nil && dep.Module.Path == u.meta.Module.Path
}

// Source returns the source of pkg, or nil if there is none. Its types are
// alike, but not identical, to those that importers of pkg see.
func (u *Unit) Source(pkg *types.Package) *Package {
	switch {
	case pkg == nil:
		return nil
	case pkg.Path() == u.Types.Path():
		return u.Package
	case u.tested != nil && pkg.Path() == u.tested.Types.Path():
		return u.tested
	}
	p := u.Program
	if source, ok := p.checked[pkg.Path()]; ok {
		return source
	}
	p.checked[pkg.Path()] = nil
	meta := p.imports[pkg.Path()]
	if meta == nil {
		return nil
	}
	var files []*ast.File
	for _, name := range meta.GoFiles {
		file, err := p.parseFile(name)
		if err != nil {
			return nil
		}
		files = append(files, file)
	}
	p.checked[pkg.Path()] = p.check(pkg.Path(), meta, files, nil)
	return p.checked[pkg.Path()]
}

// DeclName returns the name under which Package.Decls lists obj, or "" if obj
// is not declared at package level.
func DeclName(obj types.Object) string {
	if fn, ok := obj.(*types.Func); ok && fn.Signature().Recv() != nil {
		recv := types.Unalias(fn.Signature().Recv().Type())
		if pointer, ok := recv.(*types.Pointer); ok {
			recv = types.Unalias(pointer.Elem())
		}
		if named, ok := recv.(*types.Named); ok && !types.IsInterface(named) {
			return named.Obj().Name() + "." + fn.Name()
		}
		return ""
	}
	if fn, ok := obj.(*types.Func); ok {
		obj = fn.Origin()
	}
	if obj == nil || obj.Pkg() == nil || obj.Parent() != obj.Pkg().Scope() {
		return ""
	}
	return obj.Name()
}

// Body returns the declaration of fn and its package, or nils if it has no body in Go.
func (u *Unit) Body(fn *types.Func) (*ast.FuncDecl, *Package) {
	name := DeclName(fn)
	if name == "" {
		return nil, nil
	}
	if source := u.Source(fn.Pkg()); source != nil {
		for _, decl := range source.Decls[name] {
			if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
				return decl, source
			}
		}
	}
	return nil, nil
}

// ErrorsIn returns the type errors within a node.
func (p *Package) ErrorsIn(node ast.Node) []types.Error {
	var within []types.Error
	for _, err := range p.Errors {
		if node.Pos() <= err.Pos && err.Pos <= node.End() {
			within = append(within, err)
		}
	}
	return within
}

// Verify type-checks generated code with the unit's files, and returns the
// line and message of its first error, or 0.
func (u *Unit) Verify(code []byte) (line int, message string) {
	file, err := parser.ParseFile(u.Program.Fset, u.Output, code, parser.SkipObjectResolution)
	if err != nil {
		return 1, fmt.Sprint(err)
	}
	whole := u.Program.check(u.Types.Path(), u.meta, append(slices.Clone(u.Files), file), u.tested)
	if within := whole.ErrorsIn(file); len(within) > 0 {
		return u.Program.Fset.Position(within[0].Pos).Line, within[0].Msg
	}
	return 0, ""
}

// Holds reports whether pos lies in one of the package's files.
func (p *Package) Holds(pos token.Pos) bool {
	return slices.ContainsFunc(p.Files, func(f *ast.File) bool { return f.FileStart <= pos && pos <= f.FileEnd })
}
