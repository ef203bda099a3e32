package study

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/fathom-mip/fathom/model"
)

// SampleModels returns small random models of four classic kinds, the same on
// every call, for a study that has no files to go on.
func SampleModels() []*model.Problem {
	kinds := []struct {
		name string
		fill func(*sample)
	}{{"knapsack", knapsack}, {"covering", covering}, {"assignment", assignment}, {"location", location}}
	var problems []*model.Problem
	for k, kind := range kinds {
		for number := range 3 {
			s := sample{rng: rand.New(rand.NewPCG(uint64(k), uint64(number)))}
			s.Name = fmt.Sprintf("%s%d", kind.name, number+1)
			kind.fill(&s)
			problems = append(problems, &s.Problem)
		}
	}
	return problems
}

// sample is a random model under construction.
type sample struct {
	model.Problem
	rng *rand.Rand
}

func (s *sample) between(low, high int) float64 { return float64(low + s.rng.IntN(high-low+1)) }

// column adds a column between zero and one.
func (s *sample) column(kind model.Kind, cost float64) int32 {
	s.Cost, s.Kinds = append(s.Cost, cost), append(s.Kinds, kind)
	s.ColLower, s.ColUpper = append(s.ColLower, 0), append(s.ColUpper, 1)
	return int32(len(s.Cost) - 1)
}

func (s *sample) row(lower float64, r terms, upper float64) {
	s.Rows.Append(r.index, r.value)
	s.RowLower, s.RowUpper = append(s.RowLower, lower), append(s.RowUpper, upper)
}

// terms is the left-hand side of a row.
type terms struct {
	index []int32
	value []float64
	sum   float64
}

func (t *terms) add(col int32, value float64) {
	t.index, t.value, t.sum = append(t.index, col), append(t.value, value), t.sum+value
}

// knapsack packs items under several capacities; profits follow weights.
func knapsack(s *sample) {
	const items, capacities = 32, 5
	s.Maximize = true
	rows := make([]terms, capacities)
	for range items {
		j := s.column(model.Integer, s.between(1, 500))
		for i := range rows {
			weight := s.between(1, 1000)
			rows[i].add(j, weight)
			s.Cost[j] += math.Round(weight / capacities)
		}
	}
	for _, r := range rows {
		s.row(math.Inf(-1), r, math.Floor(r.sum/2))
	}
}

// covering chooses sets so that each element lies in one.
func covering(s *sample) {
	const sets, elements, choices = 100, 140, 6
	for range sets {
		s.column(model.Integer, s.between(10, 20))
	}
	for range elements {
		var r terms
		for _, j := range s.rng.Perm(sets)[:choices] {
			r.add(int32(j), 1)
		}
		s.row(1, r, math.Inf(1))
	}
}

// assignment gives each job to an agent of limited capacity; cheap pairs are heavy.
func assignment(s *sample) {
	const jobs, agents = 20, 4
	loads := make([]terms, agents)
	for range jobs {
		var once terms
		for i := range loads {
			weight := s.between(1, 100)
			j := s.column(model.Integer, 111-weight+s.between(-10, 10))
			once.add(j, 1)
			loads[i].add(j, weight)
		}
		s.row(1, once, 1)
	}
	for _, load := range loads {
		s.row(math.Inf(-1), load, math.Floor(0.8*load.sum/agents))
	}
}

// location opens depots of limited capacity, each customer served by one.
func location(s *sample) {
	const depots, customers = 8, 22
	loads, places := make([]terms, depots), make([]complex128, depots)
	for i := range loads {
		loads[i].add(s.column(model.Integer, s.between(200, 400)), -s.between(80, 140))
		places[i] = complex(s.rng.Float64(), s.rng.Float64())
	}
	for range customers {
		var once terms
		demand, place := s.between(5, 35), complex(s.rng.Float64(), s.rng.Float64())
		for i := range loads {
			way := place - places[i]
			j := s.column(model.Integer, math.Round(5*demand*math.Hypot(real(way), imag(way))))
			once.add(j, 1)
			loads[i].add(j, demand)
		}
		s.row(1, once, 1)
	}
	for _, load := range loads {
		s.row(math.Inf(-1), load, 0)
	}
}
