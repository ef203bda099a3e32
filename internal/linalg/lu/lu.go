// Package lu factorises a simplex basis and keeps the factors current as its
// columns are replaced.
//
// The basis B is factorised as LU by singleton passes, Markowitz elimination
// and a dense kernel (Suhl and Suhl, 1990), and updated by the method of
// Forrest and Tomlin (1972). The factors are indexed by slot: the k-th pivot
// has slot k, and the t-th update retires one slot and opens slot m+t. Both
// triangles are thus in natural order, so that a bit set of the nonzeros takes
// the place of the depth-first search in hyper-sparse solves, and an update
// only appends, so that it can be undone.
package lu

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/work"
)

const (
	// tiny is the size below which a computed entry is taken for rounding
	// error; the basis is expected to be scaled to entries near one.
	tiny = 1e-14
	// minPivot is the size below which a pivot shows the basis to be singular.
	minPivot = 1e-10
	// firstThreshold is the least ratio of a pivot to the largest entry of its
	// column, and lastThreshold the most that Tighten raises it to.
	firstThreshold, lastThreshold = 0.1, 0.9
)

// Vector is a sparse vector: Value[k] is the entry at Index[k].
type Vector struct {
	Index []int32
	Value []float64
}

// Reserve makes room for n entries and empties the vector.
func (v *Vector) Reserve(n int) {
	v.Index, v.Value = slices.Grow(v.Index[:0], n), slices.Grow(v.Value[:0], n)
}

// Resize sets the number of entries, within the room reserved.
func (v *Vector) Resize(n int) { v.Index, v.Value = v.Index[:n], v.Value[:n] }

// Add appends an entry.
func (v *Vector) Add(i int32, value float64) {
	v.Index, v.Value = append(v.Index, i), append(v.Value, value)
}

// Pair holds the entries that two vectors have at one index.
type Pair [2]float64

// PairVector is two sparse vectors on the pattern of the first.
type PairVector struct {
	Index []int32
	Value []Pair
}

// factors is one factorisation with its updates.
type factors struct {
	m            int
	l, lT, u, uT triangle
	room         []int32 // per slot, where the space of its line in uT ends
	slotOfRow    []int32
	rowOfSlot    []int32
	slotOfPos    []int32
	posOfSlot    []int32
	updates      []update
	etas         Vector // the row transformations of all updates
	readers      readers
	slotsOpened  int32 // the most that there have been
	baseEntries  int   // length of u before any update
	cost         int64 // work that factorising took
	wear         int64 // work that the updates have added to solves since
	pins         int   // number of Marks that refer to these factors
}

// LU holds the factors of a basis, whose columns are numbered by position.
// The zero value is ready for Factorize.
type LU struct {
	// Meter, if not nil, can interrupt Factorize.
	Meter *work.Meter
	// Work counts the entries touched so far.
	Work int64

	f           *factors
	made, spare []*factors
	stamp       uint64 // number of updates ever made
	threshold   float64
	build       builder

	// Between calls x, pairs, marks and due are all zero.
	x     []float64
	pairs []Pair
	marks []uint64
	due   []uint64 // a bit for each update
	slots []int32

	spike, partial Vector // intermediate results that Update needs
	effort         [solveKinds]effort
}

// Updates returns the number of updates since the basis was factorised.
func (lu *LU) Updates() int { return len(lu.f.updates) }

// Wear returns how far the updates are on the way to making a new
// factorisation, together with other work of the given amount, worth its
// cost. At 1 or above it is; then Update may have no room left.
func (lu *LU) Wear(other int64) float64 {
	f := lu.f
	return max(float64(f.wear)/float64(f.cost+other), float64(len(f.updates))/float64(maxUpdates(f.m)))
}

// maxUpdates bounds the growth of rounding errors and the number of slots.
func maxUpdates(m int) int { return min(100+m/8, max(1000, m/12)) }

// Tighten makes later factorisations more stable and less sparse. It reports
// whether there was room to do so.
func (lu *LU) Tighten() bool {
	old := max(lu.threshold, firstThreshold)
	lu.threshold = min(3*old, lastThreshold)
	return lu.threshold > old
}

// reserve sizes the work vectors for a basis of m rows.
func (lu *LU) reserve(m int) {
	words := (m+maxUpdates(m))/64 + 1
	if words > len(lu.marks) {
		words += len(lu.marks) / 4
		lu.marks, lu.due = make([]uint64, words), make([]uint64, words)
		lu.x = make([]float64, 64*words)
		lu.pairs = make([]Pair, 64*words)
		lu.slots = make([]int32, 64*words)
		lu.spike.Reserve(64 * words)
		lu.partial.Reserve(64 * words)
	}
}

// resized returns a slice of length n with unspecified contents, in the
// storage of s if that is large enough.
func resized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return make([]T, n, n+cap(s)/4)
}

// filled is resized with every element set to v.
func filled[T any](s []T, n int, v T) []T {
	s = resized(s, n)
	for i := range s {
		s[i] = v
	}
	return s
}

// extended returns s with n more elements, whose values are unspecified.
func extended[T any](s []T, n int) []T { return slices.Grow(s, n)[:len(s)+n] }
