package extract

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom-mip/fathom/internal/tol"
)

// signed is a column or its negation: twice the column, plus 1 if negated.
type signed int32

func (s signed) col() int32 { return int32(s >> 1) }

// growth is the inequality to ≥ from + add.
type growth struct {
	from, to signed
	add      float64
}

// prober finds what taking one arc implies, however the model spells it. It
// propagates the rows in which that arc settles all the arcs.
type prober struct {
	*rows
	leaving, entering [][]int32 // by stop, the idle rows whose arcs all leave it, or all enter it

	queue   []int32
	visited []int32 // by row, the last probe that queued it
	probes  int32
	growths []growth
}

// fewRows is the number of rows up to which a column is followed: it then belongs to an arc or a stop.
const fewRows = 8

func newProber(r *rows) *prober {
	p := &prober{rows: r, leaving: make([][]int32, r.n), entering: make([][]int32, r.n), visited: make([]int32, len(r.tail))}
	for _, i := range r.idle {
		tail, head := r.tail[i], r.head[i]
		if tail >= 0 {
			p.leaving[tail] = append(p.leaving[tail], i)
		}
		if head >= 0 && (tail < 0 || tail == head) {
			p.entering[head] = append(p.entering[head], i)
		}
	}
	return p
}

// probe takes an arc, and reports whether it may be. The bounds and p.growths are then those that it implies.
func (p *prober) probe(arc int32) bool {
	p.reset()
	a := p.arcs[arc]
	p.probes, p.queue, p.growths = p.probes+1, p.queue[:0], p.growths[:0]
	visit := func(rows []int32) {
		for _, i := range rows {
			if p.visited[i] != p.probes && (p.tail[i] == a.From || p.head[i] == a.To || p.tail[i] == none) {
				p.visited[i], p.queue = p.probes, append(p.queue, i)
			}
		}
	}
	follow := func(j int32) {
		if rows, _ := p.byCol.Row(int(j)); len(rows) <= fewRows {
			visit(rows)
		}
	}
	visit(p.take(arc))
	for _, i := range p.queue {
		// A column that this arc alone switches, such as a product with it, may pass a value on.
		if index, _ := p.rest.Row(int(i)); len(index) == 1 && p.tail[i] >= 0 && p.head[i] >= 0 {
			follow(index[0])
		}
	}
	visit(p.leaving[a.From])
	visit(p.entering[a.To])
	followed := 1
	for pass, before := 0, 0; pass < 3 && len(p.trail) > before; pass++ {
		before = len(p.trail)
		for k := 0; k < len(p.queue); k++ {
			if !p.propagate(p.queue[k]) {
				return false
			}
			for ; followed < len(p.trail); followed++ {
				if j := p.trail[followed].col; p.fixed(j) {
					follow(j)
				}
			}
		}
		if !slices.ContainsFunc(p.queue, p.isLong) {
			break
		}
	}
	for _, i := range p.queue {
		p.noteGrowth(i)
	}
	for _, g := range p.growths {
		if slices.ContainsFunc(p.growths, func(back growth) bool {
			return back.from == g.to && back.to == g.from && back.add+g.add > 10*tol.Feasibility
		}) {
			return false
		}
	}
	p.contract()
	return true
}

// isLong reports whether a row links columns, so that another pass over it may narrow more.
func (p *prober) isLong(i int32) bool { return p.rest.Start[i+1]-p.rest.Start[i] > 1 }

// noteGrowth records a row that now bounds the difference of two columns.
func (p *prober) noteGrowth(i int32) {
	if on, _ := p.inForce(i); !on || !p.isLong(i) {
		return
	}
	var pair [2]signed
	count, unit, constant := 0, 0.0, p.shift[i]
	index, value := p.rest.Row(int(i))
	p.work += int64(2 * len(index))
	for k, j := range index {
		switch coef := value[k]; {
		case coef == 0:
		case p.fixed(j):
			constant += coef * p.lower[j]
		case count == 2 || count == 1 && math.Abs(coef) != unit:
			return
		default:
			if pair[count], unit = signed(2*j), math.Abs(coef); coef < 0 {
				pair[count] ^= 1
			}
			count++
		}
	}
	if count < 2 {
		return
	}
	if lower := p.p.RowLower[i]; !math.IsInf(lower, 0) {
		p.grows(growth{pair[1] ^ 1, pair[0], (lower - constant) / unit})
	}
	if upper := p.p.RowUpper[i]; !math.IsInf(upper, 0) {
		p.grows(growth{pair[0], pair[1] ^ 1, (constant - upper) / unit})
	}
}

// maxGrowths bounds the work of contracting them.
const maxGrowths = 32

// grows records an inequality in both of its forms, unless the problem's bounds imply it, as they do an idle big-M row.
func (p *prober) grows(g growth) {
	least := func(s signed) float64 {
		if s&1 == 1 {
			return -p.p.ColUpper[s.col()]
		}
		return p.p.ColLower[s.col()]
	}
	if len(p.growths) < maxGrowths && least(g.to)+least(g.from^1) < g.add {
		p.growths = append(p.growths, g, growth{g.to ^ 1, g.from ^ 1, g.add})
	}
}

// standing returns the growths of a column's rows that have no arcs.
func (p *prober) standing(j int32) (all []growth) {
	rows, _ := p.byCol.Row(int(j))
	for _, i := range rows {
		if p.growths = p.growths[:0]; p.tail[i] == none {
			p.noteGrowth(i)
			all = append(all, p.growths...)
		}
	}
	p.work += int64(len(rows))
	return all
}

// contract replaces each chain of growths by one, which takes out the columns that only pass a value on.
func (p *prober) contract() {
	for range maxGrowths {
		through := slices.IndexFunc(p.growths, func(in growth) bool {
			return slices.ContainsFunc(p.growths, func(out growth) bool { return out.from == in.to && out.to.col() != in.from.col() })
		})
		if through < 0 || len(p.growths) > maxGrowths {
			return
		}
		inner := p.growths[through].to.col()
		for _, in := range p.growths {
			for _, out := range p.growths {
				if in.to.col() == inner && out.from == in.to && out.to.col() != in.from.col() {
					p.growths = append(p.growths, growth{in.from, out.to, in.add + out.add})
				}
			}
		}
		p.growths = slices.DeleteFunc(p.growths, func(g growth) bool { return g.from.col() == inner || g.to.col() == inner })
	}
}

// least returns the lower bound of a signed column.
func (r *rows) least(s signed) float64 {
	if s&1 == 1 {
		return -r.upper[s.col()]
	}
	return r.lower[s.col()]
}

// sample yields some arcs out of and into every stop, each after a probe that found it possible.
func (p *prober) sample(yield func(arc int32) bool) {
	const perStop = 60
	share, random := float64(perStop*p.n)/float64(len(p.arcs)), rand.New(rand.NewPCG(1, 1))
	for k := range p.arcs {
		if random.Float64() < share && p.probe(int32(k)) && !yield(int32(k)) {
			break
		}
	}
	p.reset()
}
