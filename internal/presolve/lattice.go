package presolve

import "math"

const (
	// maxLatticeCells limits the dense system that checkLattice solves.
	maxLatticeCells = 10_000
	// maxLatticeEntry keeps the products of its entries within 64 bits.
	maxLatticeEntry = 1 << 30
)

// checkLattice proves infeasibility if the equations on whole columns have no
// whole solution even without bounds. It is tried only when they hold an
// unbounded column, for then branching might never find that out.
func (s *state) checkLattice() {
	var equations []*row
	var columns []entry
	unbounded := false
	for i := range s.rows {
		r := &s.rows[i]
		if !r.equation() || !s.hasWholeData(r) {
			continue
		}
		if (len(equations)+1)*(len(columns)+len(r.entries)) > maxLatticeCells || s.halted() {
			break
		}
		equations = append(equations, r)
		for _, e := range r.entries {
			if c := &s.cols[e.index]; s.position[e.index] == 0 {
				columns = append(columns, e)
				s.position[e.index] = int32(len(columns))
				unbounded = unbounded || c.upper-c.lower >= hugeBound
			}
		}
	}
	defer s.unmark(columns)
	if !unbounded || len(equations) < 2 {
		return
	}
	// One vector for each column, and last the sides.
	vectors, cells := make([][]int64, len(columns)+1), make([]int64, (len(columns)+1)*len(equations))
	for k := range vectors {
		vectors[k] = carve(&cells, len(equations))
	}
	for i, r := range equations {
		vectors[len(columns)][i] = int64(r.lower)
		for _, e := range r.entries {
			vectors[s.position[e.index]-1][i] = int64(e.value)
		}
	}
	s.work += int64(len(columns) * len(equations))
	if outsideLattice(vectors[:len(columns)], vectors[len(columns)]) {
		s.conclude(Infeasible)
		s.found()
	}
}

// hasWholeData reports whether an equation has whole columns and small whole numbers only.
func (s *state) hasWholeData(r *row) bool {
	small := func(v float64) bool { return v == math.Floor(v) && math.Abs(v) <= maxLatticeEntry }
	for _, e := range r.entries {
		if s.work++; !s.cols[e.index].whole || !small(e.value) {
			return false
		}
	}
	return small(r.lower)
}

// outsideLattice reports whether target is surely no whole combination of the
// vectors. It brings them to Hermite's triangular form by Euclid's algorithm,
// overwriting both arguments, and gives up if the numbers grow too large.
func outsideLattice(vectors [][]int64, target []int64) bool {
	for i := range target {
		if len(vectors) > 0 {
			for k := 1; k < len(vectors); k++ {
				for vectors[k][i] != 0 {
					if !takeRemainder(vectors[0], vectors[k], i) {
						return false
					}
					vectors[0], vectors[k] = vectors[k], vectors[0]
				}
			}
			if vectors[0][i] != 0 {
				if !takeRemainder(target, vectors[0], i) {
					return false
				}
				vectors = vectors[1:]
			}
		}
		if target[i] != 0 {
			return true
		}
	}
	return false
}

// takeRemainder subtracts from a the multiple of b that leaves a[i] mod b[i],
// and reports whether its entries stay small. Both are zero before position i.
func takeRemainder(a, b []int64, i int) bool {
	quotient := a[i] / b[i]
	for k := i; k < len(a) && quotient != 0; k++ {
		if a[k] -= quotient * b[k]; max(a[k], -a[k]) > maxLatticeEntry {
			return false
		}
	}
	return true
}
