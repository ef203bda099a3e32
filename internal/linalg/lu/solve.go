package lu

// The kinds of solve, whose results differ in density.
const (
	plainSolve = iota
	transposedSolve
	pairedSolve
	solveKinds
)

// effort is the running mean of the entries applied in the lower and the
// upper triangle by one kind of solve.
type effort struct{ lower, upper mean }

type mean int

func (m *mean) add(work int) { *m += (mean(work) - *m) / 4 }

// sparse reports whether marking fill-in is expected to cost less than visiting every slot.
func (m mean) sparse(slots int) bool { return 8*int(m) < slots }

// Solve sets out to B⁻¹b, by position. The entries of b are by row; a row may
// be named more than once. If entering, b is the column for the next Update.
func (lu *LU) Solve(b Vector, out *Vector, entering bool) {
	f, x, marks, e := lu.f, lu.x, lu.marks, &lu.effort[plainSolve]
	slotOf, value, sparse := f.slotOfRow, b.Value[:len(b.Index)], e.lower.sparse(f.m)
	for k, i := range b.Index {
		slot := slotOf[i]
		if x[slot] += value[k]; sparse {
			mark(marks, slot)
		}
	}
	count, lower := ascend(&f.l, x, marks, lu.slots, sparse)
	count = transform(f, x, marks, lu.slots, count)
	if entering {
		lu.spike.Resize(0)
		for _, slot := range lu.slots[:count] {
			if v := x[slot]; v != 0 {
				lu.spike.Add(slot, v)
			}
		}
	}
	out.Reserve(f.m)
	count, upper := descend(&f.u, x, marks, f.posOfSlot, out.Index[:f.m], out.Value[:f.m], e.upper.sparse(f.m))
	out.Resize(count)
	lu.account(e, lower, upper, count)
}

// SolvePair sets out to B⁻¹a and B⁻¹b, in one pass over the factors, leaving
// out the positions where the first is zero. The column for the next Update is a.
func (lu *LU) SolvePair(a, b Vector, out *PairVector) {
	f, x, marks, e := lu.f, lu.pairs, lu.marks, &lu.effort[pairedSolve]
	slotOf, sparse := f.slotOfRow, e.lower.sparse(f.m)
	for side, v := range [2]*Vector{&a, &b} {
		value := v.Value[:len(v.Index)]
		for k, i := range v.Index {
			slot := slotOf[i]
			if x[slot][side&1] = value[k]; sparse {
				mark(marks, slot)
			}
		}
	}
	count, lower := ascendPairs(&f.l, x, marks, lu.slots, sparse)
	count = transformPairs(f, x, marks, lu.slots, count)
	lu.spike.Resize(gatherFirst(x, lu.slots[:count], lu.spike.Index[:count], lu.spike.Value[:count]))
	out.Index, out.Value = resized(out.Index, f.m+1), resized(out.Value, f.m+1)
	count, upper := descendPairs(&f.u, x, marks, f.posOfSlot, out.Index, out.Value, e.upper.sparse(f.m))
	out.Index, out.Value = out.Index[:count], out.Value[:count]
	lu.account(e, lower, upper, count)
}

// First returns the entry at pos of the first solution that SolvePair has just given.
func (lu *LU) First(out *PairVector, pos int32) float64 {
	// The entries are in falling order of slot.
	slotOf, from, to := lu.f.slotOfPos, 0, len(out.Index)
	for to-from > 32 {
		if middle := (from + to) / 2; slotOf[out.Index[middle]] < slotOf[pos] {
			to = middle
		} else {
			from = middle
		}
	}
	for k, i := range out.Index[from:to] {
		if i == pos {
			return out.Value[from+k][0]
		}
	}
	return 0
}

// SolveTransposed sets out to B⁻ᵀb, by row. The entries of b are by position.
func (lu *LU) SolveTransposed(b Vector, out *Vector) {
	for k, pos := range b.Index {
		slot := lu.f.slotOfPos[pos]
		lu.x[slot] = b.Value[k]
		mark(lu.marks, slot)
	}
	lu.solveTransposed(out, false)
}

// InverseRow sets out to row pos of B⁻¹. That is the position for the next Update.
func (lu *LU) InverseRow(pos int32, out *Vector) {
	slot := lu.f.slotOfPos[pos]
	lu.x[slot] = 1
	mark(lu.marks, slot)
	lu.solveTransposed(out, true)
}

func (lu *LU) solveTransposed(out *Vector, leaving bool) {
	f, x, marks, e := lu.f, lu.x, lu.marks, &lu.effort[transposedSolve]
	count, upper := ascend(&f.uT, x, marks, lu.slots, e.upper.sparse(f.m))
	if leaving {
		lu.partial.Resize(count)
		index, value := lu.partial.Index, lu.partial.Value
		for k, slot := range lu.slots[:count] {
			index[k], value[k] = slot, x[slot]
		}
	}
	sparse := e.lower.sparse(f.m)
	transformBack(f, x, marks, sparse)
	marks[f.m/64] &= 1<<(f.m%64) - 1
	clear(marks[f.m/64+1 : (f.m+len(f.updates))/64+1])
	out.Reserve(f.m)
	count, lower := descend(&f.lT, x, marks, f.rowOfSlot, out.Index[:f.m], out.Value[:f.m], sparse)
	out.Resize(count)
	lu.account(e, lower, upper, count)
}

// account books a solve, and the part of it that is due to the updates.
func (lu *LU) account(e *effort, lower, upper, count int) {
	f := lu.f
	e.lower.add(lower)
	e.upper.add(upper)
	extra := int64(len(f.etas.Index)/2 + 2*len(f.updates))
	lu.Work += int64(lower+upper+2*count+f.m/32) + extra
	f.wear += extra + int64(upper)*int64(len(f.u.index)-f.baseEntries)/int64(len(f.u.index)+1)
}
