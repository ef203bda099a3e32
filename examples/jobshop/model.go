package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Step occupies a machine without a break.
type Step struct {
	Machine string
	Minutes int
}

// Job is some steps that must be done in order.
type Job struct {
	Name  string
	Steps []Step
}

// Task is a step of a job with its place in time.
type Task struct {
	Job        string
	Start, End int // in minutes
}

// Schedule is the plan.
type Schedule struct {
	Tasks    map[string][]Task // by machine
	Makespan int               // when the last job ends
}

// JobShop finishes all jobs as soon as possible.
//
//fathom:model
func JobShop(m *dsl.Model, jobs []Job, x *Schedule) {
	horizon := 0 // long enough to do one step at a time
	for _, job := range jobs {
		for _, step := range job.Steps {
			horizon += step.Minutes
		}
	}

	x.Tasks = map[string][]Task{}
	starts := 0
	for _, job := range jobs {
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
			starts += task.Start
		}
		x.Makespan = max(x.Makespan, ready)
	}
	m.Minimize(float64(x.Makespan))
	m.Minimize(float64(starts)) // among the shortest schedules, leave nothing later than need be
}
