package simplex

import "github.com/fathom-mip/fathom/internal/work"

// Bytes estimates the memory of a Solver for p, while its factors are sparse.
func Bytes(p work.Sized) int64 { return work.Footprint{Nonzero: 36, Col: 140, Row: 410}.Of(p) }

// NumNonzeros returns the number of entries in the rows.
func (s *Solver) NumNonzeros() int { return len(s.rows.Index) }

// Bytes estimates the memory of s and of so many snapshots of it, each with factors of its own.
func (s *Solver) Bytes(snapshots int) int64 {
	const perFactorEntry = 24 // with the transposed copy
	factors := perFactorEntry * int64(s.factors.Entries())
	// Updates can widen the storage well beyond that.
	factors = max(int64(2+snapshots)*factors, factors+s.factors.Bytes())
	return Bytes(s) + factors + int64(snapshots)*work.Footprint{Col: 45, Row: 100}.Of(s)
}
