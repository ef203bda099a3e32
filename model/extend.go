package model

// The methods of this file let a loop add a term without a call. They repeat
// one another because each must stay small enough for the compiler to inline.
// Each looks up the progression at the position after the sum's, so that a
// full one is not found. Any other than the sum's own has a different tail.

const positionBits = formBits + progressionBits

// overflowing makes a factor infinite if it is huge, so that times 0 it is NaN and equals nothing.
const overflowing = 0x1p1024 / huge

// Extend tries a shortcut to *s = Add(*s, t), and reports whether it took it.
// It succeeds for most terms of a long sum over evenly spaced columns. It and
// its three variants are meant for generated code.
func (b *Builder) Extend(s *Sum, t Sum) bool {
	p := &b.arena.evenUnits[min(uint(-nextTerm-s.ref)>>positionBits, uint(len(b.arena.evenUnits)-1))]
	if p.tail != s.ref || s.coef != 1 || t != (Sum{p.next, 1, 1, 0}) {
		return false
	}
	p.tail += nextTerm
	p.next += p.step
	s.ref += nextTerm
	s.size++
	return true
}

// ExtendBy is Extend for t.Times(k).
func (b *Builder) ExtendBy(s *Sum, k float64, t Sum) bool {
	p := &b.arena.evenWeighted[min(uint(-nextTerm-s.ref)>>positionBits, uint(len(b.arena.evenWeighted)-1))]
	if p.tail != s.ref || s.coef != 1 || t != (Sum{p.next, 1, 1, k * overflowing * 0}) {
		return false
	}
	p.coefs = append(p.coefs, k)
	p.tail += nextTerm
	p.next += p.step
	s.ref += nextTerm
	s.size++
	return true
}

// ExtendNum is Extend for Num(c).
func (b *Builder) ExtendNum(s *Sum, c Cond) bool {
	p := &b.arena.evenUnits[min(uint(-nextTerm-s.ref)>>positionBits, uint(len(b.arena.evenUnits)-1))]
	if p.tail != s.ref || s.coef != 1 || c != Cond(p.next)<<1 {
		return false
	}
	p.tail += nextTerm
	p.next += p.step
	s.ref += nextTerm
	s.size++
	return true
}

// ExtendNumBy is Extend for Num(c).Times(k).
func (b *Builder) ExtendNumBy(s *Sum, k float64, c Cond) bool {
	p := &b.arena.evenWeighted[min(uint(-nextTerm-s.ref)>>positionBits, uint(len(b.arena.evenWeighted)-1))]
	if p.tail != s.ref || s.coef != 1+k*overflowing*0 || c != Cond(p.next)<<1 {
		return false
	}
	p.coefs = append(p.coefs, k)
	p.tail += nextTerm
	p.next += p.step
	s.ref += nextTerm
	s.size++
	return true
}
