package study

import (
	"context"
	"math"

	"github.com/fathom-mip/fathom/model/modelfile"
	"github.com/fathom-mip/fathom/solver"
)

// Observe reads the job's model and solves it on one thread.
func Observe(ctx context.Context, job Job) Observation {
	o := Observation{Job: job}
	result, err := o.solve(ctx)
	if result == nil {
		o.Error = err.Error()
		return o
	}
	stats := result.Stats
	o.Status, o.Objective = result.Status.String(), finite(result.Objective)
	o.Time, o.Effort, o.Nodes, o.LPIterations = stats.Time.Seconds(), stats.Work, stats.Nodes, stats.LPIterations
	o.Heuristics = map[string]Record{}
	for name, h := range stats.Heuristics {
		if h.Calls > 0 {
			o.Heuristics[name] = Record{h.Calls, h.Solutions, h.Improving, h.Best, h.Conflicts, h.PathLength, h.LPIterations}
		}
	}
	for _, m := range stats.History {
		o.History = append(o.History, Moment{m.Time.Seconds(), m.Work, finite(m.Objective), finite(m.Bound)})
	}
	return o
}

func (o *Observation) solve(ctx context.Context) (*solver.Result, error) {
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
		solver.WithSeed(o.Seed), solver.WithGap(solveGap), solver.WithTimeLimit(duration(o.Seconds)), solver.WithExplanation(false),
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
