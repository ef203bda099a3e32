package solver

import (
	"errors"
	"log/slog"
	"math"
	"slices"
	"time"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/mip/portfolio"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
)

// config returns what all of this run's searches share.
func (r *run) config() search.Config {
	c := search.Config{
		Meter: r.searchMeter, Gap: r.gap, AbsoluteGap: r.absoluteGap, MemoryLimit: r.memoryLimit,
		Seed: r.seed, Threads: r.threads, Heuristics: r.heuristics,
	}
	if len(r.off) > 0 {
		c.Off = func(part string) bool { return slices.Contains(r.off, part) }
	}
	c.Heuristics.Off, c.Heuristics.Seed = c.Off, r.seed
	return c
}

// mainConfig is the configuration of the search that the user follows.
func (r *run) mainConfig() search.Config {
	c := r.config()
	c.Known, c.Target, c.Profile = r.debug, r.target, r.survey != nil
	if r.backend != nil && r.absoluteGap > 0 {
		r.warn("the absolute gap has no effect on a cluster")
	}
	if r.onSolution != nil {
		c.OnSolution = func(found []float64, _ float64, source string) bool {
			x, ok := r.tidy(found)
			return !ok || r.onSolution(Solution{x, r.checker.Objective(x), source})
		}
	}
	if r.onProgress != nil || r.logger != nil {
		c.OnProgress = r.report
	}
	return c
}

func (r *run) report(moment search.Progress) {
	p := Progress(moment)
	p.Time = time.Since(r.began)
	if r.onProgress != nil {
		r.onProgress(p)
	}
	if r.logger == nil {
		return
	}
	attrs := []slog.Attr{
		logValue("objective", p.Objective), logValue("bound", p.Bound), logValue("gap", p.Gap()),
		slog.Int64("nodes", p.Nodes), slog.Int64("open", p.Open), slog.Duration("elapsed", p.Time),
	}
	if p.Source != "" {
		r.logger.LogAttrs(r.ctx, slog.LevelInfo, "solution", append(attrs, slog.String("source", p.Source))...)
	} else {
		r.logger.LogAttrs(r.ctx, slog.LevelInfo, "progress", attrs...)
	}
}

// logValue leaves out an infinite value, which a JSON log cannot hold.
func logValue(key string, v float64) slog.Attr {
	if math.IsInf(v, 0) {
		return slog.Attr{}
	}
	return slog.Float64(key, v)
}

// search runs a search that counts against the user's limits.
func (r *run) search(p *model.Problem, c search.Config) *search.Outcome {
	if r.searchMeter.Stopped() {
		return unsearched(p, c, search.Stopped)
	}
	if r.nodeLimit > 0 {
		if c.NodeLimit = r.nodeLimit - r.nodes; c.NodeLimit <= 0 {
			return unsearched(p, c, search.NodeLimit)
		}
	}
	if r.workLimit > 0 {
		if c.WorkLimit = r.workLimit - r.work; c.WorkLimit <= 0 {
			return unsearched(p, c, search.WorkLimit)
		}
	}
	delay := time.Since(r.began)
	var o *search.Outcome
	if r.backend != nil {
		o = searchCore(p, c, r.searchElsewhere)
	} else {
		o = searchCore(p, c, search.Solve)
	}
	for k := range o.History {
		o.History[k].Time += delay
	}
	r.nodes, r.work = r.nodes+o.Nodes, r.work+o.Work
	r.count(o)
	r.partRecords.Add(o.Parts...)
	r.heuristicRecords.Add(o.Heuristics...)
	r.publishRecords()
	return o
}

// unsearched is the outcome of a search that a limit keeps from starting. The
// starts that this package passes are feasible.
func unsearched(p *model.Problem, c search.Config, status search.Status) *search.Outcome {
	o := &search.Outcome{Status: status, Objective: worst(p), Bound: -worst(p), RootBound: -worst(p)}
	if len(c.Start.Solutions) > 0 {
		o.X, o.Source = c.Start.Solutions[0], "start"
	}
	return o
}

// aside runs a small search of the solver's own, on one thread and without the user's dives.
func (r *run) aside(p *model.Problem, adjust func(*search.Config)) *search.Outcome {
	c := r.config()
	c.Threads, c.Heuristics.Rules = 1, nil
	if adjust(&c); c.Meter.Stopped() {
		return unsearched(p, c, search.Stopped)
	}
	o := search.Solve(p, c)
	r.count(o)
	return o
}

func (r *run) count(o *search.Outcome) {
	if r.failure == nil {
		r.failure = o.Err
		if crash, ok := errors.AsType[*portfolio.Panic](o.Err); ok {
			r.failure = &PanicError{Value: crash.Value, Stack: crash.Stack}
		}
	}
	stats := &r.result.Stats
	stats.Nodes += o.Nodes
	stats.LPIterations += o.LPIterations
	stats.Work += o.Work
	stats.Conflicts += o.Conflicts
	stats.Restarts += o.Restarts
}

// publishRecords gives the result the records of all searches so far.
func (r *run) publishRecords() {
	stats := &r.result.Stats
	for _, h := range r.heuristicRecords {
		stats.Heuristics[h.Name] = HeuristicStats{
			Calls: h.Calls, Solutions: h.Found, Improving: h.Improving, Best: stats.Heuristics[h.Name].Best, Conflicts: h.Conflicts,
			PathLength: h.PathLength, LPIterations: h.LPIterations, Work: h.Work, Time: h.Time, Prunings: h.Prunings, Deductions: h.Deductions,
		}
	}
	stats.Parts = slices.Grow(stats.Parts[:0], len(r.partRecords))
	for _, part := range r.partRecords {
		stats.Parts = append(stats.Parts, PartStats{part.Name, part.Calls, part.Found, part.Time})
	}
}

// describe copies what only the search for the first objective can say.
func (r *run) describe(o *search.Outcome) {
	res := r.result
	stats := &res.Stats
	if r.survey != nil {
		r.survey.addEffort(o)
	}
	res.Bound, res.Excluded, res.start = o.Bound, o.Excluded, o.Start
	stats.PresolvedRows, stats.PresolvedCols = o.PresolvedRows, o.PresolvedCols
	if !math.IsInf(o.RootBound, 0) && !math.IsNaN(o.RootBound) {
		stats.RootBound = new(o.RootBound)
	}
	if h, ok := stats.Heuristics[o.Source]; ok && o.X != nil {
		h.Best = 1
		stats.Heuristics[o.Source] = h
	}
	stats.History = make([]Progress, len(o.History))
	for k, moment := range o.History {
		stats.History[k] = Progress(moment)
	}
}

// optimize solves p for each of its objectives in turn, holding the earlier
// ones at the values reached. It returns the search for the first, and the
// last search with the best solution of all.
func (r *run) optimize(p *model.Problem, c search.Config) (first, last *search.Outcome) {
	first = r.search(p, c)
	last = first
	if len(p.Further) == 0 {
		return first, last
	}
	// Bounds, a known solution, a target and a basis are those of the first objective.
	c.OnProgress, c.Known, c.Target, c.Start = nil, nil, nil, search.WarmStart{}
	stage := extensible(p)
	stage.Further = nil
	for _, next := range p.Further {
		if last.Status != search.Optimal || r.failure != nil {
			break
		}
		holdObjective(stage, last.X)
		stage.Maximize, stage.Offset, stage.Cost, stage.Quadratic = next.Maximize, next.Offset, next.Cost, next.Quadratic
		c.Start.Solutions = [][]float64{last.X}
		if stream := c.OnSolution; stream != nil {
			c.OnSolution = skipping(last.X, stream)
		}
		o := r.search(stage, c)
		if o.Status == search.Infeasible { // which last.X disproves
			o.Status = search.Unsure
		}
		if o.X == nil || slices.Equal(o.X, last.X) {
			o.X, o.Source = last.X, last.Source
		}
		last = o
	}
	return first, last
}

type stream = func(x []float64, objective float64, source string) bool

// skipping keeps a solution that was streamed already from being streamed again.
func skipping(known []float64, next stream) stream {
	return func(x []float64, objective float64, source string) bool {
		return slices.Equal(x, known) || next(x, objective, source)
	}
}

// holdObjective adds a row that keeps p's objective as good as it is at x.
func holdObjective(p *model.Problem, x []float64) {
	const rounding = 1e-13 // relative to the terms, so that x itself is not lost
	row := model.Row{Lower: math.Inf(-1), Upper: math.Inf(1)}
	slack := 0.0
	for j, c := range p.Cost {
		if c != 0 {
			row.Index, row.Value = append(row.Index, int32(j)), append(row.Value, c)
			slack += rounding * math.Abs(c*x[j])
		}
	}
	if _, largest := extremes(row.Value); slack < 1000*rounding*largest {
		slack = 0 // the row's tolerance covers it, and the next objective would spend it on untidy values
	}
	if value := verify.Dot(p.Cost, x, 0); p.Maximize {
		row.Lower = value - slack
	} else {
		row.Upper = value + slack
	}
	addRow(p, row)
}
