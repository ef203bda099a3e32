package answers

import "github.com/fathom-mip/fathom/dsl"

type Job struct{ Length, Crew int }

const days = 30

// place starts each job, and tells add of the crew that it needs on each day.
func place(m *dsl.Model, jobs []Job, starts *[]int, add func(day, crew int)) {
	total := 0
	for _, job := range jobs {
		start := m.Int(0, days-job.Length)
		*starts, total = append(*starts, start), total+start
		for first := range days - job.Length + 1 {
			if start == first {
				for day := range job.Length {
					add(first+day, job.Crew)
				}
			}
		}
	}
	m.Minimize(float64(total))
}

//fathom:model
func CrewsInAMap(m *dsl.Model, jobs []Job, starts *[]int) {
	busy := map[int]int{}
	place(m, jobs, starts, func(day, crew int) { busy[day] += crew })
	for day, crew := range busy {
		m.Require("crew", crew <= 5, day)
	}
}

//fathom:model
func CrewsInASlice(m *dsl.Model, jobs []Job, starts *[]int) {
	busy := make([]int, days)
	place(m, jobs, starts, func(day, crew int) { busy[day] += crew })
	for day, crew := range busy {
		m.Require("crew", crew <= 5, day)
	}
}
