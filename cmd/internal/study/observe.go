package study

import (
	"context"
	"math"
	"time"

	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

// Observe reads the job's model and solves it on one thread.
func Observe(ctx context.Context, job Job) Observation {
	o, _ := observe(ctx, job, solver.WithTimeLimit(duration(job.Seconds))) // The Observation has its text.
	return o
}

// Elsewhere returns an Observer for a cluster. within gives the option that
// sends a solve to a worker with a time limit, and failed is told of any error.
// Times are the worker's, and leave out the wait for it.
func Elsewhere(within func(time.Duration) solver.Option, failed func(error)) Observer {
	return func(ctx context.Context, job Job) Observation {
		o, err := observe(ctx, job, within(duration(job.Seconds)))
		if err != nil {
			failed(err)
			return o
		}
		if o.Status == solver.Interrupted.String() {
			o.Status = solver.TimeLimit.String()
		}
		if n := len(o.History); n > 0 {
			o.Time = o.History[n-1].Time
		}
		o.CPU = o.Time
		return o
	}
}

func observe(ctx context.Context, job Job, limit solver.Option) (Observation, error) {
	o := Observation{Job: job}
	result, err := o.solve(ctx, limit)
	if result != nil && result.Fault != nil { // A run that was cut short says nothing of its setting.
		result, err = nil, result.Fault
	}
	if result == nil {
		o.Error = err.Error()
		return o, err
	}
	stats := result.Stats
	o.Status, o.Objective = result.Status.String(), finite(result.Objective)
	o.Time, o.Effort, o.Nodes, o.LPIterations = stats.Time.Seconds(), stats.Work, stats.Nodes, stats.LPIterations
	o.Heuristics = map[string]Record{}
	for name, h := range stats.Heuristics {
		if h.Calls > 0 {
			o.Heuristics[name] = Record{h.Calls, h.Solutions, h.Improving, h.Best, h.Conflicts, h.PathLength, h.LPIterations, h.Work, h.Prunings, h.Deductions}
		}
	}
	for _, m := range stats.History {
		o.History = append(o.History, Moment{m.Time.Seconds(), m.Work, finite(m.Objective), finite(m.Bound)})
	}
	return o, nil
}

func (o *Observation) solve(ctx context.Context, limit solver.Option) (*solver.Result, error) {
	c, err := parseSetting(o.Setting)
	if err != nil {
		return nil, err
	}
	p, _, err := modelfile.Read(ctx, o.Model)
	if err != nil {
		return nil, err
	}
	o.Maximize = p.Maximize
	options := []solver.Option{
		solver.WithSeed(o.Seed), solver.WithGap(solveGap), limit, solver.WithExplanation(false),
	}
	if o.Work > 0 {
		options = append(options, solver.WithWorkLimit(o.Work))
	}
	if c.Setting != "" {
		options = append(options, solver.WithSetting(c.Setting))
	}
	if c.KappaSet {
		options = append(options, solver.WithKappa(c.Kappa))
	}
	return solver.Solve(ctx, p, options...)
}

// solveGap is the relative gap at which solves stop.
const solveGap = 1e-4

func finite(v float64) *float64 {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return nil
	}
	return &v
}
