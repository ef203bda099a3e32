// Sudoku solves a puzzle, and proves that it has no other solution.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/fathom-mip/fathom/solver"
)

var puzzle = Grid{
	{3, 0, 0, 8, 0, 0, 2, 0, 0},
	{0, 0, 0, 0, 5, 2, 6, 3, 0},
	{1, 0, 0, 0, 0, 0, 0, 8, 0},
	{5, 0, 0, 0, 8, 0, 1, 0, 0},
	{0, 3, 0, 0, 0, 0, 0, 7, 0},
	{0, 0, 8, 0, 6, 0, 0, 0, 4},
	{0, 7, 0, 0, 0, 0, 0, 0, 5},
	{0, 2, 6, 9, 3, 0, 0, 0, 0},
	{0, 0, 1, 0, 0, 8, 0, 0, 3},
}

func main() {
	res, err := SolveSudoku(context.Background(), puzzle, solver.WithBest(2))
	if err != nil {
		log.Fatal(err)
	}
	for r, row := range res.Plan {
		fmt.Println(row[:3], row[3:6], row[6:])
		if r%3 == 2 {
			fmt.Println()
		}
	}
	if len(res.Alternatives) == 0 {
		fmt.Println("There is no other solution.")
	} else {
		fmt.Println("There is another solution:", res.Alternatives[0].Plan)
	}
}
