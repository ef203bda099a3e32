// Package presolve makes a linear or mixed-integer problem smaller and tighter,
// and maps solutions of the result back.
//
// Each reduction has its own file, with its undo step beside it. Cheap
// reductions are driven by worklists of changed rows and columns; the others
// sweep the whole problem under a work limit. Two invariants hold throughout:
// every feasible point of the current problem restores to a feasible point of
// the original that is no worse, and the two have the same optimal value.
//
// The methods are those of Andersen and Andersen, "Presolving in linear
// programming" (1995), and of Achterberg, Bixby, Gu, Rothberg and Weninger,
// "Presolve reductions in mixed integer programming" (2020).
package presolve

import (
	"slices"
	"time"

	"github.com/fathom-mip/fathom/internal/clique"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

// Options selects what presolve may do.
type Options struct {
	// Relax ignores Kinds and uses only reductions whose duals and basis can be restored.
	Relax bool
	// Keep is nil or marks the columns that occur in constraints which presolve
	// cannot see. Such a column stays, unscaled and unshifted, even when it is
	// fixed, and its bounds tighten only by reasoning about feasibility.
	Keep []bool
	// Cutoff, if not nil, says that only solutions with an objective (Offset
	// included) of at most this value matter. It is ignored with Relax.
	Cutoff *float64
	// Light leaves out the costly reductions.
	Light bool
	// Off, if not nil, reports whether the named part is switched off.
	Off func(part string) bool
	// Known, if not nil, is a feasible point to follow; see Result.Excluded.
	Known []float64
	// Meter stops presolve early, which then returns the problem unreduced.
	Meter *work.Meter
}

// Status says how presolve ended.
type Status uint8

// The outcomes of presolve.
const (
	Reduced               Status = iota // Result.Problem is set; it may be empty or unchanged
	Infeasible                          // no feasible point, or none within the cutoff
	InfeasibleOrUnbounded               // there is an improving ray, and feasibility is open
)

// Part holds the statistics of one reduction.
type Part struct {
	Name  string
	Calls int64 // rows or columns examined, or sweeps made
	Found int64 // changes made
	Time  time.Duration
}

// Result is a reduced problem and the way back from it. Its methods are safe
// for concurrent use.
type Result struct {
	Status Status
	// Problem has the same objective values as the original, through its Offset.
	Problem *model.Problem
	// Origin holds the original column of each column. Unless the column was
	// marked in Options.Keep, it may have been shifted, scaled or merged.
	Origin []int32
	// ImpliedInteger marks Continuous columns that are all whole in some optimum.
	ImpliedInteger []bool
	// Implications are those that probing found, in the columns of Problem.
	Implications []clique.Implication
	Parts        []Part
	Work         int64
	// Excluded names the first reduction that wrongly cut off Options.Known.
	Excluded string
	// Known is Options.Known in the columns of Problem. A reduction that argues
	// from optimality may have replaced it by a point no worse, or by nil.
	Known []float64

	rows, cols int     // size of the original
	rowOrigin  []int32 // original row of each row
	history
}

// Run presolves p, which minimises and has only Continuous and Integer columns
// and plain rows. It does not change p.
func Run(p *model.Problem, o Options) *Result {
	s := newState(p, o)
	if s.load(p) {
		s.reduce()
	}
	r := &Result{Status: s.status, rows: p.NumRows(), cols: p.NumCols()}
	if s.status == Reduced && (s.stopped || !s.extract(r)) {
		r.leaveUnreduced(p, o)
	}
	if r.Problem != nil {
		r.Problem.Name = p.Name
	}
	r.Parts, r.Work, r.Excluded = s.parts, s.work, s.excluded
	return r
}

// leaveUnreduced makes r the identity on p.
func (r *Result) leaveUnreduced(p *model.Problem, o Options) {
	same := *p
	if o.Relax {
		same.Kinds = make([]model.Kind, r.cols)
	}
	r.Problem, r.Known = &same, slices.Clone(o.Known)
	r.Origin, r.rowOrigin = identity(r.cols), identity(r.rows)
	r.ImpliedInteger = make([]bool, r.cols)
}

func identity(n int) []int32 {
	list := make([]int32, n)
	for k := range list {
		list[k] = int32(k)
	}
	return list
}
