package genrt

import (
	"context"
	"fmt"
	"math"

	"github.com/fathom-mip/fathom/internal/check/verify"
	"github.com/fathom-mip/fathom/model"
)

// Relaxed is the optimum of a model's linear relaxation, in which integers and
// bools may take fractional values. It is no plan.
type Relaxed[S any] struct {
	Sums  S // the plan as the Builder holds it
	Point Fractions
	Bound float64
	Rows  Rows
}

// Fractions gives the decisions their values in a relaxation.
type Fractions struct {
	*Builder
	x []float64
}

// Number returns the value of a decision, or of data, and NaN for what is computed from several.
func (f Fractions) Number(s model.Sum) float64 {
	if j, coef, constant, ok := s.Term(); ok {
		return coef*f.x[j] + constant
	} else if k, ok := s.Constant(); ok {
		return k
	}
	return math.NaN()
}

// Bool is Number for a bool, from 0 for false to 1 for true.
func (f Fractions) Bool(c model.Cond) float64 { return f.Number(f.Num(c)) }

// Relax solves the relaxation, which the options of solve must ask for.
func (m Model[D, P, S]) Relax(ctx context.Context, d D, solve Solver) (*Relaxed[S], error) {
	b, answer, err := m.search(ctx, d, solve, func(*built[D, P, S]) Job { return Job{} })
	if err != nil {
		return nil, err
	}
	return &Relaxed[S]{b.plan, Fractions{b.builder, answer.X}, answer.Bound, b.rows(answer)}, nil
}

// unlessRelaxed returns err, or the reason for it if x is no solution of the
// problem at all, as the solver returns only under solver.WithRelaxation.
func (b *built[D, P, S]) unlessRelaxed(err error, answer Answer) error {
	relaxed := verify.New(b.problem).Check(answer.X) != nil
	if !relaxed && b.problem.Lazy != nil {
		rows, failed := b.problem.Lazy(answer.X)
		_, within := marginal(b.problem, rows, answer.X)
		relaxed = failed == nil && !within
	}
	if !relaxed {
		return err
	}
	return fmt.Errorf("%s: the optimum of the relaxation, %v, is not at a plan; in place of solver.WithRelaxation call the generated Relax%[1]s, which returns its bound, duals and fractional values",
		b.Name, answer.Objective)
}
