package model

import "slices"

// A relation is a condition on two small integers that is the same for all but
// a few values of their difference, as x != y or |x - y| >= 2. Over their one-hot
// columns it is a row for each value of one, with no big-M and no further binary.
type relation struct {
	x, y       encoding
	a, b       float64   // the base is a·x + b·y
	exceptions []float64 // values of the base
	usually    bool      // whether the definition holds at the other values
}

const (
	// maxExceptions is the number of exceptions up to which a condition is a relation,
	// and fewExceptions that up to which integers are encoded for its sake.
	maxExceptions = 16
	fewExceptions = 5
	// maxRelated is the number of values up to which an integer is encoded for its relations.
	maxRelated = 256
	// maxRelationRows is the number of rows, over all relations, past which their plain form does better.
	maxRelationRows = 100_000
)

// exceptions returns the values at which a condition differs from what it is at both ends.
func (f univariate) exceptions() (values []float64, count float64) {
	if f.of.step == 0 || f.of.base.size != 2 || len(f.lines) < 3 || f.lines[0] != f.lines[len(f.lines)-1] {
		return nil, 0
	}
	for k := 1; k < len(f.lines); k += 2 {
		from, to := f.of.piece(f.function, k)
		count += (to-from)/f.of.step + 1
		for x := from; x <= to && count <= maxExceptions; x += f.of.step {
			values = append(values, x)
		}
	}
	return values, count
}

// sides returns the two variables of the base of v.
func (u *univariates) sides(v *variable) (x, y *variable, t linear) {
	t = u.expand(v.base)
	return u.variable(single(t[0].ref)), u.variable(single(t[1].ref)), t
}

// planRelations decides which integers to encode: those with few values for
// each relation that they are in, and no wide one. A choice between two orders, as of
// the jobs on a machine, does not count: its binary is the better thing to branch on.
// Nor does an equation under a guard, as of a load along an arc: it is two big-M rows.
func (u *univariates) planRelations() {
	var related []*variable
	guarded := map[Cond]bool{}
	for k := range u.implied.n {
		if i := u.implied.at(k); i.guard != True {
			guarded[i.holds] = true
		}
	}
	u.eachInUse(func(r ref, d *definition) {
		f, ok := u.known(r)
		if !ok || d.op > opAnd {
			return
		}
		_, count := f.exceptions()
		if count == 0 {
			return
		}
		x, y, _ := u.sides(f.of)
		for _, side := range [...]*variable{x, y} {
			if count > fewExceptions {
				side.relations = -1
			} else if side.relations >= 0 && (d.op != opEqual || !guarded[literal(r)]) && (d.op != opAnd || u.distances[r]) {
				side.relations++
			}
		}
		related = append(related, f.of)
	})
	suits := func(v *variable) bool {
		_, derived := u.known(v.base.ref)
		return !derived && (v.encoded || v.size() <= min(maxRelated, smallDomain*float64(v.relations)))
	}
	rows := 0.0
	related = slices.DeleteFunc(related, func(v *variable) bool {
		x, y, _ := u.sides(v)
		return !suits(x) || !suits(y)
	})
	for _, v := range related {
		x, _, _ := u.sides(v)
		if rows += x.size(); rows > maxRelationRows {
			return
		}
	}
	for _, v := range related {
		x, y, _ := u.sides(v)
		x.encoded, y.encoded, v.related = true, true, true
	}
}

// noteRelation records the image c of the condition f, if that is a relation.
func (u *univariates) noteRelation(f univariate, c Cond) {
	values, count := f.exceptions()
	if count == 0 || count > maxExceptions || !f.of.related || u.logic(c) == nil {
		return
	}
	x, y, t := u.sides(f.of)
	if u.relations == nil {
		u.relations = map[ref]*relation{}
	}
	u.relations[c.ref()] = &relation{u.encode(x), u.encode(y), t[0].coef, t[1].coef, values, (f.lines[0].offset == 1) != c.negated()}
}

// enforceRelation writes the rows for guard ⇒ c, where c is the relation r or its negation.
func (f *finisher) enforceRelation(tag Tag, guard, c Cond, r *relation) {
	f.book.note(valueByValue, tag)
	forbidden := r.usually != c.negated()
	// Under a guard, a share for each matching pair of values gives the convex hull.
	shared, shares := !forbidden && guard != True && len(r.exceptions) == 1 && f.host == nil, Sum{}
	for k := range r.x.count {
		var partners []Cond
		for _, value := range r.exceptions {
			if partner := r.y.is((value - r.a*r.x.value(k)) / r.b); partner != False && !slices.Contains(partners, partner) {
				partners = append(partners, partner)
			}
		}
		own := single(r.x.first + ref(k))
		switch chosen := f.Add(own, f.number(guard)); {
		case !forbidden && !shared:
			f.RequireLE(tag, chosen, f.count(partners).Plus(1))
		case len(partners) == 0:
		case forbidden:
			f.RequireLE(tag, f.Add(chosen, f.count(partners)), Const(2))
		default:
			share := single(f.helper(span{upper: 1}))
			f.RequireLE(tag.auxiliary(), share, own)
			f.RequireLE(tag.auxiliary(), share, f.count(partners))
			shares = f.Add(shares, share)
		}
	}
	if shared {
		f.RequireGE(tag, shares, f.number(guard))
	}
}
