package presolve

import "math"

const (
	// smallRow is the size under which a row's continuous part is scaled up.
	smallRow = 1.0 / 8
	// maxScaled is the size beyond which scaling up does not take a coefficient,
	// and from which a row of whole columns is scaled down for the search.
	maxScaled = 1 << 20
)

// rowSizes summarises the sizes of a row's coefficients.
type rowSizes struct {
	smallest, largest float64
	continuous        float64 // the largest on a column that need not be whole
}

func (z *rowSizes) add(value float64, whole bool) {
	size := math.Abs(value)
	if size == 0 {
		return
	}
	if size > z.largest {
		z.largest = size
	}
	if size < z.smallest || z.smallest == 0 {
		z.smallest = size
	}
	if !whole && size > z.continuous {
		z.continuous = size
	}
}

// upFactor returns the power of two ≥ 1 that brings a small row to unit size.
// In a big-M row the continuous part sets the size, since a tolerance measured
// against M would let it leak.
func (z *rowSizes) upFactor() float64 {
	switch {
	case z.continuous > 0 && z.continuous < smallRow:
		return max(1, min(unitFactor(z.continuous), unitFactor(z.largest)*maxScaled))
	case z.largest > 0 && z.largest < smallRow:
		return unitFactor(z.largest)
	}
	return 1
}

// loadFactor returns the power of two that brings an input row to unit size. A
// row is scaled down only as far as its smallest coefficient allows, and not at
// all if its columns are whole, since those carry no error.
func (s *state) loadFactor(index []int32, value []float64) float64 {
	var z rowSizes
	for k, j := range index {
		z.add(value[k], s.cols[j].whole)
	}
	if z.continuous > 0 && z.smallest > 1/smallRow || z.smallest > maxExact {
		return unitFactor(z.smallest)
	}
	return z.upFactor()
}

// finalFactor returns the power of two by which a row is scaled on its way out.
// It does not blow up the rounding errors in a row that has mostly cancelled.
func (s *state) finalFactor(r *row) float64 {
	var z rowSizes
	for _, e := range r.entries {
		z.add(e.value, s.cols[e.index].whole)
	}
	if z.continuous == 0 && z.largest > maxScaled {
		return max(unitFactor(z.smallest), unitFactor(z.largest)*maxScaled)
	}
	factor := min(z.upFactor(), maxScaled)
	if factor > 1 && r.bulk > 0 {
		factor = max(1, min(factor, unitFactor(r.bulk*roundoff/negligible)))
	}
	return factor
}

// noteRowScale records that row i was multiplied by factor > 0.
func (s *state) noteRowScale(i int32, factor float64) {
	if s.relax && factor != 1 {
		s.push(step{undo: undoRowScale, row: i, coef: factor})
	}
}

func undoRowScale(p *point, t *step) { p.duals[t.row] *= t.coef }
