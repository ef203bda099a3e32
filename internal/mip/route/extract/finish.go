package extract

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
)

// finish is a column with a cost that is at least a quantity's last value on every
// trip, as a makespan is with setup times. It is then at least the mean growth
// of a trip, which is a sum over the arcs. A nil finish does nothing.
type finish struct {
	col      signed
	resource int
	quantity quantity
	lead     map[signed]float64 // by how much the finish exceeds a column
	last     []float64          // by arc, by how much it exceeds the quantity at the tail
}

// findFinish returns the first column with a cost that stands above a quantity, or nil.
func (p *prober) findFinish(quantities []quantity, cost []float64) *finish {
	const mostCandidates = 4
	tried := 0
	for j := 0; j < len(cost) && len(quantities) > 0 && tried < mostCandidates; j++ {
		if cost[j] == 0 || p.isArc[j] || p.isBinary(int32(j)) {
			continue
		}
		tried++
		col := signed(2 * j)
		if cost[j] < 0 {
			col ^= 1
		}
		lead := map[signed]float64{col: 0}
		for queue := []signed{col}; len(queue) > 0; queue = queue[1:] {
			for _, g := range p.standing(queue[0].col()) {
				if _, seen := lead[g.from]; g.to == queue[0] && !seen {
					lead[g.from], queue = lead[g.to]+g.add, append(queue, g.from)
				}
			}
		}
		for r, q := range quantities {
			if f := (&finish{col: col, resource: r, quantity: q, lead: lead}); !slices.Contains(q, col) && f.isReached(p) {
				f.last = make([]float64, p.n*p.n)
				return f
			}
		}
	}
	return nil
}

// isReached reports whether the finish exceeds the quantity at the tail of some arc.
func (f *finish) isReached(p *prober) bool {
	for arc := range p.sample {
		if !math.IsInf(f.over(p, p.arcs[arc].From), -1) {
			return true
		}
	}
	return false
}

// over returns by how much the finish exceeds the quantity at the tail of the arc that was just probed.
func (f *finish) over(p *prober, tail int32) float64 {
	most, ok := f.lead[f.quantity[tail]]
	if !ok {
		most = math.Inf(-1)
	}
	for _, g := range p.growths {
		if lead, ok := f.lead[g.to]; ok && g.from == f.quantity[tail] {
			most = max(most, lead+g.add)
		}
	}
	return most
}

func (f *finish) note(p *prober, tail int32, at int) {
	if f != nil {
		f.last[at] = f.over(p, tail)
	}
}

// addTo moves the cost of the finish to the arcs, if each of them bounds its growth.
func (f *finish) addTo(t *Routing, cost []float64, s *surcharges) {
	depots := t.Depots()
	if f == nil || len(depots) == 0 || s.counts(f.col.col()) {
		return
	}
	r, growth := &t.Resources[f.resource], make([]float64, len(t.Cost))
	isDepot := make([]bool, t.N)
	for _, d := range depots {
		isDepot[d] = true
	}
	for at, step := range r.Steps {
		switch i, j := at/t.N, at%t.N; {
		case i == j && !isDepot[i] || math.IsInf(t.Cost[at], 1):
		case isDepot[i] && isDepot[j]:
			growth[at] = t.least(f.col)
		case isDepot[i]:
			growth[at] = step.After(r.Least[i])
		case isDepot[j]:
			growth[at] = f.last[at]
		default:
			growth[at] = max(step.Add, step.Floor-step.Cap)
		}
		if math.IsInf(growth[at], 0) {
			return
		}
	}
	for at, g := range growth {
		t.Cost[at] += g * math.Abs(cost[f.col.col()]) / float64(len(depots))
	}
	cost[f.col.col()] = 0
}

// findLinks notes the rows between two stops of a quantity. If that rises along
// the arcs they order the stops, and if it stays the same, as the number of a van does, they join them.
func (t *Routing) findLinks(p *prober, quantities []quantity) {
	together := map[[2]int32]bool{}
	for r, q := range quantities {
		stopOf := map[signed]int32{}
		for i, s := range q {
			stopOf[s] = int32(i)
		}
		rises, falls := false, false
		for _, step := range t.Resources[r].Steps {
			rises, falls = rises || step.Add > 0, falls || step.Add < 0 && !math.IsInf(step.Add, -1)
		}
		for i, s := range q {
			if s == none || falls {
				continue
			}
			for _, g := range p.standing(s.col()) {
				switch j, ok := stopOf[g.to]; {
				case !ok || g.from != s || g.add < 0:
				case rises:
					t.Links = append(t.Links, network.Link{First: int32(i), Second: j})
				default:
					together[[2]int32{int32(i), j}] = true
				}
			}
		}
	}
	for k, l := range t.Links {
		t.Links[k].Together = together[[2]int32{l.First, l.Second}] || together[[2]int32{l.Second, l.First}]
	}
}
