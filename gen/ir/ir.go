// Package ir is the compiler's representation of a model: Go with type
// parameters substituted and implicit steps spelled out. Package lower builds
// it, package flow annotates it and package emit writes it as Go.
//
// It is plumbing, a stage of package gen: programs have no need of it.
package ir

import (
	"go/constant"
	"go/token"
	"go/types"
	"strings"

	"github.com/fathom-mip/fathom/gen/shape"
)

// Model is one function marked //fathom:model, with all that it calls.
type Model struct {
	Func         *Func
	Data         *shape.Shape // of the argument, which the function may not change
	Plan         *shape.Shape
	Requirements []*Requirement
	Picks        bool // some comparison is Exact
}

// Requirement is all the calls of Require that share a name.
type Requirement struct {
	Name string
	Pos  token.Pos
	Key  []*Expr // of the first call
}

// Func is a function as one call uses it, or a function literal.
type Func struct {
	Name            string
	Identity        string // the declaration and its type arguments
	Pos             token.Pos
	Pkg             *types.Package
	Parent          *Func // the function that encloses a literal
	Caller          *Func // the function that calls a declared function,
	CallPos         token.Pos
	Params, Results []*Var // a receiver is the first parameter
	Variadic        bool
	NamedResults    bool
	Body            []*Stmt
	Return          *Target
	Private         string    // a name in the body that only its own package can use
	Blocked         string    // such a name for which a copy has no substitute
	Goto            token.Pos // of a goto in the body
	Names           map[string]bool

	// Set by package flow.
	Active    bool          // it touches decisions
	Ordered   bool          // it ranges over a map
	Recursive bool          // it calls itself
	Reentry   *shape.Region // if it does so under a decision
	Masks     bool          // part of it runs under a decision that it tests
	DataTest  bool          // it branches on data
}

// Copied reports whether the generated code needs its own version of f.
func (f *Func) Copied() bool { return f.Active || f.Ordered && f.Private == "" }

// Outermost returns the declared function that encloses f, or f.
func (f *Func) Outermost() *Func {
	for f.Parent != nil {
		f = f.Parent
	}
	return f
}

// Var is a local variable or a parameter.
type Var struct {
	Name   string // shadows no other name; empty for a temporary
	Type   types.Type
	Owner  *Func
	Shape  *shape.Shape
	Shared bool // it may be reached after its function returns
	Idle   bool // the generated code may never read it

	// A variable that names a function literal and is only ever called has one
	// instance of the literal for each call.
	Template  func() *Func
	Instances []*Func

	// Set by package flow.
	Site     shape.Site
	Depth    int
	Captured bool // a function literal assigns to it
	Decided  bool // it may depend on a decision at the statement being visited
}

// Target is where a break, continue or return resumes.
type Target struct {
	Kind token.Token // BREAK, CONTINUE or RETURN
	Loop *Stmt       // the statement that a label would name

	// Set by package flow.
	Depth int
	Soft  bool // some jump to it depends on a decision
}

// Op is the kind of an expression.
type Op uint8

// The kinds of expression.
const (
	Literal   Op = iota // Text
	Nil                 //
	Blank               // _
	Local               // Var
	Global              // Obj, a variable or constant
	FuncValue           // Obj, bound to Args[0] if a method; Alt says the same with literals
	Closure             // Func
	Unary               // Tok Args[0]
	Binary              // Args[0] Tok Args[1]
	Deref               // *Args[0]
	Addr                // &Args[0]
	Field               // field number Index of Args[0]
	Index               // Args[0][Args[1]]
	Slice               // Args[0][Args[1]:Args[2]:Args[3]]; bounds may be nil
	Assert              // Args[0].(Type)
	Convert             // Type(Args[0])
	Composite           // Type{Keys: Args}; a struct has Fields for Keys
	Builtin             // Text(Args)
	Call                // Obj(Args); a receiver is Args[0]
	CallLocal           // Var(Args), where Var has a Template
	CallValue           // Args[0](Args[1:])
)

// UnknownType is the Text of a Builtin that panics, because no case of a type switch has the type of its argument.
const UnknownType = "unknown type"

// Expr is an expression.
type Expr struct {
	Op     Op
	Pos    token.Pos
	Source string // as written, for messages
	Type   types.Type
	Value  constant.Value // if it is a constant
	Tok    token.Token
	Text   string // also the name in a call of Require
	Index  int
	Args   []*Expr
	Keys   []*Expr
	Fields []int
	Var    *Var
	Obj    types.Object
	Func   *Func // of a Closure; of a call once flow has looked inside
	Alt    *Expr

	TypeArgs []types.Type
	Written  int  // how many of TypeArgs the source gives
	Implicit bool // a Deref, Addr, Field or the type of a Composite that the source leaves out
	Packed   bool // a Composite made of variadic arguments
	Spread   bool // a call whose last argument has "..."
	CommaOK  bool

	// Set by package flow.
	Shape   *shape.Shape   // of the value
	Cell    *shape.Shape   // of the memory that a path names
	Own     *shape.Shape   // backs Shape for a value that is made here
	Into    []*shape.Shape // what each of Args is converted to, if not nil
	Site    shape.Site
	Early   bool // a Local that is still data here, in a variable that later is not
	Exact   bool // a comparison of floats that decisions pick from data
	Chosen  bool // a path with a decision among its indices
	Guarded bool // a destination that keeps its old value where the guard is false
}

// Callee returns the full name of the function or method that e calls or
// names, such as "math.Abs", or "" for a method of a package other than dsl.
// The names of package dsl are "dsl.Num", "dsl.Require" and so on.
func (e *Expr) Callee() string {
	fn, ok := e.Obj.(*types.Func)
	switch {
	case !ok || fn.Pkg() == nil:
		return ""
	case fn.Pkg().Path() == shape.DSL:
		return "dsl." + fn.Name()
	case fn.Signature().Recv() != nil:
		return ""
	}
	return fn.Pkg().Path() + "." + fn.Name()
}

// DurationUnit returns "Hour" for a call of time.Duration.Hours, likewise
// "Minute" and "Second", and otherwise "".
func (e *Expr) DurationUnit() string {
	if fn, ok := e.Obj.(*types.Func); ok {
		switch fn.FullName() {
		case "(time.Duration).Hours", "(time.Duration).Minutes", "(time.Duration).Seconds":
			return strings.TrimSuffix(fn.Name(), "s")
		}
	}
	return ""
}

// TimeMethod returns the name of the method of time.Time that e calls, if that can work on decisions, or "".
func (e *Expr) TimeMethod() string {
	if fn, ok := e.Obj.(*types.Func); ok && e.Op == Call && fn.FullName() == "(time.Time)."+fn.Name() {
		switch fn.Name() {
		case "Add", "Sub", "Before", "After", "Equal", "Compare", "IsZero":
			return fn.Name()
		}
	}
	return ""
}

// IsMethod reports whether Args[0] is the receiver of Obj.
func (e *Expr) IsMethod() bool {
	fn, ok := e.Obj.(*types.Func)
	return ok && fn.Signature().Recv() != nil
}

// IsPath reports whether e selects part of Args[0].
func (e *Expr) IsPath() bool { return e.Op == Field || e.Op == Index || e.Op == Deref }

// Contains reports whether e or an operand of it, at any depth, passes test.
func (e *Expr) Contains(test func(*Expr) bool) bool {
	if e == nil {
		return false
	}
	if test(e) {
		return true
	}
	for _, list := range [][]*Expr{e.Args, e.Keys} {
		for _, operand := range list {
			if operand.Contains(test) {
				return true
			}
		}
	}
	return false
}

// NewVar returns a variable of f.
func NewVar(f *Func, name string, t types.Type) *Var {
	return &Var{Name: name, Type: t, Owner: f, Shape: shape.New(t)}
}

// Use returns an expression that names v.
func (v *Var) Use(pos token.Pos) *Expr {
	return &Expr{Op: Local, Pos: pos, Source: v.Name, Type: v.Type, Var: v}
}

// Is reports whether t is a basic type with any of the properties.
func Is(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

// Error is a reason to refuse a model.
type Error struct {
	Pos     token.Pos
	Message string
}
