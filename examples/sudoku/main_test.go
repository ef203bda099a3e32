package main

import (
	"errors"
	"slices"
	"testing"

	"github.com/fathom-mip/fathom/solver"
)

// backtrack returns every way to fill the grid from a cell onwards.
func backtrack(g Grid, cell int) (solutions []Grid) {
	if cell == 81 {
		return []Grid{g}
	}
	r, c := cell/9, cell%9
	if g[r][c] != 0 {
		return backtrack(g, cell+1)
	}
	var taken [10]bool
	for i := range 9 {
		taken[g[r][i]], taken[g[i][c]], taken[g[r/3*3+i/3][c/3*3+i%3]] = true, true, true
	}
	for digit := 1; digit <= 9; digit++ {
		if g[r][c] = digit; !taken[digit] {
			solutions = append(solutions, backtrack(g, cell+1)...)
		}
	}
	return solutions
}

func TestSolutionsAreThoseOfBacktracking(t *testing.T) {
	loose := puzzle
	loose[0][0], loose[8][8] = 0, 0
	for _, g := range []Grid{puzzle, loose} {
		res, err := SolveSudoku(t.Context(), g, solver.WithBest(2))
		if err != nil {
			t.Fatal(err)
		}
		all, got := backtrack(g, 0), []Grid{res.Plan}
		for _, other := range res.Alternatives {
			got = append(got, other.Plan)
		}
		if got = slices.Compact(got); len(got) != min(2, len(all)) {
			t.Errorf("got %d different solutions of %d", len(got), len(all))
		}
		for _, solution := range got {
			if !slices.Contains(all, solution) {
				t.Errorf("%v is no solution", solution)
			}
		}
	}
}

func TestRepeatedClueIsInfeasible(t *testing.T) {
	wrong := puzzle
	wrong[0][8] = wrong[0][0]
	if _, err := SolveSudoku(t.Context(), wrong, solver.WithExplanation(false)); !errors.Is(err, solver.ErrInfeasible) {
		t.Errorf("got %v, want infeasible", err)
	}
}

func Example() {
	main()
	// Output:
	// [3 6 5] [8 9 7] [2 4 1]
	// [7 8 4] [1 5 2] [6 3 9]
	// [1 9 2] [3 4 6] [5 8 7]
	//
	// [5 4 7] [2 8 3] [1 9 6]
	// [6 3 9] [5 1 4] [8 7 2]
	// [2 1 8] [7 6 9] [3 5 4]
	//
	// [8 7 3] [4 2 1] [9 6 5]
	// [4 2 6] [9 3 5] [7 1 8]
	// [9 5 1] [6 7 8] [4 2 3]
	//
	// There is no other solution.
}
