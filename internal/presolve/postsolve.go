package presolve

import (
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
)

// step is what one reduction needs to be undone. The meaning of the fields is
// given where the step is pushed.
type step struct {
	undo                   func(p *point, t *step)
	row, col, other        int32
	first, second          span // saved entries, by convention of a row and of a column
	integer                bool
	raised, lowered        bool
	status                 simplex.VarStatus
	coef, value, cost      float64
	lower, upper           float64
	otherLower, otherUpper float64
}

// span is a range of history.saved.
type span struct{ from, to int32 }

// change is a change of variable: the new x[col] is (x[col] + weight·x[other] − shift)/scale.
type change struct {
	col, other           int32
	weight, shift, scale float64
}

func (c change) apply(x []float64) {
	x[c.col] = (x[c.col] + c.weight*x[c.other] - c.shift) / c.scale
}

// history records the reductions in the order in which they were made.
type history struct {
	steps     []step
	saved     []entry
	redefined []change
}

func (h *history) push(t step) {
	if len(h.steps) == cap(h.steps) {
		h.steps = slices.Grow(h.steps, len(h.steps)) // append would grow a long list by a quarter only
	}
	h.steps = append(h.steps, t)
}

// save copies list without its entry for the index skip.
func (h *history) save(list []entry, skip int32) span {
	from := len(h.saved)
	if from+len(list) > cap(h.saved) {
		h.saved = slices.Grow(h.saved, from+len(list)+32)
	}
	for _, e := range list {
		if e.index != skip {
			h.saved = append(h.saved, e)
		}
	}
	return span{int32(from), int32(len(h.saved))}
}

// saveForDuals is save for entries that only the dual postsolve reads.
func (s *state) saveForDuals(list []entry, skip int32) span {
	if !s.relax {
		return span{}
	}
	return s.save(list, skip)
}

// redefine records a change of variable for Reduce.
func (s *state) redefine(c change) {
	s.redefined = append(s.redefined, c)
	s.cols[c.col].redefined = true
	if s.known != nil {
		c.apply(s.known)
	}
}

// point is a solution on its way back, in the original numbering. Without
// duals only x is restored. With them, each undo step turns an optimal basic
// solution into one of the problem before it, and a nonbasic row or column
// whose two bounds are equal has the status that the sign of its dual gives.
type point struct {
	x, duals, reduced    []float64
	colStatus, rowStatus []simplex.VarStatus
	saved                []entry
	binding              int32 // see undoLooseRow
}

func (p *point) hasDuals() bool { return p.colStatus != nil }

func (p *point) entries(s span) []entry { return p.saved[s.from:s.to] }

// dot returns the product of saved entries with a dense vector.
func (p *point) dot(s span, dense []float64) float64 {
	var sum activity
	huge := 0.0
	for _, e := range p.entries(s) {
		v := dense[e.index]
		if sum.add(e.value, v, 1); sum.infinite > 0 {
			huge, sum.infinite = huge+e.value*v, 0
		}
	}
	return sum.minus(-huge)
}

// sideOf returns the bound at which a dual value of this sign holds a row or column.
func sideOf(dual float64) simplex.VarStatus {
	if dual < 0 {
		return simplex.AtUpper
	}
	return simplex.AtLower
}

// mirrored returns the bound of coef·x that is met when x is at the given one.
func mirrored(status simplex.VarStatus, coef float64) simplex.VarStatus {
	if (status == simplex.AtLower) == (coef > 0) {
		return simplex.AtLower
	}
	return simplex.AtUpper
}

// anchor returns a value at which a column with these bounds can be nonbasic.
func anchor(lower, upper float64) (float64, simplex.VarStatus) {
	switch {
	case lower > -inf && (upper == inf || -lower <= upper):
		return lower, simplex.AtLower
	case upper < inf:
		return upper, simplex.AtUpper
	}
	return 0, simplex.AtZero
}

// holds reports whether a variable with this status sits at a bound that the step supplied.
func (t *step) holds(status simplex.VarStatus) bool {
	return status == simplex.AtLower && t.raised || status == simplex.AtUpper && t.lowered
}

func (r *Result) unwind(p *point) {
	p.saved = r.saved
	for k := len(r.steps) - 1; k >= 0; k-- {
		r.steps[k].undo(p, &r.steps[k])
	}
}

// Restore maps a feasible point of the reduced problem to a feasible point of
// the original that is no worse.
func (r *Result) Restore(x []float64) []float64 {
	p := point{x: scatter(x, r.Origin, r.cols)}
	r.unwind(&p)
	return p.x
}

// Reduce maps a point of the original to the reduced columns. The image of a
// feasible point need not be feasible, since presolve keeps only some optimum.
func (r *Result) Reduce(x []float64) []float64 {
	if len(r.redefined) > 0 {
		x = slices.Clone(x)
		for _, c := range r.redefined {
			c.apply(x)
		}
	}
	return gather(x, r.Origin)
}

// RestoreLP maps an optimal basic solution of the reduced problem to one of the
// original. The basis lists the columns and then the rows. It needs Options.Relax.
func (r *Result) RestoreLP(x, duals, reducedCosts []float64, basis []simplex.VarStatus) (
	fullX, fullDuals, fullReducedCosts []float64, fullBasis []simplex.VarStatus,
) {
	fullBasis = make([]simplex.VarStatus, r.cols+r.Rows)
	for k := range fullBasis {
		fullBasis[k] = simplex.Basic
	}
	p := point{
		x: scatter(x, r.Origin, r.cols), reduced: scatter(reducedCosts, r.Origin, r.cols),
		duals:     scatter(duals, r.RowOrigin, r.Rows),
		colStatus: fullBasis[:r.cols], rowStatus: fullBasis[r.cols:],
	}
	q := r.Problem
	for k, j := range r.Origin {
		if p.colStatus[j] = basis[k]; basis[k] != simplex.Basic && q.ColLower[k] == q.ColUpper[k] {
			p.colStatus[j] = sideOf(reducedCosts[k])
		}
	}
	for k, i := range r.RowOrigin {
		if p.rowStatus[i] = basis[len(r.Origin)+k]; p.rowStatus[i] != simplex.Basic && q.RowLower[k] == q.RowUpper[k] {
			p.rowStatus[i] = sideOf(duals[k])
		}
	}
	r.unwind(&p)
	return p.x, p.duals, p.reduced, fullBasis
}

func scatter(values []float64, places []int32, size int) []float64 {
	full := make([]float64, size)
	for k, place := range places {
		full[place] = values[k]
	}
	return full
}

func gather(full []float64, places []int32) []float64 {
	values := make([]float64, len(places))
	for k, place := range places {
		values[k] = full[place]
	}
	return values
}
