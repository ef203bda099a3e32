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
	// Meter counts the work. If it stops presolve early, or has no room for it, the problem is returned unreduced.
	Meter *work.Meter
}

// A heuristic's sub-problem is often settled by presolve alone, so its work must
// stand for the whole time: that of lightScale entries of the simplex method for
// each one touched here, and lightSetUp for each row and column.
const lightScale, lightSetUp = 4, 60

// Status says how presolve ended.
type Status uint8

// The outcomes of presolve.
const (
	Reduced               Status = iota // Result.Problem is set; it may be empty or unchanged
	Infeasible                          // no feasible point, or none within the cutoff
	InfeasibleOrUnbounded               // there is an improving ray, and feasibility is open
)

// Result is a reduced problem and the way back from it. Its methods are safe
// for concurrent use.
type Result struct {
	Status Status
	// Problem has the same objective values as the original, through its Offset.
	Problem *model.Problem
	// Origin holds the original column of each column. Unless the column was
	// marked in Options.Keep, it may have been shifted, scaled or merged.
	Origin []int32
	// RowOrigin holds the original row of each row, and Rows is how many the original has.
	RowOrigin []int32
	Rows      int
	// ImpliedInteger marks Continuous columns that are all whole in some optimum.
	ImpliedInteger []bool
	// Implications are those that probing found, in the columns of Problem.
	Implications []clique.Implication
	// Parts counts, as calls, the rows or columns that each reduction examined or the sweeps that it made.
	Parts work.Stats
	Work  int64
	// Excluded names the first reduction that wrongly cut off Options.Known.
	Excluded string
	// Known is Options.Known in the columns of Problem. A reduction that argues
	// from optimality may have replaced it by a point no worse, or by nil.
	Known []float64

	cols int // of the original
	history
}

// Run presolves p, which minimises and has only Continuous and Integer columns
// and plain rows. It does not change p.
func Run(p *model.Problem, o Options) *Result {
	o.Meter = o.Meter.Sub(0)
	bytes := work.Footprint{Nonzero: 80, Col: 160, Row: 160}.Of(p)
	if !o.Meter.Reserve(bytes) {
		r := &Result{Rows: p.NumRows(), cols: p.NumCols()}
		r.leaveUnreduced(p, o)
		return r
	}
	defer o.Meter.Release(bytes)
	s := newState(p, o)
	if o.Light {
		o.Meter.Add(lightSetUp * int64(p.NumRows()+p.NumCols()))
		o.Meter.Track(func() int64 { return lightScale * s.work })
	} else {
		o.Meter.Track(func() int64 { return s.work })
	}
	if s.load(p) {
		s.reduce()
	}
	r := &Result{Status: s.status, Rows: p.NumRows(), cols: p.NumCols()}
	if s.status == Reduced && (s.stopped || !s.extract(r)) {
		r.leaveUnreduced(p, o)
	}
	if r.Problem != nil {
		r.Problem.Name = p.Name
	}
	r.Parts, r.Work, r.Excluded = s.parts, o.Meter.Used(), s.excluded
	return r
}

// leaveUnreduced makes r the identity on p.
func (r *Result) leaveUnreduced(p *model.Problem, o Options) {
	same := *p
	if o.Relax {
		same.Kinds = make([]model.Kind, r.cols)
	}
	r.Problem, r.Known = &same, slices.Clone(o.Known)
	r.Origin, r.RowOrigin = identity(r.cols), identity(r.Rows)
	r.ImpliedInteger = make([]bool, r.cols)
}

func identity(n int) []int32 {
	list := make([]int32, n)
	for k := range list {
		list[k] = int32(k)
	}
	return list
}
