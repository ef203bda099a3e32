package emit

import (
	"go/types"

	"github.com/dave/jennifer/jen"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// The copy of another package's function may use that package's unexported
// fields. A struct that the builder holds in a type of its own has them as
// ordinary fields. In the declared type they are reached through the runtime.

func (f *File) visible(field types.Object) bool {
	return field.Exported() || field.Pkg().Path() == f.lower.Unit.Types.Path()
}

// part writes the value of a field of a struct, which is held in the builder's own type or as declared.
func (f *File) part(value code, own bool, field *types.Var) *jen.Statement {
	if own || f.visible(field) {
		return jen.Add(value).Dot(field.Name())
	}
	return call(f.rt("FieldOf").Types(f.typ(field.Type())), value, jen.Lit(field.Name()))
}

// partAt is part for a struct that has an address. The result has one too.
func (f *File) partAt(place code, own bool, field *types.Var) *jen.Statement {
	if own || f.visible(field) {
		return jen.Add(place).Dot(field.Name())
	}
	return jen.Parens(jen.Op("*").Add(call(f.rt("Field").Types(f.typ(field.Type())), jen.Op("&").Add(place), jen.Lit(field.Name()))))
}

// field writes the path x, which selects a field.
func (w *writer) field(x *ir.Expr) code {
	of, field := x.Args[0], x.Obj.(*types.Var)
	holder := of.Shape
	if of.Chosen {
		holder = of.Cell
	}
	switch {
	case w.visible(field) || !w.replay && w.isShadowed(holder):
		return jen.Add(w.base(x)).Dot(field.Name())
	case hasAddress(of):
		return w.partAt(w.pathOperand(of), false, field)
	}
	return w.part(w.pathOperand(of), false, field)
}

func hasAddress(x *ir.Expr) bool {
	switch {
	case x.Op == ir.Index && x.Args[0].Shape.Kind == shape.Slice:
		return true
	case x.Op == ir.Field, x.Op == ir.Index && x.Args[0].Shape.Kind == shape.Array:
		return hasAddress(x.Args[0])
	}
	return x.Op == ir.Local || x.Op == ir.Global || x.Op == ir.Deref
}

// hiddenField returns the field that element i of a literal sets, if the literal cannot name it.
func (w *writer) hiddenField(x *ir.Expr, i int) *types.Var {
	if x.Fields == nil || w.symbolic(x) {
		return nil
	}
	if field := x.Type.Underlying().(*types.Struct).Field(x.Fields[i]); !w.visible(field) {
		return field
	}
	return nil
}

func (w *writer) setsHidden(x *ir.Expr) bool {
	for i := range x.Args {
		if w.hiddenField(x, i) != nil {
			return true
		}
	}
	return false
}

// withHidden returns the literal, which lacks the unexported fields of x, with them.
func (w *writer) withHidden(x *ir.Expr, literal code) code {
	for i, arg := range x.Args {
		if field := w.hiddenField(x, i); field != nil {
			literal = call(w.rt("WithField").Types(w.typ(field.Type())), literal, jen.Lit(field.Name()), w.expr(arg).code)
		}
	}
	return literal
}
