package relax

import (
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/model"
)

// permanent is the age of a row that a constraint needs, which stays in the LP.
const permanent = -1

// cuts describes the LP's rows beyond the problem's own.
type cuts struct {
	// OnDrop, if not nil, is handed each cut that leaves the LP.
	OnDrop func(model.Row)

	thread int
	ids    []int64 // ascending, and different in each thread
	ages   []int
	added  int64
	drop   []bool
}

// AddCuts appends rows. Unless they are for good, they leave again when they age.
func (lp *LP) AddCuts(rows *model.Matrix, lower, upper []float64, forGood bool) {
	const threadBits = 16
	lp.Simplex.AddRows(rows, lower, upper)
	age := 0
	if forGood {
		age = permanent
	}
	for range lower {
		lp.added++
		lp.ids, lp.ages = append(lp.ids, lp.added<<threadBits|int64(lp.thread)), append(lp.ages, age)
	}
}

// AddRows is AddCuts for a list.
func (lp *LP) AddRows(rows []model.Row, forGood bool) {
	var batch model.Problem
	for _, row := range rows {
		problem.AppendRow(&batch, row)
	}
	lp.AddCuts(&batch.Rows, batch.RowLower, batch.RowUpper, forGood)
}

// cutStatuses returns the place of each cut in the basis.
func (lp *LP) cutStatuses() []simplex.VarStatus {
	lp.statuses = lp.Simplex.Basis(lp.statuses[:0])
	return lp.statuses[len(lp.statuses)-len(lp.ids):]
}

// AgeCuts counts how long each cut has been slack, drops those older than
// maxAge, and reports whether there were any.
func (lp *LP) AgeCuts(maxAge int) bool {
	if len(lp.ids) == 0 {
		return false
	}
	statuses := lp.cutStatuses()
	return lp.dropCuts(func(k int) bool {
		if lp.ages[k]++; statuses[k] != simplex.Basic {
			lp.ages[k] = 0
		}
		return lp.ages[k] > maxAge
	})
}

// DropCuts drops the cuts whose length is chosen, and reports whether there were any.
func (lp *LP) DropCuts(chosen func(length int) bool) bool {
	return lp.dropCuts(func(k int) bool { return chosen(len(lp.Row(lp.problem.NumRows() + k).Index)) })
}

// dropCuts does not ask about permanent rows.
func (lp *LP) dropCuts(chosen func(k int) bool) bool {
	rows, kept := lp.problem.NumRows(), 0
	lp.drop = append(lp.drop[:0], make([]bool, lp.Simplex.NumRows())...)
	for k := range lp.ids {
		if lp.drop[rows+k] = lp.ages[k] != permanent && chosen(k); !lp.drop[rows+k] {
			lp.ids[kept], lp.ages[kept] = lp.ids[k], lp.ages[k]
			kept++
		} else if lp.OnDrop != nil {
			lp.OnDrop(lp.Row(rows + k))
		}
	}
	if kept == len(lp.ids) {
		return false
	}
	lp.ids, lp.ages = lp.ids[:kept], lp.ages[:kept]
	lp.Simplex.DeleteRows(lp.drop)
	return true
}

// AppendCuts adds the LP's cuts to p, a copy of its problem: all, or the tight
// and the permanent ones. It returns the basis of the result.
func (lp *LP) AppendCuts(p *model.Problem, onlyTight bool) []simplex.VarStatus {
	statuses := lp.cutStatuses()
	basis := append([]simplex.VarStatus(nil), lp.statuses[:len(lp.statuses)-len(statuses)]...)
	for k, status := range statuses {
		if !onlyTight || status != simplex.Basic || lp.ages[k] == permanent {
			problem.AppendRow(p, lp.Row(lp.problem.NumRows()+k))
			basis = append(basis, status)
		}
	}
	return basis
}
