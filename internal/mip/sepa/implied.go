package sepa

// separateImpliedBounds offers the variable bounds that the LP solution breaks.
// They come from probing, or from big-M rows whose column has gained a tighter bound.
func (s *Separator) separateImpliedBounds() {
	for k := range s.bounds.list {
		b := &s.bounds.list[k]
		if !b.useful || b.sign()*s.vars[b.col].x <= b.constant+b.slope*s.vars[b.binary].x+minEfficacy {
			continue
		}
		s.cut.reset(s.n)
		s.cut.add(b.col, b.sign())
		s.cut.add(b.binary, -b.slope)
		var rhs total
		rhs.add(b.constant)
		s.finish(rhs)
		if s.spent() {
			break
		}
	}
	s.work += int64(len(s.bounds.list))
}
