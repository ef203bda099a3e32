package solver

import (
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/match"
	"github.com/fathom-mip/fathom/internal/search"
	"github.com/fathom-mip/fathom/model"
)

// WithPrevious starts from the result of a solve of a similar problem: from its
// solution, unless WithStart gives one, its basis and its pseudocosts. Rows and
// columns are matched by label, so any may have come, gone or moved. A nil result is ignored.
func WithPrevious(previous *Result) Option {
	return always(func(s *settings) { s.previous = previous })
}

// WithShift tells WithPrevious that the horizon has moved on by some periods:
// what is now period t was period t+periods. The period of a decision or a
// requirement is the last integer in its key. For other keys there is WithRelabeling.
func WithShift(periods int) Option {
	return WithRelabeling(func(l model.Label) model.Label {
		for k, part := range slices.Backward(l.Key) {
			if period, ok := match.Integer(part); ok {
				l.Key[k] = period + int64(periods)
				break
			}
		}
		return l
	})
}

// WithRelabeling tells WithPrevious how labels have changed: former is given the
// label of each decision and requirement, whose Key it may change, and returns
// the one that it had in the previous problem.
func WithRelabeling(former func(model.Label) model.Label) Option {
	return always(func(s *settings) {
		if s.former = nil; former != nil {
			s.former = func(l model.Label) model.Label {
				l.Key = slices.Clone(l.Key)
				return former(l)
			}
		}
	})
}

// carriedOver is the previous result in the rows and columns of the new problem.
type carriedOver struct {
	x        []float64 // with NaN for what is new
	start    search.WarmStart
	shortcut shortcut
}

func (r *run) carryOver() (c carriedOver) {
	previous := r.previous
	if previous == nil {
		return c
	}
	if previous.problem == nil { // the caller made it
		return carriedOver{x: previous.X[:min(len(previous.X), r.p.NumCols())]}
	}
	cols, rows := match.Origins(r.p, previous.problem, r.former, r.searchMeter)
	n := previous.problem.NumCols()
	if len(previous.X) == n {
		c.x = carried(previous.X, cols, math.NaN())
	}
	c.start = previous.start.Fitting(previous.problem).Remap(n, cols, rows)
	c.shortcut = shortcut{previous.shortcut.work, search.WarmStart{Basis: previous.shortcut.basis}.Remap(n, cols, rows).Basis}
	if c.shortcut.basis == nil {
		c.shortcut.basis = c.start.Basis
	}
	return c
}

func carried[T any](values []T, origins []int32, fresh T) []T {
	out := make([]T, len(origins))
	for k, from := range origins {
		if out[k] = fresh; from >= 0 {
			out[k] = values[from]
		}
	}
	return out
}

// resume returns a solution that makes the discrete choices of an earlier one,
// those of the formulations included, and is the best found with them. It notes what the given values break.
func (r *run) resume(given []float64, report *StartReport) []float64 {
	p := r.p
	broken := violations(p, given)
	if len(broken) == 0 && !slices.ContainsFunc(given, math.IsNaN) {
		return r.complete(given, report)
	}
	x, _ := r.searchNear(holding(p, given, func(j int) bool {
		lower, upper := wholeBounds(p, j)
		return p.Kinds[j].Whole() && lower <= given[j] && given[j] <= upper && math.Abs(given[j]-math.Round(given[j])) <= model.Tolerance
	}))
	report.Broken = slices.DeleteFunc(broken, isAuxiliary)
	if x == nil && len(report.Broken) == 0 {
		return r.complete(given, report)
	}
	if x != nil {
		if report.Outcome = StartCompleted; len(report.Broken) > 0 {
			report.Outcome = StartRepaired
		}
	}
	return x
}
