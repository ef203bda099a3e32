package mip

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/presolve"
	"github.com/fathom-mip/fathom/model"
)

// componentNodes limits the search of a component; one that needs more stays in the problem.
const componentNodes = 5000

type component struct{ cols, rows []int32 }

// solveComponents solves the independent parts of a stage, but for the largest,
// each by itself (Gamrath et al., "Progress in presolving for mixed integer
// programming"). It returns the stage's instance with those that it solved fixed.
func (r *run) solveComponents(s *stage) (rest instance, split bool) {
	if r.off(partComponents) || r.triedComponents || s.reduction == nil || r.nesting > 1 || r.lazy() || len(s.switches) > 0 {
		return rest, false
	}
	r.triedComponents = true
	parts := components(s.problem)
	if len(parts) < 2 {
		return rest, false
	}
	call := r.ledger.begin(partComponents)
	p := *s.problem
	p.ColLower, p.ColUpper = slices.Clone(p.ColLower), slices.Clone(p.ColUpper)
	p.RowLower, p.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	places, solved := make([]int32, p.NumCols()), 0
	for _, c := range parts[:len(parts)-1] {
		sub := r.nested(instance{problem: c.extract(s.problem, places)})
		sub.light, sub.triedComponents, sub.config.Gap, sub.config.NodeLimit = r.light, true, 0, componentNodes
		if r.config.WorkLimit > 0 {
			sub.config.WorkLimit = max(r.config.WorkLimit-r.spent.work, 1)
		}
		sub.solve()
		sub.spent.nodes = 0 // the node limit is for the main tree
		r.spent = r.spent.plus(sub.spent)
		if sub.status == Infeasible {
			p.ColLower[c.cols[0]], p.ColUpper[c.cols[0]] = 1, 0
			solved++
		}
		if sub.status != Optimal {
			break
		}
		for k, j := range c.cols {
			p.ColLower[j], p.ColUpper[j] = sub.best.base[k], sub.best.base[k]
		}
		for _, i := range c.rows { // they hold, within a tolerance that presolve might judge differently
			p.RowLower[i], p.RowUpper[i] = math.Inf(-1), math.Inf(1)
		}
		solved++
	}
	call.end(solved)
	if solved > 0 {
		r.audit.giveUp() // another optimum of a component is as good
	}
	return instance{problem: &p}, solved > 0
}

// components returns the independent parts of p, the smallest first.
func components(p *model.Problem) []component {
	ofCol, count := presolve.Components(p)
	if count < 2 {
		return nil
	}
	parts := make([]component, count)
	for j, c := range ofCol {
		parts[c].cols = append(parts[c].cols, int32(j))
	}
	for i := range p.NumRows() {
		if index, _ := p.Rows.Row(i); len(index) > 0 {
			c := &parts[ofCol[index[0]]]
			c.rows = append(c.rows, int32(i))
		}
	}
	slices.SortStableFunc(parts, func(a, b component) int { return cmp.Compare(len(a.cols), len(b.cols)) })
	return parts
}

// extract returns the component as a problem of its own; places is workspace.
func (c component) extract(p *model.Problem, places []int32) *model.Problem {
	q := &model.Problem{}
	for k, j := range c.cols {
		places[j] = int32(k)
		q.Cost, q.Kinds = append(q.Cost, p.Cost[j]), append(q.Kinds, p.Kinds[j])
		q.ColLower, q.ColUpper = append(q.ColLower, p.ColLower[j]), append(q.ColUpper, p.ColUpper[j])
	}
	for _, i := range c.rows {
		appendRow(q, rowOf(p, int(i)))
	}
	for k, j := range q.Rows.Index {
		q.Rows.Index[k] = places[j]
	}
	return q
}
