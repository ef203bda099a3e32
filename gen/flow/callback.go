package flow

import (
	"go/types"
	"slices"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// A quiet function of the standard library may call methods of its arguments:
// fmt.Sprintf calls String, errors.Is calls Unwrap. Under a decision each of
// those is visited as if the model called it, and must have no effect.

// callbacks lists the methods that a package looks for, besides those that a parameter's interface has.
var callbacks = map[string][]string{"fmt": {"Error", "Format", "GoString", "String"}, "errors": {"As", "Is", "Unwrap"}}

// callbackSearch finds the methods that one call may reach.
type callbackSearch struct {
	*walker
	call    *ir.Expr
	names   []string
	deep    bool // the callee looks into fields and elements
	visited map[*shape.Shape]bool
	dynamic map[string]bool // the types that have been tried for an interface
}

// visitCallbacks visits the methods of the user's types that the call x may reach.
func (w *walker) visitCallbacks(x *ir.Expr) {
	fn := x.Obj.(*types.Func)
	params, first := fn.Signature().Params(), len(x.Args)-fn.Signature().Params().Len()
	for i, arg := range x.Args[first:] {
		param, parts := params.At(i).Type(), []*ir.Expr{arg}
		if arg.Packed {
			parts = arg.Args
		}
		if slice, ok := param.(*types.Slice); ok {
			param = slice.Elem()
		}
		methods, ok := types.Unalias(param).Underlying().(*types.Interface)
		if _, generic := param.(*types.TypeParam); !ok || generic {
			continue
		}
		search := callbackSearch{w, x, slices.Clone(callbacks[fn.Pkg().Path()]), fn.Pkg().Path() == "fmt", map[*shape.Shape]bool{}, map[string]bool{}}
		for method := range methods.Methods() {
			search.names = append(search.names, method.Name())
		}
		for _, part := range parts {
			if part.Op != ir.Nil && len(search.names) > 0 {
				search.visit(part.Shape, part.Source)
			}
		}
	}
}

// visit visits the methods of a value of shape s, which the source names or holds.
func (c callbackSearch) visit(s *shape.Shape, source string) {
	if s = s.Root(); c.visited[s] {
		return
	}
	c.visited[s] = true
	if methods, ok := s.Type.Underlying().(*types.Interface); ok {
		for _, t := range c.lower.Unit.Implementers(methods) {
			if !c.dynamic[t.String()] {
				c.dynamic[t.String()] = true
				c.visitMethods(c.standIn(t), source)
			}
		}
		return
	}
	c.visitMethods(c.standIn(s.Type), source)
	for i := 0; i < s.Len() && s.Kind != shape.Func && (c.deep || s.Kind == shape.Slice); i++ {
		c.visit(s.Part(i), source)
	}
}

type standInKey struct {
	call *ir.Expr
	name string
}

// standIn returns a variable of type t for the call, whose value is data and so must not be written to.
func (c callbackSearch) standIn(t types.Type) *ir.Var {
	key := standInKey{c.call, t.String()}
	v := c.standIns[key]
	if v == nil {
		v = ir.NewVar(c.fn, "", t)
		c.standIns[key] = v
		c.Borrow(v.Shape)
	}
	return v
}

func (c callbackSearch) visitMethods(v *ir.Var, source string) {
	for _, name := range c.names {
		method, _, _ := types.LookupFieldOrMethod(v.Type, false, nil, name)
		if fn, ok := method.(*types.Func); !ok || c.lower.Unit.Standard(fn.Pkg()) {
			continue
		}
		key := standInKey{c.call, v.Type.String() + "." + name}
		if c.hidden[key] == nil {
			c.hidden[key] = c.lower.CallWithZeros(c.fn, c.call.Pos, v, method)
		}
		before := len(c.errors)
		c.expr(c.hidden[key])
		if f := c.hidden[key].Func; len(c.errors) > before || f != nil && f.Active {
			c.errors = c.errors[:before]
			c.effect(c.call.Pos, "giving "+source+" to "+callText(c.call)+", which calls "+c.typeName(v.Type)+"."+name+",")
		}
	}
}
