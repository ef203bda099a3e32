package mip

import (
	"github.com/fathom-mip/fathom/internal/mip/domain"
	"github.com/fathom-mip/fathom/internal/mip/symmetry"
)

const (
	// Detection may take this much work, plus so much a nonzero.
	symmetryWork, symmetryWorkPerNonzero = 200_000, 200
	orbitalFixing                        = "orbital fixing"
)

type symmetries struct {
	group      *symmetry.Group
	fixer      *symmetry.Fixer
	branchedUp []int32
}

func (w *worker) detectSymmetry() {
	r := w.run
	if r.off(partSymmetry) || r.light || r.lazy() {
		return
	}
	call := w.ledger.begin(partSymmetry)
	var pinned []bool
	if len(w.switches) > 0 {
		pinned = make([]bool, w.problem.NumCols())
		for _, t := range w.switches {
			pinned[t.binary], pinned[t.slack] = true, true
		}
	}
	limit := symmetryWork + symmetryWorkPerNonzero*int64(w.problem.NumNonzeros())
	if w.group = symmetry.Detect(w.problem, pinned, limit, r.config.Meter); w.group != nil {
		w.extraWork += w.group.Work
		w.fixer = w.group.NewFixer()
		r.audit.giveUp() // a mirror image is as good
	}
	call.end(0)
}

// fixOrbits applies orbital fixing at the current node, and reports whether the node survives.
func (w *worker) fixOrbits() bool {
	if w.fixer == nil {
		return true
	}
	w.branchedUp = w.branchedUp[:0]
	for _, n := range w.path[1:] {
		if !n.Branch.Side.IsUpper() {
			w.branchedUp = append(w.branchedUp, n.Branch.Side.Col())
		}
	}
	call, work, before := w.ledger.begin(partSymmetry), w.fixer.Work, len(w.deduced)
	toZero, mirrored := w.fixer.Fix(w.branchedUp, w.domain.Lower, w.domain.Upper)
	if !mirrored {
		for _, j := range toZero {
			w.deduce(domain.AtMost(j, 0), orbitalFixing)
		}
		for _, j := range w.fixer.ToOne() {
			w.deduce(domain.AtLeast(j, 1), orbitalFixing)
		}
	}
	w.extraWork += w.fixer.Work - work
	call.end(len(w.deduced) - before)
	return !mirrored && w.propagate()
}
