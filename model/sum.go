package model

import "fmt"

// Sum is a linear expression in the columns of one Builder. It is a small
// value: copying it is free, and adding to a copy leaves the original as it
// was. The zero Sum is 0.
type Sum struct {
	ref            ref
	size           int32 // the number of terms, repeats included
	coef, constant float64
}

// Const returns the constant k.
func Const(k float64) Sum { return Sum{constant: k} }

// Col returns the value of column j.
func Col(j int) Sum { return single(ref(j + 1)) }

func single(r ref) Sum { return Sum{ref: r, size: 1, coef: 1} }

// Plus returns s + k.
func (s Sum) Plus(k float64) Sum {
	s.constant += k
	return s
}

// Times returns k·s.
func (s Sum) Times(k float64) Sum {
	if k == 0 || s.ref == 0 {
		return Const(s.constant * k)
	}
	return Sum{s.ref, s.size, s.coef * k, s.constant * k}
}

// Over returns s / k.
func (s Sum) Over(k float64) Sum {
	if s.ref == 0 {
		return Const(s.constant / k)
	}
	return Sum{s.ref, s.size, s.coef / k, s.constant / k}
}

// Neg returns -s.
func (s Sum) Neg() Sum { return s.Times(-1) }

// Constant returns the value of s if it has no terms.
func (s Sum) Constant() (k float64, ok bool) { return s.constant, s.ref == 0 }

// Col returns j if s is exactly Col(j).
func (s Sum) Col() (j int, ok bool) {
	return int(s.ref - 1), isColumn(s.ref) && s.coef == 1 && s.constant == 0
}

func isColumn(r ref) bool { return r > 0 && r < firstDefinition }

// variable returns s without its constant.
func (s Sum) variable() Sum {
	s.constant = 0
	return s
}

// AddTerm returns s + coef·Col(j).
func (b *Builder) AddTerm(s Sum, coef float64, j int) Sum {
	if coef == 0 {
		return s
	}
	return b.Add(s, Sum{ref(j + 1), 1, coef, 0})
}

// Add returns s + t.
func (b *Builder) Add(s, t Sum) Sum {
	// Nearly every call adds one column to a long sum that can grow in place.
	if s.ref < 0 && t.ref > 0 && s.coef == 1 {
		grown := Sum{s.ref + nextTerm, s.size + 1, 1, s.constant + t.constant}
		switch end, form := ending(s.ref); {
		case form >= evenUnitForm:
			if p, _ := b.arena.progression(end, form); p.take(s.ref, t.ref, t.coef) {
				return grown
			}
		case dueForProbe(s.size):
		case form == weightedForm:
			if cell := b.arena.weighted.at(end + 1); cell.ref == 0 {
				*cell = term(t.ref, t.coef)
				return grown
			}
		case t.coef == 1:
			if cell := b.arena.units.at(end + 1); *cell == 0 {
				*cell = t.ref
				return grown
			}
		}
	}
	return b.add(s, t)
}

func (b *Builder) add(s, t Sum) Sum {
	if s.size < t.size {
		s, t = t, s
	}
	s.constant += t.constant
	if t.ref == 0 {
		return s
	}
	if s.ref == t.ref {
		if s.coef += t.coef; s.coef == 0 {
			return Const(s.constant)
		}
		return s
	}
	total := Sum{b.arena.extend(s, t.ref, t.coef), s.size + t.size, 1, s.constant}
	// Sums that share parts, as in a recurrence, can double their terms at each step.
	if t.ref < 0 && int(total.size) > min(4*(b.cols+b.definitions.n)+64, maxTerms) {
		return b.compact(total)
	}
	return total
}

// maxTerms keeps the sum of two sizes within an int32.
const maxTerms = 1<<30 - 1

// Sub returns s - t.
func (b *Builder) Sub(s, t Sum) Sum { return b.Add(s, t.Neg()) }

// Total returns the sum of its arguments.
func (b *Builder) Total(sums ...Sum) Sum {
	var total Sum
	for _, s := range sums {
		total = b.Add(total, s)
	}
	return total
}

// Dot returns Σ coefs[k]·sums[k].
func (b *Builder) Dot(coefs []float64, sums []Sum) Sum {
	var total Sum
	if len(coefs) != len(sums) {
		b.Fail(b.caller("Dot", nil), fmt.Errorf("%d coefficients for %d sums", len(coefs), len(sums)))
		return total
	}
	for k, s := range sums {
		total = b.Add(total, s.Times(coefs[k]))
	}
	return total
}

// compact rewrites s with each column once.
func (b *Builder) compact(s Sum) Sum {
	t := b.termsOf(s)
	total := Const(s.constant)
	for k, id := range t.index {
		total = b.AddTerm(total, t.value[k], int(id))
	}
	return total
}
