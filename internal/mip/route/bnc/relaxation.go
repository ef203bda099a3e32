package bnc

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/model"
)

// row is least ≤ Σ x(δ(S)) − Σ weight·x(arc) ≤ most, over its sets, and its arcs or a table of weights.
type row struct {
	sets        [][]int32
	arcs        []weighted
	table       []float64
	least, most float64
	kept        bool // it is a budget, or defines a node of the tree
}

type weighted struct {
	u, v   int32
	weight float64
}

// written is a row as an LP holds it. By the degree equations a set's border is
// twice its visits less twice the columns inside it, and the LP gets the shorter of the two.
type written struct {
	*row
	inner []bool  // by set, whether it is written by its inside
	shift float64 // what that moved to the sides
	idle  int     // the solves for which it has been slack
}

// relaxation is an LP over some of the columns: the degree equations, and then the rows.
type relaxation struct {
	*Search
	cols     []column
	rows     []written
	incident [][]int32 // by node, its columns
	lp       *simplex.Solver
	counted  int64 // of the LP's work

	dense   []float64
	nonzero []int32
}

func (g *graph) degreeRows() int {
	if g.directed {
		return 2 * g.n
	}
	return g.n
}

// headRow returns the degree equation in which a column counts for its head.
func (g *graph) headRow(v int32) int32 { return v + int32(g.degreeRows()-g.n) }

func (g *graph) degree(row int) float64 {
	if g.directed {
		return float64(g.visits(int32(row % g.n)))
	}
	return float64(2 * g.visits(int32(row)))
}

// relax returns the LP of the columns and rows, at the given basis if there is one.
func (s *Search) relax(cols []column, rows []*row, basis []simplex.VarStatus) *relaxation {
	r := &relaxation{Search: s, cols: cols, dense: make([]float64, len(cols))}
	p := &model.Problem{Cost: make([]float64, len(cols)), ColLower: make([]float64, len(cols)), ColUpper: make([]float64, len(cols))}
	var byColumn model.Matrix
	for k, c := range cols {
		p.Cost[k], p.ColLower[k], p.ColUpper[k] = s.cost(c.u, c.v), float64(c.lower), float64(c.upper)
		if head := s.headRow(c.v); head == c.u {
			byColumn.Append([]int32{head}, []float64{2})
		} else {
			byColumn.Append([]int32{c.u, head}, []float64{1, 1})
		}
	}
	p.Rows = byColumn.Transpose(s.degreeRows())
	r.incident = make([][]int32, s.n)
	for i := range s.degreeRows() {
		index, _ := p.Rows.Row(i)
		if i < s.n {
			r.incident[i] = index
		} else {
			r.incident[i-s.n] = slices.Concat(r.incident[i-s.n], index)
		}
		p.RowLower, p.RowUpper = append(p.RowLower, s.degree(i)), append(p.RowUpper, s.degree(i))
	}
	for _, row := range rows {
		r.rows = append(r.rows, r.write(p, row))
	}
	r.lp = simplex.New(p, simplex.Options{Seed: s.seed, Meter: s.meter})
	if basis != nil {
		r.lp.SetBasis(basis)
	}
	s.work += int64(30*len(cols) + 4*p.NumNonzeros())
	return r
}

// write appends a row to the rows of p.
func (r *relaxation) write(p *model.Problem, source *row) written {
	w := written{row: source, inner: make([]bool, len(source.sets))}
	for k, set := range source.sets {
		if w.inner[k] = r.writeSet(set); w.inner[k] {
			for _, v := range set {
				w.shift += float64(2 * r.visits(v))
			}
		}
	}
	for _, a := range source.arcs {
		want := r.column(a.u, a.v)
		if at := slices.IndexFunc(r.incident[a.v], func(k int32) bool { return r.at(r.cols[k]) == r.at(want) }); at >= 0 {
			r.count(r.incident[a.v][at], -a.weight)
		}
	}
	for k := 0; source.table != nil && k < len(r.cols); k++ {
		r.count(int32(k), -source.table[r.arc(r.cols[k].u, r.cols[k].v)])
	}
	for _, k := range r.nonzero {
		if r.dense[k] != 0 {
			p.Rows.Index, p.Rows.Value, r.dense[k] = append(p.Rows.Index, k), append(p.Rows.Value, r.dense[k]), 0
		}
	}
	r.nonzero = r.nonzero[:0]
	p.Rows.Append(nil, nil)
	p.RowLower, p.RowUpper = append(p.RowLower, source.least-w.shift), append(p.RowUpper, source.most-w.shift)
	return w
}

func (r *relaxation) count(k int32, coef float64) {
	if r.dense[k] == 0 {
		r.nonzero = append(r.nonzero, k)
	}
	r.dense[k] += coef
}

func (r *relaxation) writeSet(set []int32) (inner bool) {
	marks, ends, insideEnds := r.marks, 0, 0
	for _, v := range set {
		marks[v] = true
	}
	for _, v := range set {
		ends += len(r.incident[v])
		for _, k := range r.incident[v] {
			if c := &r.cols[k]; marks[c.u^c.v^v] {
				insideEnds++
			}
		}
	}
	inner = insideEnds/2 < ends-insideEnds
	for _, v := range set {
		for _, k := range r.incident[v] {
			switch c := &r.cols[k]; {
			case marks[c.u^c.v^v] != inner:
			case !inner:
				r.count(k, 1)
			case c.u == c.v && !r.directed: // it is met once, and any other twice
				r.count(k, -2)
			default:
				r.count(k, -1)
			}
		}
	}
	for _, v := range set {
		marks[v] = false
	}
	r.work += int64(4 * ends)
	return inner
}

// add adds rows to an LP of these columns.
func (r *relaxation) add(lp *simplex.Solver, rows ...*row) []written {
	p := &model.Problem{Rows: model.Matrix{Start: []int32{0}}}
	added := make([]written, len(rows))
	for k, row := range rows {
		added[k] = r.write(p, row)
	}
	lp.AddRows(&p.Rows, p.RowLower, p.RowUpper)
	return added
}

func (r *relaxation) solve() simplex.Status {
	status := r.lp.Solve()
	r.work, r.counted = r.work+r.lp.Work()-r.counted, r.lp.Work()
	return status
}

// dropIdle drops the cuts that have been slack for more than so many solves. The LP stays optimal.
func (r *relaxation) dropIdle(patience int) {
	first := r.degreeRows()
	status, drop := r.lp.Basis(nil)[len(r.cols)+first:], make([]bool, first+len(r.rows))
	kept := r.rows[:0]
	for k, w := range r.rows {
		if w.idle++; status[k] != simplex.Basic {
			w.idle = 0
		}
		if drop[first+k] = w.idle > patience && !w.kept; !drop[first+k] {
			kept = append(kept, w)
		}
	}
	r.rows = kept
	r.lp.DeleteRows(drop)
}

func (r *relaxation) sources() []*row {
	rows := make([]*row, len(r.rows))
	for k, w := range r.rows {
		rows[k] = w.row
	}
	return rows
}

// price writes the reduced cost of every column, in the LP or not, and returns
// the Lagrangian bound of the duals, which holds however inexact they are.
func (r *relaxation) price(reduced []float64) (bound float64) {
	clear(reduced)
	duals, potential := r.lp.Duals(), make([]float64, r.n)
	for i, y := range duals[:r.degreeRows()] {
		bound += y * r.degree(i)
	}
	for k, w := range r.rows {
		y := duals[r.degreeRows()+k]
		if y <= 0 {
			continue
		}
		bound += y * (w.least - w.shift)
		for s, set := range w.sets {
			for _, u := range set {
				if !w.inner[s] {
					potential[u] += y
				}
				line := reduced[int(u)*r.n:][:r.n]
				for _, v := range set {
					line[v] += 2 * y
				}
			}
			r.work += int64(len(set) * len(set))
		}
		for _, a := range w.arcs {
			reduced[r.at(r.column(a.u, a.v))] += y * a.weight
		}
		if w.table != nil {
			for c := range r.columns {
				reduced[r.at(c)] += y * w.table[r.arc(c.u, c.v)]
			}
		}
	}
	for c := range r.columns {
		cost := &reduced[r.at(c)]
		*cost += r.cost(c.u, c.v) - duals[c.u] - duals[r.headRow(c.v)] - potential[c.u] - potential[c.v]
		bound += math.Min(*cost, 0) * float64(c.upper)
	}
	r.work += int64(8 * len(reduced))
	return bound
}
