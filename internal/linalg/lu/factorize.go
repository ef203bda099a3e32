package lu

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/model"
)

// longList is the length from which a list is searched in whole vectors.
const longList = 16

// cachedRows is the size of a basis up to which a factorisation takes what its work says.
const cachedRows = 10_000

// Defect says that the column at Pos depends on the others, and that the unit
// column of Row can take its place.
type Defect struct{ Pos, Row int32 }

// builder is the workspace of Factorize.
type builder struct {
	f       *factors
	columns *model.Matrix
	basic   []int32
	pivots  int32 // slots given out so far
	work    int64

	structural         []int32   // positions that do not hold unit columns
	rowCount, colCount []int32   // entries in the part not yet pivoted on
	rowStart, rowPos   []int32   // pattern by row of the structural columns
	pivotValue         []float64 // by slot, of the singletons
	stack              []int32
	defects            []Defect

	kernel kernel
	dense  denseKernel
	// The kernel's factors, a line a pivot: columns of L indexed by row, and
	// rows of U indexed by position.
	lower, upper triangle
}

// Factorize factorises the basis whose column at position p is line basic[p]
// of columns or, if that number is columns.Len()+i, the i-th unit column. The
// factors may be used only if there are no defects and the Meter has not stopped it.
func (lu *LU) Factorize(columns *model.Matrix, basic []int32) (defects []Defect, stopped bool) {
	m := len(basic)
	lu.detach()
	lu.reserve(m)
	f, b := lu.f, &lu.build
	f.m, f.slotsOpened, f.wear, f.updates = m, int32(m), 0, f.updates[:0]
	f.etas.Resize(0)
	f.readers.truncate(0)
	f.slotOfRow, f.slotOfPos = filled(f.slotOfRow, m, -1), filled(f.slotOfPos, m, -1)
	f.rowOfSlot, f.posOfSlot = resized(f.rowOfSlot, m), resized(f.posOfSlot, m)
	b.f, b.columns, b.basic, b.pivots, b.work = f, columns, basic, 0, int64(8*m+100)
	b.pivotValue = resized(b.pivotValue, m)
	defer func() { lu.Work += b.work }()

	b.pivotUnitColumns()
	units := b.pivots
	b.countEntries()
	b.pivotColumnSingletons()
	b.pivotRowSingletons()
	singletons := b.pivots
	for _, t := range [2]*triangle{&b.lower, &b.upper} {
		t.lines, t.index, t.value = t.lines[:0], t.index[:0], t.value[:0]
	}
	if int(singletons) < m && !b.eliminate(max(lu.threshold, firstThreshold), lu.Meter) {
		return nil, true
	}
	if int(b.pivots) < m {
		return b.listDefects(), false
	}
	b.assemble(units, singletons)
	// A large factorisation misses the caches, unlike the solves with its few updates.
	f.cost = b.work * int64(min(max(m, cachedRows), 10*cachedRows)) / cachedRows
	return nil, false
}

func (b *builder) pivot(row, pos int32) {
	f, k := b.f, b.pivots
	f.slotOfRow[row], f.slotOfPos[pos], f.rowOfSlot[k], f.posOfSlot[k] = k, k, row, pos
	b.pivots++
}

func (b *builder) column(pos int32) ([]int32, []float64) { return b.columns.Row(int(b.basic[pos])) }

func (b *builder) pivotUnitColumns() {
	n := int32(b.columns.Len())
	b.structural = b.structural[:0]
	for pos, j := range b.basic {
		if j >= n {
			b.pivot(j-n, int32(pos))
		} else {
			b.structural = append(b.structural, int32(pos))
		}
	}
}

// countEntries counts, and indexes by row, what the unit columns leave.
func (b *builder) countEntries() {
	m, slotOfRow := b.f.m, b.f.slotOfRow
	rowCount, colCount := filled(b.rowCount, m, 0), resized(b.colCount, m)
	rows := b.stack[:0]
	for _, pos := range b.structural {
		index, _ := b.column(pos)
		first := len(rows)
		rows = append(rows, index...)
		at := first
		for _, i := range index {
			open := int32(uint32(slotOfRow[i]) >> 31)
			rows[at] = i
			at += int(open)
			rowCount[i] += open
		}
		rows, colCount[pos] = rows[:at], int32(at-first)
		b.work += int64(6 * len(index))
	}
	start := resized(b.rowStart, m+1)
	var end int32
	for i, count := range rowCount {
		end += count
		start[i] = end
	}
	start[m] = end
	rowPos, rest := resized(b.rowPos, int(end)), rows
	for _, pos := range b.structural {
		for _, i := range rest[:colCount[pos]] {
			start[i]--
			rowPos[start[i]] = pos
		}
		rest = rest[colCount[pos]:]
	}
	b.rowCount, b.colCount, b.rowStart, b.rowPos, b.stack = rowCount, colCount, start, rowPos, rows
}

func (b *builder) pivotColumnSingletons() {
	queue, slotOfRow := b.stack[:0], b.f.slotOfRow
	for _, pos := range b.structural {
		if b.colCount[pos] == 1 {
			queue = append(queue, pos)
		}
	}
	for head := 0; head < len(queue); head++ {
		pos := queue[head]
		if b.colCount[pos] != 1 {
			continue
		}
		index, value := b.column(pos)
		k := 0
		for slotOfRow[index[k]] >= 0 {
			k++
		}
		if math.Abs(value[k]) < minPivot {
			continue
		}
		row := index[k]
		b.pivotValue[b.pivots] = value[k]
		b.pivot(row, pos)
		for _, other := range b.rowPos[b.rowStart[row]:b.rowStart[row+1]] {
			b.colCount[other]--
			if b.colCount[other] == 1 {
				queue = append(queue, other)
			}
		}
	}
	b.stack = queue
}

// pivotRowSingletons needs no threshold test, because eliminating with a row
// of one entry changes no other entry.
func (b *builder) pivotRowSingletons() {
	queue, f := b.stack[:0], b.f
	for i, count := range b.rowCount {
		if count == 1 && f.slotOfRow[i] < 0 {
			queue = append(queue, int32(i))
		}
	}
	for head := 0; head < len(queue); head++ {
		row := queue[head]
		if b.rowCount[row] != 1 {
			continue
		}
		at := b.rowStart[row]
		for f.slotOfPos[b.rowPos[at]] >= 0 {
			at++
		}
		pos := b.rowPos[at]
		index, value := b.column(pos)
		if b.pivotValue[b.pivots] = value[find(index, row)]; math.Abs(b.pivotValue[b.pivots]) < minPivot {
			continue
		}
		b.pivot(row, pos)
		for _, i := range index {
			b.rowCount[i]--
			if b.rowCount[i] == 1 && f.slotOfRow[i] < 0 {
				queue = append(queue, i)
			}
		}
	}
	b.stack = queue
}

// find returns the place of i in a list without repeats, or -1.
func find(list []int32, i int32) int {
	if len(list) >= longList {
		return findInLong(list, i)
	}
	return slices.Index(list, i)
}

func (b *builder) listDefects() []Defect {
	b.defects = b.defects[:0]
	var row int32
	for pos, slot := range b.f.slotOfPos {
		if slot < 0 {
			for b.f.slotOfRow[row] >= 0 {
				row++
			}
			b.defects = append(b.defects, Defect{int32(pos), row})
			row++
		}
	}
	return b.defects
}

// assemble writes the factors in terms of slots. Entries outside the kernel
// are those of the basis itself.
func (b *builder) assemble(units, singletons int32) {
	f, m := b.f, int32(b.f.m)
	l, u := &f.l, &f.u
	l.lines, u.lines = resized(l.lines, f.m), resized(u.lines, f.m)
	entries := 1 // one more for the loops that write before they decide
	for _, pos := range b.structural {
		j := b.basic[pos]
		entries += int(b.columns.Start[j+1] - b.columns.Start[j])
	}
	u.resize(entries + len(b.upper.index))
	l.resize(len(b.rowPos) + len(b.lower.index) + 1)
	for k := range units {
		l.lines[k], u.lines[k] = line{scale: 1}, line{scale: 1}
	}
	var lAt, uAt int32
	for k := units; k < singletons; k++ {
		index, value := b.column(f.posOfSlot[k])
		uEnd := u.fill(uAt, index, value, f.slotOfRow, k)
		scale, lEnd := 1/b.pivotValue[k], lAt
		if int(uEnd-uAt)+1 < len(index) {
			for e, i := range index {
				slot := f.slotOfRow[i]
				l.index[lEnd], l.value[lEnd] = slot, value[e]*scale
				lEnd += int32(uint32(k-slot) >> 31)
			}
		}
		l.lines[k], u.lines[k] = line{from: lAt, to: lEnd, scale: 1}, line{from: uAt, to: uEnd, scale: scale}
		lAt, uAt = lEnd, uEnd
	}

	// The kernel's U is by rows: leave a gap in each column and fill it afterwards.
	gap := b.colCount
	clear(gap)
	for _, pos := range b.upper.index {
		gap[pos]++
	}
	for k := singletons; k < m; k++ {
		pos := f.posOfSlot[k]
		index, value := b.column(pos)
		end := u.fill(uAt, index, value, f.slotOfRow, singletons)
		u.lines[k] = line{from: uAt, to: end, scale: b.upper.lines[k-singletons].scale}
		uAt = end + gap[pos]
	}
	u.resize(int(uAt))
	l.resize(int(lAt) + len(b.lower.index))
	copy(l.value[lAt:], b.lower.value)
	for e, i := range b.lower.index {
		l.index[int(lAt)+e] = f.slotOfRow[i]
	}
	for k := singletons; k < m; k++ {
		column := b.lower.lines[k-singletons]
		l.lines[k] = line{from: column.from + lAt, to: column.to + lAt, scale: 1}
		index, value := b.upper.entries(k - singletons)
		for e, pos := range index {
			target := &u.lines[f.slotOfPos[pos]]
			u.index[target.to], u.value[target.to] = k, value[e]
			target.to++
		}
	}

	spare := int32(4 + min(28, (1<<15)/(f.m+1))) // places in each row of U for the entries of updates
	f.lT.transposeOf(l, 0)
	f.uT.transposeOf(u, spare)
	f.room = resized(f.room, f.m)
	for k, row := range f.uT.lines {
		f.room[k] = row.to + spare
	}
	f.baseEntries = len(u.index)
	b.work += int64(4 * (len(l.index) + len(u.index)))
}
