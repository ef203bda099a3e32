package load

import (
	"go/ast"
	"go/types"
	"maps"
	"path/filepath"
	"slices"

	"github.com/fathom-mip/fathom/gen/fresh"
)

// Dependencies returns the declarations in the unit's module that its models
// reach, and the type errors in those that are not functions. An error in a
// function matters only if the compiler looks inside it.
func (u *Unit) Dependencies() (sources []fresh.Source, errs []types.Error) {
	names := map[string]map[string]bool{} // by file
	seen := map[ast.Decl]bool{}
	var visit func(pkg *Package, name string)
	visit = func(pkg *Package, name string) {
		for _, decl := range pkg.Decls[name] {
			if seen[decl] {
				continue
			}
			seen[decl] = true
			file := u.Program.Fset.File(decl.Pos()).Name()
			if slices.Contains(fresh.Outputs[:], filepath.Base(file)) {
				continue
			}
			if names[file] == nil {
				names[file] = map[string]bool{}
			}
			names[file][name] = true
			if _, isFunc := decl.(*ast.FuncDecl); !isFunc {
				errs = append(errs, pkg.ErrorsIn(decl)...)
			}
			for node := range ast.Preorder(decl) {
				id, _ := node.(*ast.Ident)
				obj := pkg.Info.Uses[id]
				if obj == nil || DeclName(obj) == "" || !u.SameModule(obj.Pkg()) || obj.Pkg().Path() == Module+"/dsl" {
					continue
				}
				source := u.Source(obj.Pkg())
				if source == nil {
					continue
				}
				if _, isVar := obj.(*types.Var); !isVar { // generated code reads variables when it runs
					visit(source, DeclName(obj))
				}
				if named, ok := obj.Type().(*types.Named); ok && reachedByTypeParameter(pkg, id, named) {
					for method := range named.Methods() {
						visit(source, DeclName(method))
					}
				}
			}
		}
	}
	for _, model := range u.Models {
		visit(u.Package, model.Name.Name)
	}
	for _, file := range slices.Sorted(maps.Keys(names)) {
		relative, err := filepath.Rel(u.Dir, file)
		if err != nil {
			continue // on another volume, so not in this module after all
		}
		sources = append(sources, fresh.Source{File: filepath.ToSlash(relative), Names: slices.Sorted(maps.Keys(names[file]))})
	}
	return sources, errs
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
