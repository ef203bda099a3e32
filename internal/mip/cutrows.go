package mip

import (
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/sepa"
)

// permanent is the age of a lazy row, which stays in the LP.
const permanent = -1

// cutState describes the LP's rows beyond the stage's own.
type cutState struct {
	separator *sepa.Separator
	cutIDs    []int64 // ascending, and different in each worker
	cutAges   []int
	cutsAdded int64
	drop      []bool
	cutRecord
}

func (w *worker) cutWork() int64 {
	if w.separator == nil {
		return 0
	}
	return w.separator.Work()
}

type batchSize struct{ count, entries int }

// separate adds a round of cuts to the LP.
func (w *worker) separate(effort sepa.Effort) batchSize {
	if w.separator == nil {
		options := sepa.Options{ImpliedInteger: w.impliedIntegers(), Seed: w.seed, Off: w.run.config.Off, Meter: w.run.config.Meter}
		if w.reduction != nil {
			options.Implications = w.reduction.Implications
		}
		w.separator = sepa.NewSeparator(w.problem, options)
	}
	batch := w.separator.Round(w.lp, w.domain.GlobalLower, w.domain.GlobalUpper, effort)
	if len(batch.Lower) == 0 {
		return batchSize{}
	}
	w.run.audit.checkCuts(batch)
	w.addRows(batch, false)
	return batchSize{len(batch.Lower), len(batch.Rows.Index)}
}

func (w *worker) addRows(batch *sepa.Batch, forGood bool) {
	const workerBits = 16
	w.lp.AddRows(&batch.Rows, batch.Lower, batch.Upper)
	age := 0
	if forGood {
		age = permanent
	}
	for range batch.Lower {
		w.cutsAdded++
		w.cutIDs, w.cutAges = append(w.cutIDs, w.cutsAdded<<workerBits|int64(w.id)), append(w.cutAges, age)
	}
}

// keepCuts forgets the cuts for which keep is false.
func (w *worker) keepCuts(keep func(k int) bool) {
	kept := 0
	for k := range w.cutIDs {
		if keep(k) {
			w.cutIDs[kept], w.cutAges[kept] = w.cutIDs[k], w.cutAges[k]
			kept++
		}
	}
	w.cutIDs, w.cutAges = w.cutIDs[:kept], w.cutAges[:kept]
}

// ageCuts counts how long each cut has been slack, drops those older than
// maxAge, and reports whether there were any.
func (w *worker) ageCuts(maxAge int) bool {
	if len(w.cutIDs) == 0 {
		return false
	}
	w.statuses = w.lp.Basis(w.statuses[:0])
	statuses := w.statuses[w.lp.NumCols()+w.problem.NumRows():]
	return w.dropCuts(func(k int) bool {
		if w.cutAges[k]++; statuses[k] != simplex.Basic {
			w.cutAges[k] = 0
		}
		return w.cutAges[k] > maxAge
	})
}

// dropLongCuts drops the cuts that are longer than the problem's mean
// row, and reports whether there were any.
func (w *worker) dropLongCuts() bool {
	rows := w.problem.NumRows()
	return w.dropCuts(func(k int) bool {
		index, _ := w.lp.Row(rows + k)
		return w.longerThanRows(batchSize{1, len(index)})
	})
}

// longerThanRows reports whether some cuts are on average longer than the problem's rows.
func (w *worker) longerThanRows(size batchSize) bool {
	return int64(size.entries)*int64(w.problem.NumRows()) > int64(size.count)*int64(w.problem.NumNonzeros())
}

// dropCuts moves the chosen cuts from the LP to the pool, and reports whether
// there were any. It does not ask about lazy rows.
func (w *worker) dropCuts(chosen func(k int) bool) (dropped bool) {
	rows := w.problem.NumRows()
	w.drop = append(w.drop[:0], make([]bool, w.lp.NumRows())...)
	for k, age := range w.cutAges {
		if age == permanent || !chosen(k) {
			continue
		}
		w.drop[rows+k], dropped = true, true
		if row := w.lpRow(rows + k); w.separator != nil {
			w.separator.Release(row.Index, row.Value, row.Lower, row.Upper)
		}
	}
	if dropped {
		w.lp.DeleteRows(w.drop)
		w.keepCuts(func(k int) bool { return !w.drop[rows+k] })
	}
	return dropped
}
