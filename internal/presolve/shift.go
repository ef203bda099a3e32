package presolve

// shiftToBinary moves a whole column with two values to 0 and 1.
func (s *state) shiftToBinary(j int32) {
	if c := &s.cols[j]; c.whole && !c.keep && c.upper-c.lower == 1 && c.lower != 0 {
		s.changeVariable(j, 1, c.lower, 0, 1)
		s.found()
	}
}

// changeVariable puts scale·z + shift in the place of column j, where z has the given bounds.
func (s *state) changeVariable(j int32, scale, shift, lower, upper float64) {
	c := &s.cols[j]
	s.push(step{undo: undoChangeOfVariable, col: j, coef: scale, value: shift})
	s.redefine(change{col: j, other: j, shift: shift, scale: scale})
	s.offset += c.cost * shift
	c.cost *= scale
	c.costBulk *= scale
	for _, e := range c.entries {
		s.rows[e.index].shiftSides(-e.value * shift)
		if scale != 1 {
			s.setEntry(e.index, e.twin, e.value*scale)
		}
	}
	s.setBounds(j, lower, upper)
}

func undoChangeOfVariable(p *point, t *step) { p.x[t.col] = t.coef*p.x[t.col] + t.value }
