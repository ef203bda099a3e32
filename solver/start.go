package solver

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// The effort of each search that completes or repairs a start.
const (
	startNodes          = 200
	startWork           = 20_000_000
	startWorkPerNonzero = 500
)

// prepareStart returns a feasible point made from the user's start, or else from the previous solution, or nil.
func (r *run) prepareStart(previous []float64) []float64 {
	given, own, use := r.start, r.start != nil, r.complete
	if !own {
		if previous == nil || isLinear(r.p) {
			return nil
		}
		given, use = previous, r.resume
	}
	given = padded(given, r.p.NumCols())
	report := &StartReport{Outcome: StartRejected, Objective: worst(r.p)}
	r.result.Start = report
	x := use(given, report)
	if x == nil && !isLinear(r.p) && r.failure == nil {
		if x = r.repair(given); x != nil {
			report.Outcome = StartRepaired
		}
	}
	if x != nil {
		report.Objective = r.checker.Objective(x)
	}
	if own && report.Outcome >= StartRepaired {
		broken := make([]string, min(len(report.Broken), 3))
		for k := range broken {
			broken[k] = report.Broken[k].String()
		}
		switch more := len(report.Broken) - len(broken); {
		case len(broken) == 0:
			r.warn("the start could not be completed as given, and was %v", report.Outcome)
		case more > 0:
			r.warn("the start was %v: it breaks %s and %d more", report.Outcome, listed(broken, ", "), more)
		default:
			r.warn("the start was %v: it breaks %s", report.Outcome, listed(broken, ", "))
		}
	}
	return x
}

// complete returns a solution that has all the given values, or else notes what they break.
func (r *run) complete(given []float64, report *StartReport) []float64 {
	open := slices.ContainsFunc(given, math.IsNaN)
	report.Broken = violations(r.p, given)
	if slices.ContainsFunc(report.Broken, isAuxiliary) {
		// Auxiliary values may be stale, as after a change of data, and the user's own still good.
		for j := range given {
			if r.p.ColLabel(j).Auxiliary {
				given[j], open = math.NaN(), true
			}
		}
		report.Broken = slices.DeleteFunc(violations(r.p, given), isAuxiliary)
	}
	if len(report.Broken) > 0 {
		return nil
	}
	if !open && r.p.Lazy == nil {
		report.Outcome = StartAccepted
		x, _ := r.tidy(given)
		return x
	}
	x, o := r.searchNear(holding(r.p, given, func(int) bool { return true }))
	switch {
	case x != nil && open:
		report.Outcome = StartCompleted
	case x != nil:
		report.Outcome = StartAccepted
	case o.Status == search.Infeasible && r.explain && r.start != nil:
		report.Broken = r.blame(given, o.Work)
	}
	return x
}

// blame returns requirements that cannot hold, however the open values of a start are chosen.
func (r *run) blame(given []float64, work int64) []Violation {
	q := holding(r.p.Unstrengthened(), given, func(int) bool { return true })
	e := r.newExplainer(q, work, false).explain(nil)
	var broken []Violation
	for _, requirement := range e.Requirements {
		broken = append(broken, Violation{Label: requirement.Label, Row: requirement.Rows[0], Col: -1})
	}
	for _, name := range e.setNames {
		broken = append(broken, Violation{Label: model.Label{Name: name}, Row: -1, Col: -1})
	}
	if e.Lazy {
		broken = append(broken, Violation{Label: model.Label{Name: "the lazy requirements"}, Row: -1, Col: -1})
	}
	return broken
}

// holding returns p with the chosen columns fixed at their given values.
func holding(p *model.Problem, given []float64, chosen func(j int) bool) *model.Problem {
	q := withOwnBounds(p)
	for j, v := range given {
		if !math.IsNaN(v) && chosen(j) {
			fix(q, j, v)
		}
	}
	return q
}

func (r *run) searchNear(q *model.Problem) ([]float64, *search.Outcome) {
	o := r.aside(q, func(c *search.Config) {
		c.NodeLimit, c.WorkLimit = startNodes, startWork+startWorkPerNonzero*int64(q.NumNonzeros())
	})
	if o.X == nil {
		return nil, o
	}
	x, _ := r.tidy(o.X)
	return x, o
}

// repair returns a solution near the given values, or nil. It keeps the
// integers if it can, and otherwise moves them as little as it finds how.
func (r *run) repair(given []float64) []float64 {
	p := r.p
	wanted := padded(nil, p.NumCols())
	integers := 0
	for j, v := range given {
		if !p.Kinds[j].Whole() || math.IsNaN(v) || math.IsInf(v, 0) || p.ColLabel(j).Auxiliary {
			continue
		}
		integers++
		if wanted[j] = math.Round(v); wanted[j] != 0 || !p.Kinds[j].Semi() {
			lower, upper := wholeBounds(p, j)
			wanted[j] = min(max(wanted[j], lower), upper)
		}
	}
	if integers == 0 {
		return nil
	}
	whole := func(j int) bool { return p.Kinds[j].Whole() }
	if x, _ := r.searchNear(holding(p, wanted, whole)); x != nil || r.failure != nil {
		return x
	}
	nearest, _ := r.searchNear(distanceFrom(p, wanted))
	if nearest == nil {
		return nil
	}
	if x, _ := r.searchNear(holding(p, nearest, whole)); x != nil {
		return x
	}
	return nearest
}

// wholeBounds returns the bounds of integer column j, rounded inward.
func wholeBounds(p *model.Problem, j int) (lower, upper float64) {
	return math.Ceil(p.ColLower[j] - tol.Integrality), math.Floor(p.ColUpper[j] + tol.Integrality)
}

// distanceFrom returns p with the objective Σ |x[j] - wanted[j]| over the values that are not NaN.
func distanceFrom(p *model.Problem, wanted []float64) *model.Problem {
	q := extensible(p)
	q.Maximize, q.Offset, q.Further, q.Cost, q.Quadratic = false, 0, nil, make([]float64, p.NumCols()), model.Matrix{}
	for j, v := range wanted {
		switch lower, upper := wholeBounds(p, j); {
		case math.IsNaN(v):
		case v == lower && !p.Kinds[j].Semi():
			q.Cost[j], q.Offset = 1, q.Offset-v
		case v == upper && !p.Kinds[j].Semi():
			q.Cost[j], q.Offset = -1, q.Offset+v
		default:
			above := addColumn(q, model.Continuous, 1, 0, math.Inf(1))
			below := addColumn(q, model.Continuous, 1, 0, math.Inf(1))
			addRow(q, model.Row{Index: []int32{int32(j), above, below}, Value: []float64{1, -1, 1}, Lower: v, Upper: v})
		}
	}
	return q
}
