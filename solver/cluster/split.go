package cluster

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
)

const (
	// fewestOpen is the number of open nodes below which a search is not worth splitting.
	fewestOpen = 16
	// Subtrees differ greatly in size, so there are several for each idle worker.
	piecesPerWorker, mostPieces = 4, 1024
	// progressInterval is the time between reports that bring no solution.
	progressInterval = time.Second
)

// rampUp is the time that a search must run before it may be split.
type rampUp struct {
	began  time.Time
	length time.Duration // 0 until the default is known
}

// over is asked between nodes, and so for the first time when the root is done.
func (r *rampUp) over(open int) bool {
	elapsed := time.Since(r.began)
	if r.length == 0 {
		r.length = max(time.Second, piecesPerWorker*elapsed)
	}
	return open >= fewestOpen && elapsed >= r.length
}

// pieces returns the number of subtrees to split a search into.
func (c *Client) pieces(ctx context.Context) int {
	if c.link.Subtrees > 0 {
		return c.link.Subtrees
	}
	const wait = 50 * time.Millisecond // The search is held up meanwhile.
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	idle := 1
	if queue, err := c.link.js.Consumer(ctx, taskStream, workerGroup); err == nil {
		idle = queue.CachedInfo().NumWaiting
	}
	return min(piecesPerWorker*max(idle, 2), mostPieces)
}

// searchAndSpread searches here until c.Yield says to split, then calls release
// and has the workers search what is left. Callers and workers both run it, so a
// worker that splits its subtree answers for the pieces: only it can map their
// solutions back through its own presolve.
func (c *Client) searchAndSpread(ctx context.Context, p *model.Problem, config search.Config, release func()) *search.Outcome {
	began := time.Now()
	o := search.Solve(p, config)
	rest := o.Remainder
	if rest == nil || o.Err != nil {
		return o
	}
	o.Remainder = nil
	t := taskFor(&config)
	// Each subtree has an equal share of a limit, so that together they keep it.
	count := int64(max(len(rest.Subtrees), 1))
	if t.NodeLimit = (config.NodeLimit - o.Nodes) / count; config.NodeLimit == 0 {
		t.NodeLimit = 0
	} else if t.NodeLimit <= 0 {
		o.Status = search.NodeLimit
		return o
	}
	if t.WorkLimit = (config.WorkLimit - o.Work) / count; config.WorkLimit == 0 {
		t.WorkLimit = 0
	} else if t.WorkLimit <= 0 {
		return o
	}

	s := &spread{incumbent: newIncumbent(p, &config, o), problem: p, rest: rest, began: began, rampUp: progressOf(o)}
	slices.SortStableFunc(rest.Subtrees, func(a, b search.Subtree) int { return s.order(a.Bound, b.Bound) })
	tasks := make([]task, len(rest.Subtrees))
	for k := range tasks {
		tasks[k], tasks[k].Subtree = t, &rest.Subtrees[k]
		s.parts = append(s.parts, part{moment: search.Progress{Bound: s.tighter(o.Bound, rest.Subtrees[k].Bound), Open: 1}})
	}
	j, err := c.start(rest.Problem, tasks, s.cutoff())
	if err != nil {
		o.Status, o.Err = search.Stopped, asFault(err)
		return o
	}
	defer j.stop()
	c.link.Logger.Info("split", "job", j.id, "subtrees", len(tasks), "seconds", time.Since(began).Seconds())
	release()
	s.conclude(s.await(ctx, j))
	return o
}

func progressOf(o *search.Outcome) search.Progress {
	return search.Progress{Nodes: o.Nodes, LPIterations: o.LPIterations, Work: o.Work, Objective: o.Objective, Bound: o.Bound}
}

// spread is the account of a search whose subtrees are with the workers.
type spread struct {
	*incumbent
	problem  *model.Problem
	rest     *search.Remainder
	parts    []part
	rampUp   search.Progress
	began    time.Time
	reported time.Time
}

// part is what is known of one subtree.
type part struct {
	moment  search.Progress
	outcome *search.Outcome // nil while it is open
	claimed *found          // the solution on which the outcome rests
}

func (s *spread) order(a, b float64) int {
	switch {
	case s.beats(a, b):
		return -1
	case s.beats(b, a):
		return 1
	}
	return 0
}

// cutoff returns the best value known here or elsewhere.
func (s *spread) cutoff() float64 {
	if s.config.Cutoff != nil {
		if rival, known := s.config.Cutoff(); known {
			return s.best(rival, s.Objective)
		}
	}
	return s.Objective
}

// moment sums up the parts.
func (s *spread) moment() search.Progress {
	m := s.rampUp
	m.Time, m.Objective, m.Bound = time.Since(s.began), s.Objective, s.rest.Bound
	for _, part := range s.parts {
		m.Nodes, m.Open = m.Nodes+part.moment.Nodes, m.Open+part.moment.Open
		m.LPIterations, m.Work = m.LPIterations+part.moment.LPIterations, m.Work+part.moment.Work
		m.Bound = s.best(m.Bound, part.moment.Bound)
	}
	m.Bound = s.best(s.tighter(m.Bound, s.rampUp.Bound), s.cutoff())
	return m
}

func (s *spread) gapClosed() bool {
	value, bound := s.cutoff(), s.moment().Bound
	return !math.IsInf(value, 0) && !math.IsInf(bound, 0) && math.Abs(value-bound) <= s.config.Gap*max(math.Abs(value), math.Abs(bound))
}

// await follows the subtrees until all have ended, or there is no need to go on.
func (s *spread) await(ctx context.Context, j *job) error {
	open := func(p part) bool { return p.outcome == nil }
	for shared := s.cutoff(); slices.ContainsFunc(s.parts, open) && !s.refused && !s.gapClosed(); {
		all, err := j.next(ctx, s.config.Meter)
		for _, n := range all {
			if !n.sound(s.rest.Problem) {
				return errMisfit
			}
			s.take(&s.parts[n.number], n.report)
		}
		if err != nil {
			return err
		}
		if value := s.cutoff(); value != shared {
			shared = value
			j.setCutoff(value)
		}
		if time.Since(s.reported) >= progressInterval {
			s.report("")
		}
	}
	return nil
}

func (s *spread) take(p *part, r *report) {
	bound := s.tighter(p.moment.Bound, r.Progress.Bound)
	p.moment, p.moment.Bound = r.Progress, bound
	if r.Outcome != nil {
		p.outcome, p.claimed = r.Outcome, r.Solution
	}
	if r.Solution == nil || !s.beats(r.Solution.Objective, s.Objective) {
		return
	}
	x := s.rest.Restore(r.Solution.X)
	if !s.feasible(x) {
		x = s.repair(x)
	}
	if s.offer(x, r.Solution.Source) {
		s.report(s.Source)
	}
}

// repair solves for the continuous part of a point that the tolerances of
// presolve have carried out of the problem as given. It returns nil if it cannot.
func (s *spread) repair(x []float64) []float64 {
	var fixing search.Subtree
	for j, kind := range s.problem.Kinds {
		if kind == model.Integer {
			value := max(math.Ceil(s.problem.ColLower[j]), min(math.Round(x[j]), math.Floor(s.problem.ColUpper[j])))
			fixing.Cols, fixing.Lower = append(fixing.Cols, int32(j)), append(fixing.Lower, value)
		}
	}
	fixing.Upper = fixing.Lower
	fixed, err := confined(s.problem, &fixing)
	if err != nil || fixed.Validate() != nil {
		return nil
	}
	const nodes = 100 // Sets and semi-continuous columns may be left to branch on.
	return search.Solve(fixed, search.Config{Meter: s.config.Meter, Gap: s.config.Gap, Seed: s.config.Seed, Threads: 1, NodeLimit: nodes}).X
}

func (s *spread) report(source string) {
	m := s.moment()
	m.Source, s.reported = source, time.Now()
	s.History = append(s.History, m)
	if s.config.OnProgress != nil {
		s.config.OnProgress(m)
	}
}

// conclude completes the outcome.
func (s *spread) conclude(err error) {
	m := s.moment()
	s.History = append(s.History, m)
	s.Bound, s.Nodes, s.LPIterations, s.Work = m.Bound, m.Nodes, m.LPIterations, m.Work
	for _, part := range s.parts {
		if part.outcome != nil {
			addRecords(s.Outcome, part.outcome)
		}
	}
	if s.Status = s.status(); err != errStopped {
		s.Err = asFault(err)
	}
}

// status claims an answer only if the gap is closed or every subtree is accounted for.
func (s *spread) status() search.Status {
	answer := search.Optimal
	if s.X == nil {
		answer = search.Infeasible
	}
	switch {
	case s.gapClosed():
		return answer
	case s.refused:
		return search.Interrupted
	case s.rest.Unsure:
		answer = search.Unsure
	}
	for _, part := range s.parts {
		switch o := part.outcome; {
		case o == nil:
			return search.Stopped
		case o.Status == search.NodeLimit, o.Status == search.WorkLimit, o.Status == search.MemoryLimit:
			answer = o.Status
		case o.Status != search.Optimal && o.Status != search.Infeasible,
			part.claimed != nil && !s.matches(part.claimed.Objective, s.cutoff()):
			answer = search.Unsure
		}
	}
	return answer
}

// addRecords adds a subtree's statistics to the total.
func addRecords(total, o *search.Outcome) {
	total.Conflicts, total.Restarts = total.Conflicts+o.Conflicts, total.Restarts+o.Restarts
	total.Parts.Add(o.Parts...)
	total.Heuristics.Add(o.Heuristics...)
}
