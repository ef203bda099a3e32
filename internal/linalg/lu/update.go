package lu

import "slices"

// update records one Forrest-Tomlin update. Its row transformation is
// x[new slot] = x[retired] + etas[from:to]·x.
type update struct {
	retired  int32
	from, to int32
	scale    float64 // of the retired line
	stamp    uint64
}

// Update replaces the column at pos, which was last given to InverseRow or Leave,
// by the one last given to SolvePair, to Enter or as entering to Solve. The pivot
// is the entry at pos of that solution.
func (lu *LU) Update(pos int32, pivot float64) {
	f := lu.f
	old, slot := f.slotOfPos[pos], int32(len(f.u.lines))
	_ = lu.x[slot] // the assembly kernels do not check that the slot exists
	scale := f.u.lines[old].scale
	lu.stamp++
	u := update{retired: old, from: int32(len(f.etas.Index)), scale: scale, stamp: lu.stamp}
	// The solve began at the retired slot, so that comes first.
	if len(lu.partial.Index) > 0 {
		f.etas.Index = append(f.etas.Index, lu.partial.Index[1:]...)
		f.etas.Value = append(f.etas.Value, lu.partial.Value[1:]...)
	}
	for len(f.etas.Index)%etaGroup != 0 {
		f.etas.Add(old, 0)
	}
	u.to = int32(len(f.etas.Index))
	diagonal := 1 / scale
	for k, eta := 0, f.etas.Value[u.from:]; k < len(eta); k++ {
		eta[k] *= diagonal
	}
	f.updates = append(f.updates, u)
	f.u.lines[old].scale, f.uT.lines[old].scale = 0, 0

	from := int32(len(f.u.index))
	f.u.index = append(f.u.index, lu.spike.Index...)
	f.u.value = append(f.u.value, lu.spike.Value...)
	spike, near := lu.spike, uint64(0)
	for done := 0; ; f.widen(spike.Index[done]) {
		if done = extendRows(f, spike.Index, spike.Value, slot, done); done == len(spike.Index) {
			break
		}
	}
	// The spike is in rising order of slot.
	for k := len(spike.Index) - 1; k >= 0 && spike.Index[k] >= slot&^63; k-- {
		near |= nearBit(slot, spike.Index[k])
		f.uT.lines[spike.Index[k]].near |= nearBit(slot, slot)
	}
	f.u.lines = append(f.u.lines, line{from: from, to: int32(len(f.u.index)), scale: scale / pivot, near: near})
	f.uT.lines, f.room = extended(f.uT.lines, 1), extended(f.room, 1)
	row := &f.uT.lines[slot]
	if slot >= f.slotsOpened { // otherwise the row has storage from an update that was undone
		row.from, f.room[slot], f.slotsOpened = 0, 0, slot+1
	}
	*row = line{from: row.from, to: row.from, scale: scale / pivot}
	f.posOfSlot = append(f.posOfSlot, pos)
	f.slotOfPos[pos] = slot
	lu.Work += int64(3*len(spike.Index) + len(lu.partial.Index))
}

// extendRowsGo enters a column of U in the rows, beginning with its entry
// next. It returns the first entry whose row is full, or the number of entries.
func extendRowsGo(f *factors, index []int32, value []float64, slot int32, next int) (done int) {
	for ; next < len(index); next++ {
		l := &f.uT.lines[index[next]]
		if l.to == f.room[index[next]] {
			break
		}
		f.uT.index[l.to], f.uT.value[l.to] = slot, value[next]
		l.to++
	}
	return next
}

// widen moves a full line of uT to the end of the storage, with space to grow.
func (f *factors) widen(i int32) {
	t, l := &f.uT, &f.uT.lines[i]
	at, size := len(t.index), 2*int(l.to-l.from)+8
	t.index, t.value = slices.Grow(t.index, size)[:at+size], slices.Grow(t.value, size)[:at+size]
	copy(t.index[at:], t.index[l.from:l.to])
	copy(t.value[at:], t.value[l.from:l.to])
	l.from, l.to, f.room[i] = int32(at), int32(at)+l.to-l.from, int32(at+size)
}

// undo takes back the last update.
func (f *factors) undo() {
	last := len(f.updates) - 1
	u, slot := f.updates[last], f.m+last
	spike, rows := f.u.lines[slot], f.uT.lines
	for _, i := range f.u.index[spike.from:spike.to] {
		rows[i].to--
	}
	for i := slot &^ 63; i < slot; i++ {
		rows[i].near &^= 1 << (slot & 63)
	}
	f.u.index, f.u.value = f.u.index[:spike.from], f.u.value[:spike.from]
	f.u.lines[u.retired].scale, f.uT.lines[u.retired].scale = u.scale, u.scale
	f.slotOfPos[f.posOfSlot[slot]] = u.retired
	f.u.lines, f.uT.lines, f.room, f.posOfSlot = f.u.lines[:slot], f.uT.lines[:slot], f.room[:slot], f.posOfSlot[:slot]
	f.etas.Resize(int(u.from))
	f.updates = f.updates[:last]
	f.readers.truncate(last)
}

// Mark is a state of an LU to which it can return without copying. While a
// Mark refers to factors, Factorize builds new ones elsewhere.
type Mark struct {
	owner   *LU
	f       *factors
	updates int
	stamp   uint64
	wear    int64
}

// Mark makes m refer to the current state.
func (lu *LU) Mark(m *Mark) {
	lu.Release(m)
	f := lu.f
	f.pins++
	*m = Mark{owner: lu, f: f, updates: len(f.updates), wear: f.wear}
	if m.updates > 0 {
		m.stamp = f.updates[m.updates-1].stamp
	}
}

// Release makes m refer to nothing.
func (lu *LU) Release(m *Mark) {
	if m.owner == lu {
		m.f.pins--
		if m.f.pins == 0 && m.f != lu.f {
			lu.spare = append(lu.spare, m.f)
		}
	}
	*m = Mark{}
}

// Rewind returns to the state of m and reports whether it could. It cannot if
// m belongs to another LU, or after a Rewind to an earlier state of the same factors.
func (lu *LU) Rewind(m *Mark) bool {
	f := m.f
	if m.owner != lu || len(f.updates) < m.updates || m.updates > 0 && f.updates[m.updates-1].stamp != m.stamp {
		return false
	}
	if lu.f != f && lu.f.pins == 0 {
		lu.spare = append(lu.spare, lu.f)
	}
	lu.f = f
	for len(f.updates) > m.updates {
		f.undo()
	}
	f.wear = m.wear
	return true
}

// detach makes the current factors ones that may be overwritten.
func (lu *LU) detach() {
	switch last := len(lu.spare) - 1; {
	case lu.f != nil && lu.f.pins == 0:
	case last >= 0:
		lu.f, lu.spare = lu.spare[last], lu.spare[:last]
	default:
		lu.f = new(factors)
		lu.made = append(lu.made, lu.f)
	}
}
