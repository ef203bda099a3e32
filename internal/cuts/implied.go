package cuts

// separateImpliedBounds offers the variable bounds that the LP solution breaks.
// They come from probing, or from big-M rows whose column has gained a tighter bound.
func (s *Separator) separateImpliedBounds() {
	for k := range s.bounds.list {
		b := &s.bounds.list[k]
		constant, slope, ok := s.line(b)
		if !ok || b.sign()*s.vars[b.col].x <= constant+slope*s.vars[b.binary].x+minEfficacy {
			continue
		}
		s.cut.reset(s.n)
		s.cut.add(b.col, b.sign())
		s.cut.add(b.binary, -slope)
		var rhs total
		rhs.add(constant)
		s.finish(rhs)
		if s.spent() {
			break
		}
	}
	s.work += int64(len(s.bounds.list))
}
