package lu

// The kinds of solve, whose results differ in density.
const (
	plainSolve = iota
	transposedSolve
	pairedSolve
	solveKinds
)

// effort is the running mean of the entries applied in the lower and the
// upper triangle by one kind of solve, and of the slots that it has met once past the updates.
type effort struct{ lower, upper, met mean }

type mean int

func (m *mean) add(work int) { *m += (mean(work) - *m) / 4 }

// sparse reports whether marking fill-in is expected to cost less than visiting every slot.
func (m mean) sparse(slots int) bool { return 8*int(m) < slots }

// Solve sets out to B⁻¹b, by position. The entries of b are by row; a row may
// be named more than once. If entering, b is the column for the next Update.
func (lu *LU) Solve(b Vector, out *Vector, entering bool) {
	f, e := lu.f, &lu.effort[plainSolve]
	_, lower := lu.solveLower(b, entering)
	out.Reserve(f.m)
	count, upper := descend(&f.u, lu.x, lu.marks, f.posOfSlot, out.Index[:f.m], out.Value[:f.m], e.upper.sparse(f.m))
	out.Resize(count)
	lu.account(e, lower, upper, count)
}

// solveLower is the first half of Solve. It leaves its result in x, and that many slots listed.
func (lu *LU) solveLower(b Vector, entering bool) (count, work int) {
	f, x, marks, e := lu.f, lu.x, lu.marks, &lu.effort[plainSolve]
	slotOf, value, sparse := f.slotOfRow, b.Value[:len(b.Index)], e.lower.sparse(f.m)
	for k, i := range b.Index {
		slot := slotOf[i]
		if x[slot] += value[k]; sparse {
			mark(marks, slot)
		}
	}
	count, work = ascend(&f.l, x, marks, lu.slots, sparse)
	if f.hyperSparse(e) {
		lu.payForUpdates(lu.transformMet(func(t int) { count = f.apply(t, x, marks, lu.slots, count) }))
	} else {
		count = transform(f, x, marks, lu.slots, count)
		lu.payForUpdates(f.passWork())
	}
	e.met.add(count)
	if entering {
		lu.spike.Resize(0)
		for _, slot := range lu.slots[:count] {
			if v := x[slot]; v != 0 {
				lu.spike.Add(slot, v)
			}
		}
	}
	return count, work
}

// Enter makes b the column for the next Update, for a caller that does not need
// B⁻¹b. It returns the entry of that at the position last given to InverseRow.
func (lu *LU) Enter(b Vector) (pivot float64) {
	e := &lu.effort[plainSolve]
	count, lower := lu.solveLower(b, true)
	e.lower.add(lower)
	return lu.meet(&lu.partial, count, lower)
}

// Leave makes pos the position for the next Update, for a caller that does not
// need its row of B⁻¹. It returns the product of that with the entering column.
func (lu *LU) Leave(pos int32) (pivot float64) {
	e := &lu.effort[transposedSolve]
	lu.loadUnit(pos)
	count, upper := lu.solveUpperTransposed(true)
	e.upper.add(upper)
	return lu.meet(&lu.spike, count, upper)
}

// meet returns the product of the half solve in x with the other half, and clears x.
func (lu *LU) meet(other *Vector, count, work int) (product float64) {
	f := lu.f
	for k, slot := range other.Index {
		product += float64(other.Value[k] * lu.x[slot])
	}
	for _, slot := range lu.slots[:count] {
		lu.x[slot] = 0
	}
	clear(lu.marks[:(f.m+len(f.updates))/64+1])
	lu.Work += int64(work + 2*count + len(other.Index) + f.m/64)
	return product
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
	if f.hyperSparse(e) {
		lu.payForUpdates(lu.transformMet(func(t int) { count = f.applyToPairs(t, x, marks, lu.slots, count) }))
	} else {
		count = transformPairs(f, x, marks, lu.slots, count)
		lu.payForUpdates(f.passWork())
	}
	if len(f.updates) >= manyUpdates/2 {
		e.met.add(lu.countMarks())
	}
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
	lu.loadUnit(pos)
	lu.solveTransposed(out, true)
}

func (lu *LU) loadUnit(pos int32) {
	slot := lu.f.slotOfPos[pos]
	lu.x[slot] = 1
	mark(lu.marks, slot)
}

// solveUpperTransposed is the first half of a transposed solve, in x, of which it lists that many slots.
func (lu *LU) solveUpperTransposed(leaving bool) (count, work int) {
	count, work = ascend(&lu.f.uT, lu.x, lu.marks, lu.slots, lu.effort[transposedSolve].upper.sparse(lu.f.m))
	if leaving {
		lu.partial.Resize(count)
		index, value := lu.partial.Index, lu.partial.Value
		for k, slot := range lu.slots[:count] {
			index[k], value[k] = slot, lu.x[slot]
		}
	}
	return count, work
}

func (lu *LU) solveTransposed(out *Vector, leaving bool) {
	f, x, marks, e := lu.f, lu.x, lu.marks, &lu.effort[transposedSolve]
	met, upper := lu.solveUpperTransposed(leaving)
	sparse := e.lower.sparse(f.m)
	if e.met.add(met); sparse && f.hyperSparse(e) {
		lu.payForUpdates(transformBackMet(f, x, marks))
	} else {
		transformBack(f, x, marks, sparse)
		lu.payForUpdates(f.passWork())
	}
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
	lu.Work += int64(lower + upper + 2*count + f.m/32)
	f.wear += int64(upper) * int64(len(f.u.index)-f.baseEntries) / int64(len(f.u.index)+1)
}

// passWork is the work of applying all updates.
func (f *factors) passWork() int { return len(f.etas.Index)/2 + 2*len(f.updates) }

func (lu *LU) payForUpdates(work int) {
	lu.Work += int64(work)
	lu.f.wear += int64(work)
}
