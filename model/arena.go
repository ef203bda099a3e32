package model

import (
	"math"
	"sort"
)

// A ref names what a coefficient multiplies. Zero is nothing, j+1 is the
// user's column j, and firstDefinition+d is definition d. A negative ref is a
// sum in the arena: -2p ends at position p of its units, -2p-1 at position p of
// its weighted terms.
type ref = int32

const (
	firstDefinition ref = 1 << 30
	blockHead       ref = math.MinInt32

	chunkBits  = 13
	chunkSize  = 1 << chunkBits
	firstChunk = 128 // later chunks double up to chunkSize
	maxReserve = 128
)

// entry is one weighted term of a sum, or the head of a block of them. The
// coefficient is split in halves to keep the entry at 12 bytes.
type entry struct {
	ref       ref
	low, high uint32
}

func term(r ref, coef float64) entry {
	bits := math.Float64bits(coef)
	return entry{r, uint32(bits), uint32(bits >> 32)}
}

func (e entry) coef() float64 { return math.Float64frombits(uint64(e.high)<<32 | uint64(e.low)) }

// head starts a block whose terms are added to previous.
func head(previous ref) entry { return entry{ref: blockHead, low: uint32(previous)} }

// arena stores sums as unrolled linked lists. A sum is the terms from its
// position back to the head of its block, plus whatever that head refers to.
// A written cell never changes, which makes sums values: a sum grows in place
// if the cell after it is free, and opens a new block otherwise.
//
// Most coefficients are 1, so a sum that has had no other keeps only refs. The
// head of such a block is the sum before it, or blockHead if there is none.
type arena struct {
	units    store[ref]
	weighted store[entry]
	stack    []scaled
	single   [2]ref // a block for a sum of one term
}

type scaled struct {
	ref  ref
	coef float64
}

// store is cells that never move. A free cell is zero.
type store[T comparable] struct {
	chunks [][]T // each ends with a head, which stops growth in place
	top    int32 // no cell from here on is reserved, though the last block may have grown into some
}

func (s *store[T]) at(position int32) *T {
	return &s.chunks[uint32(position)>>chunkBits][uint32(position)&(chunkSize-1)]
}

// claim returns the position of n adjacent free cells, and those cells.
func (s *store[T]) claim(n int32, stop T) (int32, []T) {
	var chunk []T
	var free T
	if len(s.chunks) > 0 {
		chunk = s.chunks[len(s.chunks)-1]
	}
	k := s.top & (chunkSize - 1)
	if rest := chunk[k:]; len(rest) > 0 && rest[0] != free { // the last block has grown past its room
		k += int32(sort.Search(len(rest)-1, func(i int) bool { return rest[i] == free }))
	}
	if int(k+n) >= len(chunk) {
		if len(s.chunks) == int(firstDefinition>>chunkBits)-1 {
			panic("model: the sums have more than 2^30 terms")
		}
		chunk, k = make([]T, min(max(2*len(chunk), firstChunk, int(2*n)), chunkSize)), 0
		chunk[len(chunk)-1] = stop
		s.chunks = append(s.chunks, chunk)
	}
	position := int32(len(s.chunks)-1)<<chunkBits + k
	s.top = position + n
	return position, chunk[k : k+n]
}

// mark returns a position to which the store can be rewound.
func (s *store[T]) mark(stop T) int32 {
	position, cells := s.claim(1, stop)
	cells[0] = stop
	return position
}

// rewind frees the mark and all after it.
func (s *store[T]) rewind(mark int32) {
	last := int(mark >> chunkBits)
	chunk := s.chunks[last]
	clear(s.chunks[last+1:])
	clear(chunk[mark&(chunkSize-1) : len(chunk)-1])
	s.chunks, s.top = s.chunks[:last+1], mark
}

// mark returns a state to which the arena can be rewound.
func (a *arena) mark() [2]int32 { return [2]int32{a.units.mark(blockHead), a.weighted.mark(head(0))} }

// rewind frees the mark and all after it. No sum made since may be used again.
func (a *arena) rewind(mark [2]int32) {
	a.units.rewind(mark[0])
	a.weighted.rewind(mark[1])
}

// extend returns the terms of s, which has some, plus coef·r.
func (a *arena) extend(s Sum, r ref, coef float64) ref {
	weighted, next := s.ref < 0 && s.ref&1 != 0, -s.ref>>1+1
	if s.coef != 1 {
		position, cells := a.weighted.claim(3, head(0))
		cells[0], cells[1], cells[2] = head(0), term(s.ref, s.coef), term(r, coef)
		return -2*(position+2) - 1
	}
	if weighted && a.weighted.at(next).ref == 0 {
		*a.weighted.at(next) = term(r, coef)
		return s.ref - 2
	}
	// A sum that was interrupted once is probably one of many that grow side
	// by side. Room of its own keeps its terms together in memory.
	reserve := int32(0)
	if s.ref < 0 {
		reserve = min(s.size/2, maxReserve)
	}
	switch {
	case weighted || coef != 1 || r < 0:
		position, cells := a.weighted.claim(2+reserve, head(0))
		cells[0], cells[1] = head(s.ref), term(r, coef)
		return -2*(position+1) - 1
	case s.ref > 0:
		position, cells := a.units.claim(3, blockHead)
		cells[0], cells[1], cells[2] = blockHead, s.ref, r
		return -2 * (position + 2)
	case *a.units.at(next) == 0:
		*a.units.at(next) = r
		return s.ref - 2
	}
	position, cells := a.units.claim(2+reserve, blockHead)
	cells[0], cells[1] = s.ref, r
	return -2 * (position + 1)
}

// reader takes the columns and definitions off the end of a block, last first,
// each times factor, and returns the place of the cell before them. The block
// is either units or weighted.
type reader func(units []ref, weighted []entry, factor float64) int

// blocks has read take all of coef·r, without merging repeats.
func (a *arena) blocks(r ref, coef float64, read reader) {
	stack := a.stack[:0]
	for {
		for r < 0 && r != blockHead {
			position := -r >> 1
			last := int(position & (chunkSize - 1))
			if r&1 == 0 {
				chunk := a.units.chunks[position>>chunkBits][:last+1]
				r = chunk[read(chunk, nil, coef)]
				continue
			}
			chunk := a.weighted.chunks[position>>chunkBits][:last+1]
			if k := read(nil, chunk, coef); chunk[k].ref == blockHead {
				r = ref(chunk[k].low)
			} else { // a sum within the sum
				stack = append(stack, scaled{r + 2*int32(last-k+1), coef})
				r, coef = chunk[k].ref, coef*chunk[k].coef()
			}
		}
		if a.single = [2]ref{blockHead, r}; r > 0 {
			read(a.single[:], nil, coef)
		}
		if len(stack) == 0 {
			a.stack = stack
			return
		}
		top := stack[len(stack)-1]
		r, coef, stack = top.ref, top.coef, stack[:len(stack)-1]
	}
}

// each visits the columns and definitions in coef·r, last first, without merging repeats.
func (a *arena) each(r ref, coef float64, visit func(r ref, coef float64)) {
	a.blocks(r, coef, func(units []ref, weighted []entry, factor float64) int {
		k := len(units) + len(weighted) - 1
		for ; units != nil && units[k] > 0; k-- {
			visit(units[k], factor)
		}
		for ; weighted != nil && weighted[k].ref > 0; k-- {
			visit(weighted[k].ref, factor*weighted[k].coef())
		}
		return k
	})
}

// ordinary reports whether v is neither zero, infinite nor NaN.
func ordinary(v float64) bool {
	const exponent = 0x7ff << 53 // of a float64 that has been shifted past its sign
	return math.Float64bits(v)<<1-1 < exponent-1
}

// write puts the terms of s, in order, in t, which has room for exactly those.
// If their refs rise and stay below limit, and their coefficients are ordinary,
// it returns the first ref (or limit, if there is none), and otherwise 0.
func (a *arena) write(t terms, s Sum, limit ref) ref {
	end := len(t.index)
	a.blocks(s.ref, s.coef, func(units []ref, weighted []entry, factor float64) int {
		k, at, above := len(units)+len(weighted)-1, end, limit
		index, value := t.index, t.value[:len(t.index)]
		if units != nil {
			if !ordinary(factor) {
				above = 0
			}
			for ; units[k] > 0; k-- {
				r := units[k]
				at--
				index[at], value[at] = r-1, factor
				if r >= above {
					r = 0
				}
				above = r
			}
		} else {
			for ; weighted[k].ref > 0; k-- {
				r, coef := weighted[k].ref, factor*weighted[k].coef()
				at--
				index[at], value[at] = r-1, coef
				if r >= above || !ordinary(coef) {
					r = 0
				}
				above = r
			}
		}
		end, limit = at, above
		return k
	})
	return limit
}

// scatter adds the terms of s, which are all the user's columns, to a dense vector.
// It reports whether every result is finite.
func (a *arena) scatter(dense []float64, s Sum) bool {
	var total float64
	a.blocks(s.ref, s.coef, func(units []ref, weighted []entry, factor float64) int {
		k, size := len(units)+len(weighted)-1, 0.0
		for ; units != nil && units[k] > 0; k-- {
			dense[units[k]-1] += factor
			size += math.Abs(factor)
		}
		for ; weighted != nil && weighted[k].ref > 0; k-- {
			coef := factor * weighted[k].coef()
			dense[weighted[k].ref-1] += coef
			size += math.Abs(coef)
		}
		total += size
		return k
	})
	return finite(total)
}
