package solver

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/fathom-mip/fathom/internal/origin"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/internal/soft"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	maxPrices = 3 // for one line
	// A solve is slow from this work on, some tenths of a second, and if the survey adds next to nothing to it.
	slowWork, slowWorkPerEntry = 200_000_000, 1000
	// slowRebuilds is the number of fresh starts that makes a solve slow, however quick the last.
	slowRebuilds = 3
	// A survey that nobody asked for may run over a time limit by the larger of this time and this share of the solve's.
	surveyGrace, surveyShare = 20 * time.Millisecond, 0.01
)

// beginReport fills in the part of the report that needs no solve.
func (r *run) beginReport() {
	if r.reportTo == nil {
		return
	}
	*r.reportTo = Report{Name: r.p.Name}
	if r.survey = newSurvey(r.p, r.meter); r.survey == nil {
		r.warn("there is no report, because the solve was stopped first")
		return
	}
	*r.reportTo = *r.survey.report()
}

// endReport adds how the solve went to the report, and returns the likely cause if it was slow.
func (r *run) endReport() (cause Finding, slow bool) {
	slow = r.wasSlow()
	s, res := r.survey, r.result
	if s == nil && slow {
		var deadline time.Time
		if res.Status == TimeLimit {
			deadline = time.Now().Add(max(surveyGrace, time.Duration(surveyShare*float64(time.Since(r.began)))))
		}
		s = newSurvey(r.p, work.New(context.Background(), deadline))
	}
	if s == nil {
		return cause, false
	}
	if res.X != nil {
		s.measureUse(res.X)
	}
	if r.survey != nil {
		if res.X != nil {
			s.price(r.prices())
		}
		s.effort = &Effort{
			Status: res.Status, Objective: known(res.Objective), Bound: known(res.Bound), Gap: known(res.Gap()),
			Nodes: res.Stats.Nodes, Conflicts: res.Stats.Conflicts, Time: r.elapsed + time.Since(r.began), History: res.Stats.History,
		}
		*r.reportTo = *s.report()
	}
	if all := s.findings(); slow && len(all) > 0 && all[0].severity >= serious {
		return all[0], true
	}
	return cause, false
}

func known(v float64) *float64 {
	if !finite(v) {
		return nil
	}
	return new(v + 0)
}

func (r *run) wasSlow() bool {
	switch r.result.Status {
	case Interrupted:
		return false
	case TimeLimit, NodeLimit, WorkLimit, MemoryLimit:
		return true
	}
	if book, ok := r.p.Labels.(origin.Book); ok && book.Rebuilds().Count >= slowRebuilds {
		return true
	}
	return r.work >= max(slowWork, slowWorkPerEntry*int64(r.p.NumNonzeros()+r.p.NumRows()+r.p.NumCols()))
}

// addEffort gives each line the branchings and the conflicts of its columns.
func (s *survey) addEffort(o *search.Outcome) {
	for j := range min(len(o.Branchings), len(s.colLine)) {
		s.colLine[j].Branchings += o.Branchings[j]
		s.colLine[j].Conflicts += o.ConflictsByCol[j]
	}
}

// prices returns the slacks at the solution, and the duals if there are any. It leaves the result as it is.
func (r *run) prices() (slacks, duals []float64) {
	res := r.result
	if res.Duals != nil {
		return res.Slacks, res.Duals
	}
	plain := r.p.Unstrengthened()
	fixed := fixChoices(plain, res.X)
	slacks = slacksAt(plain, fixed, res.X)
	if r.p.NumIntegers() < r.p.NumCols() {
		failure := r.failure
		if o := r.solveFixed(fixed); o.Status == search.Optimal && len(o.Duals) >= len(slacks) {
			duals = o.Duals[:len(slacks)]
		}
		r.failure = failure // the solution stands without them
	}
	return slacks, duals
}

// price gives each line its tight inequalities and its dearest requirements.
func (s *survey) price(slacks, duals []float64) {
	dearest := map[*lineSurvey][]int{}
	for i, l := range s.rowLine {
		if s.rowAux[i] {
			continue
		}
		if slacks[i] <= tol.Feasibility && s.p.RowLower[i] < s.p.RowUpper[i] {
			l.Tight++
		}
		if duals == nil || math.Abs(duals[i]) <= tol.Epsilon {
			continue
		}
		rows := dearest[l]
		at, _ := slices.BinarySearchFunc(rows, i, func(a, b int) int {
			return cmp.Or(cmp.Compare(math.Abs(duals[b]), math.Abs(duals[a])), cmp.Compare(a, b))
		})
		if at < maxPrices {
			dearest[l] = slices.Insert(rows, at, i)[:min(len(rows)+1, maxPrices)]
		}
	}
	for l, rows := range dearest {
		var listed []string
		for _, i := range rows {
			label := s.p.RowLabel(i)
			if k := slices.Index(listed, soft.Identity(label)); k >= 0 {
				l.Prices[k].Dual += duals[i]
			} else {
				listed, l.Prices = append(listed, soft.Identity(label)), append(l.Prices, Price{label.String(), duals[i]})
			}
		}
	}
}

// measureUse notes how much of each line's big-Ms the solution x needs.
func (s *survey) measureUse(x []float64) {
	for _, l := range s.lines {
		for _, r := range l.switches {
			excess := -r.limit
			for j, a := range s.terms(r) {
				excess += a * x[j]
			}
			if excess > model.Margin*2 {
				l.used = max(l.used, excess)
			}
		}
	}
}
