package model

import "math"

// A ref names what a coefficient multiplies. Zero is nothing, j+1 is the
// user's column j, and firstDefinition+d is definition d. A negative ref is a
// sum in the arena: -(4p+f) ends at position p among the blocks of form f.
type ref = int32

// The forms of a block.
const (
	unitForm = iota
	weightedForm
	evenUnitForm
	evenWeightedForm

	formBits = 2
	nextTerm = -1 << formBits // added to a sum's ref when it grows in place
)

const (
	firstDefinition ref = 1 << 30
	blockHead       ref = math.MinInt32
	maxPosition         = math.MaxInt32 >> formBits
	maxReserve          = 128
)

func endingAt(position int32, form uint32) ref { return -(position<<formBits | int32(form)) }

// ending is the inverse of endingAt.
func ending(sum ref) (position int32, form uint32) {
	return int32(uint32(-sum) >> formBits), uint32(-sum) & (1<<formBits - 1)
}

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
// Where columns are evenly spaced, a progression stands for their refs.
type arena struct {
	evenUnits, evenWeighted []progression // see closed
	spareCoefs              []float64     // room for those of progressions

	units    store[ref]
	weighted store[entry]

	stack  []scaled
	single [2]ref // a block for a sum of one term
}

func newArena() arena {
	return arena{evenUnits: closed(nil), evenWeighted: closed(nil)}
}

type scaled struct {
	ref  ref
	coef float64
}

// arenaMark is a state to which an arena can be rewound.
type arenaMark struct {
	units, weighted         int32
	evenUnits, evenWeighted int
}

func (a *arena) mark() arenaMark {
	return arenaMark{a.units.mark(blockHead), a.weighted.mark(head(0)), len(a.evenUnits), len(a.evenWeighted)}
}

// rewind frees the mark and all after it. No sum made since may be used again.
func (a *arena) rewind(mark arenaMark) {
	a.units.rewind(mark.units)
	a.weighted.rewind(mark.weighted)
	a.evenUnits, a.evenWeighted = closed(a.evenUnits[:mark.evenUnits-1]), closed(a.evenWeighted[:mark.evenWeighted-1])
}

// extend returns the terms of s, which has some, plus coef·r.
func (a *arena) extend(s Sum, r ref, coef float64) ref {
	if s.coef != 1 {
		position, cells := a.weighted.claim(3, head(0))
		cells[0], cells[1], cells[2] = head(0), term(s.ref, s.coef), term(r, coef)
		return endingAt(position+2, weightedForm)
	}
	unit := coef == 1 && r > 0
	end, form := ending(s.ref)
	reserve := int32(0)
	if s.ref < 0 {
		if longer, ok := a.extendEvenly(s.ref, r, coef); ok {
			return longer
		}
		// A sum that was interrupted once is probably one of many that grow side
		// by side. Room of its own keeps its terms together in memory.
		reserve = min(s.size/2, maxReserve)
	}
	switch {
	case s.ref > 0 && unit:
		position, cells := a.units.claim(3, blockHead)
		cells[0], cells[1], cells[2] = blockHead, s.ref, r
		return endingAt(position+2, unitForm)
	case s.ref > 0:
	case form == weightedForm:
		if cell := a.weighted.at(end + 1); cell.ref == 0 {
			*cell = term(r, coef)
			return s.ref + nextTerm
		}
	case unit && form == unitForm && *a.units.at(end + 1) == 0:
		*a.units.at(end + 1) = r
		return s.ref + nextTerm
	case unit:
		position, cells := a.units.claim(2+reserve, blockHead)
		cells[0], cells[1] = s.ref, r
		return endingAt(position+1, unitForm)
	}
	position, cells := a.weighted.claim(2+reserve, head(0))
	cells[0], cells[1] = head(s.ref), term(r, coef)
	return endingAt(position+1, weightedForm)
}
