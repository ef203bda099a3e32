package lu

import (
	"math"
	"math/bits"
)

// line is a column of a triangular matrix: its entries off the diagonal, and
// the reciprocal of its diagonal entry, which is zero once it is retired.
type line struct {
	from, to int32
	scale    float64
	// near has a bit for each entry in the line's own block of 64 slots.
	near uint64
}

// triangle is a triangular matrix by columns.
type triangle struct {
	lines []line
	index []int32
	value []float64
}

func (t *triangle) entries(k int32) ([]int32, []float64) {
	l := t.lines[k]
	return t.index[l.from:l.to], t.value[l.from:l.to]
}

func (t *triangle) add(i int32, v float64) {
	t.index, t.value = append(t.index, i), append(t.value, v)
}

func (t *triangle) resize(entries int) {
	t.index, t.value = resized(t.index, entries), resized(t.value, entries)
}

// fill writes from at on those entries of a column whose slot is below end,
// and returns where they stop. It overwrites one entry more.
func (t *triangle) fill(at int32, rows []int32, value []float64, slotOf []int32, end int32) int32 {
	index := t.index
	entries := t.value[:len(index)]
	value = value[:len(rows)]
	for e, i := range rows {
		slot := slotOf[i]
		index[at], entries[at] = slot, value[e]
		at += int32(uint32(slot-end) >> 31)
	}
	return at
}

// transposeOf makes t the transpose of s, with spare places after each line,
// and sets the near bits of both.
func (t *triangle) transposeOf(s *triangle, spare int32) {
	lines := resized(t.lines, len(s.lines))
	for k := range lines {
		lines[k] = line{scale: s.lines[k].scale}
	}
	for _, i := range s.index {
		lines[i].to++
	}
	var at int32
	for k := range lines {
		l := &lines[k]
		l.from, l.to, at = at, at, at+l.to+spare
	}
	t.lines = lines
	t.resize(int(at))
	spread(t, s)
}

// spreadGo appends the entries of s to the lines of t, its transpose, and sets the near bits of both.
func spreadGo(t, s *triangle) {
	for k := range s.lines {
		l := &s.lines[k]
		value := s.value[l.from:l.to]
		for e, i := range s.index[l.from:l.to] {
			target := &t.lines[i]
			t.index[target.to], t.value[target.to] = int32(k), value[e]
			target.to++
			target.near |= nearBit(i, int32(k))
			l.near |= nearBit(int32(k), i)
		}
	}
}

// nearBit returns the bit for an entry at slot i in line k.
func nearBit(k, i int32) uint64 {
	// A shift by 64 or more, for another block, gives zero.
	return 1 << (uint32(i) ^ uint32(k)&^63)
}

func mark(marks []uint64, i int32) { marks[uint32(i)>>6] |= 1 << (uint32(i) & 63) }

// The substitutions below go through the right-hand side x in blocks of 64
// slots. If sparse, they learn a block's nonzeros from marks, and mark what they
// fill in; otherwise they look at x. Fill-in within the block is known from the
// near bits. Each returns the number of nonzeros in the solution and the number
// of entries applied.

// ascendGo solves with a lower triangle, in place. It lists the nonzeros in
// slots, and marks them.
func ascendGo(t *triangle, x []float64, marks []uint64, slots []int32, sparse bool) (count, work int) {
	for w := range (len(t.lines) + 63) / 64 {
		todo := marks[w]
		if !sparse {
			todo = nonzeros(x[64*w:][:64])
		}
		for all := todo; todo != 0; marks[w] = all {
			k := 64*w + bits.TrailingZeros64(todo)
			todo &= todo - 1
			l := &t.lines[k]
			v := flush(x[k] * l.scale)
			if x[k] = v; v != 0 {
				slots[count] = int32(k)
				count++
				work += t.subtract(l, x, marks, v, sparse)
				todo, all = todo|l.near, all|l.near
			}
		}
	}
	return count, work
}

// descendGo solves with an upper triangle. It moves the solution to index and
// value, renaming slot k to name[k], and leaves x and marks zero.
func descendGo(t *triangle, x []float64, marks []uint64, name, index []int32, value []float64, sparse bool) (count, work int) {
	for w := (len(t.lines)+63)/64 - 1; w >= 0; w-- {
		todo := marks[w]
		if !sparse {
			todo = nonzeros(x[64*w:][:64])
		}
		for todo != 0 {
			bit := (bits.Len64(todo) - 1) & 63
			todo &^= 1 << bit
			k := 64*w + bit
			l := &t.lines[k]
			v := x[k] * l.scale
			if x[k] = 0; math.Abs(v) > tiny {
				index[count], value[count] = name[k], v
				count++
				work += t.subtract(l, x, marks, v, sparse)
				todo |= l.near
			}
		}
		marks[w] = 0
	}
	return count, work
}

// ascendPairsGo is ascendGo for two right-hand sides. It lists the nonzeros of the first.
func ascendPairsGo(t *triangle, x []Pair, marks []uint64, slots []int32, sparse bool) (count, work int) {
	for w := range (len(t.lines) + 63) / 64 {
		todo := marks[w]
		if !sparse {
			todo = nonzeroPairs(x[64*w:][:64])
		}
		for all := todo; todo != 0; marks[w] = all {
			k := 64*w + bits.TrailingZeros64(todo)
			todo &= todo - 1
			l := &t.lines[k]
			a, b := flush(x[k][0]*l.scale), flush(x[k][1]*l.scale)
			x[k] = Pair{a, b}
			if a != 0 {
				slots[count] = int32(k)
				count++
			} else if b == 0 {
				continue
			}
			work += t.subtractPairs(l, x, marks, a, b, sparse)
			todo, all = todo|l.near, all|l.near
		}
	}
	return count, work
}

// descendPairsGo is descendGo for two right-hand sides. It gives the
// solutions on the pattern of the first.
func descendPairsGo(t *triangle, x []Pair, marks []uint64, name, index []int32, value []Pair, sparse bool) (count, work int) {
	for w := (len(t.lines)+63)/64 - 1; w >= 0; w-- {
		todo := marks[w]
		if !sparse {
			todo = nonzeroPairs(x[64*w:][:64])
		}
		for todo != 0 {
			bit := (bits.Len64(todo) - 1) & 63
			todo &^= 1 << bit
			k := 64*w + bit
			l := &t.lines[k]
			a, b := flush(x[k][0]*l.scale), flush(x[k][1]*l.scale)
			x[k] = Pair{}
			if a != 0 {
				index[count], value[count] = name[k], Pair{a, b}
				count++
			} else if b == 0 {
				continue
			}
			work += t.subtractPairs(l, x, marks, a, b, sparse)
			todo |= l.near
		}
		marks[w] = 0
	}
	return count, work
}

func nonzeros(block []float64) (set uint64) {
	for _, v := range block {
		b := math.Float64bits(v)
		set = set>>1 | (b|-b)&(1<<63)
	}
	return set
}

func nonzeroPairs(block []Pair) (set uint64) {
	for k := range block {
		b := math.Float64bits(block[k][0]) | math.Float64bits(block[k][1])
		set = set>>1 | (b|-b)&(1<<63)
	}
	return set
}

// subtract takes v times a line from x, and returns the line's length. Here and
// elsewhere a product is converted to float64 so that no compiler fuses it with
// the sum, which would make the result depend on the processor.
func (t *triangle) subtract(l *line, x []float64, marks []uint64, v float64, sparse bool) int {
	value := t.value[l.from:l.to]
	for e, i := range t.index[l.from:l.to] {
		x[i] -= float64(v * value[e])
		if sparse {
			mark(marks, i)
		}
	}
	return len(value)
}

func (t *triangle) subtractPairs(l *line, x []Pair, marks []uint64, a, b float64, sparse bool) int {
	value := t.value[l.from:l.to]
	for e, i := range t.index[l.from:l.to] {
		p := &x[i]
		p[0] -= float64(a * value[e])
		p[1] -= float64(b * value[e])
		if sparse {
			mark(marks, i)
		}
	}
	return len(value)
}

// flush rounds a tiny value to zero.
func flush(v float64) float64 {
	if math.Abs(v) > tiny {
		return v
	}
	return 0
}

// subtractMultipleGo computes y -= a·x.
func subtractMultipleGo(y, x []float64, a float64) {
	for i, v := range x[:len(y)] {
		y[i] -= float64(a * v)
	}
}
