package flow

import (
	"go/token"
	"slices"

	"github.com/fathom-mip/fathom/gen/ir"
	"github.com/fathom-mip/fathom/gen/shape"
)

// walker visits one function.
//
// The builder runs every branch that some plan could take, so at any point some
// plans are masked: they took the other branch of an if, or left by a break,
// continue or return. An assignment must keep the old value for masked plans
// if they can still see the destination when they resume.
type walker struct {
	*analysis
	fn     *ir.Func
	caller *walker
	self   *shape.Shape // of the function, if it is a literal used as a value

	entry, region *shape.Region // at the start of the function, and here
	masks         []mask
	depth         int        // of nesting: results are at 0, parameters at 1
	loops         []*ir.Stmt // around here
	exits         []exit     // the jumps met so far
	masked        bool       // a caller has masks of its own
	underData     bool       // the innermost test is of data
	lazy          bool       // within Model.Lazy
}

// mask is a set of plans that resume at the end of the construct at depth.
type mask struct {
	source any // the *ir.Target, or the *ir.Expr or *[]*ir.Stmt that is conditional
	depth  int
}

type exit struct {
	target *ir.Target
	soft   bool
	byData bool
}

type regionKey struct {
	parent *shape.Region
	source any
}

func (a *analysis) within(parent *shape.Region, source any) *shape.Region {
	key := regionKey{parent, source}
	if a.regions[key] == nil {
		a.regions[key] = &shape.Region{Reentered: parent != nil && parent.Reentered}
	}
	return a.regions[key]
}

func (w *walker) setMasks(masks []mask) {
	w.masks, w.region = masks, w.entry
	for _, m := range masks {
		w.region = w.within(w.region, m.source)
	}
}

func (w *walker) addMask(m mask) {
	if !slices.Contains(w.masks, m) {
		w.set(&w.fn.Masks)
		w.setMasks(append(slices.Clip(w.masks), m))
	}
}

// nested runs body one level deeper, and ends the masks that resume there.
func (w *walker) nested(body func()) {
	underData := w.underData
	w.depth++
	body()
	w.depth--
	w.underData = underData
	w.setMasks(slices.DeleteFunc(slices.Clone(w.masks), func(m mask) bool { return m.depth > w.depth }))
}

// conditional runs body as code that a test selects.
func (w *walker) conditional(source any, onDecision bool, body func()) {
	w.nested(func() {
		if w.underData = !onDecision; onDecision {
			w.addMask(mask{source, w.depth})
		} else {
			w.set(&w.fn.DataTest)
		}
		body()
	})
}

// branches runs alternatives, none of which sees the masks that another adds.
func (w *walker) branches(onDecision bool, bodies ...*[]*ir.Stmt) {
	before := w.masks
	var after []mask
	for _, body := range bodies {
		w.setMasks(before)
		w.conditional(body, onDecision, func() { w.block(*body) })
		after = append(after, w.masks...)
	}
	for _, m := range after {
		w.addMask(m)
	}
}

// function visits f, whose caller is in the given region.
func (w *walker) function(f *ir.Func, entry *shape.Region) {
	if f.Reentry != nil {
		entry = f.Reentry
	}
	w.fn, w.entry, w.region = f, entry, entry
	for _, result := range f.Results {
		w.declare(result)
	}
	w.depth, f.Return.Depth = 1, 1
	for _, param := range f.Params {
		w.declare(param)
	}
	w.block(f.Body)
	if f.Masks && f.Goto.IsValid() {
		w.refuse(f.Goto, "goto cannot be used in a function that branches on a decision; use break, continue or return")
	}
}

func (w *walker) declare(v *ir.Var) {
	v.Depth, v.Site, v.Decided = w.depth, w.site(), true
	if v.Shape.Symbolic() {
		w.set(&w.fn.Active)
	}
}

func (w *walker) site() shape.Site { return shape.Site{Region: w.region, Lazy: w.lazy} }

// jump visits a break, continue or return.
func (w *walker) jump(s *ir.Stmt) {
	t := s.Target
	if slices.ContainsFunc(w.masks, func(m mask) bool { return m.depth > t.Depth || m.source == t && t.Kind != token.BREAK }) {
		w.set(&s.Soft)
		w.set(&t.Soft)
	}
	w.assign(s)
	w.exits = append(w.exits, exit{t, s.Soft, w.underData})
	if s.Soft {
		w.addMask(mask{t, t.Depth})
	}
}

// loop visits a loop, whose later passes run under the masks that earlier passes add.
func (w *walker) loop(s *ir.Stmt, header, body, post func()) {
	first := len(w.exits)
	w.loops = append(w.loops, s)
	w.nested(func() {
		s.Break.Depth, s.Continue.Depth = w.depth, w.depth+1
		for _, t := range s.Crossed {
			w.addMask(mask{t, t.Depth})
		}
		w.stmt(s.Init)
		for _, v := range s.Decides {
			v.Decided = true
		}
		header()
		w.nested(func() {
			w.underData = false
			body()
		})
		post()
	})
	w.loops = w.loops[:len(w.loops)-1]
	bounded := s.X != nil
	for _, e := range w.exits[first:] {
		if e.target.Depth > s.Break.Depth {
			continue
		}
		bounded = bounded || e.byData
		if e.soft && !slices.Contains(s.Crossed, e.target) {
			s.Crossed, w.Changed = append(s.Crossed, e.target), true
		}
	}
	if bounded {
		w.set(&w.fn.DataTest)
	} else if len(s.Crossed) > 0 {
		w.refuse(s.Pos, "only a decision ends this loop; give it a condition on data, as in for i := 0; i < n; i++, and keep the break")
	}
}

// recursion visits a call of a function that is being visited by outer.
func (w *walker) recursion(outer *walker, pos token.Pos) {
	f := outer.fn
	w.set(&f.Recursive)
	if w.region == outer.entry {
		return
	}
	if f.Reentry == nil {
		f.Reentry, w.Changed = &shape.Region{Reentered: true}, true
	}
	for at := w; at != outer.caller; at = at.caller {
		if at.fn.DataTest {
			return
		}
	}
	w.refuse(pos, "only a decision ends this recursion; pass a depth that is data, and return when it runs out")
}
