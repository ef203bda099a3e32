package flow

import (
	"go/types"
	"slices"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// place is the memory that a path names.
type place struct {
	cell   *shape.Shape
	ref    *shape.Shape // the last slice, map or pointer followed, if any;
	root   *ir.Var      // otherwise the local variable, if any,
	global bool         // or a package variable
	chosen bool         // a decision is among the indices
	keyed  *ir.Expr     // a decision that is a map key
}

func (w *walker) place(x *ir.Expr) place {
	var p place
	switch {
	case x.Op == ir.Local:
		p = place{cell: x.Var.Shape, root: x.Var}
	case x.Op == ir.Global:
		p = place{cell: w.foreign(x), global: true}
	case x.IsPath():
		p = w.step(x, w.place(x.Args[0]))
	default:
		return place{cell: w.expr(x)}
	}
	x.Cell, x.Shape, x.Chosen = p.cell, p.cell, p.chosen
	return p
}

// step extends the place of x's operand by the last step of x.
func (w *walker) step(x *ir.Expr, p place) place {
	base := p.cell.Root()
	w.known(x.Args[0], base)
	if base.IsRef() {
		p.ref, p.root, p.global = base, nil, false
	}
	switch {
	case x.Op == ir.Field && base.Kind == shape.Struct:
		p.cell = base.Part(x.Index)
	case x.Op != ir.Field && base.Len() > 0:
		p.cell = base.Elem()
	default: // a byte of a string
		p.cell = w.scratch(x)
	}
	if x.Op != ir.Index {
		return p
	}
	index := w.use(x.Args[1])
	switch {
	case base.Kind != shape.Map:
		p.chosen = p.chosen || index.Symbolic()
	case index.Symbolic() && ir.Is(base.Key().Type, types.IsInteger):
		p.chosen, p.keyed = true, x.Args[1]
	default:
		w.key(x.Args[1], base)
	}
	return p
}

// scratch returns a shape of plain data for x.
func (w *walker) scratch(x *ir.Expr) *shape.Shape { return shape.New(x.Type) }

// key visits a key of the map m that must be data.
func (w *walker) key(x *ir.Expr, m *shape.Shape) {
	if byValue(x.Shape) {
		w.refuse(x.Pos, "this map key depends on a decision: %s; loop over the possible keys and compare each with the decision", w.describe(x))
		return
	}
	w.copy(x, x.Shape, m.Key(), "is keyed by ")
}

// byValue reports whether s depends on a decision without following a reference.
func byValue(s *shape.Shape) bool {
	if s.Kind != shape.Struct && s.Kind != shape.Array {
		return s.Root().Level > shape.Data
	}
	for i := range s.Len() {
		if byValue(s.Part(i)) {
			return true
		}
	}
	return false
}

// read visits a path whose value is wanted.
func (w *walker) read(x *ir.Expr) *shape.Shape {
	p := w.place(x)
	switch x.Early = x.Op == ir.Local && w.stillData(x.Var); {
	case x.Early:
		return w.own(x)
	case x.CommaOK && p.chosen:
		w.refuse(x.Pos, "whether %s exists depends on a decision; read it without the second result", x.Source)
		return w.own(x)
	case x.CommaOK:
		w.observe(p.ref)
		return shape.Group(p.cell, p.ref.Presence())
	case !p.chosen:
		return p.cell
	case p.cell.IsRef():
		w.refuse(x.Pos, "a decision chooses the %s %s; index it down to a number in the same expression, as in table[i][j]", refName(p.cell), x.Source)
		return w.foreign(x)
	}
	w.because(x.Pos, "is read from a table at a decision")
	w.choose(p.cell, w.own(x))
	return x.Own
}

// choose makes to hold one of several values of shape from.
func (w *walker) choose(from, to *shape.Shape) {
	if to.Kind == shape.Struct || to.Kind == shape.Array {
		for i := range to.Len() {
			w.choose(from.Part(i), to.Part(i))
		}
		return
	}
	w.Raise(to, max(shape.Discrete, from.Root().Level))
	w.Step(to, from.Root().Steps)
	w.Stain(to, from.Root().Taint)
}

func refName(s *shape.Shape) string {
	return map[shape.Kind]string{shape.Slice: "slice", shape.Map: "map", shape.Pointer: "pointer", shape.Func: "function"}[s.Kind]
}

// address visits &x.Args[0].
func (w *walker) address(x *ir.Expr) *shape.Shape {
	p := w.place(x.Args[0])
	if p.chosen {
		w.refuse(x.Pos, "a decision chooses %s, so it has no one address; copy it to a variable first", x.Source)
	}
	if w.vary(p.root); x.Own == nil {
		x.Own = shape.Around(shape.Pointer, x.Type, p.cell)
	}
	switch {
	case p.ref != nil:
		w.Own(x.Own, p.ref.Root().Sites...)
		w.Mark(x.Own, p.ref.Root().Flags&shape.Borrowed)
	case p.root != nil:
		w.Own(x.Own, &p.root.Site)
	case p.global:
		w.Mark(x.Own, shape.Borrowed)
	default:
		w.allocate(x)
	}
	return x.Own
}

// assign visits an assignment, a declaration or the values of a return.
func (w *walker) assign(s *ir.Stmt) {
	var values []*shape.Shape
	sources := s.Rhs
	for _, x := range s.Rhs {
		values = append(values, w.expr(x))
	}
	if len(values) == 1 && len(s.Lhs) > 1 {
		tuple := values[0]
		values, sources = nil, slices.Repeat(sources, len(s.Lhs))
		for i := range tuple.Len() {
			values = append(values, tuple.Part(i))
		}
	}
	for i, target := range s.Lhs {
		switch {
		case target.Op == ir.Blank:
		case s.Op != ir.Jump && s.New[i]:
			w.declare(target.Var)
			w.place(target)
			if target.Var.Decided = false; len(values) > 0 {
				w.assigned(target.Var, values[i].Symbolic())
				w.copy(sources[i], values[i], target.Var.Shape, "is set to ")
				w.initialize(target.Var, sources[i])
			}
		default:
			w.store(target, values[i], sources[i], "is set to ")
		}
	}
}

// copy records that the value of x, or a part of it, goes to a place of shape to.
func (w *walker) copy(x *ir.Expr, value, to *shape.Shape, how string) {
	if types.IsInterface(to.Type) && !types.IsInterface(value.Type) {
		w.escape(x, value, "an interface")
		return
	}
	w.because(x.Pos, how+x.Source)
	w.Flow(value, to)
}

// escape refuses a value that would take decisions where they cannot be followed.
func (w *walker) escape(x *ir.Expr, value *shape.Shape, into string) {
	if w.known(x, value) && value.Carries() {
		w.refuse(x.Pos, "%s carries decisions, which cannot be followed into %s; keep them in variables of concrete types, or use the plan after the solve", w.describe(x), into)
	}
}

const underDecision = "is assigned under a decision"

// store visits an assignment to target of the value of source.
func (w *walker) store(target *ir.Expr, value *shape.Shape, source *ir.Expr, how string) {
	p := w.place(target)
	guarded := p.chosen || w.guarded(p)
	w.vary(p.root)
	switch {
	case p.keyed != nil:
		w.refuse(target.Pos, "the map key %s is a decision; loop over the possible keys and assign under if", w.describe(p.keyed))
		return
	case p.global && guarded:
		w.effect(target.Pos, "assigning to the package variable "+target.Source)
		fallthrough
	case p.global:
		w.escape(source, value, "a package variable")
		return
	case guarded && p.cell.IsRef() && source.Op == ir.Builtin && source.Text == "append":
		w.refuseAppend(source)
		return
	case guarded && p.cell.IsRef():
		w.refuse(source.Pos, "a decision would choose which %s this is; compute with each under its own branch, or choose numbers instead", refName(p.cell))
		return
	}
	if target.Op == ir.Local {
		w.assigned(target.Var, guarded || value.Symbolic())
	}
	w.copy(source, value, p.cell, how)
	w.because(target.Pos, underDecision)
	if guarded {
		w.set(&target.Guarded)
		w.Depend(p.cell)
	}
	if target.Op == ir.Index && target.Args[0].Shape.Kind == shape.Map {
		w.insert(p.ref.Presence(), guarded)
	}
	if p.cell.Symbolic() || guarded {
		w.set(&w.fn.Active)
	}
	if p.ref != nil {
		w.mutate(target, p.ref)
		if p.ref.Has(shape.Borrowed) && len(p.ref.Root().Sites) == 0 && !value.Symbolic() {
			w.escape(source, value, "the model's data")
		}
	} else if p.root != nil && w.lazy && !p.root.Site.Lazy {
		w.refuseLazyWrite(target)
	}
}

// insert notes that a key is added to a map.
func (w *walker) insert(presence *shape.Shape, guarded bool) {
	if !guarded {
		w.Mark(presence, shape.Filled)
	} else if w.Mark(presence, shape.Guarded); presence.Has(shape.Observed) {
		w.Raise(presence, shape.Discrete)
	}
}

// mutate checks that the memory behind ref, which x names, may be written.
func (w *walker) mutate(x *ir.Expr, ref *shape.Shape) {
	if ref.Has(shape.Borrowed) && ref.Symbolic() {
		w.refuse(x.Pos, "%s may be part of the model's data or of a package variable, which cannot hold decisions; write to a copy, made with slices.Clone, maps.Clone or make", x.Source)
	}
	if w.lazy && slices.ContainsFunc(ref.Root().Sites, func(s *shape.Site) bool { return !s.Lazy }) {
		w.refuseLazyWrite(x)
	}
}

func (w *walker) refuseLazyWrite(x *ir.Expr) {
	w.refuse(x.Pos, "Lazy runs once for each candidate plan, so it cannot change %s, which is made outside it; declare that inside", x.Source)
}

// guarded reports whether a plan that is masked here can later see the place.
func (w *walker) guarded(p place) bool {
	switch v := p.root; {
	case w.region == nil:
		return false
	case p.ref != nil:
		return !w.fresh(p.ref)
	case v == nil:
		return true
	case v.Owner != w.fn:
		return v.Site.Region != w.region || w.region.Reentered
	default:
		return v.Shared && v.Site.Region != w.region || slices.ContainsFunc(w.masks, func(m mask) bool { return m.depth > v.Depth })
	}
}

// fresh reports whether only the plans that run here can see the memory behind ref.
func (w *walker) fresh(ref *shape.Shape) bool {
	sites := ref.Root().Sites
	return w.region == nil || !w.region.Reentered && !ref.Has(shape.Borrowed) && len(sites) > 0 &&
		!slices.ContainsFunc(sites, func(s *shape.Site) bool { return s.Region != w.region })
}
