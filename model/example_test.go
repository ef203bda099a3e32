package model_test

import (
	"context"
	"fmt"
	"log"

	"github.com/fathom-mip/fathom/model"
	"github.com/fathom-mip/fathom/solver"
)

// Three jobs share one machine, and each hour of lateness costs one.
func ExampleBuilder() {
	ctx := context.Background()
	hours, due := []float64{4, 2, 3}, []float64{9, 2, 4}

	b := model.NewBuilder("machine")
	start := b.Floats(b.Label("start"), len(hours), 0, 24)
	var late model.Sum
	for j := range start {
		end := start[j].Plus(hours[j])
		for k := range j {
			b.Require(b.Label("apart", k, j), b.Or(b.LE(end, start[k]), b.LE(start[k].Plus(hours[k]), start[j])))
		}
		late = b.Add(late, b.Max(end.Plus(-due[j]), model.Const(0)))
	}
	b.Minimize(late)
	p, err := b.Finish(ctx)
	if err != nil {
		log.Fatal(err)
	}

	res, err := solver.Solve(ctx, p)
	if err != nil {
		log.Fatal(err)
	}
	at := b.Point(res.X)
	fmt.Printf("late by %.0f; starts %.0f %.0f %.0f\n", at.Value(late), at.Value(start[0]), at.Value(start[1]), at.Value(start[2]))
	// Output: late by 1; starts 5 0 2
}
