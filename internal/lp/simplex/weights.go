package simplex

import "github.com/fathom-mip/fathom/internal/linalg/lu"

const (
	// minWeight keeps an updated steepest-edge weight positive despite cancellation.
	minWeight = 1e-4
	// weightSlack is the factor by which a weight may have been too small
	// without the choice of the row being made again.
	weightSlack = 4
	// costSampling is the number of iterations between two measurements of what steepest edge costs.
	costSampling = 64
	// Devex takes over once steepest edge has been more than costlyShare of an
	// iteration in costlySamples more measurements than it has not.
	costlyShare, costlySamples = 0.7, 5
)

// computeInverseRow computes rho and from it the exact weight of its position.
// It reports whether the weight by which the position was chosen was good enough.
func (s *Solver) computeInverseRow(pos int32) bool {
	s.factors.InverseRow(pos, &s.rho)
	old, weight := s.vars[pos].weight, squaredNorm(s.rho.Value)
	s.vars[pos].weight = weight
	return !(old*weightSlack < weight) || s.run.devex
}

// solveEntering sets pair to B⁻¹ times the entering column and, for steepest
// edge, times rho. Now and then it measures what the latter costs.
func (s *Solver) solveEntering(entering int32) {
	r, column := &s.run, s.column(entering)
	if r.sinceSample++; r.devex || r.sinceSample >= costSampling {
		start := s.Work()
		if s.factors.SolvePair(column, lu.Vector{}, &s.pair); r.devex {
			return
		}
		middle := s.Work()
		s.factors.SolvePair(column, s.rho, &s.pair)
		extra, iteration := s.Work()-middle-(middle-start), (start-r.sampledAt)/costSampling
		if float64(extra) > costlyShare*float64(iteration) {
			r.costly++
		} else {
			r.costly = max(r.costly-1, 0)
		}
		r.sinceSample, r.sampledAt, r.devex = 0, s.Work(), r.costly >= costlySamples
		return
	}
	s.factors.SolvePair(column, s.rho, &s.pair)
}

// stepBasics moves the basic variables along the entering column and updates
// their weights, by the recurrence of steepest edge or by Devex's estimate.
func (s *Solver) stepBasics(pos int32, step, pivot float64) {
	weight := s.vars[pos].weight / (pivot * pivot)
	if s.run.devex {
		for k, i := range s.pair.Index {
			v, a := &s.vars[i], s.pair.Value[k][0]
			v.x -= float64(step * a)
			v.weight = larger(v.weight, a*a*weight)
		}
	} else {
		updateBasics(s.vars, s.pair.Index, s.pair.Value, step, weight, -2/pivot)
	}
	s.vars[pos].weight = larger(weight, minWeight)
}
