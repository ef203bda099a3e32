// Diverule adds a diving heuristic of its own to the solver.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"

	"github.com/fathom-mip/fathom/heur"
	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// bargain suits covering problems: it always rounds up, and takes first the
// column that the LP favours most for the rows it covers per unit of cost.
func bargain() heur.Rule {
	return heur.Rule{
		Name:  "bargain-diving",
		Round: func(*heur.Candidate) heur.Direction { return heur.Up },
		Score: func(c *heur.Candidate, _ heur.Direction) float64 {
			return c.Fraction() * float64(c.Locks[heur.Down]) / c.Cost
		},
		SolveEveryStep: true,
	}
}

// coverage asks for the cheapest masts such that each village hears one.
func coverage(ctx context.Context) (*model.Problem, error) {
	const masts, villages, inRange = 80, 120, 5
	rng := rand.New(rand.NewPCG(1, 2))
	b := model.NewBuilder("coverage")
	build := b.Ints(model.Tag{}, masts, 0, 1)
	for range villages {
		var heard model.Sum
		for _, mast := range rng.Perm(masts)[:inRange] {
			heard = b.Add(heard, build[mast])
		}
		b.RequireGE(model.Tag{}, heard, model.Const(1))
	}
	costs := make([]float64, masts)
	for mast := range costs {
		costs[mast] = float64(10 + rng.IntN(20))
	}
	b.Minimize(b.Dot(costs, build))
	return b.Finish(ctx)
}

func run(ctx context.Context, out io.Writer) error {
	p, err := coverage(ctx)
	if err != nil {
		return err
	}
	rule := bargain()
	result, err := solver.Solve(ctx, p, solver.WithDiveRule(rule))
	if err != nil {
		return err
	}
	dive := result.Stats.Heuristics[rule.Name]
	_, err = fmt.Fprintf(out, "cost %g, %s\n%s: calls %d, roundings %d, solutions %d, improving %d\n",
		result.Objective, result.Status, rule.Name, dive.Calls, dive.PathLength, dive.Solutions, dive.Improving)
	return err
}

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}
