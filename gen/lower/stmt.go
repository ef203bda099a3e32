package lower

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"github.com/fathom-mip/fathom/gen/ir"
)

func (s *scope) block(list []ast.Stmt) []*ir.Stmt {
	var out []*ir.Stmt
	for _, x := range list {
		out = append(out, s.stmt(x)...)
	}
	return out
}

// simple lowers a statement from the header of a loop or select clause.
func (s *scope) simple(x ast.Stmt) *ir.Stmt {
	if list := s.stmt(x); len(list) > 0 {
		return list[0]
	}
	return nil
}

func (s *scope) stmt(x ast.Stmt) []*ir.Stmt {
	if x == nil {
		return nil
	}
	t := &ir.Stmt{Pos: x.Pos()}
	var init []*ir.Stmt
	switch x := x.(type) {
	case *ast.EmptyStmt:
		return nil
	case *ast.DeclStmt:
		return s.declaration(x.Decl.(*ast.GenDecl))
	case *ast.LabeledStmt:
		return s.labeled(x)
	case *ast.ExprStmt:
		t.Op, t.X = ir.Eval, s.expr(x.X)
	case *ast.SendStmt:
		t.Op, t.X, t.Rhs = ir.Send, s.expr(x.Chan), []*ir.Expr{s.expr(x.Value)}
	case *ast.GoStmt:
		t.Op, t.X = ir.Go, s.expr(x.Call)
	case *ast.DeferStmt:
		t.Op, t.X = ir.Defer, s.expr(x.Call)
	case *ast.BlockStmt:
		t.Op, t.Body = ir.Block, s.block(x.List)
	case *ast.IncDecStmt:
		target := s.expr(x.X)
		one := &ir.Expr{Op: ir.Literal, Pos: x.Pos(), Source: "1", Text: "1", Type: target.Type, Value: constant.MakeInt64(1)}
		update(t, x.Tok, map[token.Token]token.Token{token.INC: token.ADD, token.DEC: token.SUB}[x.Tok], target, one)
	case *ast.AssignStmt:
		s.assign(t, x)
	case *ast.ReturnStmt:
		t.Op, t.Target, t.Rhs = ir.Jump, s.fn.Return, s.exprs(x.Results)
		for _, result := range s.fn.Results {
			if len(t.Rhs) > 0 {
				t.Lhs = append(t.Lhs, result.Use(t.Pos))
			}
		}
	case *ast.BranchStmt:
		s.branch(t, x)
	case *ast.IfStmt:
		init = s.stmt(x.Init)
		t.Op, t.X, t.Body = ir.If, s.expr(x.Cond), s.block(x.Body.List)
		if t.Else = s.stmt(x.Else); len(t.Else) == 1 && t.Else[0].Op == ir.Block {
			t.Else = t.Else[0].Body
		}
	case *ast.ForStmt:
		defer s.enter(t, true)()
		t.Op, t.Init = ir.For, s.simple(x.Init)
		t.X, t.Post, t.Body = s.expr(x.Cond), s.simple(x.Post), s.block(x.Body.List)
	case *ast.RangeStmt:
		defer s.enter(t, true)()
		s.rangeLoop(t, x)
	case *ast.SwitchStmt:
		defer s.enter(t, false)()
		init = s.stmt(x.Init)
		t.Op, t.X = ir.Switch, s.expr(x.Tag)
		for _, clause := range x.Body.List {
			c := clause.(*ast.CaseClause)
			t.Cases = append(t.Cases, &ir.Case{Default: c.List == nil, Values: s.exprs(c.List), Body: s.block(c.Body)})
		}
	case *ast.TypeSwitchStmt:
		defer s.enter(t, false)()
		init = s.stmt(x.Init)
		s.typeSwitch(t, x)
	case *ast.SelectStmt:
		defer s.enter(t, false)()
		t.Op = ir.Select
		for _, clause := range x.Body.List {
			c := clause.(*ast.CommClause)
			t.Cases = append(t.Cases, &ir.Case{Default: c.Comm == nil, Comm: s.simple(c.Comm), Body: s.block(c.Body)})
		}
	default:
		panic(fmt.Sprintf("lower: unexpected statement %T", x))
	}
	if init != nil {
		t = &ir.Stmt{Op: ir.Block, Pos: t.Pos, Body: append(init, t)}
	}
	return []*ir.Stmt{t}
}

// enter makes t the innermost statement that a break leaves, until leave is called.
func (s *scope) enter(t *ir.Stmt, loop bool) (leave func()) {
	t.Break = &ir.Target{Kind: token.BREAK, Loop: t}
	if loop {
		t.Continue = &ir.Target{Kind: token.CONTINUE, Loop: t}
	}
	s.labels[s.label], t.Label, s.label = t, s.label, ""
	s.around = append(s.around, t)
	return func() { s.around = s.around[:len(s.around)-1] }
}

func (s *scope) labeled(x *ast.LabeledStmt) []*ir.Stmt {
	var out []*ir.Stmt
	for node := range ast.Preorder(s.decl.Body) {
		if jump, ok := node.(*ast.BranchStmt); ok && jump.Tok == token.GOTO && s.info.Uses[jump.Label] == s.info.Defs[x.Label] {
			out = []*ir.Stmt{{Op: ir.Label, Pos: x.Pos(), Label: x.Label.Name}}
		}
	}
	switch x.Stmt.(type) {
	case *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
		s.label = x.Label.Name
	}
	return append(out, s.stmt(x.Stmt)...)
}

func (s *scope) branch(t *ir.Stmt, x *ast.BranchStmt) {
	switch x.Tok {
	case token.GOTO:
		t.Op, t.Label, s.fn.Goto = ir.Goto, x.Label.Name, x.Pos()
		return
	case token.FALLTHROUGH:
		t.Op = ir.Fallthrough
		return
	}
	t.Op = ir.Jump
	for _, around := range slices.Backward(s.around) {
		if t.Target = around.Break; x.Tok == token.CONTINUE {
			t.Target = around.Continue
		}
		if t.Target != nil && (x.Label == nil || s.labels[x.Label.Name] == around) {
			return
		}
	}
}

func update(t *ir.Stmt, written, op token.Token, target, operand *ir.Expr) {
	t.Op, t.Tok, t.Lhs = ir.Update, written, []*ir.Expr{target}
	source := fmt.Sprint(target.Source, " ", op, " ", operand.Source)
	t.X = &ir.Expr{Op: ir.Binary, Pos: t.Pos, Source: source, Type: target.Type, Tok: op, Args: []*ir.Expr{target, operand}}
}

func (s *scope) assign(t *ir.Stmt, x *ast.AssignStmt) {
	if x.Tok != token.ASSIGN && x.Tok != token.DEFINE {
		update(t, x.Tok, x.Tok-token.ADD_ASSIGN+token.ADD, s.expr(x.Lhs[0]), s.expr(x.Rhs[0]))
		return
	}
	if x.Tok == token.DEFINE && len(x.Lhs) == 1 && s.template(t, x.Lhs[0].(*ast.Ident), x.Rhs[0]) {
		return
	}
	t.Op, t.Rhs = ir.Assign, s.exprs(x.Rhs)
	for _, target := range x.Lhs {
		s.bind(t, target)
	}
}

// bind adds a destination to t, declaring it if the source does.
func (s *scope) bind(t *ir.Stmt, target ast.Expr) {
	id, _ := target.(*ast.Ident)
	if obj := s.info.Defs[id]; obj != nil && id.Name != "_" {
		t.Lhs, t.New = append(t.Lhs, s.declare(obj).Use(id.Pos())), append(t.New, true)
	} else {
		t.Lhs, t.New = append(t.Lhs, s.expr(target)), append(t.New, false)
	}
}

// template makes t a Define if value is a function literal and name is only
// ever called. Each call may then pass data or decisions as it likes.
func (s *scope) template(t *ir.Stmt, name *ast.Ident, value ast.Expr) bool {
	lit, ok := value.(*ast.FuncLit)
	obj := s.info.Defs[name]
	if !ok || obj == nil {
		return false
	}
	uncalled := 0
	for node := range ast.Preorder(s.decl.Body) {
		switch node := node.(type) {
		case *ast.Ident:
			if s.info.Uses[node] == obj {
				uncalled++
			}
		case *ast.CallExpr:
			if id, ok := node.Fun.(*ast.Ident); ok && s.info.Uses[id] == obj {
				uncalled--
			}
		}
	}
	if uncalled > 0 {
		return false
	}
	v := s.declare(obj)
	v.Template = func() *ir.Func { return s.literal(lit) }
	t.Op, t.Lhs = ir.Define, []*ir.Expr{v.Use(t.Pos)}
	return true
}

// declaration drops constants and types, which are folded and hoisted where they are used.
func (s *scope) declaration(decl *ast.GenDecl) []*ir.Stmt {
	var out []*ir.Stmt
	for _, spec := range decl.Specs {
		if spec, ok := spec.(*ast.ValueSpec); ok && decl.Tok == token.VAR {
			t := &ir.Stmt{Op: ir.Declare, Pos: spec.Pos(), Rhs: s.exprs(spec.Values)}
			for _, name := range spec.Names {
				s.bind(t, name)
			}
			if spec.Type == nil {
				t.Op = ir.Assign
			}
			out = append(out, t)
		}
	}
	return out
}

func (s *scope) rangeLoop(t *ir.Stmt, x *ast.RangeStmt) {
	t.Op, t.X = ir.Range, s.expr(x.X)
	copies := &ir.Stmt{Op: ir.Assign, Pos: t.Pos}
	for _, target := range []ast.Expr{x.Key, x.Value} {
		switch id, _ := target.(*ast.Ident); {
		case target == nil:
		case x.Tok == token.DEFINE || id != nil && id.Name == "_":
			s.bind(t, target)
		default:
			v := ir.NewVar(s.fn, "", s.typeOf(target))
			t.Lhs, t.New = append(t.Lhs, v.Use(t.Pos)), append(t.New, true)
			s.bind(copies, target)
			copies.Rhs = append(copies.Rhs, v.Use(t.Pos))
		}
	}
	if len(copies.Lhs) > 0 {
		t.Body = append(t.Body, copies)
	}
	t.Body = append(t.Body, s.block(x.Body.List)...)
}

// typeSwitch gives each clause that uses the switch's variable its own copy.
func (s *scope) typeSwitch(t *ir.Stmt, x *ast.TypeSwitchStmt) {
	t.Op = ir.TypeSwitch
	var subject *ir.Var
	switch guard := x.Assign.(type) {
	case *ast.ExprStmt:
		t.X = s.expr(ast.Unparen(guard.X).(*ast.TypeAssertExpr).X)
	case *ast.AssignStmt:
		t.X = s.expr(ast.Unparen(guard.Rhs[0]).(*ast.TypeAssertExpr).X)
		subject = ir.NewVar(s.fn, "", t.X.Type)
		t.Lhs = []*ir.Expr{subject.Use(t.Pos)}
	}
	for _, clause := range x.Body.List {
		source := clause.(*ast.CaseClause)
		c := &ir.Case{Default: source.List == nil}
		for _, listed := range source.List {
			c.Types = append(c.Types, s.typeOf(listed))
		}
		if obj, ok := s.info.Implicits[source].(*types.Var); ok {
			v := s.declare(obj)
			v.Idle = true
			value := &ir.Expr{Op: ir.Assert, Pos: source.Pos(), Type: v.Type, Args: []*ir.Expr{subject.Use(t.Pos)}, Implicit: true}
			c.Body = []*ir.Stmt{{Op: ir.Assign, Pos: source.Pos(), Lhs: []*ir.Expr{v.Use(t.Pos)}, Rhs: []*ir.Expr{value}, New: []bool{true}}}
		}
		c.Body = append(c.Body, s.block(source.Body)...)
		t.Cases = append(t.Cases, c)
	}
}
