// Package shape records which parts of a Go value can carry a decision.
//
// A Shape mirrors a type, with a Level at each scalar. Copying a value makes
// the destination at least as dependent as the source. Copying a slice, map,
// pointer or function makes both name the same memory, so their elements are
// unified, as in Steensgaard's points-to analysis.
//
// It is plumbing, a stage of package gen: programs have no need of it.
package shape

import (
	"go/token"
	"go/types"
	"strings"
)

// Kind is the structure of a Shape.
type Kind uint8

// The kinds of shape, and the Parts of each.
const (
	Opaque  Kind = iota // strings, interfaces, channels: nothing to compute with
	Bool                // no parts
	Number              // no parts
	Handle              // a dsl.Model
	Struct              // the fields
	Tuple               // the values
	Array               // the element
	Slice               // the element
	Pointer             // the element
	Map                 // the element, the key, and a Bool: whether a key is present
	Func                // the parameters, then the results
)

// Level says how a value depends on decisions. An Opaque or a reference above
// Data is unknown until there is a plan: it may be stored but not used.
type Level uint8

// The levels, in rising order.
const (
	Data       Level = iota
	Discrete         // only through bools and integers
	Continuous       // also through continuous decisions
)

// Flags are facts about a shape. Once set they stay set.
type Flags uint8

// The flags.
const (
	Borrowed Flags = 1 << iota // a reference that may point to memory the model did not allocate
	Guarded                    // a function called, or a presence written, under a decision
	Masked                     // a function called under a decision that its caller tested
	Lazy                       // a function called within Model.Lazy
	Active                     // a function whose body touches decisions
	Observed                   // a presence that the model reads
	Filled                     // a presence written under no decision
)

// Computed is the Distance of a value that is more than a copy of a decision.
const Computed = 1000

// ManySteps is the Steps of a number whose values are too many to list.
const ManySteps = 7

// DSL is the import path of the package that model functions call.
const DSL = "github.com/fathom-mip/fathom/dsl"

// Cause says where and how a value came to depend on a decision.
type Cause struct {
	Pos token.Pos
	How string
}

// Site is a place in the model that allocates memory.
type Site struct {
	Region *Region // the decisions under which it runs
	Lazy   bool    // it runs within Model.Lazy
}

// Region identifies a set of conditions on decisions under which code runs.
// Code that always runs is in the nil Region.
type Region struct {
	// Reentered marks the body of a function that calls itself under a
	// decision, where one Region stands for many sets of conditions.
	Reentered bool
}

// Shape describes the values of one variable, element or expression. Shapes
// merge as the analysis proceeds, so fields are read through Root.
type Shape struct {
	Kind     Kind
	Type     types.Type
	Level    Level
	Flags    Flags
	Cause    Cause
	Distance int // the fewest copies between a new decision and here
	Steps    int // the most operations between data and here, up to ManySteps
	Taint    Taint
	Sites    []*Site // the allocations that a reference may point to
	parts    []*Shape
	link     *Shape
}

// Root returns the shape that s has been merged into, or s.
func (s *Shape) Root() *Shape {
	for s.link != nil {
		s = s.link
	}
	return s
}

// Len returns the number of parts.
func (s *Shape) Len() int { return len(s.Root().parts) }

// Part returns part i.
func (s *Shape) Part(i int) *Shape { return s.Root().parts[i].Root() }

// Elem returns the element of an array, slice, pointer or map.
func (s *Shape) Elem() *Shape { return s.Part(0) }

// Key returns the key of a map.
func (s *Shape) Key() *Shape { return s.Part(1) }

// Presence returns the Bool that says whether a key is in a map.
func (s *Shape) Presence() *Shape { return s.Part(2) }

// Has reports whether s has any of the flags.
func (s *Shape) Has(f Flags) bool { return s.Root().Flags&f != 0 }

// IsRef reports whether copies of a value share memory.
func (s *Shape) IsRef() bool { return s.Kind >= Slice }

// IsScalar reports whether s is a Bool or a Number.
func (s *Shape) IsScalar() bool { return s.Kind == Bool || s.Kind == Number }

// IsCoded reports whether s is a string or a time.Time, which the builder can hold as a number.
func (s *Shape) IsCoded() bool {
	if s.Kind != Opaque {
		return false
	}
	basic, ok := s.Type.Underlying().(*types.Basic)
	return ok && basic.Info()&types.IsString != 0 || types.Unalias(s.Type).String() == "time.Time"
}

// Unknown reports whether the value depends on a decision but is no number
// or bool, so that a problem can do little or nothing with it.
func (s *Shape) Unknown() bool { return s.Root().Level > Data && !s.IsScalar() }

// Find returns the first shape reachable from s that passes test, or nil.
func (s *Shape) Find(test func(*Shape) bool) *Shape {
	var seen map[*Shape]bool
	var visit func(*Shape) *Shape
	visit = func(s *Shape) *Shape {
		if s = s.Root(); test(s) {
			return s
		}
		if s.IsRef() {
			if seen[s] {
				return nil
			}
			if seen == nil {
				seen = map[*Shape]bool{}
			}
			seen[s] = true
		}
		for _, part := range s.parts {
			if found := visit(part); found != nil {
				return found
			}
		}
		return nil
	}
	return visit(s)
}

// Symbolic reports whether any part of the value depends on a decision.
func (s *Shape) Symbolic() bool {
	return s.Find(func(s *Shape) bool { return s.Level > Data }) != nil
}

// Carries reports whether code that is given the value could reach decisions.
func (s *Shape) Carries() bool {
	return s.Find(func(s *Shape) bool { return s.Level > Data || s.Kind == Handle || s.Has(Active) }) != nil
}

// Group returns a Tuple of existing shapes.
func Group(parts ...*Shape) *Shape { return &Shape{Kind: Tuple, parts: parts} }

// Around returns a reference of type t to an existing element.
func Around(kind Kind, t types.Type, elem *Shape) *Shape {
	return &Shape{Kind: kind, Type: t, parts: []*Shape{elem}}
}

// preciseParts is how many parts of one value are told apart. Beyond it all
// parts of one named type share a shape, which bounds the cost of huge types.
const preciseParts = 400

// New returns the shape of data of type t.
func New(t types.Type) *Shape { return new(maker).shape(t) }

type maker struct {
	open  map[string]*Shape // named types being expanded, to close cycles
	count int
}

func (m *maker) shape(t types.Type) *Shape {
	s := &Shape{Type: t, Distance: Computed}
	if basic, ok := t.Underlying().(*types.Basic); ok {
		switch {
		case basic.Info()&types.IsBoolean != 0:
			s.Kind = Bool
		case basic.Info()&(types.IsInteger|types.IsFloat) != 0:
			s.Kind = Number
		}
		return s
	}
	m.count++
	if named, ok := types.Unalias(t).(*types.Named); ok {
		name := named.String()
		switch {
		case name == DSL+".Model":
			s.Kind = Handle
			return s
		case m.open[name] != nil:
			return m.open[name]
		case sealed(named):
			return s
		case m.open == nil:
			m.open = map[string]*Shape{}
		}
		m.open[name] = s
		defer func() {
			if m.count < preciseParts {
				delete(m.open, name)
			}
		}()
	}
	var parts []types.Type
	s.Kind, parts = structure(t)
	for _, part := range parts {
		s.parts = append(s.parts, m.shape(part))
	}
	return s
}

func structure(t types.Type) (kind Kind, parts []types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		for field := range t.Fields() {
			parts = append(parts, field.Type())
		}
		return Struct, parts
	case *types.Tuple:
		for v := range t.Variables() {
			parts = append(parts, v.Type())
		}
		return Tuple, parts
	case *types.Signature:
		_, params := structure(t.Params())
		_, results := structure(t.Results())
		return Func, append(params, results...)
	case *types.Array:
		return Array, []types.Type{t.Elem()}
	case *types.Slice:
		return Slice, []types.Type{t.Elem()}
	case *types.Pointer:
		return Pointer, []types.Type{t.Elem()}
	case *types.Map:
		return Map, []types.Type{t.Elem(), t.Key(), types.Typ[types.Bool]}
	}
	return Opaque, nil
}

// sealed reports whether t is a struct of the standard library with nothing to
// select, such as time.Time.
func sealed(t *types.Named) bool {
	fields, ok := t.Underlying().(*types.Struct)
	if !ok || !standardStructs[topDirectory(t.Obj().Pkg())] {
		return false
	}
	for field := range fields.Fields() {
		if field.Exported() || field.Embedded() {
			return false
		}
	}
	return true
}

var standardStructs = map[string]bool{"time": true, "sync": true, "strings": true, "bytes": true, "math": true, "net": true, "regexp": true, "log": true}

func topDirectory(p *types.Package) string {
	top, _, _ := strings.Cut(p.Path(), "/")
	return top
}
