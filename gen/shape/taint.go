package shape

// Taint says what a number may be computed from. Each is a set with a bit for a
// place in the model; the places beyond the 64th share the last bit.
type Taint struct {
	Decisions uint64 // continuous ones
	Products  uint64 // of two numbers that depend on those
}

// With returns the union of t and u.
func (t Taint) With(u Taint) Taint { return Taint{t.Decisions | u.Decisions, t.Products | u.Products} }

// Stain adds to the Taint of s.
func (g *Graph) Stain(s *Shape, t Taint) {
	if s = s.Root(); s.Taint.With(t) != s.Taint {
		s.Taint, g.Changed = s.Taint.With(t), true
	}
}
