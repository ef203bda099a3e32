package model

import "math"

// Over the one-hot columns of an integer every function of it is linear, and
// every condition on it is a sum of some of them.

const (
	// valuesPerCut is how many values an integer may have, for each place at which it is tested, to be encoded.
	valuesPerCut = 3
	// leastCuts is the number of such places below which a ladder serves as well.
	leastCuts = 4
)

func (u *univariates) worthEncoding(v *variable) bool {
	size := v.size()
	switch {
	case size <= 2 || size > maxAssignment || len(v.cuts) == 0:
		return false
	case u.host != nil && isColumn(v.base.ref) && u.host.oneHots[v.base.ref].count > 0:
		return true
	case v.equality && size <= smallDomain && v.base.ref > 0:
		return true
	}
	return v.comparisons > 0 && len(v.cuts) >= leastCuts && size <= valuesPerCut*float64(len(v.cuts))
}

// encode gives v its one-hot columns, unless it has them.
func (u *univariates) encode(v *variable) encoding {
	if v.encoding == nil {
		base := u.baseImage(v)
		e := u.oneHot(u.tag.auxiliary(), base, encoding{count: int(v.size()), lowest: v.lower, step: v.step})
		v.encoding, u.encoded = &e, append(u.encoded, encodedSum{base, e})
	}
	return *v.encoding
}

// overOneHots returns a function as a sum of one-hot columns. It starts from
// zero, or from another level if that leaves far fewer terms.
func (u *univariates) overOneHots(f univariate) Sum {
	v, e := f.of, u.encode(f.of)
	u.book.note(oneHotSets, u.tag)
	var level, longest, zeros float64
	for k, l := range f.lines {
		from, to := v.piece(f.function, k)
		if length := (to-from)/v.step + 1; l == (line{}) {
			zeros += length
		} else if l.slope == 0 && length > longest {
			level, longest = l.offset, length
		}
	}
	if v.size()-zeros <= 2*(v.size()-longest) {
		level = 0
	}
	var t linear
	for k, l := range f.lines {
		from, to := v.piece(f.function, k)
		for x := from; x <= to && l != (line{0, level}); x += v.step {
			t = append(t, scaled{e.is(x).ref(), l.at(x) - level})
		}
	}
	return u.canonical(t.merged(), level)
}

// setOf returns a condition as one on one-hot columns.
func (u *univariates) setOf(f univariate) Cond {
	v, e := f.of, u.encode(f.of)
	var count [2]float64 // of the values at which it is false, and true
	var some [2]float64
	for k, l := range f.lines {
		from, to := v.piece(f.function, k)
		count[int(l.offset)] += (to-from)/v.step + 1
		some[int(l.offset)] = from
	}
	switch {
	case count[0] == 0 || count[1] == 0:
		return Truth(count[0] == 0)
	case count[1] == 1:
		return e.is(some[1])
	case count[0] == 1:
		return e.is(some[0]).Not()
	}
	members := u.overOneHots(f)
	negated := members.coef < 0
	key := definitionKey{op: opSet, s: members.base().Times(math.Abs(members.coef))} // the base may have been met as a multiple
	return literal(u.once(key, definition{op: opSet, sum: key.s})) ^ Truth(negated)
}

// number is c.value(), except that it writes a set out.
func (f *finisher) number(c Cond) Sum {
	if c.ref() < firstDefinition || f.definition(c.ref()).op != opSet {
		return c.value()
	}
	if members := f.definition(c.ref()).sum; !c.negated() {
		return members
	}
	return f.definition(c.ref()).sum.Neg().Plus(1)
}

// interval returns the values of a sum at which a comparison of it with zero holds.
func (o op) interval() (lower, upper float64) {
	switch o {
	case opAtMost:
		return math.Inf(-1), 0
	case opAtLeast:
		return 0, math.Inf(1)
	}
	return 0, 0
}
