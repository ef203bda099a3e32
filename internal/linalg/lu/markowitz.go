package lu

import (
	"math"

	"github.com/fathom-mip/fathom/internal/work"
)

const (
	// searchLimit is the number of rows and columns searched for a pivot (Zlatev).
	searchLimit = 4
	// Once a search has read futileLimit lines in vain, rows without an acceptable entry
	// are set aside until they change. A singular matrix can have thousands of those.
	futileLimit = 20
	// denseShare is the density from which dense elimination is faster, and
	// denseSize the least order for which it is worth setting up.
	denseShare, denseSize = 0.4, 12
	// longColumn is the length of a column whose scan costs as much as looking up one entry.
	longColumn = 40
	// checkInterval is the work between two looks at the Meter.
	checkInterval = 1 << 20
)

// span is a list in shared storage that may grow up to end.
type span struct{ from, to, end int32 }

func (s span) len() int32 { return s.to - s.from }

// buckets keeps rows or columns in doubly linked lists by their number of
// entries. Node m+c is the head of the list for count c.
type buckets struct {
	links []struct{ prev, next int32 }
	m     int32
}

func (b *buckets) reset(m, maxCount int32) {
	b.m, b.links = m, resized(b.links, int(m+maxCount+1))
	for head := m; head <= m+maxCount; head++ {
		b.links[head].prev, b.links[head].next = head, head
	}
}

func (b *buckets) insert(i, count int32) {
	head := b.m + count
	next := b.links[head].next
	b.links[i].prev, b.links[i].next = head, next
	b.links[head].next, b.links[next].prev = i, i
}

func (b *buckets) remove(i int32) {
	l := b.links[i]
	b.links[l.prev].next, b.links[l.next].prev = l.next, l.prev
}

// kernel is the active submatrix: values by column, and the pattern by row.
type kernel struct {
	cols, rows         []span
	colIndex, rowIndex []int32
	colValue           []float64
	colMax             []float64 // negative if not known
	colLists, rowLists buckets
	entries            int
	multiplier         []float64 // by row, the pivot column over the pivot
	seen               []int32
	tick               int32
	setsAside          bool
	work               int64
}

// eliminate factorises what the singleton passes left, by Markowitz's rule
// with threshold pivoting, as far as there are pivots. It returns false if stopped.
func (b *builder) eliminate(threshold float64, meter *work.Meter) bool {
	k := &b.kernel
	k.load(b)
	defer func() { b.work += k.work }()
	for next := int64(checkInterval); int(b.pivots) < b.f.m; {
		left := b.f.m - int(b.pivots)
		if left >= denseSize && float64(k.entries) > denseShare*float64(left)*float64(left) {
			return b.eliminateDense(meter)
		}
		row, col := k.choosePivot(int32(left), threshold)
		if row < 0 {
			break
		}
		b.pivot(row, col)
		k.eliminate(row, col, &b.lower, &b.upper)
		if k.work > next {
			if next = k.work + checkInterval; meter.Stopped() {
				return false
			}
		}
	}
	return true
}

func (k *kernel) load(b *builder) {
	const spare = 4
	f := b.f
	m, size := f.m, int32(f.m)-b.pivots
	k.cols, k.rows, k.colMax = resized(k.cols, m), resized(k.rows, m), resized(k.colMax, m)
	k.multiplier, k.seen, k.tick = filled(k.multiplier, m, 0), filled(k.seen, m, 0), 0
	k.colLists.reset(int32(m), size)
	k.rowLists.reset(int32(m), size)
	var at int32
	k.entries, k.setsAside = 0, false
	for i, slot := range f.slotOfRow {
		if slot < 0 {
			count := b.rowCount[i]
			k.rows[i] = span{at, at, at + count + spare}
			at += count + spare
			k.rowLists.insert(int32(i), count)
			k.entries += int(count)
		}
	}
	k.rowIndex, k.colIndex, k.colValue = resized(k.rowIndex, int(at)), resized(k.colIndex, int(at)), resized(k.colValue, int(at))
	at = 0
	for _, pos := range b.structural {
		if f.slotOfPos[pos] >= 0 {
			continue
		}
		from := at
		index, value := b.column(pos)
		for e, i := range index {
			if f.slotOfRow[i] < 0 {
				k.colIndex[at], k.colValue[at] = i, value[e]
				at++
				k.rowIndex[k.rows[i].to] = pos
				k.rows[i].to++
			}
		}
		k.cols[pos], k.colMax[pos] = span{from, at, at + spare}, -1
		k.colLists.insert(pos, at-from)
		at += spare
	}
	k.work = int64(4 * k.entries)
}

// leastPivot returns the smallest size that a pivot in the column may have.
func (k *kernel) leastPivot(col int32, threshold float64) float64 {
	if k.colMax[col] < 0 {
		var largest uint64 // the order of the bit patterns is that of the sizes
		for _, v := range k.colValue[k.cols[col].from:k.cols[col].to] {
			largest = max(largest, math.Float64bits(v)&^(1<<63))
		}
		k.colMax[col] = math.Float64frombits(largest)
	}
	if least := threshold * k.colMax[col]; least > minPivot {
		return least
	}
	return minPivot
}

// choosePivot returns an acceptable entry with few others in its row and
// column, or a negative row if there is none.
func (k *kernel) choosePivot(size int32, threshold float64) (row, col int32) {
	row, col = -1, -1
	best, searched, m := int64(math.MaxInt64), 0, k.colLists.m
	for count := int32(1); count <= size; count++ {
		others := int64(count - 1)
		for j := k.colLists.links[m+count].next; j < m; j = k.colLists.links[j].next {
			least, c := k.leastPivot(j, threshold), k.cols[j]
			for e := c.from; e < c.to; e++ {
				i := k.colIndex[e]
				if fill := others * int64(k.rows[i].len()-1); fill < best && math.Abs(k.colValue[e]) >= least {
					best, row, col = fill, i, j
				}
			}
			k.work += int64(2*count + 4)
			if searched++; row >= 0 && (searched >= searchLimit || best <= others*others) {
				return row, col
			}
		}
		for i, next := k.rowLists.links[m+count].next, int32(0); i < m; i = next {
			next = k.rowLists.links[i].next
			for _, j := range k.rowIndex[k.rows[i].from:k.rows[i].to] {
				c := k.cols[j]
				if fill := others * int64(c.len()-1); fill < best {
					v := k.colValue[int(c.from)+find(k.colIndex[c.from:c.to], i)]
					if math.Abs(v) >= k.leastPivot(j, threshold) {
						best, row, col = fill, i, j
					}
					k.work += int64(c.len())
				}
			}
			if searched++; row >= 0 && (searched >= searchLimit || best <= others*(others+1)) {
				return row, col
			}
			if k.setsAside = k.setsAside || searched > futileLimit; row < 0 && k.setsAside {
				k.rowLists.remove(i)
				k.rowLists.insert(i, 0)
			}
		}
	}
	return row, col
}

// takeFromColumn removes the entry of a row from a column and returns its value.
func (k *kernel) takeFromColumn(row, col int32) float64 {
	c := &k.cols[col]
	e := int(c.from) + find(k.colIndex[c.from:c.to], row)
	v := k.colValue[e]
	c.to--
	k.colIndex[e], k.colValue[e] = k.colIndex[c.to], k.colValue[c.to]
	k.entries--
	return v
}

func (k *kernel) takeFromRow(row, col int32) {
	r := &k.rows[row]
	e := int(r.from) + find(k.rowIndex[r.from:r.to], col)
	r.to--
	k.rowIndex[e] = k.rowIndex[r.to]
}

// eliminate pivots on an entry and appends its column to lower and its row to upper.
func (k *kernel) eliminate(row, col int32, lower, upper *triangle) {
	k.colLists.remove(col)
	k.rowLists.remove(row)
	scale := 1 / k.takeFromColumn(row, col)
	c, lFrom, uFrom := k.cols[col], int32(len(lower.index)), int32(len(upper.index))
	rowsBelow := int32(0) // the work of updateLongColumn
	for e := c.from; e < c.to; e++ {
		i, v := k.colIndex[e], k.colValue[e]*scale
		lower.add(i, v)
		k.multiplier[i] = v
		k.rowLists.remove(i)
		k.takeFromRow(i, col)
		k.work += int64(k.rows[i].len()/2 + 10)
		rowsBelow += k.rows[i].len()/8 + longColumn
	}
	k.entries -= int(c.len())
	below := lower.index[lFrom:]
	for e := k.rows[row].from; e < k.rows[row].to; e++ {
		j := k.rowIndex[e]
		if j == col {
			continue
		}
		v := k.takeFromColumn(row, j)
		upper.add(j, v)
		if k.cols[j].len() > longColumn+rowsBelow {
			k.updateLongColumn(j, v, below)
			k.work += int64(k.cols[j].len()/8 + rowsBelow)
		} else {
			if len(below) > 0 {
				k.updateColumn(j, v, below)
			}
			k.work += 2 * int64(k.cols[j].len())
		}
		k.colMax[j] = -1
		k.colLists.remove(j)
		k.colLists.insert(j, k.cols[j].len())
		k.work += int64(2*len(below) + 10)
	}
	for _, i := range below {
		k.multiplier[i] = 0
		k.rowLists.insert(i, k.rows[i].len())
	}
	lower.lines = append(lower.lines, line{from: lFrom, to: int32(len(lower.index)), scale: 1})
	upper.lines = append(upper.lines, line{from: uFrom, to: int32(len(upper.index)), scale: scale})
}

// updateColumn subtracts v times the multipliers, which are nonzero in the
// rows below, from column j.
func (k *kernel) updateColumn(j int32, v float64, below []int32) {
	k.tick++
	c, tick, seen, multiplier := &k.cols[j], k.tick, k.seen, k.multiplier
	value, cancelled := k.colValue[c.from:c.to], false
	for e, i := range k.colIndex[c.from:c.to] {
		w := value[e] - float64(v*multiplier[i])
		value[e], seen[i] = w, tick
		if w*w < tiny*tiny {
			cancelled = true
		}
	}
	if cancelled {
		k.dropCancelled(j)
	}
	k.fillIn(j, v, below)
}

// updateLongColumn is updateColumn for a few rows, whose entries it looks up.
// A column that collects one entry at each pivot would otherwise cost quadratic time.
func (k *kernel) updateLongColumn(j int32, v float64, below []int32) {
	k.tick++
	c := &k.cols[j]
	for _, i := range below {
		if r := k.rows[i]; r.len() < c.len() && find(k.rowIndex[r.from:r.to], j) < 0 {
			continue
		}
		e := find(k.colIndex[c.from:c.to], i)
		if e < 0 {
			continue
		}
		e += int(c.from)
		k.seen[i] = k.tick
		if k.colValue[e] -= float64(v * k.multiplier[i]); math.Abs(k.colValue[e]) < tiny {
			k.takeFromRow(i, j)
			k.takeFromColumn(i, j)
		}
	}
	k.fillIn(j, v, below)
}

// fillIn gives column j its entries in those of the rows below that the update has not seen.
func (k *kernel) fillIn(j int32, v float64, below []int32) {
	c, tick, seen, multiplier := &k.cols[j], k.tick, k.seen, k.multiplier
	if int(c.end-c.to) < len(below) {
		at, size := len(k.colIndex), int(c.len())*3/2+2*len(below)
		k.colIndex, k.colValue = extended(k.colIndex, size), extended(k.colValue, size)
		copy(k.colIndex[at:], k.colIndex[c.from:c.to])
		copy(k.colValue[at:], k.colValue[c.from:c.to])
		*c = span{int32(at), int32(at) + c.len(), int32(at + size)}
	}
	fill, count := k.colIndex[c.to:c.end], 0
	for _, i := range below {
		fill[count] = i
		if seen[i] != tick {
			count++
		}
	}
	value := k.colValue[c.to:c.end]
	for e, i := range fill[:count] {
		value[e] = -v * multiplier[i]
		r := &k.rows[i]
		if r.to == r.end {
			at, size := len(k.rowIndex), 2*int(r.len())+4
			k.rowIndex = extended(k.rowIndex, size)
			copy(k.rowIndex[at:], k.rowIndex[r.from:r.to])
			*r = span{int32(at), int32(at) + r.len(), int32(at + size)}
		}
		k.rowIndex[r.to] = j
		r.to++
	}
	c.to += int32(count)
	k.entries += count
}

// dropCancelled removes the entries of column j that the current pivot made zero.
func (k *kernel) dropCancelled(j int32) {
	c := &k.cols[j]
	for e := c.to - 1; e >= c.from; e-- {
		if i := k.colIndex[e]; math.Abs(k.colValue[e]) < tiny && k.multiplier[i] != 0 {
			k.takeFromRow(i, j)
			c.to--
			k.colIndex[e], k.colValue[e] = k.colIndex[c.to], k.colValue[c.to]
			k.entries--
		}
	}
}
