package ir

import "go/types"

// HasOrder reports whether code in package from can sort map keys of type t.
func HasOrder(t types.Type, from *types.Package) bool {
	if HasCompare(t) {
		return true
	}
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Info()&(types.IsOrdered|types.IsBoolean) != 0
	case *types.Array:
		return HasOrder(t.Elem(), from)
	case *types.Struct:
		for field := range t.Fields() {
			if field.Name() != "_" && (!field.Exported() && field.Pkg().Path() != from.Path() || !HasOrder(field.Type(), from)) {
				return false
			}
		}
		return true
	}
	return false
}

// HasCompare reports whether t is a struct with hidden fields that orders
// itself with a method Compare(t) int, as time.Time does.
func HasCompare(t types.Type) bool {
	fields, isStruct := t.Underlying().(*types.Struct)
	if !isStruct || fields.NumFields() == 0 || fields.Field(0).Exported() {
		return false
	}
	obj, _, _ := types.LookupFieldOrMethod(t, false, nil, "Compare")
	method, ok := obj.(*types.Func)
	if !ok || method.Pkg().Path() != "time" && method.Pkg().Path() != "net/netip" {
		return false // only these are known to tell all distinct values apart
	}
	sig := method.Signature()
	return sig.Params().Len() == 1 && types.Identical(sig.Params().At(0).Type(), t)
}

// MapIterators are the functions that visit a map in no fixed order.
var MapIterators = map[string]bool{"maps.All": true, "maps.Keys": true, "maps.Values": true}
