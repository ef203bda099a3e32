// Package flow works out which values of a model depend on decisions, and
// refuses what cannot be compiled to exactly its meaning as Go.
//
// It walks the model until the shapes stop changing, with one instance of a
// helper for each call that passes it a decision, and walks once more to
// report errors. Statement order is ignored, except for local numbers: any
// other place that holds a decision anywhere holds one everywhere.
//
// It is plumbing, a stage of package gen: programs have no need of it.
package flow

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"strings"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/lower"
	"github.com/fathom-mip/fathom/gen/shape"
)

// analysis is the state for one model.
type analysis struct {
	shape.Graph
	quadratics
	lower     *lower.Lowerer
	model     *ir.Model
	regions   map[regionKey]*shape.Region
	ordered   map[string]bool
	standIns  map[standInKey]*ir.Var  // the receivers of
	hidden    map[standInKey]*ir.Expr // the calls that the standard library makes
	texts     map[*ir.Var]string      // the constants that strings start as,
	varying   map[*ir.Var]bool        // unless they are here
	reporting bool
	errors    []ir.Error
}

// Analyze lowers and analyses a model function. The model is nil if there are errors.
func Analyze(l *lower.Lowerer, decl *ast.FuncDecl) (*ir.Model, []ir.Error) {
	obj, _ := l.Unit.Info.Defs[decl.Name].(*types.Func)
	var f *ir.Func
	l.Errors = nil
	if obj != nil && decl.Recv == nil && decl.Type.TypeParams == nil {
		f = l.Func(obj, nil)
	}
	if len(l.Errors) > 0 {
		return nil, l.Errors
	}
	if f == nil || !isModel(f) {
		return nil, []ir.Error{{Pos: decl.Name.Pos(), Message: fmt.Sprintf(
			"a model is a plain function with no results: write func %s(m *dsl.Model, d Data, x *Plan), for any types Data and Plan", decl.Name.Name)}}
	}
	a := &analysis{lower: l, regions: map[regionKey]*shape.Region{}, ordered: map[string]bool{}, standIns: map[standInKey]*ir.Var{}, hidden: map[standInKey]*ir.Expr{}}
	a.texts, a.varying = map[*ir.Var]string{}, map[*ir.Var]bool{}
	a.model = &ir.Model{Func: f, Data: shape.New(f.Params[1].Type), Plan: f.Params[2].Shape.Elem()}
	a.Borrow(a.model.Data)
	a.Flow(a.model.Data, f.Params[1].Shape)
	a.Own(f.Params[2].Shape, new(shape.Site))
	f.Active = true
	pass := func() { (&walker{analysis: a}).function(f, nil) }
	for _, a.Settled = range []bool{false, true} {
		for a.Changed = true; a.Changed; {
			a.Changed = false
			pass()
		}
	}
	a.reporting = true
	pass()
	if errs := append(l.Errors, a.errors...); len(errs) > 0 {
		return nil, errs
	}
	return a.model, nil
}

func isModel(f *ir.Func) bool {
	if len(f.Params) != 3 || len(f.Results) != 0 {
		return false
	}
	m, x := f.Params[0].Shape, f.Params[2].Shape
	return m.Kind == shape.Pointer && m.Elem().Kind == shape.Handle && x.Kind == shape.Pointer
}

// set turns a fact on.
func (a *analysis) set(fact *bool) {
	if !*fact {
		*fact, a.Changed = true, true
	}
}

// where formats a position for a message.
func (a *analysis) where(pos token.Pos) string {
	p := a.lower.Unit.Program.Fset.Position(pos)
	return fmt.Sprintf("%s:%d:%d", filepath.Base(p.Filename), p.Line, p.Column)
}

// refuse reports an error at pos, or at the user's call that leads there.
func (w *walker) refuse(pos token.Pos, format string, args ...any) {
	if !w.reporting {
		return
	}
	message := fmt.Sprintf(format, args...)
	at, f := pos, w.fn.Outermost()
	var library *ir.Func
	for ; !w.lower.Unit.Holds(at) && f.Caller != nil; f = f.Caller.Outermost() {
		at, library = f.CallPos, f
	}
	if library != nil {
		message = fmt.Sprintf("in %s.%s, at %s: %s", library.Pkg.Name(), library.Name, w.where(pos), message)
	}
	var calls []string
	for outer := w; outer != nil; outer = outer.caller {
		if call := outer.fn.CallPos; call != at && w.lower.Unit.Holds(call) {
			calls = append(calls, w.where(call))
		}
	}
	if len(calls) > 0 {
		message += " (called from " + strings.Join(calls, ", from ") + ")"
	}
	w.errors = append(w.errors, ir.Error{Pos: at, Message: message})
}

// why explains how x comes to depend on a decision, as a parenthesis to follow
// its text, or returns "".
func (w *walker) why(x *ir.Expr) string {
	var named *ir.Expr
	var cause shape.Cause
	x.Contains(func(part *ir.Expr) bool {
		if part.Shape == nil || part.Op != ir.Local && !part.IsPath() || part.Chosen || part.Source == "" {
			return false
		}
		level := x.Shape.Root().Level
		if leaf := part.Shape.Find(func(s *shape.Shape) bool { return s.Level > shape.Data && s.Level >= level }); leaf != nil && leaf.Cause.Pos.IsValid() {
			named, cause = part, leaf.Cause
		}
		return named != nil
	})
	if named == nil {
		return ""
	}
	subject := named.Source
	if named == x {
		subject = "which"
	}
	return fmt.Sprintf(" (%s %s at %s)", subject, cause.How, w.where(cause.Pos))
}

// describe returns the text of x and why it depends on a decision.
func (w *walker) describe(x *ir.Expr) string { return x.Source + w.why(x) }

// because names the step that the following changes of shape are due to.
func (w *walker) because(pos token.Pos, how string) { w.Cause = shape.Cause{Pos: pos, How: how} }
