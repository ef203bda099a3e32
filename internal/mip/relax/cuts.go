package relax

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/tree"
	"github.com/fathom-mip/fathom/model"
)

// permanent is the age of a row that a constraint needs, which stays in the LP.
const permanent = -1

// cuts describes the LP's rows beyond the problem's own.
type cuts struct {
	// OnDrop, if not nil, is handed each cut that leaves the LP.
	OnDrop func(model.Row)

	// held lists the cuts. The bases of nodes share it, so what it has is never overwritten.
	held   []*model.Row
	ages   []int
	added  int64
	drop   []bool
	places map[*model.Row]int // in held; nil until it is needed
}

// AddCuts appends rows. Unless they are for good, they leave again when they age.
func (lp *LP) AddCuts(rows *model.Matrix, lower, upper []float64, forGood bool) {
	lp.Simplex.AddRows(rows, lower, upper)
	age := 0
	if forGood {
		age = permanent
	}
	for k := range lower {
		index, value := rows.Row(k)
		lp.hold(&model.Row{Index: slices.Clone(index), Value: slices.Clone(value), Lower: lower[k], Upper: upper[k]}, age)
	}
}

func (lp *LP) hold(cut *model.Row, age int) {
	if lp.places != nil {
		lp.places[cut] = len(lp.held)
	}
	lp.held, lp.ages = append(lp.held, cut), append(lp.ages, age)
	lp.added++
}

// regain appends to a basis of the problem's own rows the statuses of the cuts,
// and brings back those that are tight in b. Without them the basis would not be dual
// feasible, and its node would fall below its parent's bound. After a numerical
// failure they stay away, since they are its likeliest cause.
func (lp *LP) regain(b *tree.Basis, statuses []simplex.VarStatus) []simplex.VarStatus {
	if lp.places == nil {
		lp.places = make(map[*model.Row]int, len(lp.held))
		for k, cut := range lp.held {
			lp.places[cut] = k
		}
	}
	first := len(statuses)
	for range lp.held {
		statuses = append(statuses, simplex.Basic)
	}
	var batch model.Problem
	for cut, status := range b.TightCuts {
		if k, ok := lp.places[cut]; ok {
			statuses[first+k] = status
		} else if lp.Failures == 0 {
			statuses = append(statuses, status)
			lp.hold(cut, 0)
			problem.AppendRow(&batch, *cut)
		}
	}
	if lp.meter.Add(int64(10 * len(lp.held))); batch.NumRows() > 0 {
		lp.Simplex.AddRows(&batch.Rows, batch.RowLower, batch.RowUpper)
	}
	return statuses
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
	return lp.statuses[len(lp.statuses)-len(lp.held):]
}

// AgeCuts counts how long each cut has been slack, drops those older than
// maxAge, and reports whether there were any.
func (lp *LP) AgeCuts(maxAge int) bool {
	if len(lp.held) == 0 {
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
	return lp.dropCuts(func(k int) bool { return chosen(len(lp.held[k].Index)) })
}

// dropCuts does not ask about permanent rows.
func (lp *LP) dropCuts(chosen func(k int) bool) bool {
	rows, kept := lp.problem.NumRows(), 0
	lp.drop = append(lp.drop[:0], make([]bool, lp.Simplex.NumRows())...)
	for k, cut := range lp.held {
		if lp.drop[rows+k] = lp.ages[k] != permanent && chosen(k); !lp.drop[rows+k] {
			lp.ages[kept] = lp.ages[k]
			kept++
		} else if lp.OnDrop != nil {
			lp.OnDrop(*cut)
		}
	}
	if kept == len(lp.held) {
		return false
	}
	held := make([]*model.Row, 0, kept)
	for k, cut := range lp.held {
		if !lp.drop[rows+k] {
			held = append(held, cut)
		}
	}
	lp.held, lp.ages, lp.places = held, lp.ages[:kept], nil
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
