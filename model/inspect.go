package model

// Term returns the parts of s if it is coef·Col(j) + constant.
func (s Sum) Term() (j int, coef, constant float64, ok bool) {
	return int(s.ref - 1), s.coef, s.constant, isColumn(s.ref)
}

// Involves returns a function that reports whether a condition depends on any
// of the user's columns that chosen accepts. It knows what has been built so far.
func (b *Builder) Involves(chosen func(j int) bool) func(Cond) bool {
	defined := make([]bool, b.definitions.n)
	involved := func(s Sum) (found bool) {
		b.arena.each(s.ref, s.coef, func(r ref, _ float64) {
			if r >= firstDefinition {
				found = found || defined[r-firstDefinition]
			} else {
				found = found || chosen(int(r-1))
			}
		})
		return found
	}
	for k := range defined {
		d := b.definitions.at(k)
		defined[k] = involved(d.sum) || involved(d.left.value()) || involved(d.right.value())
		if d.operands != nil {
			for _, arg := range d.args {
				defined[k] = defined[k] || involved(arg)
			}
		}
	}
	return func(c Cond) bool {
		b.mu.Lock()
		defer b.mu.Unlock()
		return involved(c.value())
	}
}
