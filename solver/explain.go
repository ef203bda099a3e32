package solver

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/internal/soft"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// The work that an explanation may take: a multiple of the solve's, and a
// floor of some tenths of a second, within which small problems finish.
const (
	explainFactor = 30
	explainFloor  = 200_000_000
	// trialShare is the inverse of the part of that work that one trial may take.
	trialShare = 10
	// trialSetUp is the work charged for starting a search, which it does not count itself.
	trialSetUp = 20_000
)

// crossedBounds returns the explanation of a column whose bounds admit no value, if there is one.
func crossedBounds(p *model.Problem) error {
	for j, kind := range p.Kinds {
		lower, upper := p.ColLower[j], p.ColUpper[j]
		if kind == model.Integer {
			lower, upper = wholeBounds(p, j)
		}
		if !kind.Semi() && lower > upper+tol.Feasibility {
			label := p.ColLabel(j)
			return &InfeasibleError{Irreducible: true, Bounds: []Bound{{label, j, false, p.ColLower[j]}, {label, j, true, p.ColUpper[j]}}}
		}
	}
	return nil
}

func (r *run) explainInfeasible(o *search.Outcome) error {
	if !r.explain || r.meter.Stopped() {
		return &InfeasibleError{}
	}
	plain := r.p.Unstrengthened()
	if plain != r.p || len(o.FarkasRay) != r.p.NumRows() {
		o.FarkasRay = nil
	}
	return r.newExplainer(plain, o.Work, true).explain(o.FarkasRay)
}

// memberKind is a sort of thing that an infeasible set can do without, in the
// order in which the filter tries to.
type memberKind uint8

const (
	requirementMember memberKind = iota
	setMember
	lazyMember
	// An auxiliary row is never reported. It can repeat a column's bounds, as a
	// one-hot encoding does, and dropping it lets those show.
	auxiliaryMember
	lowerMember
	upperMember
)

type member struct {
	kind  memberKind
	index int   // a column or a place in Problem.Sets
	rows  []int // of a requirement
	out   bool
}

// explainer finds an irreducible infeasible set by a deletion filter (Chinneck
// and Dravnieks): a member goes if the rest are infeasible without it. The
// members that are not out are an infeasible set at every moment.
type explainer struct {
	*run
	p         *model.Problem
	members   []member
	budget    int64 // work left
	perTrial  int64
	undecided bool // a member was kept without proof that it is needed
}

// newExplainer prepares to explain p, which took the given work to find
// infeasible. Unless bounds is true the columns' bounds are taken as given.
func (r *run) newExplainer(p *model.Problem, work int64, bounds bool) *explainer {
	e := &explainer{run: r, p: p, budget: explainFloor + explainFactor*work}
	e.perTrial = e.budget / trialShare
	const checkInterval = 1024
	groups := map[string]int{}
	var auxiliary []member
	for i := range p.NumRows() {
		if i%checkInterval == 0 && r.meter.Stopped() {
			e.members = nil
			return e
		}
		label := p.RowLabel(i)
		if label.Auxiliary {
			auxiliary = append(auxiliary, member{kind: auxiliaryMember, rows: []int{i}})
			continue
		}
		key := soft.Identity(label)
		k, ok := groups[key]
		if !ok {
			k, groups[key] = len(e.members), len(e.members)
			e.members = append(e.members, member{kind: requirementMember})
		}
		e.members[k].rows = append(e.members[k].rows, i)
	}
	for k := range p.Sets {
		e.members = append(e.members, member{kind: setMember, index: k})
	}
	if p.Lazy != nil {
		e.members = append(e.members, member{kind: lazyMember})
	}
	if !bounds {
		return e
	}
	e.members = append(e.members, auxiliary...)
	switches := make([]bool, p.NumCols())
	for _, indicator := range p.Indicators {
		switches[indicator.Col] = true
	}
	for j, kind := range p.Kinds {
		if j%checkInterval == 0 && r.meter.Stopped() {
			e.members = nil
			return e
		}
		if kind == model.Integer && p.ColLower[j] == 0 && p.ColUpper[j] == 1 || p.ColLabel(j).Auxiliary {
			continue
		}
		if finite(p.ColLower[j]) && (!switches[j] || p.ColLower[j] > 0) {
			e.members = append(e.members, member{kind: lowerMember, index: j})
		}
		if finite(p.ColUpper[j]) && (!switches[j] || p.ColUpper[j] < 1) {
			e.members = append(e.members, member{kind: upperMember, index: j})
		}
	}
	return e
}

func finite(v float64) bool { return !math.IsInf(v, 0) }

// explain returns the set. The ray is a Farkas proof for the whole problem, or nil.
func (e *explainer) explain(ray []float64) *InfeasibleError {
	if len(e.members) == 0 {
		return &InfeasibleError{}
	}
	// The relaxation is far cheaper to test, and often infeasible already.
	half := e.budget / 2
	e.budget -= half
	done := e.filterRelaxation(ray)
	e.budget += half
	hasAuxiliary := slices.ContainsFunc(e.members, func(m member) bool { return m.kind == auxiliaryMember })
	if !done && e.meter.Stopped() {
		e.undecided = true
	} else if !done || hasAuxiliary || !isLinear(e.p) {
		for k := range e.members {
			if e.members[k].kind == auxiliaryMember {
				e.members[k].out = false
			}
		}
		e.halve(e.remaining(requirementMember, lazyMember), true)
		e.halve(e.remaining(auxiliaryMember, auxiliaryMember), false)
		e.dropIdleBounds()
		e.halve(e.remaining(lowerMember, upperMember), false)
	}
	return e.report()
}

// remaining returns the members still in whose kind is in the given range.
func (e *explainer) remaining(from, to memberKind) []*member {
	var in []*member
	for k := range e.members {
		if m := &e.members[k]; !m.out && m.kind >= from && m.kind <= to {
			in = append(in, m)
		}
	}
	return in
}

func (e *explainer) exhausted() bool { return e.budget <= 0 || e.failure != nil || e.meter.Stopped() }

func setOut(members []*member, out bool) {
	for _, m := range members {
		m.out = out
	}
}

// halve drops all the members at once if it can, and otherwise treats each half
// alike, which takes about k·log n trials to keep k of n. If some are known to
// be needed it does not try them all.
func (e *explainer) halve(members []*member, someNeeded bool) {
	if len(members) == 0 {
		return
	}
	hidden := members[0].kind == auxiliaryMember
	if e.exhausted() {
		e.undecided = e.undecided || !hidden
		return
	}
	if !someNeeded || len(members) == 1 {
		setOut(members, true)
		status := e.trial()
		if status == search.Infeasible {
			return
		}
		setOut(members, false)
		if len(members) == 1 {
			e.undecided = e.undecided || status != search.Optimal && !hidden
			return
		}
	}
	first, second := members[:len(members)/2], members[len(members)/2:]
	e.halve(first, false)
	e.halve(second, !slices.ContainsFunc(first, func(m *member) bool { return !m.out }))
}

// trial searches for a point that meets the members still in, and returns Optimal if there is one.
func (e *explainer) trial() search.Status {
	q := e.subproblem()
	if e.p.Lazy != nil && q.Lazy != nil {
		// The user's function may not expect points that break other requirements.
		q.Lazy = forgiving(q.Lazy)
	}
	failure := e.failure
	o := e.aside(q, func(c *search.Config) {
		c.Meter, c.FirstSolution, c.WorkLimit = e.meter, true, max(1, min(e.budget, e.perTrial))
	})
	e.failure = failure // the problem is infeasible whatever went wrong in a trial
	e.budget -= o.Work + trialSetUp + int64(q.NumNonzeros()+8*q.NumCols()+e.p.NumRows())
	switch {
	case o.Err != nil:
		return search.Unsure
	case o.X != nil:
		return search.Optimal
	}
	return o.Status
}

func forgiving(lazy func([]float64) ([]model.Row, error)) func([]float64) ([]model.Row, error) {
	return func(x []float64) (rows []model.Row, err error) {
		defer func() {
			if cause := recover(); cause != nil {
				err = &PanicError{Value: cause}
			}
		}()
		return lazy(x)
	}
}

// subproblem returns the members still in, with no objective.
func (e *explainer) subproblem() *model.Problem {
	p := e.p
	q := &model.Problem{
		Cost: make([]float64, p.NumCols()), Kinds: p.Kinds, Globals: p.Globals,
		ColLower: slices.Clone(p.ColLower), ColUpper: slices.Clone(p.ColUpper),
	}
	dropped := e.droppedRows()
	for _, m := range e.members {
		switch {
		case m.kind == lowerMember && m.out:
			q.ColLower[m.index] = math.Inf(-1)
		case m.kind == upperMember && m.out:
			q.ColUpper[m.index] = math.Inf(1)
		case m.kind == setMember && !m.out:
			q.Sets = append(q.Sets, p.Sets[m.index])
		case m.kind == lazyMember && !m.out:
			q.Lazy = p.Lazy
		}
	}
	place := make([]int32, p.NumRows())
	for i := range place {
		if place[i] = int32(q.NumRows()); !dropped[i] {
			index, value := p.Rows.Row(i)
			addRow(q, model.Row{Index: index, Value: value, Lower: p.RowLower[i], Upper: p.RowUpper[i]})
		}
	}
	for _, indicator := range p.Indicators {
		q.ColLower[indicator.Col], q.ColUpper[indicator.Col] = max(q.ColLower[indicator.Col], 0), min(q.ColUpper[indicator.Col], 1)
		if !dropped[indicator.Row] {
			indicator.Row = place[indicator.Row]
			q.Indicators = append(q.Indicators, indicator)
		}
	}
	return q
}

func (e *explainer) droppedRows() []bool {
	dropped := make([]bool, e.p.NumRows())
	for _, m := range e.members {
		for _, i := range m.rows {
			dropped[i] = m.out
		}
	}
	return dropped
}

// dropIdleBounds drops the bounds of columns that no member uses.
func (e *explainer) dropIdleBounds() {
	if e.meter.Stopped() {
		return
	}
	q := e.subproblem()
	if q.Lazy != nil {
		return
	}
	used := make([]bool, q.NumCols())
	for _, j := range q.Rows.Index {
		used[j] = true
	}
	for _, indicator := range q.Indicators {
		used[indicator.Col] = true
	}
	for k := range q.Globals {
		for j := range q.Globals[k].Columns {
			used[j] = true
		}
	}
	for _, set := range q.Sets {
		for _, j := range set.Cols {
			used[j] = true
		}
	}
	for _, m := range e.remaining(lowerMember, upperMember) {
		m.out = !used[m.index]
	}
}

// maxUnfinished is the size past which a set that a limit left unfinished is
// not reported: it would explain nothing, and naming it would take long.
const maxUnfinished = 10_000

func (e *explainer) report() *InfeasibleError {
	p := e.p
	found := &InfeasibleError{Irreducible: !e.undecided}
	in := e.remaining(requirementMember, upperMember)
	if e.undecided && len(in) > maxUnfinished {
		return found
	}
	for _, m := range in {
		switch m.kind {
		case requirementMember:
			found.Requirements = append(found.Requirements, Requirement{p.RowLabel(m.rows[0]), m.rows})
		case setMember:
			found.Sets, found.setNames = append(found.Sets, m.index), append(found.setNames, setName(p, m.index))
		case lazyMember:
			found.Lazy = true
		case lowerMember:
			found.Bounds = append(found.Bounds, Bound{p.ColLabel(m.index), m.index, false, p.ColLower[m.index]})
		case upperMember:
			found.Bounds = append(found.Bounds, Bound{p.ColLabel(m.index), m.index, true, p.ColUpper[m.index]})
		}
	}
	return found
}
