package shape

import "slices"

// Graph applies constraints to shapes and notes whether any had an effect.
// Every change is monotone, so repeating them reaches a fixed point.
type Graph struct {
	Changed bool
	// Settled says that every Borrowed reference is known by now, so that any
	// other may point to memory that code not looked at has allocated.
	Settled bool
	Cause   Cause // recorded in each shape that stops being data
}

// Raise lifts s to at least the level.
func (g *Graph) Raise(s *Shape, level Level) {
	if s = s.Root(); level > s.Level {
		if s.Level == Data || level == Continuous {
			s.Cause = g.Cause
		}
		s.Level, g.Changed = level, true
	}
}

// Approach notes that s may be that many copies away from a new decision.
func (g *Graph) Approach(s *Shape, distance int) {
	if s = s.Root(); distance < s.Distance {
		s.Distance, g.Changed = distance, true
	}
}

// Step notes that s may be computed from data by that many operations.
func (g *Graph) Step(s *Shape, steps int) {
	if s, steps = s.Root(), min(steps, ManySteps); steps > s.Steps {
		s.Steps, g.Changed = steps, true
	}
}

// Mark sets flags.
func (g *Graph) Mark(s *Shape, f Flags) {
	if s = s.Root(); s.Flags&f != f {
		s.Flags, g.Changed = s.Flags|f, true
	}
}

// Own notes that the reference s may point to what the sites allocate.
func (g *Graph) Own(s *Shape, sites ...*Site) {
	s = s.Root()
	for _, site := range sites {
		if !slices.Contains(s.Sites, site) {
			s.Sites, g.Changed = append(s.Sites, site), true
		}
	}
}

// EachRef calls visit with every reference reachable from s.
func EachRef(s *Shape, visit func(*Shape)) {
	s.Find(func(s *Shape) bool {
		if s.IsRef() {
			visit(s)
		}
		return false
	})
}

// Borrow marks all the memory that s reaches as not the model's own.
func (g *Graph) Borrow(s *Shape) { EachRef(s, func(s *Shape) { g.Mark(s, Borrowed) }) }

// Depend makes the whole of a value depend on a decision, as when a decision
// selects it.
func (g *Graph) Depend(s *Shape) {
	if s.Kind != Struct && s.Kind != Array {
		g.Raise(s, Discrete)
		return
	}
	for i := range s.Len() {
		g.Depend(s.Part(i))
	}
}

// Flow records that a value of shape from is copied to a place of shape to.
// Memory that the model did not allocate keeps its declared type, so it is not
// unified with the destination; the generated code converts it if need be.
func (g *Graph) Flow(from, to *Shape) { g.flow(from, to, nil) }

func (g *Graph) flow(from, to *Shape, open [][2]*Shape) {
	from, to = from.Root(), to.Root()
	if from == to || from.Kind != to.Kind || len(from.parts) != len(to.parts) {
		return
	}
	if from.Unknown() && to.Level == Data {
		defer func() { to.Root().Cause = from.Cause }()
	}
	g.Raise(to, from.Level)
	g.Step(to, from.Steps)
	g.Stain(to, from.Taint)
	g.Approach(to, from.Distance+1)
	if from.IsRef() {
		g.Mark(to, from.Flags&Borrowed)
		g.Own(to, from.Sites...)
		switch owned := len(from.Sites) > 0 || g.Settled && !from.Has(Borrowed); {
		case owned && from.Kind == Func:
			g.Unify(from, to)
			return
		case owned:
			for i := range from.parts {
				g.Unify(from.parts[i], to.parts[i])
			}
			return
		case from.Kind == Func || slices.Contains(open, [2]*Shape{from, to}):
			return
		}
		open = append(open, [2]*Shape{from, to})
	}
	for i := range from.parts {
		g.flow(from.parts[i], to.parts[i], open)
	}
}

// Unify merges two shapes that describe the same memory.
func (g *Graph) Unify(a, b *Shape) {
	a, b = a.Root(), b.Root()
	if a == b || a.Kind != b.Kind || len(a.parts) != len(b.parts) {
		return
	}
	b.link, g.Changed = a, true
	if b.Level > a.Level {
		a.Level, a.Cause = b.Level, b.Cause
	}
	a.Flags, a.Taint = a.Flags|b.Flags, a.Taint.With(b.Taint)
	a.Distance, a.Steps = min(a.Distance, b.Distance), max(a.Steps, b.Steps)
	g.Own(a, b.Sites...)
	for i := range a.parts {
		g.Unify(a.parts[i], b.parts[i])
	}
}
