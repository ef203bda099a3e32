package solver_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// knapsack packs a tent, a stove, a rope and a book into 9 kg.
func knapsack() *model.Problem {
	b := model.NewBuilder("knapsack")
	take := b.Ints(b.Label("take"), 4, 0, 1)
	b.RequireLE(b.Label("weight"), b.Dot([]float64{5, 4, 3, 2}, take), model.Const(9))
	b.Maximize(b.Dot([]float64{10, 7, 6, 5}, take))
	p, err := b.Finish(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	return p
}

func ExampleSolve() {
	res, err := solver.Solve(context.Background(), knapsack())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Objective, res.X)
	// Output: optimal 18 [0 1 1 1]
}

func ExampleWithBest() {
	res, err := solver.Solve(context.Background(), knapsack(), solver.WithBest(3))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Objective, res.X)
	for _, next := range res.Alternatives {
		fmt.Println(next.Objective, next.X)
	}
	// Output:
	// 18 [0 1 1 1]
	// 17 [1 1 0 0]
	// 16 [1 0 1 0]
}

func ExampleWithStart() {
	res, err := solver.Solve(context.Background(), knapsack(), solver.WithStart([]float64{1, 1, 1, 0}))
	if err != nil {
		log.Fatal(err)
	}
	broken := res.Start.Broken[0]
	fmt.Println(res.Start.Outcome, broken.Label, broken.Amount)
	// Output: repaired weight 3
}

func ExampleWithSolutions() {
	res, err := solver.Solve(context.Background(), knapsack(), solver.WithSolutions(func(s solver.Solution) bool {
		return s.Objective < 10 // go on until one is good enough
	}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Objective >= 10)
	// Output: true
}

func ExampleWithDuals() {
	ctx := context.Background()
	b := model.NewBuilder("bakery")
	limits := model.NewFamily[string](b, "limit", "", nil)
	bread, cake := b.Float(b.Label("bread"), 0, math.Inf(1)), b.Float(b.Label("cake"), 0, math.Inf(1))
	nightShift := b.Bool(b.Label("night shift"))
	b.RequireLE(limits.At("oven"), b.Add(bread, cake.Times(2)), b.If(nightShift, model.Const(16), model.Const(10)))
	b.RequireLE(limits.At("flour"), bread, model.Const(6))
	b.RequireLE(limits.At("sugar"), cake, model.Const(8))
	b.Maximize(b.Total(bread.Times(3), cake.Times(4), b.Num(nightShift).Times(-5)))
	p, err := b.Finish(ctx)
	if err != nil {
		log.Fatal(err)
	}
	res, err := solver.Solve(ctx, p, solver.WithDuals())
	if err != nil {
		log.Fatal(err)
	}
	for row, name := range limits.Rows() {
		fmt.Printf("%s: worth %.4g a unit, %.4g to spare\n", name, res.Duals[row], res.Slacks[row])
	}
	// Output:
	// oven: worth 2 a unit, 0 to spare
	// flour: worth 1 a unit, 0 to spare
	// sugar: worth 0 a unit, 3 to spare
}

func ExampleInfeasibleError() {
	ctx := context.Background()
	b := model.NewBuilder("week")
	hours := b.Floats(b.Site("hours", "week.go:12"), 3, 0, 8)
	b.RequireGE(b.Site("project", "week.go:13"), b.Add(hours[0], hours[1]), model.Const(13))
	b.RequireLE(b.Site("dentist", "week.go:14"), hours[1], model.Const(4))
	b.RequireLE(b.Site("budget", "week.go:15"), b.Total(hours...), model.Const(20))
	p, err := b.Finish(ctx)
	if err != nil {
		log.Fatal(err)
	}
	_, err = solver.Solve(ctx, p)
	fmt.Println(errors.Is(err, solver.ErrInfeasible))
	fmt.Println(err)
	// Output:
	// true
	// the problem is infeasible; these cannot all hold:
	// 	project (week.go:13)
	// 	dentist (week.go:14)
	// 	hours[0] <= 8 (week.go:12)
}
