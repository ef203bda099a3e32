package problem

import (
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/history"
	"github.com/fathom-mip/fathom/model"
)

// WarmStart is what one search hands to the next: across a restart, to a
// sub-MIP, or to a later solve. Any part may be missing, and none need be right.
type WarmStart struct {
	// Solutions are complete points to try first; those not feasible are ignored.
	Solutions [][]float64
	// Basis has a status for each column, and then for each row.
	Basis []simplex.VarStatus
	// History has the pseudocosts.
	History *history.History
	// Rest is the work in which the search is expected to end with little help
	// from heuristics, since it starts from the optimum of a similar problem.
	Rest int64
}

// Fitting returns the parts of s that have the shape of p.
func (s WarmStart) Fitting(p *model.Problem) WarmStart {
	if len(s.Basis) != p.NumCols()+p.NumRows() {
		s.Basis = nil
	}
	if s.History != nil && s.History.NumCols() != p.NumCols() {
		s.History = nil
	}
	return s
}

// Remap returns the basis and history of s, which is for a problem of so many
// columns, for one whose column j was cols[j] and whose row i was rows[i]; −1
// marks what is new. The simplex method mends a basis that is left too large
// or too small. Solutions are not carried, since only the caller can complete them.
func (s WarmStart) Remap(numCols int, cols, rows []int32) WarmStart {
	out := WarmStart{Rest: s.Rest}
	if s.History != nil {
		out.History = s.History.Project(cols)
	}
	if s.Basis == nil {
		return out
	}
	out.Basis = make([]simplex.VarStatus, 0, len(cols)+len(rows))
	carry := func(origins []int32, statuses []simplex.VarStatus, fresh simplex.VarStatus) {
		for _, k := range origins {
			if k < 0 {
				out.Basis = append(out.Basis, fresh)
			} else {
				out.Basis = append(out.Basis, statuses[k])
			}
		}
	}
	carry(cols, s.Basis[:numCols], simplex.AtLower)
	carry(rows, s.Basis[numCols:], simplex.Basic)
	return out
}
