package load

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/fathom-mip/fathom/gen/fresh"
	"github.com/fathom-mip/fathom/gen/internal/variant"
)

// With returns the unit with other models, of which nothing has been lowered yet.
func (u *Unit) With(models []*ast.FuncDecl) *Unit {
	other := *u
	other.Models, other.Lowered, other.Folded = models, map[*ast.FuncDecl]*Package{}, false
	return &other
}

// reach calls visit for the models, the functions that have been lowered, and
// each declaration that those name, at any depth, and follow accepts.
func (u *Unit) reach(follow func(from ast.Decl, obj types.Object) bool, visit func(pkg *Package, name string, decl ast.Decl)) {
	seen := map[ast.Decl]bool{}
	var enter func(pkg *Package, name string)
	enter = func(pkg *Package, name string) {
		for _, decl := range pkg.Decls[name] {
			if seen[decl] || variant.Number(filepath.Base(u.fileOf(decl))) > 0 {
				continue
			}
			seen[decl] = true
			visit(pkg, name, decl)
			for node := range ast.Preorder(decl) {
				id, _ := node.(*ast.Ident)
				obj := pkg.Info.Uses[id]
				if obj == nil || DeclName(obj) == "" || u.Standard(obj.Pkg()) || obj.Pkg().Path() == Module+"/dsl" || !follow(decl, obj) {
					continue
				}
				source := u.Source(obj.Pkg())
				if source == nil {
					continue
				}
				if _, isVar := obj.(*types.Var); !isVar { // generated code reads variables when it runs
					enter(source, DeclName(obj))
				}
				if named, ok := obj.Type().(*types.Named); ok && reachedByTypeParameter(pkg, id, named) {
					for method := range named.Methods() {
						if follow(decl, method) {
							enter(source, DeclName(method))
						}
					}
				}
			}
		}
	}
	for _, model := range u.Models {
		enter(u.Package, model.Name.Name)
	}
	for _, decl := range slices.SortedFunc(maps.Keys(u.Lowered), func(a, b *ast.FuncDecl) int { return int(a.Pos() - b.Pos()) }) {
		if pkg := u.Lowered[decl]; !u.Standard(pkg.Types) && pkg.Types.Path() != Module+"/dsl" {
			enter(pkg, fresh.Names(decl)[0])
		}
	}
}

func (u *Unit) fileOf(decl ast.Decl) string { return u.Program.Fset.File(decl.Pos()).Name() }

// Dependencies returns the declarations that the unit's generated code depends
// on, and the type errors in those that are not functions. An error in a
// function matters only if the compiler looks inside it. In the unit's module
// they are all that its models reach; in other modules, what has been lowered.
func (u *Unit) Dependencies() (sources []fresh.Source, errs []types.Error) {
	copied := map[string]bool{}
	for _, pkg := range u.Lowered {
		copied[pkg.Types.Path()] = true
	}
	byFile := map[string]*fresh.Source{}
	u.reach(func(_ ast.Decl, obj types.Object) bool {
		switch obj.(type) {
		case *types.Const:
			return u.SameModule(obj.Pkg()) || u.Folded && !u.ofFathom(obj.Pkg())
		case *types.TypeName:
			return u.SameModule(obj.Pkg()) || copied[obj.Pkg().Path()] || u.editable(obj.Pkg())
		}
		return u.SameModule(obj.Pkg())
	}, func(pkg *Package, name string, decl ast.Decl) {
		file := u.fileOf(decl)
		if byFile[file] == nil {
			byFile[file] = &fresh.Source{Package: pkg.Types.Path(), File: filepath.Base(file)}
			if relative, err := filepath.Rel(u.Dir, file); err == nil && u.SameModule(pkg.Types) {
				byFile[file] = &fresh.Source{File: filepath.ToSlash(relative)}
			}
		}
		byFile[file].Names = append(byFile[file].Names, name)
		if _, isFunc := decl.(*ast.FuncDecl); !isFunc {
			errs = append(errs, pkg.ErrorsIn(decl)...)
		}
	})
	for _, file := range slices.Sorted(maps.Keys(byFile)) {
		slices.Sort(byFile[file].Names)
		sources = append(sources, *byFile[file])
	}
	// Where other modules lie differs from machine to machine.
	slices.SortStableFunc(sources, func(a, b fresh.Source) int { return cmp.Compare(a.Package, b.Package) })
	return sources, errs
}

// editable reports whether pkg is the user's own, in a module of the workspace or one that a directory replaces.
func (u *Unit) editable(pkg *types.Package) bool {
	module := u.Program.imports[pkg.Path()].Module
	return !u.ofFathom(pkg) && (module.Main || module.Replace != nil && module.Replace.Version == "")
}

// Constraint returns the operands of the build constraint under which the
// files are there from which generated code takes more than a name.
func (u *Unit) Constraint() []string {
	var all variant.Constraint
	u.reach(func(from ast.Decl, obj types.Object) bool {
		switch obj.(type) {
		case *types.Const:
			return u.Folded
		case *types.TypeName:
			decl, isType := from.(*ast.GenDecl)
			_, basic := obj.Type().Underlying().(*types.Basic)
			return basic || !isType || decl.Tok != token.TYPE
		}
		return false
	}, func(_ *Package, _ string, decl ast.Decl) { all = all.And(constraintOf(u.fileOf(decl))) })
	return all
}

func constraintOf(path string) variant.Constraint {
	text, _ := os.ReadFile(path) // it has been read once, and its name may still say something
	return variant.Of(path, text)
}

// varies reports whether a build constraint may choose any code of the directory or of what it imports.
func (p *Program) varies(s *sources) bool {
	for path, dep := range p.imports {
		if dep.Module != nil && len(dep.IgnoredFiles) > 0 && !p.ofGenerated[path] {
			return true
		}
	}
	return slices.ContainsFunc(slices.Concat(s.names[:]...), func(name string) bool { return len(constraintOf(name)) > 0 })
}

// reachedByTypeParameter reports whether generic code in pkg may call the
// methods of the type that id names, without naming them.
func reachedByTypeParameter(pkg *Package, id *ast.Ident, named *types.Named) bool {
	if _, isType := pkg.Info.Uses[id].(*types.TypeName); !isType || named.NumMethods() == 0 {
		return false
	}
	for _, instance := range pkg.Info.Instances {
		for arg := range instance.TypeArgs.Types() {
			if pointer, ok := arg.(*types.Pointer); ok {
				arg = pointer.Elem()
			}
			if other, ok := types.Unalias(arg).(*types.Named); ok && other.Obj() == named.Obj() {
				return true
			}
		}
	}
	return false
}
