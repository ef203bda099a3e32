package model

import "math"

// A ref names what a coefficient multiplies. Zero is nothing, j+1 is the
// user's column j, firstDefinition+d is definition d, and -p is the sum that
// ends at position p of the arena.
type ref = int32

const (
	firstDefinition ref = 1 << 30
	blockHead       ref = math.MinInt32

	chunkBits  = 13
	chunkSize  = 1 << chunkBits
	firstChunk = 128 // later chunks double up to chunkSize
	maxReserve = 64
)

// entry is one term of a sum, or the head of a block of terms. The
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
// A written entry never changes, which makes sums values: a sum grows in place
// if the entry after it is free, and opens a new block otherwise.
type arena struct {
	chunks [][]entry // each ends with a head, which stops growth in place
	top    int32     // the first position neither written nor reserved
	stack  []scaled
}

type scaled struct {
	ref  ref
	coef float64
}

func (a *arena) at(position int32) *entry {
	return &a.chunks[position>>chunkBits][position&(chunkSize-1)]
}

// extend returns the terms of s, which has some, plus one more.
func (a *arena) extend(s Sum, next entry) ref {
	if s.ref < 0 && s.coef == 1 {
		position := 1 - s.ref
		if e := a.at(position); e.ref == 0 {
			*e = next
			a.top = max(a.top, position+1)
			return -position
		}
	}
	return a.open(s, next)
}

func (a *arena) open(s Sum, next entry) ref {
	if s.coef != 1 {
		position := a.claim(3)
		*a.at(position), *a.at(position + 1), *a.at(position + 2) = head(0), term(s.ref, s.coef), next
		return -(position + 2)
	}
	// A sum that was interrupted once is probably one of many that grow side
	// by side. Room of its own keeps its terms together in memory.
	reserve := int32(0)
	if s.ref < 0 {
		reserve = min(s.size/2, maxReserve)
	}
	position := a.claim(2 + reserve)
	*a.at(position), *a.at(position + 1) = head(s.ref), next
	return -(position + 1)
}

// claim returns the first of n adjacent free entries.
func (a *arena) claim(n int32) int32 {
	last := len(a.chunks) - 1
	if last < 0 || int(a.top&(chunkSize-1)+n) >= len(a.chunks[last]) {
		size := firstChunk
		if last >= 0 {
			size = min(2*len(a.chunks[last]), chunkSize)
		}
		if len(a.chunks) == math.MaxInt32>>chunkBits {
			panic("model: the sums have more than 2^31 terms")
		}
		chunk := make([]entry, size)
		chunk[size-1] = head(0)
		a.top = int32(len(a.chunks)) << chunkBits
		a.chunks = append(a.chunks, chunk)
	}
	a.top += n
	return a.top - n
}

// mark returns a position to which the arena can be rewound.
func (a *arena) mark() int32 {
	position := a.claim(1)
	*a.at(position) = head(0)
	return position
}

// rewind frees the mark and all after it. No sum made since may be used again.
func (a *arena) rewind(mark int32) {
	last := int(mark >> chunkBits)
	chunk := a.chunks[last]
	clear(a.chunks[last+1:])
	clear(chunk[mark&(chunkSize-1) : len(chunk)-1])
	a.chunks, a.top = a.chunks[:last+1], mark
}

// each visits the columns and definitions in coef·r, last term first, without merging repeats.
func (a *arena) each(r ref, coef float64, visit func(r ref, coef float64)) {
	stack := a.stack[:0]
	for {
		for r < 0 {
			chunk := a.chunks[-r>>chunkBits]
			k := -r & (chunkSize - 1)
			for ; chunk[k].ref > 0; k-- {
				visit(chunk[k].ref, coef*chunk[k].coef())
			}
			if e := chunk[k]; e.ref == blockHead {
				r = ref(e.low)
			} else {
				stack = append(stack, scaled{-(-r&^(chunkSize-1) + k - 1), coef})
				r, coef = e.ref, coef*e.coef()
			}
		}
		if r > 0 {
			visit(r, coef)
		}
		if len(stack) == 0 {
			a.stack = stack
			return
		}
		top := stack[len(stack)-1]
		r, coef, stack = top.ref, top.coef, stack[:len(stack)-1]
	}
}
