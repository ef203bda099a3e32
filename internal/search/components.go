package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/mip/shared"
	"github.com/fathom-mip/fathom/internal/presolve"
	"github.com/fathom-mip/fathom/internal/work"
	"github.com/fathom-mip/fathom/model"
)

const (
	// componentNodes limits the search of a component; one that needs more stays in the problem.
	componentNodes = 5000
	// Larger components are still tried while those that stayed outnumber the solved ones by no more than this.
	mostUnfinished = 1
)

type component struct{ cols, rows []int32 }

// solveComponents solves the independent parts of a problem, but for the largest,
// each by itself (Gamrath et al., "Progress in presolving for mixed integer
// programming"). It returns the instance with those that it solved fixed.
func (r *run) solveComponents(p *problem.Presolved) (rest problem.Instance, split bool) {
	if r.triedComponents || p.Reduction == nil || r.nesting > 1 || len(p.Constraints) > 0 || r.config.Off(partComponents) {
		return rest, false
	}
	r.triedComponents = true
	parts := components(p.Problem)
	if len(parts) < 2 {
		return rest, false
	}
	record := work.Record{Name: partComponents}
	call, places, solved, unfinished := record.Begin(), make([]int32, p.NumCols()), 0, 0
	rest = p.WithBounds(p.ColLower, p.ColUpper)
	rest.RowLower, rest.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	for _, c := range parts[:len(parts)-1] {
		sub := r.nested(shared.SubMIP{Limit: math.Inf(1), Nodes: componentNodes, Seed: r.config.Seed, Heuristic: r.tree.Heuristic}, 0, r.store.Pace)
		sub.triedComponents = true
		sub.solve(problem.Instance{Problem: c.extract(p.Problem, places)}, WarmStart{})
		sub.tree.Spent.Nodes = 0 // the node limit is for the main tree
		r.tree.Spent = r.tree.Spent.Plus(sub.tree.Spent)
		if sub.store.Status == Infeasible {
			rest.ColLower[c.cols[0]], rest.ColUpper[c.cols[0]] = 1, 0
			solved++
			break
		}
		if sub.store.Status != Optimal {
			if unfinished++; unfinished > mostUnfinished+solved || r.store.Meter.Stopped() {
				break
			}
			continue
		}
		for k, j := range c.cols {
			rest.ColLower[j], rest.ColUpper[j] = sub.store.Best.X[k], sub.store.Best.X[k]
		}
		for _, i := range c.rows { // they hold, within a tolerance that presolve might judge differently
			rest.RowLower[i], rest.RowUpper[i] = math.Inf(-1), math.Inf(1)
		}
		solved++
	}
	call.End(solved)
	if r.tree.Parts.Add(record); solved > 0 {
		r.store.Debug.LetGo() // another optimum of a component is as good
	}
	return rest, solved > 0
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
		problem.AppendRow(q, problem.Row(p, int(i)))
	}
	for k, j := range q.Rows.Index {
		q.Rows.Index[k] = places[j]
	}
	return q
}
