package presolve

import (
	"math"
	"math/bits"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// directionHash returns a hash that multiples of list share, whatever their
// order, and the entry by which the list was normalised for it.
func directionHash(list []entry) (hash uint64, lead float64) {
	first := list[0]
	for _, e := range list[1:] {
		if e.index < first.index {
			first = e
		}
	}
	inverse := 1 / first.value
	for _, e := range list {
		hash += mix(uint64(e.index)<<32 | uint64(math.Float32bits(float32(e.value*inverse))))
	}
	return hash, first.value
}

// hashTable holds one row or column for each hash value.
type hashTable []hashSlot

type hashSlot struct {
	tag    uint32
	member int32 // plus one
}

func newHashTable(members int) hashTable {
	return make(hashTable, 1<<bits.Len(uint(members+members/2)))
}

// slot returns the place for a hash value, where zero means that it is new.
func (t hashTable) slot(hash uint64) *int32 {
	tag, mask := uint32(hash>>32), uint64(len(t)-1)
	for ; ; hash++ {
		if slot := &t[hash&mask]; slot.member == 0 || slot.tag == tag {
			slot.tag = tag
			return &slot.member
		}
	}
}

// multiple returns the factor with b = factor·a, or zero.
func (s *state) multiple(a, b []entry) float64 {
	if len(a) != len(b) {
		return 0
	}
	s.mark(a)
	defer s.unmark(a)
	factor := 0.0
	for _, e := range b {
		at := s.position[e.index] - 1
		if at < 0 {
			return 0
		}
		if factor == 0 {
			factor = e.value / a[at].value
		}
		if math.Abs(e.value-factor*a[at].value) > roundoff*math.Abs(e.value) {
			return 0
		}
	}
	return factor
}

// parallelRows merges rows that are multiples of each other.
func (s *state) parallelRows() {
	table := newHashTable(len(s.rows))
	for i := range int32(len(s.rows)) {
		entries := s.rows[i].entries
		if len(entries) < 2 {
			continue
		}
		if s.work += int64(len(entries)); s.halted() {
			return
		}
		hash, _ := directionHash(entries)
		slot := table.slot(hash)
		k := *slot - 1
		*slot = i + 1
		if k < 0 {
			continue
		}
		// The row with the larger coefficients stays, for it is held more tightly.
		if factor := s.multiple(s.rows[k].entries, entries); math.Abs(factor) > 1 {
			s.mergeRows(i, k, 1/factor)
		} else if factor != 0 {
			s.mergeRows(k, i, factor)
			*slot = k + 1
		}
	}
}

// mergeRows moves the sides of row gone, which is factor times row stays, to the latter.
func (s *state) mergeRows(stays, gone int32, factor float64) {
	r, g := &s.rows[stays], &s.rows[gone]
	lower, upper := dividedRange(g.lower, g.upper, factor)
	r.bulk = max(r.bulk, g.bulk/math.Abs(factor))
	from, to := max(lower, r.lower), min(upper, r.upper)
	if from > to && from-to > s.feasibility/math.Abs(factor)+roundoff*(r.bulk+math.Abs(to)) {
		s.conclude(Infeasible)
		return
	}
	if from > to || to < inf && to-from <= min(roundoff*math.Abs(to), negligible) {
		from = min(from, r.upper)
		to = from
	}
	if raised, lowered := from > r.lower, to < r.upper; s.relax && (raised || lowered) {
		// The step says which sides of the row are really those of other.
		s.push(step{undo: undoParallelRow, row: stays, other: gone, coef: factor, raised: raised, lowered: lowered})
	}
	s.dropRow(gone)
	s.setSides(stays, from, to)
	s.found()
}

// undoParallelRow hands the dual to the removed row if its side is the active one.
func undoParallelRow(p *point, t *step) {
	if !p.hasDuals() || !t.holds(p.rowStatus[t.row]) {
		return
	}
	p.duals[t.other], p.rowStatus[t.other] = p.duals[t.row]/t.coef, mirrored(p.rowStatus[t.row], t.coef)
	p.duals[t.row], p.rowStatus[t.row] = 0, simplex.Basic
}
