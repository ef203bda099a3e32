package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fathom-mip/fathom/cmd/internal/cli"
	"github.com/fathom-mip/fathom/internal/check/exact"
	"github.com/fathom-mip/fathom/internal/linalg/psd"
	"github.com/fathom-mip/fathom/internal/tol"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/model/modelfile"
)

func newCheckCommand() *cobra.Command {
	var tolerance float64
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check MODEL SOLUTION",
		Short: "Verify a solution in exact arithmetic",
		Long: `Check holds a solution file from Fathom, HiGHS, SCIP, CBC or Gurobi against the
model, in exact rational arithmetic. A column that the file leaves out is 0.
One of the two paths may be "-", for standard input.

The exit status is 0 if the solution is feasible and worth what the file claims,
2 if it is not, and 1 if a file cannot be read.`,
		Args: cli.Arguments(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !(tolerance >= 0) || math.IsInf(tolerance, 0) {
				return fmt.Errorf("--tolerance must be a finite number, 0 or more, not %v", tolerance)
			}
			p, solution, err := readPair(cmd, args[0], args[1])
			if err != nil {
				return err
			}
			v := judge(p, solution, tolerance)
			if !asJSON {
				v.print(cmd.OutOrStdout())
			} else if err := json.NewEncoder(cmd.OutOrStdout()).Encode(v); err != nil {
				return err
			}
			return v.err()
		},
	}
	cmd.Flags().Float64Var(&tolerance, "tolerance", tol.Feasibility, "how far a bound, a whole number or a row scaled to unit size may be missed")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the verdict as one JSON object")
	return cmd
}

func readPair(cmd *cobra.Command, modelPath, solutionPath string) (p *model.Problem, s modelfile.Solution, err error) {
	if modelPath == cli.StandardStream && solutionPath == cli.StandardStream {
		return nil, s, errors.New("only one of the two files can be standard input")
	}
	if p, _, err = cli.ReadModel(cmd.Context(), cmd, modelPath, false); err != nil {
		return nil, s, err
	}
	if solutionPath == cli.StandardStream {
		s, err = modelfile.ReadSolutionFrom(cmd.Context(), cmd.InOrStdin(), "standard input", p)
	} else {
		s, err = modelfile.ReadSolution(cmd.Context(), solutionPath, p)
	}
	return p, s, err
}

// verdict is what check reports.
type verdict struct {
	Feasible       bool                   `json:"feasible"`
	Objective      float64                `json:"objective"`
	ExactObjective string                 `json:"exact_objective"`
	Claimed        *float64               `json:"claimed_objective"`
	ClaimHolds     bool                   `json:"claim_holds"`
	Largest        map[exact.Kind]float64 `json:"largest_excess"`
	Violations     []exact.Violation      `json:"violations"` // the worst first
}

func judge(p *model.Problem, s modelfile.Solution, tolerance float64) verdict {
	x := s.Filled()
	report := exact.Check(p, x, tolerance)
	digits, _ := report.Objective.FloatPrec() // A sum of products of decimals is a decimal.
	v := verdict{
		Feasible: len(report.Violations) == 0, ClaimHolds: true,
		Objective: exact.Float(report.Objective), ExactObjective: report.Objective.FloatString(digits),
		Largest: report.Largest, Violations: append([]exact.Violation{}, report.Violations...),
	}
	for k := range v.Violations {
		v.Violations[k].Name = cli.Text(v.Violations[k].Name)
	}
	slices.SortStableFunc(v.Violations, func(a, b exact.Violation) int { return cmp.Compare(b.Excess, a.Excess) })
	if !math.IsNaN(s.Objective) {
		// Both the claim and the values were rounded for the file, so the
		// claim is measured against the largest term of the sum.
		size := math.Abs(v.Objective)
		for j, cost := range p.Cost {
			size = max(size, math.Abs(cost*x[j]))
		}
		for term := range (*psd.Matrix)(&p.Quadratic).Lower {
			size = max(size, math.Abs(term.Coef*x[term.I]*x[term.J]))
		}
		claimed := max(-math.MaxFloat64, min(s.Objective, math.MaxFloat64))
		v.Claimed, v.ClaimHolds = &claimed, math.Abs(claimed-v.Objective) <= max(tolerance, tol.Epsilon)*cmp.Or(size, 1)
	}
	return v
}

func (v verdict) print(w io.Writer) {
	const mostShown = 20
	if v.Feasible {
		cli.Printf(w, "feasible\n")
	} else {
		cli.Printf(w, "infeasible\n")
	}
	for _, violation := range v.Violations[:min(len(v.Violations), mostShown)] {
		cli.Printf(w, "  %s\n", violation)
	}
	if more := len(v.Violations) - mostShown; more > 0 {
		cli.Printf(w, "  and %d more; --json lists all\n", more)
	}
	cli.Printf(w, "objective %v\n", v.Objective)
	for _, kind := range exact.Kinds() {
		if excess := v.Largest[kind]; excess > 0 {
			cli.Printf(w, "largest %s violation %.3g\n", kind, excess)
		}
	}
}

func (v verdict) err() error {
	switch {
	case !v.Feasible:
		return fmt.Errorf("%w: the solution is infeasible", cli.ErrRejected)
	case !v.ClaimHolds:
		return fmt.Errorf("%w: the solution is worth %v, not the %v that its file claims", cli.ErrRejected, v.Objective, *v.Claimed)
	}
	return nil
}
