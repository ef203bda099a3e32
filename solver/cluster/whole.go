package cluster

import (
	"context"
	"errors"
	"math"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

var errMisfit = errors.New("cluster: a worker's report does not fit the problem")

// incumbent keeps the best verified solution of a search whose parts run elsewhere.
type incumbent struct {
	*search.Outcome
	sense
	config  *search.Config
	checker *verify.Checker
	cols    int
	// refused says that the caller's callback has asked to stop.
	refused bool
}

func newIncumbent(p *model.Problem, c *search.Config, o *search.Outcome) *incumbent {
	return &incumbent{Outcome: o, sense: senseOf(p), config: c, checker: verify.New(p), cols: p.NumCols()}
}

func (in *incumbent) feasible(x []float64) bool {
	return len(x) == in.cols && in.checker.Check(x) == nil
}

// offer adopts x, and reports that it did, if x is feasible and better.
func (in *incumbent) offer(x []float64, source string) bool {
	if in.refused || !in.feasible(x) {
		return false
	}
	value := in.checker.Objective(x)
	if !in.beats(value, in.Objective) {
		return false
	}
	in.X, in.Objective, in.Source = append([]float64{}, x...), value, source
	in.refused = in.config.OnSolution != nil && !in.config.OnSolution(x, value, source) || in.config.FirstSolution
	return true
}

// matches reports whether a solution as good as the claimed value is in hand.
func (in *incumbent) matches(claimed, held float64) bool {
	return !in.beats(claimed, held) || math.Abs(claimed-held) <= tol.Feasibility*max(1, math.Abs(claimed))
}

// sound reports whether a report is one that a search of p can have made.
func (r *report) sound(p *model.Problem) bool {
	fits := func(v []float64, n int) bool { return len(v) == 0 || len(v) == n }
	if s := r.Solution; math.IsNaN(r.Progress.Bound) || s != nil && (len(s.X) != p.NumCols() || math.IsNaN(s.Objective) || math.IsInf(s.Objective, 0)) {
		return false
	}
	o := r.Outcome
	return o == nil || !math.IsNaN(o.Bound) && (o.Status != search.Optimal || r.Solution != nil) &&
		fits(o.Ray, p.NumCols()) && fits(o.ReducedCosts, p.NumCols()) && fits(o.Duals, p.NumRows()) && fits(o.FarkasRay, p.NumRows())
}

// runWhole has one worker do the search, and follows it.
func (c *Client) runWhole(ctx context.Context, p *model.Problem, config *search.Config, t task) *search.Outcome {
	in := newIncumbent(p, config, unfinished(p))
	for _, x := range config.Start.Solutions { // They count even if no worker has begun by the deadline.
		in.offer(x, "start")
	}
	if config.Meter.Stopped() {
		return in.Outcome
	}
	j, err := c.start(nil, []task{t}, in.worst())
	if err != nil {
		in.Err = asFault(err)
		return in.Outcome
	}
	defer j.stop()
	for err == nil && !in.refused {
		var all []news
		all, err = j.next(ctx, config.Meter)
		for _, n := range all {
			if !n.sound(p) {
				in.Err = asFault(errMisfit)
				return in.Outcome
			}
			if final := in.follow(n.report); final != nil {
				return final
			}
		}
	}
	if in.refused {
		in.Status = search.Interrupted
	} else if err != errStopped {
		in.Err = asFault(err)
	}
	return in.Outcome
}

// follow takes in a report on the whole search, and returns the outcome if that was the last.
func (in *incumbent) follow(r *report) *search.Outcome {
	moment := r.Progress
	moment.Source = ""
	if r.Solution != nil && in.offer(r.Solution.X, r.Solution.Source) {
		moment.Source = in.Source
	}
	in.Bound = in.best(in.tighter(in.Bound, moment.Bound), in.Objective)
	in.Nodes, in.LPIterations, in.Work = moment.Nodes, moment.LPIterations, moment.Work
	moment.Objective, moment.Bound = in.Objective, in.Bound
	in.History = append(in.History, moment)
	if in.config.OnProgress != nil {
		in.config.OnProgress(moment)
	}
	o := r.Outcome
	if o == nil || in.refused {
		return nil
	}
	if s := r.Solution; s != nil && in.feasible(s.X) && in.matches(s.Objective, in.checker.Objective(s.X)) && in.matches(in.Objective, s.Objective) {
		// Of solutions that are as good, the last is the one that a local search would return.
		o.X, o.Objective = append([]float64{}, s.X...), in.checker.Objective(s.X)
		return o
	}
	o.X, o.Objective, o.Source = in.X, in.Objective, in.Source
	disproved := o.Status == search.Infeasible && in.X != nil
	if disproved || o.Status == search.Optimal && !in.matches(r.Solution.Objective, in.Objective) {
		o.Status, o.Bound = search.Unsure, -in.worst()
	}
	return o
}
