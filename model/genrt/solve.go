package genrt

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/fathom-mip/fathom/model"
)

// Solver is package solver, which nothing below package model imports, with the caller's options.
type Solver struct {
	Solve         func(ctx context.Context, p *model.Problem, job Job) (Answer, error)
	TimeLimit     func() (time.Duration, bool)
	ErrNoSolution error
}

// Job is what the runtime adds to the caller's options.
type Job struct {
	Elapsed time.Duration          // the part of the time limit that is spent
	Start   []float64              // nil, or NaN where a value is open
	Found   func(x []float64) bool // nil, or told of each better solution
}

// Answer is the part of a solver.Result that the runtime reads.
type Answer struct {
	X, Duals, Slacks []float64
	Objective, Bound float64
	Alternatives     [][]float64

	RowRanges, CostRanges []model.Range
	Proven                bool // the status is optimal
	Warnings              []string
}

// Candidate is a feasible plan.
type Candidate[P any] struct {
	Plan      P
	Objective float64 // the first, as the model function computes it; 0 if it sets none
}

// Outcome is the result of a solve in the model's terms.
type Outcome[P any] struct {
	Candidate[P]
	Bound        float64
	Objectives   []float64
	Alternatives []Candidate[P]
	Rows         Rows
}

// agreement is how much worse, relative to 1 or itself, an objective may be in
// the model function than in the solver. The solver's tolerances stay far below it.
const agreement = 1e-3

// Solve returns the best plan that solve finds. Start and onPlan may be nil.
func (m Model[D, P, S]) Solve(ctx context.Context, d D, start *P, onPlan func(P, float64) bool, solve Solver) (*Outcome[P], error) {
	b, answer, err := m.search(ctx, d, solve, func(b *built[D, P, S]) (job Job) {
		if start != nil {
			job.Start, _ = b.values(*start) // a start for other data is used as far as it goes
		}
		if onPlan != nil {
			job.Found = func(x []float64) bool {
				c, _, err := b.candidate(x)
				return err != nil || onPlan(c.Plan, c.Objective)
			}
		}
		return job
	})
	if err != nil {
		return nil, err
	}
	out := &Outcome[P]{Rows: b.rows(answer)}
	if out.Candidate, out.Objectives, err = b.candidate(answer.X); err != nil {
		return nil, b.unlessRelaxed(err, answer)
	}
	loss := out.Objective - answer.Objective
	if out.Bound = min(answer.Bound, out.Objective); b.problem.Maximize {
		loss, out.Bound = -loss, max(answer.Bound, out.Objective)
	}
	if size := math.Abs(out.Objective); size >= rescaled && math.Abs(loss) > agreement*size {
		out.Bound = boundOf(out.Objective, answer, b.problem.Maximize)
	} else if !(loss <= agreement*max(1, size)) {
		return nil, b.unlessRelaxed(fmt.Errorf("%s: the solver's solution has the objective %v, but the model function computes %v; either its numbers differ too much in size, or it depends on more than its data",
			m.Name, answer.Objective, out.Objective), answer)
	}
	for _, x := range answer.Alternatives {
		c, _, err := b.candidate(x)
		if err != nil {
			return nil, err
		}
		out.Alternatives = append(out.Alternatives, c)
	}
	return out, nil
}

func (b *built[D, P, S]) rows(a Answer) Rows {
	return Rows{b.builder.byName, a.Duals, a.Slacks, sensitivity{a.RowRanges, a.CostRanges, b.problem.Labels}}
}

// search builds and solves, again and again while lazy requirements need new columns.
func (m Model[D, P, S]) search(ctx context.Context, d D, solve Solver, prepare func(*built[D, P, S]) Job) (*built[D, P, S], Answer, error) {
	if ctx == nil {
		return nil, Answer{}, errors.New("the context is nil")
	}
	began, building := time.Now(), ctx
	if limit, ok := solve.TimeLimit(); ok {
		var cancel context.CancelFunc
		building, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	var candidates [][]float64
	for {
		b, err := m.build(building, d, &trace{}, candidates)
		if stopped(building) != nil && err != nil {
			cause := cmp.Or(stopped(ctx), errors.New("the time limit passed"))
			if len(candidates) > 0 {
				cause = fmt.Errorf("%w; it was built %d times, because lazy requirements need new columns", cause, len(candidates)+1)
			}
			return nil, Answer{}, fmt.Errorf("%w: while model %s was being built: %w", solve.ErrNoSolution, m.Name, cause)
		} else if err != nil {
			return nil, Answer{}, err
		}
		var missing atomic.Pointer[needsColumns]
		if separate := b.problem.Lazy; separate != nil {
			b.problem.Lazy = func(x []float64) ([]model.Row, error) {
				rows, err := separate(x)
				if need, ok := errors.AsType[*needsColumns](err); ok {
					missing.CompareAndSwap(nil, need)
				}
				return rows, err
			}
		}
		job := prepare(b)
		job.Elapsed = time.Since(began)
		answer, err := solve.Solve(ctx, b.problem, job)
		need := missing.Load()
		if need == nil || err == nil {
			return b, answer, err
		}
		if slices.ContainsFunc(candidates, func(x []float64) bool { return slices.Equal(x, need.candidate) }) {
			return nil, Answer{}, fmt.Errorf("%s: a plan breaks a lazy requirement by less than the solver can tell; scale the requirement's numbers nearer to 1", m.Name)
		}
		candidates = append(candidates, need.candidate)
	}
}

// candidate returns the plan for a solution, if the model function accepts it.
func (b *built[D, P, S]) candidate(x []float64) (c Candidate[P], objectives []float64, err error) {
	plan, r, err := b.judge(x)
	if err != nil {
		return c, nil, err
	}
	if err := checkError(r.broken); err != nil {
		return c, nil, fmt.Errorf("%s: the model function rejects the solver's solution: %w", b.Name, err)
	}
	if c.Plan = plan; len(r.objectives) > 0 {
		c.Objective = r.objectives[0]
	}
	return c, r.objectives, nil
}

// Check returns nil if the decisions in the plan meet every requirement, or,
// where it does not hold them all, if solve can complete them so that they do.
func (m Model[D, P, S]) Check(ctx context.Context, d D, plan P, solve Solver) error {
	b, err := m.build(ctx, d, &trace{conditions: true}, nil)
	if err != nil {
		return err
	}
	given, err := b.values(plan)
	if err != nil {
		return err
	}
	open := func(j int) bool { return math.IsNaN(given[j]) }
	if !slices.ContainsFunc(given, math.IsNaN) {
		_, r, err := b.judge(given)
		return errors.Join(checkError(r.broken), err)
	}
	// What is broken at any values of the open decisions, and involves none of them, is broken at all.
	x := slices.Clone(given)
	for j := range x {
		if open(j) {
			x[j] = min(max(0, b.problem.ColLower[j]), b.problem.ColUpper[j])
		}
	}
	_, r, _ := b.replay(x, b.builder.Point(x)) // it may panic at these values and not at others
	involved := b.builder.Involves(open)
	certain := slices.DeleteFunc(r.broken, func(b breach) bool {
		if b.col >= 0 {
			return open(b.col)
		}
		return b.made == nil || involved(b.made.guard) || involved(b.made.holds)
	})
	if len(certain) > 0 {
		return checkError(certain)
	}
	return m.complete(ctx, d, given, solve)
}

// complete looks for any solution that has the given values.
func (m Model[D, P, S]) complete(ctx context.Context, d D, given []float64, solve Solver) error {
	b, answer, err := m.search(ctx, d, solve, func(b *built[D, P, S]) Job {
		p := b.problem.Unstrengthened()
		clear(p.Cost)
		p.Further, p.Quadratic = nil, model.Matrix{}
		for j, v := range given {
			if math.IsNaN(v) {
				continue
			}
			kind := model.Continuous
			if p.Kinds[j].Whole() {
				v, kind = math.Round(v), model.Integer
			}
			p.ColLower[j], p.ColUpper[j], p.Kinds[j] = v, v, kind
		}
		b.problem = p
		return Job{}
	})
	if err != nil {
		return fmt.Errorf("the decisions that the plan does not hold cannot be completed: %w", err)
	}
	_, r, err := b.judge(answer.X)
	return errors.Join(checkError(r.broken), err)
}
