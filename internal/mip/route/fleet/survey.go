package fleet

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/mip/route/network"
)

// survey computes the tables that the moves read.
func (s *Search) survey() {
	w, n := s.w, s.w.N
	s.cost, s.penalty = network.Penalised(w.Cost)
	s.chooseGuide()
	s.guideInto = make([]float64, n*n)
	for k, c := range s.guide {
		s.guideInto[k%n*n+k/n] = c
	}
	distance := func(i, j int32) float64 { return min(s.guide[w.At(i, j)], s.guideInto[w.At(i, j)]) }
	s.near = network.Nearest(n, neighbours, distance)
	far, nearby := make([]float64, n), make([]float64, n)
	for _, i := range s.customers {
		far[i], nearby[i] = distance(i, s.depots[0]), -distance(i, s.depots[0])
		k := min(len(s.near[i]), 8) - 1
		for k > 0 && distance(i, s.near[i][k]) >= s.penalty {
			k--
		}
		s.spacing += (distance(i, s.near[i][k]) - distance(i, s.near[i][0])) / float64(len(s.customers))
	}
	s.orders = [][]float64{nil, nil, nil, nil, far, far, nearby}
	for _, r := range w.Resources {
		least, ceiling := s.extremes(r)
		s.leastAdd, s.ceiling = append(s.leastAdd, least), append(s.ceiling, ceiling)
		s.orders = append(s.orders, least, least, least, least)
	}
	s.links = make([][]network.Link, n)
	for _, l := range w.Links {
		if !s.isDepot[l.First] && !s.isDepot[l.Second] {
			s.links[l.First], s.links[l.Second] = append(s.links[l.First], l), append(s.links[l.Second], l)
		}
	}
	for _, b := range w.Budgets {
		s.heaviest = append(s.heaviest, max(slices.Max(b.Weight), -slices.Min(b.Weight)))
	}
}

// chooseGuide has insertions minimise the cost, unless moving is free. What counts
// is then the first budget, which pays for more optional stops, or else the first resource.
func (s *Search) chooseGuide() {
	w, prizes := s.w, 0.0
	s.guide = s.cost
	for i := range int32(w.N) {
		heads := slices.DeleteFunc(slices.Delete(slices.Clone(w.Cost[w.At(i, 0):][:w.N]), int(i), int(i)+1), func(c float64) bool { return math.IsInf(c, 1) })
		if len(heads) > 0 && slices.Min(heads) != slices.Max(heads) {
			return
		}
		if len(heads) > 0 && w.Allowed(i, i) {
			prizes += math.Abs(w.Cost[w.At(i, i)] - heads[0])
		}
	}
	guide := slices.Clone(w.Cost)
	switch {
	case len(w.Budgets) > 0:
		weight, steps := w.Budgets[0].Weight, 0.0
		for i, near := range network.Nearest(w.N, 2, func(i, j int32) float64 { return weight[w.At(i, j)] }) {
			steps += weight[w.At(int32(i), near[len(near)-1])]
		}
		if steps > 0 {
			s.price = budgetWorth * prizes / steps
		}
		for k := range guide {
			guide[k] += s.price * weight[k]
		}
	case len(w.Resources) > 0:
		worth := 1.0
		longest := slices.MaxFunc(w.Resources[0].Steps, func(a, b network.Step) int { return cmp.Compare(a.Add, b.Add) }).Add
		if prizes > 0 && longest > 0 {
			worth = budgetWorth * prizes / float64(w.N) / longest
		}
		for k, step := range w.Resources[0].Steps {
			guide[k] += worth * max(step.Add, 0)
		}
	}
	s.guide, s.penalty = network.Penalised(guide)
	for k, c := range w.Cost {
		s.cost[k] = min(c, s.penalty)
	}
}

// thrift is what the annealing adds to a plan's cost for spending the first budget.
func (s *Search) thrift() float64 {
	if s.price == 0 {
		return 0
	}
	return s.price * s.spent[0]
}

func (s *Search) extremes(r network.Resource) (leastAdd []float64, ceiling float64) {
	leastAdd, ceiling = slices.Repeat([]float64{math.MaxFloat64}, s.w.N), math.Inf(-1)
	for k, step := range r.Steps {
		if i, j := k/s.w.N, k%s.w.N; i != j && !math.IsInf(s.w.Cost[k], 1) {
			leastAdd[j], ceiling = min(leastAdd[j], step.Add), max(ceiling, step.Cap)
		}
	}
	return leastAdd, ceiling
}
