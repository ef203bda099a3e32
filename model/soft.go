package model

// Soft names requirements that may be broken, and says what that costs. Where
// several name one requirement, the last counts.
type Soft struct {
	// Name is the name of a requirement, or of a row in a file. A * stands for any text.
	Name string
	// Key, if not empty, picks the one requirement of that name with this key.
	Key []any
	// Weight is the penalty for each unit by which a requirement is broken.
	// Zero means 1, and +Inf means that it must hold after all.
	Weight float64
	// Count charges the Weight once for a broken requirement, however far it is broken.
	Count bool
	// Priority orders the penalties: no saving at a lower priority pays for any loss at a higher one.
	Priority int
}

// Shortfall returns how far c is from holding: the distance between the sides
// of a comparison, the total over the parts of a conjunction, and 1 for any
// other condition that fails. It also reports whether any distance is part of that.
func (b *Builder) Shortfall(c Cond) (amount Sum, measured bool) {
	parts := []Cond{c}
	if d := b.logic(c); d != nil && d.op == opAnd && !c.negated() {
		parts = b.conjuncts(c, true)
	}
	for _, part := range parts {
		distance, ok := b.distance(part)
		if !ok {
			distance = b.Num(part.Not())
		}
		amount, measured = b.Add(amount, distance), measured || ok
	}
	return amount, measured
}

// distance returns the amount by which c fails, if it is a comparison other than ≠.
func (b *Builder) distance(c Cond) (Sum, bool) {
	if c.ref() < firstDefinition {
		return Sum{}, false
	}
	switch d := b.definition(c.ref()); {
	case (d.op == opEqual || d.op == opValue) && !c.negated():
		return b.Abs(d.sum), true
	case d.op == opAtMost || d.op == opAtLeast:
		s, direction := d.sum, d.side()
		if c.negated() {
			s, direction = b.threshold(s, direction, false)
		}
		return b.Max(s.Times(float64(direction)), Sum{}), true
	}
	return Sum{}, false
}
