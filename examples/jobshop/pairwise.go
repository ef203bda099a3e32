package main

import "github.com/fathom-mip/fathom/dsl"

// JobShop is Shop with a disjunction for each pair of tasks on a machine.
//
//fathom:model
func JobShop(m *dsl.Model, jobs []Job, x *Schedule) {
	horizon := totalMinutes(jobs)
	x.Tasks = map[string][]Task{}
	for j, job := range jobs {
		ready := 0
		for _, step := range job.Steps {
			start := m.Int(0, horizon)
			task := Task{job.Name, start, start + step.Minutes}
			m.Require("in order", task.Start >= ready, job.Name, step.Machine)
			for _, other := range x.Tasks[step.Machine] {
				m.Require("no overlap", task.End <= other.Start || other.End <= task.Start,
					step.Machine, job.Name, other.Job)
			}
			x.Tasks[step.Machine] = append(x.Tasks[step.Machine], task)
			ready = task.End
		}
		x.Makespan = max(x.Makespan, ready)
		if j == 0 {
			x.First = ready
		}
	}
	m.Minimize(float64(x.Makespan))
	m.Minimize(float64(x.First))
}
