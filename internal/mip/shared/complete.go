package shared

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/internal/lp/simplex"
	"github.com/fathom-mip/fathom/internal/mip/problem"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
)

// mostCompletions is how many completions a View remembers.
const mostCompletions = 200

// completed is what became of some values of the integer columns.
type completed struct {
	verdict Verdict
	value   float64
	rows    []model.Row // that the LP has not been given
}

// tryCompletion is Try where the LP only approximates the objective. The point's
// continuous columns play no part, but for choosing the rows that cut it off.
func (v *View) tryCompletion(point []float64, origin Origin, source string) (Verdict, float64) {
	p := v.Problem
	var key []byte
	for _, j := range p.Integers {
		if point[j] != 0 {
			key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(j)), math.Float64bits(point[j]))
		}
	}
	c := v.completions[string(key)]
	if c == nil {
		if v.completions == nil || len(v.completions) == mostCompletions {
			v.completions = map[string]*completed{}
		}
		c = v.complete(p.Restore(point), source)
		v.completions[string(key)] = c
	} else {
		c.verdict = min(c.verdict, NoBetter)
	}
	if origin == LPOptimum {
		c.rows = slices.DeleteFunc(c.rows, func(row model.Row) bool {
			activity := 0.0
			for k, j := range row.Index {
				activity += row.Value[k] * point[j]
			}
			broken := max(row.Lower-activity, activity-row.Upper) > tol.Primal
			if broken {
				v.Rows = append(v.Rows, row)
			}
			return broken
		})
	}
	if c.verdict == Doubtful {
		return v.tryAsItIs(point, origin, source)
	}
	return c.verdict, c.value
}

func (v *View) complete(x []float64, source string) *completed {
	t := v.Store.Transformed
	problem.RoundIntegers(t.Problem, x)
	found, c := t.Complete(x, v.Meter), &completed{verdict: Doubtful}
	for _, row := range found.Rows {
		c.rows = append(c.rows, problem.ScaleToUnit(problem.Renumbered(row, v.Problem.Places)))
	}
	switch found.Status {
	case simplex.Optimal:
		c.verdict, c.value = v.Store.AddFeasible(found.X, source), t.Inward(t.Checker.Objective(found.X))
	case simplex.Infeasible:
		c.verdict = Refuted
	}
	return c
}

// tryAsItIs offers a point that could not be completed, and cuts it off if it can.
func (v *View) tryAsItIs(point []float64, origin Origin, source string) (Verdict, float64) {
	t, x := v.Store.Transformed, v.Problem.Restore(point)
	if origin == LPOptimum {
		v.PassesConstraints(x)
	}
	if own := t.Own(x); t.Checker.Check(own) == nil && v.Store.AddFeasible(own, source) == Improving && origin != LPOptimum {
		return Improving, verify.Dot(t.Cost, v.Store.Best.X, t.Offset)
	}
	return Doubtful, 0
}
