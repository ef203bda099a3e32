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
	First    int               // when the first job of the list ends
}

// Shop finishes all jobs as soon as possible.
//
//fathom:model
func Shop(m *dsl.Model, jobs []Job, x *Schedule) {
	horizon := totalMinutes(jobs)

	x.Tasks = map[string][]Task{}
	booked := map[string][]dsl.Task{}
	for j, job := range jobs {
		ready := 0
		for _, step := range job.Steps {
			start := m.Int(0, horizon)
			m.Require("in order", start >= ready, job.Name, step.Machine)
			ready = start + step.Minutes
			booked[step.Machine] = append(booked[step.Machine], dsl.Task{Start: start, Length: step.Minutes})
			x.Tasks[step.Machine] = append(x.Tasks[step.Machine], Task{job.Name, start, ready})
		}
		x.Makespan = max(x.Makespan, ready)
		if j == 0 {
			x.First = ready
		}
	}
	for machine, tasks := range booked {
		m.Require("one at a time", dsl.NoOverlap(tasks...), machine)
	}
	m.Minimize(float64(x.Makespan))
	m.Minimize(float64(x.First)) // among the shortest schedules, hurry the first job
}

// totalMinutes is the time of all steps, one after the other.
func totalMinutes(jobs []Job) int {
	horizon := 0 // long enough to do one step at a time
	for _, job := range jobs {
		for _, step := range job.Steps {
			horizon += step.Minutes
		}
	}
	return horizon
}
