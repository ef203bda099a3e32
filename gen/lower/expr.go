package lower

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strconv"
	"strings"

	"github.com/fathom-mip/fathom/gen/ir"
)

func (s *scope) exprs(list []ast.Expr) []*ir.Expr {
	var out []*ir.Expr
	for _, x := range list {
		out = append(out, s.expr(x))
	}
	return out
}

// node starts the expression for x.
func (s *scope) node(x ast.Expr) *ir.Expr {
	return &ir.Expr{Pos: x.Pos(), Source: types.ExprString(x), Type: s.typeOf(x), Value: s.info.Types[x].Value}
}

func (s *scope) expr(x ast.Expr) *ir.Expr {
	if x == nil {
		return nil
	}
	x = ast.Unparen(x)
	if id, ok := x.(*ast.Ident); ok && id.Name == "_" {
		return &ir.Expr{Op: ir.Blank, Pos: x.Pos(), Source: "_"}
	}
	if s.info.Types[x].Value != nil && !s.portable(x) {
		return s.fold(x)
	}
	return s.spell(x)
}

// spell lowers x as it is written.
func (s *scope) spell(x ast.Expr) *ir.Expr {
	e := s.node(x)
	if fn := s.funcName(x); fn != nil {
		return s.funcValue(e, fn)
	}
	_, e.CommaOK = e.Type.(*types.Tuple)
	switch x := x.(type) {
	case *ast.BasicLit:
		e.Op, e.Text = ir.Literal, x.Value
		if strings.Contains(x.Value, "\n") {
			e.Text = strconv.Quote(constant.StringVal(e.Value))
		}
	case *ast.Ident:
		s.name(e, s.info.ObjectOf(x))
	case *ast.FuncLit:
		e.Op, e.Func = ir.Closure, s.literal(x)
	case *ast.CompositeLit:
		return s.composite(e, x)
	case *ast.SelectorExpr:
		return s.selector(e, x)
	case *ast.IndexExpr:
		e.Op, e.Args = ir.Index, []*ir.Expr{derefImplicitly(s.expr(x.X)), s.expr(x.Index)}
	case *ast.SliceExpr:
		e.Op, e.Args = ir.Slice, []*ir.Expr{s.expr(x.X), s.expr(x.Low), s.expr(x.High), s.expr(x.Max)}
		if _, isArray := e.Args[0].Type.Underlying().(*types.Array); isArray {
			e.Args[0] = address(e.Args[0], true)
		}
	case *ast.TypeAssertExpr:
		e.Op, e.Args = ir.Assert, []*ir.Expr{s.expr(x.X)}
	case *ast.StarExpr:
		e.Op, e.Args = ir.Deref, []*ir.Expr{s.expr(x.X)}
	case *ast.UnaryExpr:
		if x.Op == token.AND {
			return address(s.expr(x.X), false)
		}
		e.Op, e.Tok, e.Args = ir.Unary, x.Op, []*ir.Expr{s.expr(x.X)}
	case *ast.BinaryExpr:
		e.Op, e.Tok, e.Args = ir.Binary, x.Op, []*ir.Expr{s.expr(x.X), s.expr(x.Y)}
		if (x.Op == token.SHL || x.Op == token.SHR) && e.Value == nil && e.Args[0].Value != nil {
			// The constant takes its type from a context that may not survive.
			e.Args[0] = &ir.Expr{Op: ir.Convert, Pos: e.Pos, Type: e.Type, Value: e.Args[0].Value, Args: []*ir.Expr{e.Args[0]}}
		}
	case *ast.CallExpr:
		e.CommaOK = false
		return s.call(e, x)
	default:
		panic(fmt.Sprintf("lower: unexpected expression %T", x))
	}
	return e
}

func (s *scope) name(e *ir.Expr, obj types.Object) {
	if _, isNil := obj.(*types.Nil); isNil {
		e.Op = ir.Nil
	} else if e.Var = s.lookup(obj); e.Var != nil {
		e.Op, e.Type = ir.Local, e.Var.Type
	} else {
		e.Op, e.Obj = ir.Global, obj
		s.private(obj)
	}
}

// portable reports whether a constant expression means the same in the generated file.
func (s *scope) portable(x ast.Expr) bool {
	for node := range ast.Preorder(x) {
		id, ok := node.(*ast.Ident)
		if !ok {
			continue
		}
		switch obj := s.info.Uses[id].(type) {
		case *types.PkgName:
		case *types.Const, *types.TypeName:
			pkg := obj.Pkg()
			if pkg != nil && (obj.Parent() != pkg.Scope() || pkg != s.Unit.Types && (!obj.Exported() || !Importable(s.Unit.Types.Path(), pkg.Path()))) {
				return false
			}
		default:
			return false
		}
	}
	return true
}

// fold replaces a constant expression by its value.
func (s *scope) fold(x ast.Expr) *ir.Expr {
	for node := range ast.Preorder(x) {
		if id, ok := node.(*ast.Ident); ok {
			if v := s.lookup(s.info.Uses[id]); v != nil {
				v.Idle = true
			}
			_, named := s.info.Uses[id].(*types.Const)
			s.Unit.Folded = s.Unit.Folded || named
		}
	}
	e := s.node(x)
	plain := types.Typ[types.Int]
	switch {
	case ir.Is(e.Type, types.IsComplex):
		e.Text, plain = fmt.Sprintf("complex(%s, %s)", floatText(constant.Real(e.Value)), floatText(constant.Imag(e.Value))), types.Typ[types.Complex128]
	case ir.Is(e.Type, types.IsFloat):
		e.Text, plain = floatText(e.Value), types.Typ[types.Float64]
	case ir.Is(e.Type, types.IsInteger):
		e.Text = constant.ToInt(e.Value).ExactString()
	case ir.Is(e.Type, types.IsString):
		e.Text, plain = e.Value.ExactString(), types.Typ[types.String]
	default:
		e.Text, plain = e.Value.ExactString(), types.Typ[types.Bool]
	}
	if types.Identical(e.Type, plain) && !strings.HasPrefix(e.Text, "-") {
		return e
	}
	typed := *e
	typed.Op, typed.Args = ir.Convert, []*ir.Expr{e}
	return &typed
}

func floatText(v constant.Value) string {
	f, _ := constant.Float64Val(constant.ToFloat(v))
	text := strconv.FormatFloat(f, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

func (s *scope) selector(e *ir.Expr, x *ast.SelectorExpr) *ir.Expr {
	sel := s.info.Selections[x]
	switch {
	case sel == nil:
		s.name(e, s.info.Uses[x.Sel])
		return e
	case sel.Kind() == types.MethodVal:
		return s.methodValue(e, s.expr(x.X), sel.Obj())
	case sel.Kind() == types.MethodExpr:
		return s.wrapper(e, func(args []*ir.Expr, call *ir.Expr) {
			s.method(call, args[0], sel.Obj())
			call.Args = append(call.Args, args[1:]...)
		})
	}
	field := s.fields(s.expr(x.X), sel.Index())
	field.Source, field.Implicit = e.Source, false
	if _, named := types.Unalias(field.Args[0].Type).(*types.Named); named {
		s.private(field.Obj)
	}
	return field
}

// fields selects a path of fields, following pointers.
func (s *scope) fields(e *ir.Expr, path []int) *ir.Expr {
	for _, i := range path {
		e = derefImplicitly(e)
		field := e.Type.Underlying().(*types.Struct).Field(i)
		e = &ir.Expr{Op: ir.Field, Pos: e.Pos, Source: e.Source, Type: field.Type(), Index: i, Obj: field, Args: []*ir.Expr{e}, Implicit: true}
	}
	return e
}

func derefImplicitly(e *ir.Expr) *ir.Expr {
	if elem := pointee(e.Type); elem != nil {
		return &ir.Expr{Op: ir.Deref, Pos: e.Pos, Source: e.Source, Type: elem, Args: []*ir.Expr{e}, Implicit: true}
	}
	return e
}

func address(e *ir.Expr, implicit bool) *ir.Expr {
	root := e
	for root.Op == ir.Field || root.Op == ir.Index && !isReference(root.Args[0].Type) {
		root = root.Args[0]
	}
	if root.Op == ir.Local {
		root.Var.Shared = true
	}
	return &ir.Expr{Op: ir.Addr, Pos: e.Pos, Source: e.Source, Type: types.NewPointer(e.Type), Args: []*ir.Expr{e}, Implicit: implicit}
}

func isReference(t types.Type) bool {
	_, isArray := t.Underlying().(*types.Array)
	return !isArray
}

func (s *scope) composite(e *ir.Expr, x *ast.CompositeLit) *ir.Expr {
	e.Op, e.Implicit = ir.Composite, x.Type == nil
	elem := pointee(e.Type) // the "&T" of an element is left out
	if elem != nil {
		e.Type = elem
	}
	fields, isStruct := e.Type.Underlying().(*types.Struct)
	for i, element := range x.Elts {
		var key ast.Expr
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			key, element = pair.Key, pair.Value
		}
		if !isStruct {
			e.Keys, e.Args = append(e.Keys, s.expr(key)), append(e.Args, s.expr(element))
			continue
		}
		if key != nil {
			for i = 0; fields.Field(i).Name() != key.(*ast.Ident).Name; {
				i++
			}
		}
		s.private(fields.Field(i))
		e.Fields, e.Args = append(e.Fields, i), append(e.Args, s.expr(element))
	}
	if elem != nil {
		return address(e, false)
	}
	return e
}
