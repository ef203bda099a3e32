// Knapsack chooses what to carry on a walk. It is the smallest whole use of Fathom.
package main

import (
	"context"
	"fmt"
	"log"
)

var weekend = Trip{
	MaxGrams: 4000,
	Items: []Item{
		{"tent", 2100, 30}, {"stove", 700, 12}, {"camera", 900, 11}, {"rope", 1300, 14},
		{"book", 400, 3}, {"lamp", 300, 8}, {"blanket", 1100, 17},
	},
}

func main() {
	res, err := SolveKnapsack(context.Background(), weekend)
	if err != nil {
		log.Fatal(err)
	}
	for i, item := range weekend.Items {
		if res.Plan.Take[i] {
			fmt.Println("take the", item.Name)
		}
	}
	fmt.Printf("%d g, %d uses, %v\n", res.Plan.Grams, res.Plan.Uses, res.Status)
}
