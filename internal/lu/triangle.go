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

// transposeOf makes t the transpose of s, with spare places after each line.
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
	index, value := resized(t.index, int(at)), resized(t.value, int(at))
	for k, l := range s.lines {
		for e := l.from; e < l.to; e++ {
			target := &lines[s.index[e]]
			index[target.to], value[target.to] = int32(k), s.value[e]
			target.to++
		}
	}
	t.lines, t.index, t.value = lines, index, value
}

func mark(marks []uint64, i int32) { marks[uint32(i)>>6] |= 1 << (uint32(i) & 63) }

// The substitutions below take a right-hand side x whose nonzeros are marked.
// If sparse, they visit marked slots only and mark what they fill in;
// otherwise they visit every slot. The result is the same. Each returns the
// number of nonzeros in the solution and the number of entries applied.

// ascendGo solves with a lower triangle, in place, and lists the nonzeros in
// slots. If sparse, they stay marked.
func ascendGo(t *triangle, x []float64, marks []uint64, slots []int32, sparse bool) (count, work int) {
	for w := range (len(t.lines) + 63) / 64 {
		for ahead := ^uint64(0); ; {
			todo := ahead
			if sparse {
				todo &= marks[w]
			}
			k := w*64 + bits.TrailingZeros64(todo)
			if todo == 0 || k >= len(t.lines) {
				break
			}
			ahead = ^uint64(1) << (k & 63)
			l := t.lines[k]
			v := x[k] * l.scale
			if !(math.Abs(v) > tiny) {
				x[k] = 0
				continue
			}
			x[k], slots[count] = v, int32(k)
			count++
			work += int(l.to - l.from)
			value := t.value[l.from:l.to]
			for e, i := range t.index[l.from:l.to] {
				x[i] -= float64(v * value[e])
				if sparse {
					mark(marks, i)
				}
			}
		}
	}
	return count, work
}

// descendGo solves with an upper triangle. It moves the solution to index and
// value, renaming slot k to name[k], and leaves x and marks zero.
func descendGo(t *triangle, x []float64, marks []uint64, name, index []int32, value []float64, sparse bool) (count, work int) {
	for w := (len(t.lines)+63)/64 - 1; w >= 0; w-- {
		if !sparse {
			marks[w] = ^uint64(0) >> max(0, 64*(w+1)-len(t.lines))
		}
		for marks[w] != 0 {
			bit := bits.Len64(marks[w]) - 1
			marks[w] &^= 1 << bit
			k := w*64 + bit
			l := t.lines[k]
			v := x[k] * l.scale
			x[k] = 0
			if !(math.Abs(v) > tiny) {
				continue
			}
			index[count], value[count] = name[k], v
			count++
			work += int(l.to - l.from)
			entries := t.value[l.from:l.to]
			for e, i := range t.index[l.from:l.to] {
				x[i] -= float64(v * entries[e])
				if sparse {
					mark(marks, i)
				}
			}
		}
	}
	return count, work
}

// ascendPairsGo is ascendGo for two right-hand sides. It lists the nonzeros of the first.
func ascendPairsGo(t *triangle, x []Pair, marks []uint64, slots []int32, sparse bool) (count, work int) {
	for w := range (len(t.lines) + 63) / 64 {
		for ahead := ^uint64(0); ; {
			todo := ahead
			if sparse {
				todo &= marks[w]
			}
			k := w*64 + bits.TrailingZeros64(todo)
			if todo == 0 || k >= len(t.lines) {
				break
			}
			ahead = ^uint64(1) << (k & 63)
			l := t.lines[k]
			a, b := flush(x[k][0]*l.scale), flush(x[k][1]*l.scale)
			x[k] = Pair{a, b}
			if a != 0 {
				slots[count] = int32(k)
				count++
			} else if b == 0 {
				continue
			}
			work += int(l.to - l.from)
			subtractPairs(t, l, x, marks, a, b, sparse)
		}
	}
	return count, work
}

// descendPairsGo is descendGo for two right-hand sides. It gives the
// solutions on the pattern of the first.
func descendPairsGo(t *triangle, x []Pair, marks []uint64, name, index []int32, value []Pair, sparse bool) (count, work int) {
	for w := (len(t.lines)+63)/64 - 1; w >= 0; w-- {
		if !sparse {
			marks[w] = ^uint64(0) >> max(0, 64*(w+1)-len(t.lines))
		}
		for marks[w] != 0 {
			bit := bits.Len64(marks[w]) - 1
			marks[w] &^= 1 << bit
			k := w*64 + bit
			l := t.lines[k]
			a, b := flush(x[k][0]*l.scale), flush(x[k][1]*l.scale)
			x[k] = Pair{}
			if a != 0 {
				index[count], value[count] = name[k], Pair{a, b}
				count++
			} else if b == 0 {
				continue
			}
			work += int(l.to - l.from)
			subtractPairs(t, l, x, marks, a, b, sparse)
		}
	}
	return count, work
}

func subtractPairs(t *triangle, l line, x []Pair, marks []uint64, a, b float64, sparse bool) {
	value := t.value[l.from:l.to]
	for e, i := range t.index[l.from:l.to] {
		p := &x[i]
		p[0] -= float64(a * value[e])
		p[1] -= float64(b * value[e])
		if sparse {
			mark(marks, i)
		}
	}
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
