package pairs

import (
	"math/rand/v2"

	"github.com/fathom-mip/fathom/dsl"
)

// Days off: nobody works more than five days in a row, or fewer than two.

type ward struct {
	Cost [][]float64 // of each nurse on each day
	Need []float64
}

const longestRun = 5

func newWard(r *rand.Rand, nurses, days int) ward {
	d := ward{Cost: make([][]float64, nurses)}
	for range days {
		d.Need = append(d.Need, float64(nurses*(60+r.IntN(16))/100))
		for n := range d.Cost {
			d.Cost[n] = append(d.Cost[n], float64(10+n+r.IntN(20)))
		}
	}
	return d
}

func staff(m *dsl.Model, d ward) (works [][]bool) {
	present, cost := make([]float64, len(d.Need)), 0.0
	for n, costs := range d.Cost {
		works = append(works, m.Bools(len(d.Need)))
		for day, on := range works[n] {
			present[day] += dsl.Num(on)
			cost += costs[day] * dsl.Num(on)
		}
	}
	for day, need := range d.Need {
		m.Require("need", present[day] >= need, day)
	}
	m.Minimize(cost)
	return works
}

//fathom:model
func rosterPlain(m *dsl.Model, d ward, _ *plan) {
	for _, days := range staff(m, d) {
		run := 0
		for _, works := range days {
			if works {
				run++
			} else {
				m.Require("no single day", run != 1)
				run = 0
			}
			m.Require("rest", run <= longestRun)
		}
	}
}

//fathom:model
func rosterExpert(m *dsl.Model, d ward, _ *plan) {
	for _, days := range staff(m, d) {
		for day := range len(days) - 1 {
			m.Require("no single day", !days[day] || days[day+1] || day > 0 && days[day-1])
		}
		for first := range len(days) - longestRun {
			worked := 0.0
			for _, works := range days[first : first+longestRun+1] {
				worked += dsl.Num(works)
			}
			m.Require("rest", worked <= longestRun)
		}
	}
}

// Jobs that share a resource, with a cost for each day late.

type job struct {
	Length, Use, Due int
	Weight           float64
}

type project struct {
	Jobs           []job
	Days, Capacity int
}

func newProject(r *rand.Rand, jobs int) project {
	d := project{Days: 3*jobs + 8, Capacity: 10}
	for range jobs {
		d.Jobs = append(d.Jobs, job{2 + r.IntN(6), 1 + r.IntN(5), 4 + r.IntN(jobs), float64(1 + r.IntN(9))})
	}
	return d
}

//fathom:model
func tardyPlain(m *dsl.Model, d project, _ *plan) {
	used, cost := make([]int, d.Days), 0.0
	for _, job := range d.Jobs {
		start := m.Int(0, d.Days-job.Length)
		for day := range d.Days {
			if start <= day && day < start+job.Length {
				used[day] += job.Use
			}
		}
		cost += job.Weight * float64(max(0, start+job.Length-job.Due))
	}
	for day, use := range used {
		m.Require("capacity", use <= d.Capacity, day)
	}
	m.Minimize(cost)
}

//fathom:model
func tardyExpert(m *dsl.Model, d project, _ *plan) {
	used, cost := make([]float64, d.Days), 0.0
	for _, job := range d.Jobs {
		for start, on := range oneOf(m, d.Days-job.Length+1) {
			for day := range job.Length {
				used[start+day] += float64(job.Use) * dsl.Num(on)
			}
			cost += job.Weight * float64(max(0, start+job.Length-job.Due)) * dsl.Num(on)
		}
	}
	for day, use := range used {
		m.Require("capacity", use <= float64(d.Capacity), day)
	}
	m.Minimize(cost)
}

// The job shop.

type operation struct{ Machine, Length int }

type shop struct {
	Jobs    [][]operation
	Horizon int
}

func newShop(r *rand.Rand, jobs, machines int) (d shop) {
	for j := range jobs {
		d.Jobs = append(d.Jobs, nil)
		for _, machine := range r.Perm(machines) {
			length := 1 + r.IntN(40)
			d.Jobs[j], d.Horizon = append(d.Jobs[j], operation{machine, length}), d.Horizon+length
		}
	}
	return d
}

type placed struct{ Start, Length int }

//fathom:model
func shopPlain(m *dsl.Model, d shop, _ *plan) {
	on, makespan := map[int][]placed{}, 0
	for _, job := range d.Jobs {
		ready := 0
		for _, op := range job {
			start := m.Int(0, d.Horizon)
			m.Require("in order", start >= ready)
			for _, other := range on[op.Machine] {
				m.Require("one at a time", start+op.Length <= other.Start || other.Start+other.Length <= start)
			}
			on[op.Machine], ready = append(on[op.Machine], placed{start, op.Length}), start+op.Length
			makespan = max(makespan, ready)
		}
	}
	m.Minimize(float64(makespan))
}

//fathom:model
func shopExpert(m *dsl.Model, d shop, _ *plan) {
	on, makespan := map[int][]placed{}, m.Int(0, d.Horizon)
	for _, job := range d.Jobs {
		ready := 0
		for _, op := range job {
			start := m.Int(0, d.Horizon-op.Length)
			m.Require("in order", start >= ready)
			for _, other := range on[op.Machine] {
				first := int(dsl.Num(m.Bool()))
				m.Require("one at a time", start+op.Length <= other.Start+d.Horizon*(1-first) && other.Start+other.Length <= start+d.Horizon*first)
			}
			on[op.Machine], ready = append(on[op.Machine], placed{start, op.Length}), start+op.Length
		}
		m.Require("makespan", makespan >= ready)
	}
	m.Minimize(float64(makespan))
}

// The order of batches on one line, with a changeover between each two.

type changeovers [][]float64

//fathom:model
func batchesPlain(m *dsl.Model, minutes changeovers, _ *plan) {
	order, total := m.Ints(len(minutes), 0, len(minutes)-1), 0.0
	m.Require("each once", dsl.AllDifferent(order...))
	for k := 1; k < len(order); k++ {
		total += minutes[order[k-1]][order[k]]
	}
	m.Minimize(total)
}

//fathom:model
func batchesExpert(m *dsl.Model, minutes changeovers, _ *plan) {
	idle := len(minutes) // a further stop, before the first batch and after the last
	next, total := m.Ints(idle+1, 0, idle), 0.0
	m.Require("one sequence", dsl.Circuit(next...))
	for batch, row := range minutes {
		total += append(row[:idle:idle], 0)[next[batch]]
	}
	m.Minimize(total)
}
