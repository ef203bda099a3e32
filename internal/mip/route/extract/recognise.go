package extract

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/global"
	"github.com/fathom-mip/fathom/internal/mip/route/network"
	"github.com/fathom-mip/fathom/internal/work"
)

// maxBudgets limits the tables, each of which has an element for every pair of stops.
const maxBudgets = 4

// recognise probes every arc. It returns nil if it is stopped, or the probes cost too much.
func recognise(r *rows, meter *work.Meter) *Routing {
	n := r.n
	t := &Routing{rows: r, Sign: 1, Relaxes: true, arcAt: slices.Repeat([]int32{none}, n*n)}
	t.Network = &network.Network{N: n, Cost: slices.Repeat([]float64{math.Inf(1)}, n*n)}
	if r.p.Maximize {
		t.Sign = -1
	}
	cost := t.reducedCosts()
	p := newProber(r)
	if p.effort() > 200*int64(r.p.NumNonzeros()) {
		return nil
	}
	quantities := p.quantities()
	for _, q := range quantities {
		t.Resources = append(t.Resources, p.newResource(q))
	}
	cheapest := func(j int32) float64 { low, _ := r.termRange(j, cost[j]); return low }
	finish := p.findFinish(quantities, cost)
	surcharges := newSurcharges(r, cost)
	forcedOut, forcedIn := r.forcedArcs()
	for k, a := range r.arcs {
		if k%1024 == 0 && meter.Stopped() {
			return nil
		}
		at := t.At(a.From, a.To)
		t.arcAt[at] = int32(k)
		excluded := forcedOut[a.From] != none && forcedOut[a.From] != a.To || forcedIn[a.To] != none && forcedIn[a.To] != a.From
		if excluded || r.p.ColUpper[a.Col] < 0.5 || !p.probe(int32(k)) {
			continue
		}
		t.Cost[at] = cost[a.Col]
		for l, q := range quantities {
			t.Resources[l].Steps[at] = p.step(q, a.From, a.To)
		}
		finish.note(p, a.From, at)
		for _, c := range r.trail[1:] {
			if cost[c.col] != 0 {
				surcharges.note(a.From, at, c.col, cheapest(c.col))
			}
		}
	}
	r.reset()
	surcharges.addTo(t.Cost)
	finish.addTo(t, cost, surcharges)
	t.findLinks(p, quantities)
	for j, isArc := range r.isArc {
		if least := cheapest(int32(j)); math.IsInf(least, 0) {
			t.Relaxes = false
		} else if !isArc {
			t.Offset += least
		}
	}
	t.findBudgets()
	return t
}

// effort estimates the terms that probing every arc reads.
func (p *prober) effort() (terms int64) {
	for _, lists := range [][][]int32{p.leaving, p.entering} {
		for _, i := range slices.Concat(lists...) {
			terms += int64(1 + p.rest.Start[i+1] - p.rest.Start[i])
		}
	}
	return terms * int64(len(p.arcs)/p.n)
}

// forcedArcs returns by stop the other end of an arc that its bounds force out of it, and into it.
func (r *rows) forcedArcs() (out, in []int32) {
	out, in = slices.Repeat([]int32{none}, r.n), slices.Repeat([]int32{none}, r.n)
	for _, a := range r.arcs {
		if r.p.ColLower[a.Col] > 0.5 {
			out[a.From], in[a.To] = a.To, a.From
		}
	}
	return out, in
}

// reducedCosts returns costs, to be minimised, in which a column that stands for a
// sum, such as a total length, has passed its cost on to the terms. They are those of a
// Lagrangian relaxation, so with t.Offset they never overstate the objective.
func (t *Routing) reducedCosts() []float64 {
	p := t.p
	cost := make([]float64, p.NumCols())
	var open []int32
	for j, c := range p.Cost {
		if cost[j] = t.Sign * c; c != 0 && !t.isArc[j] {
			open = append(open, int32(j))
		}
	}
	t.Offset = t.Sign * p.Offset
	used := map[int32]bool{}
	for k := 0; k < len(open); k++ {
		j := open[k]
		rows, coefs := t.byCol.Row(int(j))
		for l, i := range rows[:min(len(rows), fewRows)] {
			if cost[j] == 0 || coefs[l] == 0 || t.fixed(j) {
				break
			}
			y, side := cost[j]/coefs[l], p.RowLower[i]
			if y < 0 {
				side = p.RowUpper[i]
			}
			total := t.tail[i] == mixed && t.head[i] == mixed || t.tail[i] == none && p.RowLower[i] == p.RowUpper[i]
			if !total || used[i] || t.guard[i] != global.True || math.IsInf(side, 0) || t.isBinary(j) {
				continue
			}
			index, value := p.Rows.Row(int(i))
			for e, other := range index {
				if cost[other] -= y * value[e]; other != j && !t.isArc[other] {
					open = append(open, other)
				}
			}
			cost[j], used[i], t.Offset = 0, true, t.Offset+y*side
		}
	}
	return cost
}

func (r *rows) isBinary(j int32) bool { return r.p.Kinds[j].Whole() && r.upper[j]-r.lower[j] == 1 }

// surcharges are what arcs add to the cost of other columns, such as a van's fixed cost.
// They count only for a column that the arcs out of a single stop bear on, since one of those is taken.
type surcharges struct {
	base  map[int32]float64 // by column, its least cost whatever the arcs
	stop  map[int32]int32
	notes []surcharge
}

type surcharge struct {
	at     int
	col    int32
	amount float64
}

func newSurcharges(r *rows, cost []float64) *surcharges {
	s := &surcharges{base: map[int32]float64{}, stop: map[int32]int32{}}
	for j, c := range cost {
		if least, _ := r.termRange(int32(j), c); c != 0 && !r.isArc[j] && !math.IsInf(least, 0) {
			s.base[int32(j)], s.stop[int32(j)] = least, none
		}
	}
	return s
}

func (s *surcharges) note(tail int32, at int, col int32, least float64) {
	base, ok := s.base[col]
	if !ok || least <= base {
		return
	}
	for k := len(s.notes) - 1; k >= 0 && s.notes[k].at == at; k-- {
		if s.notes[k].col == col {
			return
		}
	}
	if s.stop[col] = common(s.stop[col], tail); s.stop[col] != mixed {
		s.notes = append(s.notes, surcharge{at, col, least - base})
	}
}

// counts reports whether some arc pays for a column.
func (s *surcharges) counts(col int32) bool {
	stop, ok := s.stop[col]
	return ok && stop >= 0
}

func (s *surcharges) addTo(cost []float64) {
	for _, n := range s.notes {
		if s.stop[n.col] != mixed {
			cost[n.at] += n.amount
		}
	}
}

// findBudgets takes the rows over the arcs of several stops, with their other terms at their most lenient.
func (t *Routing) findBudgets() {
	type source struct {
		row  int32
		sign float64
	}
	var sources []source
	for i := range int32(len(t.tail)) {
		if t.tail[i] != mixed || t.head[i] != mixed || t.guard[i] != global.True {
			continue
		}
		a := t.activity(i)
		if a.below+a.above > 0 {
			continue
		}
		for _, sign := range []float64{1, -1} {
			limit := t.p.RowUpper[i] - a.least
			if sign < 0 {
				limit = a.most - t.p.RowLower[i]
			}
			if !math.IsInf(limit, 0) && len(sources) < maxBudgets && t.canExceed(i, sign, limit) {
				sources = append(sources, source{i, sign})
				t.Budgets = append(t.Budgets, network.Budget{Weight: make([]float64, t.N*t.N), Limit: limit + a.slack()})
			}
		}
	}
	for b, s := range sources {
		for k, a := range t.arcs {
			rows, coefs := t.byArc.Row(k)
			if l := slices.Index(rows, s.row); l >= 0 {
				t.Budgets[b].Weight[t.At(a.From, a.To)] = s.sign * coefs[l]
			}
		}
	}
}

// canExceed reports whether sign times the arcs of row i may add up to more than limit.
func (t *Routing) canExceed(i int32, sign, limit float64) bool {
	index, value := t.p.Rows.Row(int(i))
	total, largest := 0.0, 0.0
	for k, j := range index {
		if weight := sign * value[k]; t.isArc[j] && weight > 0 {
			total, largest = total+weight, max(largest, weight)
		}
	}
	t.work += int64(len(index))
	return min(total, largest*float64(t.N)) > limit
}
