package load

import (
	"go/types"
	"strings"
)

// Implementers returns the types outside the standard library, in the unit's
// package and all that it imports, whose values an interface can hold: T, *T or both.
func (u *Unit) Implementers(methods *types.Interface) []types.Type {
	var found []types.Type
	seen := map[string]bool{}
	var visit func(pkg *types.Package)
	visit = func(pkg *types.Package) {
		if seen[pkg.Path()] || u.Standard(pkg) || pkg != u.Types && u.ofFathom(pkg) {
			return
		}
		seen[pkg.Path()] = true
		for _, name := range pkg.Scope().Names() {
			declared, _ := pkg.Scope().Lookup(name).(*types.TypeName)
			if declared == nil || declared.IsAlias() || types.IsInterface(declared.Type()) {
				continue
			}
			if named, ok := declared.Type().(*types.Named); !ok || named.TypeParams().Len() > 0 {
				continue
			}
			for _, t := range []types.Type{declared.Type(), types.NewPointer(declared.Type())} {
				if hasMethods(t, methods) {
					found = append(found, t)
				}
			}
		}
		for _, imported := range pkg.Imports() {
			visit(imported)
		}
	}
	visit(u.Types)
	return found
}

// ofFathom reports whether pkg is one of Fathom's own libraries.
func (u *Unit) ofFathom(pkg *types.Package) bool {
	return strings.HasPrefix(pkg.Path(), Module+"/") && !strings.HasPrefix(pkg.Path(), Module+"/examples/")
}

// hasMethods is types.Implements, for types that may have been loaded twice.
func hasMethods(t types.Type, methods *types.Interface) bool {
	for wanted := range methods.Methods() {
		found, _, _ := types.LookupFieldOrMethod(t, false, wanted.Pkg(), wanted.Name())
		if fn, ok := found.(*types.Func); !ok || signatureText(fn.Signature()) != signatureText(wanted.Signature()) {
			return false
		}
	}
	return true
}

func signatureText(sig *types.Signature) string {
	text := ""
	for _, list := range []*types.Tuple{sig.Params(), sig.Results()} {
		for v := range list.Variables() {
			text += types.Unalias(v.Type()).String() + ","
		}
		text += ";"
	}
	if sig.Variadic() {
		text += "..."
	}
	return text
}
