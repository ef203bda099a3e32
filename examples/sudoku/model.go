package main

import "github.com/fathom-mip/fathom/dsl"

//go:generate go tool fathom gen

// Grid holds digits by row and column. In a puzzle, 0 is an empty cell.
type Grid [9][9]int

// Sudoku fills the grid so that no row, column or box repeats a digit.
//
//fathom:model
func Sudoku(m *dsl.Model, puzzle Grid, x *Grid) {
	var columns, boxes [9][]int
	for r := range 9 {
		for c := range 9 {
			x[r][c] = m.Int(1, 9)
			if clue := puzzle[r][c]; clue != 0 {
				m.Require("clue", x[r][c] == clue, r+1, c+1)
			}
			box := r/3*3 + c/3
			columns[c] = append(columns[c], x[r][c])
			boxes[box] = append(boxes[box], x[r][c])
		}
	}
	for i := range 9 {
		m.Require("row", dsl.AllDifferent(x[i][:]...), i+1)
		m.Require("column", dsl.AllDifferent(columns[i]...), i+1)
		m.Require("box", dsl.AllDifferent(boxes[i]...), i+1)
	}
}
